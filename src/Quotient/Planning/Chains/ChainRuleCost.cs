using Quotient.Planning.Assortments;

namespace Quotient;

/// <summary>
/// What a chain's plan uses of one rule or of the range, and the profit that dropping it would bring. Immutable.
/// </summary>
public sealed class ChainRuleCost
{
    private ChainRuleCost(AssortmentRule? rule) => Rule = rule;

    /// <summary>The rule; null for the range.</summary>
    public AssortmentRule? Rule { get; }

    /// <summary>What each store uses of the rule, in the stores' order, with no cost. Empty for the range.</summary>
    public IReadOnlyList<RuleCost> Stores { get; private init; } = [];

    /// <summary>How the solve without the rule ended; optimal only if the plan under all rules is too.</summary>
    public SolveStatus Status { get; private init; }

    /// <summary>
    /// The gain of the best plan found without the rule; never negative. Unless the status is optimal, dropping the rule may
    /// bring more, up to <see cref="Bound"/>. Null if there is no plan to compare with.
    /// </summary>
    public double? Cost { get; private init; }

    /// <summary>A gain that dropping the rule cannot beat, if one is known.</summary>
    public double? Bound { get; private init; }

    internal static ChainRuleCost[] Of(ChainResult result, Budget budget)
    {
        var (problem, profit, status) = (result.Problem, result.Solution.Objective, result.Solution.Status);
        var atOnce = new Budget(new SolveOptions { TimeLimit = TimeSpan.Zero }, default);
        RuleCost[][] uses =
            [.. problem.Stores.Zip(result.Stores, (store, plan) =>
                new RuleCostSearch(store.AllRules(), plan.Best, atOnce).Run(status))];
        int[] places = [.. Enumerable.Range(0, problem.Rules.Count).Where(r => !problem.Rules[r].MarksCurrent)];
        return [.. Enumerable.Range(0, places.Length + (problem.Range is null ? 0 : 1)).Select(Without)];

        ChainRuleCost Without(int k)
        {
            bool isRange = k == places.Length;
            var solution = profit is null || budget.IsSpent ? null
                : new ChainProblem(
                    problem.Market, problem.Rules.Where((_, r) => isRange || r != places[k]), isRange ? null : problem.Range)
                .Solve(budget.Part(1.0 / (places.Length + (problem.Range is null ? 0 : 1) - k)), null, budget.Cancellation)
                    .Solution;
            double? cost = profit is { } best ? Math.Max(0, solution?.Objective - best ?? 0) : null;
            return new ChainRuleCost(isRange ? null : problem.Rules[places[k]])
            {
                Stores = isRange ? [] : [.. uses.Select(store => store[k])],
                Status = solution?.Status == SolveStatus.Optimal ? status : solution?.Status ?? budget.Stop,
                Cost = cost,
                Bound = solution?.Bound - profit is { } bound ? Math.Max(bound, cost!.Value) : null,
            };
        }
    }
}
