namespace Quotient.Cli.Output;

/// <summary>All that a run of <c>assort --stores</c> has found.</summary>
internal sealed record ChainFindings(ChainProblem Problem, ChainResult Result)
{
    /// <summary>Null if they were not asked for.</summary>
    public IReadOnlyList<ChainRuleCost>? RuleCosts { get; init; }

    public Categories? Categories { get; init; }

    public (string Name, SalesTotal Best, SalesTotal Today)[] CategoryTotals() =>
        Categories?.Totals(Result.Stores.Select(store => store.Best), Result.Stores.Select(store => store.Current)) ?? [];

    public string Describe(ChainRuleCost cost) =>
        cost.Rule?.Description ?? $"At most {Figures.Grouped.Count(Problem.Range ?? 0, "different product")} over all stores";
}
