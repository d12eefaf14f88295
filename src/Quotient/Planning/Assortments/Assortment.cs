namespace Quotient;

/// <summary>What an offered product is expected to sell.</summary>
public sealed class ProductSales
{
    internal ProductSales(Product product, double purchases) => (Product, Purchases) = (product, purchases);

    /// <summary>The product.</summary>
    public Product Product { get; }

    /// <summary>The sum over segments of the share times the probability of buying this product.</summary>
    public double Purchases { get; }

    /// <summary>The purchases times the price.</summary>
    public double Revenue => Purchases * Product.Price;

    /// <summary>The revenue less the listing cost.</summary>
    public double Profit => Revenue - Product.ListingCost;
}

/// <summary>What a segment is expected to buy.</summary>
public sealed class SegmentSales
{
    internal SegmentSales(Segment segment, double captured, double revenue) =>
        (Segment, Captured, Revenue) = (segment, captured, revenue);

    /// <summary>The segment.</summary>
    public Segment Segment { get; }

    /// <summary>The part of the segment that buys something, from 0 to 1.</summary>
    public double Captured { get; }

    /// <summary>The segment's share times the part captured.</summary>
    public double Purchases => Segment.Share * Captured;

    /// <summary>What its purchases earn.</summary>
    public double Revenue { get; }
}

/// <summary>A set of offered products, and what it is expected to sell. Immutable.</summary>
public sealed class Assortment
{
    private readonly Market _market;
    private readonly Lazy<(IReadOnlyList<ProductSales> Products, IReadOnlyList<SegmentSales> Segments)> _sales;

    /// <summary>The sales wait until they are asked for, since a frontier has thousands of assortments.</summary>
    internal Assortment(Market market, ReadOnlyMemory<int> offered, double profit) =>
        (_market, Places, Profit, _sales) = (market, offered, profit, new(() => Sell(market, [.. offered.ToArray().Order()])));

    /// <summary>The offered products, in the market's order.</summary>
    public IEnumerable<Product> Offered => Places.ToArray().Order().Select(j => _market.Products[j]);

    /// <summary>The sales of each offered product, in the market's order.</summary>
    public IReadOnlyList<ProductSales> Products => _sales.Value.Products;

    /// <summary>Every segment, in the market's order.</summary>
    public IReadOnlyList<SegmentSales> Segments => _sales.Value.Segments;

    /// <summary>The revenue of all products.</summary>
    public double Revenue => Products.Sum(sales => sales.Revenue);

    /// <summary>The listing costs of all offered products.</summary>
    public double ListingCost => Products.Sum(sales => sales.Product.ListingCost);

    /// <summary>The revenue less the listing costs.</summary>
    public double Profit { get; }

    /// <summary>The places of the offered products in the market.</summary>
    internal ReadOnlyMemory<int> Places { get; }

    /// <summary>For each of these products that the other assortment lacks, in the market's order, where its buyers go.</summary>
    /// <exception cref="ArgumentException">The other assortment is of a market with other products.</exception>
    public IReadOnlyList<Diversion> Diversion(Assortment other)
    {
        ArgumentNullException.ThrowIfNull(other);
        return _market.Products.SequenceEqual(other._market.Products)
            ? Quotient.Diversion.Between(_market, [.. Places.ToArray().Order()], Products, [.. other.Places.ToArray().Order()])
            : throw new ArgumentException("The assortment is of a market with other products.", nameof(other));
    }

    /// <summary>The values of all variables, where the rules have some of their own.</summary>
    internal IReadOnlyList<double>? Point { get; init; }

    /// <summary>The point of a solve of the market's model; null if it has none.</summary>
    internal static Assortment? Of(Market market, Solution solution)
    {
        if (solution is not { Objective: { } profit, Values: var values })
        {
            return null;
        }

        // The model's guard for empty nests costs the profit its last digits.
        int[] offered = [.. Enumerable.Range(0, market.Products.Count).Where(j => values[j] == 1)];
        profit = market.Nests.Count > 0 ? Sell(market, offered).Item1.Sum(sales => sales.Profit) : profit;
        return new(market, offered, profit) { Point = values.Count > market.Products.Count ? values : null };
    }

    /// <summary>The more profitable; the first if they are equal.</summary>
    internal static Assortment? Better(Assortment? first, Assortment? second) =>
        first is null || second?.Profit > first.Profit ? second : first;

    private static (IReadOnlyList<ProductSales>, IReadOnlyList<SegmentSales>) Sell(Market market, int[] offered)
    {
        var (purchases, chances, segments) = (new double[offered.Length], new double[offered.Length], new List<SegmentSales>());
        foreach (var segment in market.Segments)
        {
            double captured = segment.Attraction.Choose(offered, chances), revenue = 0;
            for (int k = 0; k < offered.Length; k++)
            {
                double bought = segment.Share * chances[k];
                purchases[k] += bought;
                revenue += bought * market.Products[offered[k]].Price;
            }

            segments.Add(new SegmentSales(segment, captured, revenue));
        }

        return ([.. offered.Select((j, k) => new ProductSales(market.Products[j], purchases[k]))], segments.AsReadOnly());
    }
}
