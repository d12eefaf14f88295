namespace Quotient.Planning.Assortments;

/// <summary>
/// Solves without each rule in turn. Each gets an equal part of the time, and what is left goes to those cut short.
/// </summary>
internal sealed class RuleCostSearch(RuleSet rules, Assortment? best, Budget budget)
{
    /// <param name="status">Of the solve under all rules. A cost is no better proved than the profit it is counted from.</param>
    public RuleCost[] Run(SolveStatus status)
    {
        var costs = Array.ConvertAll(rules.Restrictions, restriction => Cost(restriction, SolveStatus.TimeLimit, best, null));
        for (double turn = 1; best is not null && !budget.IsSpent && costs.Any(IsOpen); turn *= 4)
        {
            int[] open = [.. Enumerable.Range(0, costs.Length).Where(r => IsOpen(costs[r]))];
            for (int k = 0; k < open.Length && !budget.IsSpent; k++)
            {
                costs[open[k]] = Solve(rules.Restrictions[open[k]], costs[open[k]], turn / (open.Length - k));
            }
        }

        return [.. costs.Zip(rules.Restrictions, (cost, restriction) =>
            IsOpen(cost) ? Cost(restriction, budget.Stop, cost.Without, cost.Bound)
            : cost.Status == SolveStatus.Optimal ? Cost(restriction, status, cost.Without, cost.Bound)
            : cost)];
    }

    private static bool IsOpen(RuleCost cost) => cost.Status is SolveStatus.TimeLimit or SolveStatus.Interrupted;

    private static double? Finite(double? value) => value is { } number && double.IsFinite(number) ? number : null;

    private RuleCost Solve(Restriction dropped, RuleCost before, double share)
    {
        var others = rules.Only(rules.Restrictions.Where(other => !ReferenceEquals(other, dropped)));
        if (budget.Build(() => others.ProfitModel()) is not { } model)
        {
            return before;
        }

        var solution = model.Solve(budget.Part(share, TimeSpan.FromSeconds(0.01)), null, budget.Cancellation);
        var found = Assortment.Of(rules.Market, solution);

        // What an assortment within the rules gains was lost to the gap or to a limit, and not to this rule.
        bool gains = found?.Profit > before.Without!.Profit && rules.FirstAllowed([found], budget) is null;
        double? bound = new[] { solution.Bound - best!.Profit, before.Bound }.Min();
        return Cost(dropped, solution.Status, gains ? found : before.Without, bound);
    }

    private RuleCost Cost(Restriction limit, SolveStatus status, Assortment? without, double? bound) => new(limit.Rule)
    {
        Used = best is null ? null : Finite(limit.Use?.Invoke(rules.PointOf(best))),
        Least = Finite(limit.Least),
        Most = Finite(limit.Most),
        Status = status,
        Without = without,
        Cost = without?.Profit - best?.Profit,
        Bound = without?.Profit - best?.Profit is var cost && cost > bound ? cost : bound,
    };
}
