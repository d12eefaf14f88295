namespace Quotient.Planning.Assortments;

/// <summary>The row Least ≤ Σ amount·x ≤ Most over some products, which are in the market's order.</summary>
internal sealed record RuleRow(string Name, int[] Products, double[] Amounts)
{
    public double Least { get; init; } = double.NegativeInfinity;

    public double Most { get; init; } = double.PositiveInfinity;

    /// <summary>Whether the products with negative amounts are there to make room for the others.</summary>
    public bool IsTrade { get; init; }

    public bool IsCount => Array.TrueForAll(Amounts, amount => amount == 1);

    public static RuleRow Count(string name, int[] products) => new(name, products, Array.ConvertAll(products, _ => 1.0));

    /// <summary>The row with no sides.</summary>
    public static RuleRow Of(string name, IEnumerable<(int Product, double Amount)> terms)
    {
        var sums = terms.GroupBy(term => term.Product, term => term.Amount).OrderBy(sum => sum.Key).ToArray();
        return new(name, Array.ConvertAll(sums, sum => sum.Key), Array.ConvertAll(sums, sum => sum.Sum()));
    }

    /// <summary>An assortment differs from this one in Σ amount·x + offered.Length products.</summary>
    public static RuleRow Changes(string name, int products, ReadOnlySpan<int> offered)
    {
        var row = Count(name, [.. Enumerable.Range(0, products)]);
        foreach (int j in offered)
        {
            row.Amounts[j] = -1;
        }

        return row;
    }

    public Constraint On(IReadOnlyList<Variable> x) =>
        Constraint.Between(Least, Expression.Dot(Amounts, Products.Select(j => x[j])), Most);

    /// <param name="point">By product, 1 if it is offered.</param>
    public DecimalSum Total(double[] point) =>
        Products.Index().Aggregate(default(DecimalSum), (sum, entry) => sum.Plus(Amounts[entry.Index] * point[entry.Item]));

    public bool IsExceededBy(DecimalSum total) => double.IsFinite(Most) && total.Plus(-Most).Sign > 0;

    public bool IsMissedBy(DecimalSum total) => double.IsFinite(Least) && total.Plus(-Least).Sign < 0;

    public bool Holds(DecimalSum total) => !IsExceededBy(total) && !IsMissedBy(total);
}
