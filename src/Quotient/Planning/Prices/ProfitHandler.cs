using Quotient.Engine;

namespace Quotient.Planning.Prices;

/// <summary>States a price model as one column, its profit, which <see cref="PriceBoxes"/> bounds.</summary>
internal sealed class ProfitDetector(IReadOnlyList<PricedProduct> products, IReadOnlyList<PriceSegment> segments) : IDetector
{
    public bool StatesModel(NormalFormBuilder builder)
    {
        // The margins bound the profit. Twice as much leaves no doubt about rounding.
        double most = 2 * segments.Sum(segment => segment.Share)
            * products.Max(product => product.Reach.Magnitude + Math.Abs(product.Cost));
        int column = builder.Slots.AddColumn((-most, most));
        builder.Add(new ProfitHandler(column, products, segments));
        builder.Objective = LinearForm.OfColumn(column);
        return true;
    }
}

/// <summary>
/// Defines the profit. Each product whose price is not fixed has one variable: the price, or its rung on a ladder.
/// </summary>
internal sealed class ProfitHandler(int column, IReadOnlyList<PricedProduct> products, IReadOnlyList<PriceSegment> segments)
    : Handler
{
    public int Column => column;

    public IReadOnlyList<PricedProduct> Products => products;

    /// <summary>By variable, its product.</summary>
    public int[] Open { get; } = [.. Enumerable.Range(0, products.Count).Where(j => products[j].Reach.Width > 0)];

    public PriceBounds Bounds { get; } = new(products, segments);

    /// <summary>The <see cref="BoxBound.Stakes"/> of this thread's last box.</summary>
    public double[] Stakes { get; set; } = new double[products.Count];

    public override int[] Watched => [];

    /// <summary>The value of a product's variable at an allowed price.</summary>
    public static double ValueOf(PricedProduct product, double price) =>
        product.Ladder.Count > 0 ? product.Ladder.Count(rung => rung < price) : price;

    public override Handler ForThread() => new ProfitHandler(column, products, segments);

    /// <summary>The form's own handler serves every thread's incumbent, so this keeps no state.</summary>
    public override void Evaluate(Span<double> point) =>
        point[column] = new PriceBounds(products, segments).Profit(PricesAt(point), new double[products.Count]);

    public Interval[] Box(Domain domain) =>
        [.. PricesAt(domain.Lower).Zip(PricesAt(domain.Upper), (lower, upper) => new Interval(lower, upper))];

    public double[] PointOf(double[] prices) => Array.ConvertAll(Open, j => ValueOf(products[j], prices[j]));

    private double[] PricesAt(ReadOnlySpan<double> point)
    {
        double[] prices = [.. products.Select(product => product.Reach.Lower)];
        foreach (var (variable, j) in Open.Index())
        {
            prices[j] = products[j].Ladder is { Count: > 0 } ladder ? ladder[(int)point[variable]] : point[variable];
        }

        return prices;
    }
}
