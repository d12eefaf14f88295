namespace Quotient.Planning.Prices;

/// <summary>Writes products and segments as a model that maximizes Σ_s share_s · Σ_j (p_j − c_j)·w_sj / (1 + Σ_j w_sj).</summary>
internal sealed class PriceModel
{
    /// <summary>The widest <see cref="Span"/> that the solver's relaxations resolve well.</summary>
    public const double WidestSpan = 30;

    private readonly IReadOnlyList<PricedProduct> _products;
    private readonly Choice[] _choices;
    private readonly (double Share, Expression?[] Weights, Expression Total)[] _segments;

    public PriceModel(IReadOnlyList<PricedProduct> products, IReadOnlyList<PriceSegment> segments)
    {
        _products = products;
        IsDiscrete = products.All(product => product.Ladder.Count > 0 || product.Reach.Width == 0)
            && segments.All(segment => segment.Share == 0 || Span(products, segment) <= WidestSpan);
        _choices = [.. products.Select(Choose)];
        var (ratios, sums) = (new List<Expression>(), new List<(double, Expression?[], Expression)>());
        foreach (var segment in segments.Where(segment => segment.Share > 0))
        {
            // All weights are divided by the least that the largest can be, so the denominator is at least 1.
            double shift = Highest(products, segment, reach => reach.Upper);
            var (weights, takings) = (new Expression?[products.Count], new List<Expression>());
            foreach (int j in Enumerable.Range(0, products.Count).Where(segment.CanBuy))
            {
                weights[j] = _choices[j].Of(Weight);
                takings.Add(_choices[j].Of(price => (price - products[j].Cost) * Weight(price)));

                Expression Weight(Expression price) =>
                    price is Constant known ? Math.Exp(segment.UtilityAt(j, known.Value) - shift)
                    : Expression.Exp(segment.Utilities[j] - shift - segment.PriceSensitivity * price);
            }

            var total = Expression.Sum([Math.Exp(-shift), .. weights.OfType<Expression>()]);
            ratios.Add(segment.Share * (Expression.Sum(takings) / total));
            sums.Add((segment.Share, weights, total));
        }

        _segments = [.. sums];
        Model.Maximize(Expression.Sum(ratios), "profit");
    }

    public Model Model { get; } = new();

    /// <summary>
    /// Whether each rung has a binary, which makes the ratios affine. Beside continuous prices a ladder is one integer instead,
    /// so that each product stays a curve of one variable.
    /// </summary>
    public bool IsDiscrete { get; }

    /// <summary>The logarithm of the factor by which prices can move a segment's largest weight.</summary>
    public static double Span(IReadOnlyList<PricedProduct> products, PriceSegment segment) =>
        Highest(products, segment, reach => reach.Lower) - Highest(products, segment, reach => reach.Upper);

    public Expression Price(int product) => _choices[product].Of(price => price);

    public Expression Purchases(int product) => Expression.Sum(
        from segment in _segments
        where segment.Weights[product] is not null
        select segment.Share * (segment.Weights[product]! / segment.Total));

    /// <summary>The prices at a point. Those of ladders are the listed ones exactly.</summary>
    public double[] PricesAt(Solution solution) => [.. _products.Select((product, j) => product.Nearest(solution[Price(j)]))];

    /// <summary>The values of this model's own variables at allowed prices.</summary>
    public double[] PointOf(double[] prices) => [.. prices.SelectMany((price, j) => _choices[j].Values(price))];

    /// <summary>The highest utility, that of buying nothing included, with each price at one end of its reach.</summary>
    private static double Highest(IReadOnlyList<PricedProduct> products, PriceSegment segment, Func<Interval, double> end) =>
        Math.Max(0, products.Select((product, j) => segment.UtilityAt(j, end(product.Reach))).Max());

    /// <summary>The price on rung k, as a sum of one ramp for each run of equal steps.</summary>
    private static Expression Staircase(IReadOnlyList<double> ladder, Variable rung)
    {
        var terms = new List<Expression> { ladder[0] };
        for (int from = 0, to; from < ladder.Count - 1; from = to)
        {
            double step = ladder[from + 1] - ladder[from];
            for (to = from + 1; to + 1 < ladder.Count && IsEven(ladder[to + 1] - ladder[to]);)
            {
                to++;
            }

            Expression ramp = from == 0 ? rung : Expression.Max(rung - from, 0);
            ramp = to == ladder.Count - 1 ? ramp : Expression.Min(ramp, to - from);
            terms.Add((ladder[to] - ladder[from]) / (to - from) * ramp);

            bool IsEven(double next) => Math.Abs(next - step) <= 1e-15 * (Math.Abs(ladder[to]) + Math.Abs(ladder[to + 1]));
        }

        return Expression.Sum(terms);
    }

    private Choice Choose(PricedProduct product)
    {
        var ((lowest, highest), ladder) = (product.Reach, product.Ladder);
        if (lowest == highest)
        {
            return new Choice(function => function(lowest), _ => []);
        }

        if (ladder.Count == 0)
        {
            var variable = Model.AddContinuous(product.Name, lowest, highest);
            return new Choice(function => function(variable), price => [price]);
        }

        if (IsDiscrete)
        {
            Variable[] picks = [.. ladder.Select(price => Model.AddBinary())];
            Model.Add(Expression.Sum(picks) == 1);
            return new Choice(
                function => Expression.Dot(ladder.Select(price => ((Constant)function(price)).Value), picks),
                price => ladder.Select(rung => rung == price ? 1.0 : 0));
        }

        var staircase = Staircase(ladder, Model.AddInteger(product.Name, 0, ladder.Count - 1));
        return new Choice(function => function(staircase), price => [ladder.Count(rung => rung < price)]);
    }

    /// <summary>How a price is chosen.</summary>
    /// <param name="Of">Writes a function of the price in the model's variables.</param>
    /// <param name="Values">The values of those variables at a price.</param>
    private sealed record Choice(Func<Func<Expression, Expression>, Expression> Of, Func<double, IEnumerable<double>> Values);
}
