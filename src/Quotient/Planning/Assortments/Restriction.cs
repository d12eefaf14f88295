namespace Quotient.Planning.Assortments;

/// <summary>A rule with its names looked up in a market: rows over the products, and constraints of any other kind.</summary>
internal sealed record Restriction(AssortmentRule Rule, RuleRow[] Rows)
{
    /// <summary>In the variables of <see cref="RuleSet.Source"/>.</summary>
    public Constraint[] Constraints { get; init; } = [];

    /// <summary>What an assortment uses of the rule's limit; null for a rule that has no one measure.</summary>
    public Func<double[], double>? Use { get; init; }

    public double Least { get; init; } = double.NegativeInfinity;

    public double Most { get; init; } = double.PositiveInfinity;

    /// <summary>A rule that limits one total, which is the row's plus an offset.</summary>
    public static Restriction Of(AssortmentRule rule, RuleRow row, double offset = 0) => new(rule, [row])
    {
        Use = point => row.Total(point).Value + offset,
        Least = row.Least + offset,
        Most = row.Most + offset,
    };

    public static Restriction Of(AssortmentRule rule, Constraint[] constraints) => constraints is [var only]
        ? new(rule, []) { Constraints = [only], Use = point => Value(only.Body, point), Least = only.Lower, Most = only.Upper }
        : new(rule, []) { Constraints = constraints };

    private static double Value(Expression body, double[] point)
    {
        var evaluator = new Evaluator([body]);
        evaluator.MoveTo(point);
        return evaluator.Value(body, point);
    }
}
