namespace Quotient.Planning.Assortments;

/// <summary>Explains rules that no assortment satisfies.</summary>
internal static class Conflict
{
    public static ModelException Explain(RuleSet rules, Budget budget)
    {
        var kept = Minimal(rules.Restrictions, others => rules.Only(others).RulesModel(), budget);
        var fault = Of([.. kept.Select(restriction => restriction.Rule.ToString())], rules.Market.Products.Count);
        var others = rules.Only(kept.Where(restriction => !restriction.Rule.IsShare));
        string no = kept.Length > 1 ? "Under the rest, no" : "No";
        return others.Restrictions.Length < kept.Length && MostBuyers(others, budget) is { } share
            ? new ModelException(fault.Cause, $"{fault.Remedy} {no} more than {share}% of customers buy.")
            : fault;
    }

    /// <summary>
    /// Drops each rule in turn for good if the rest are still proved impossible. What remains is impossible, and unless a limit
    /// stopped a solve, it is no longer so without any one of its rules.
    /// </summary>
    public static T[] Minimal<T>(IReadOnlyList<T> rules, Func<IEnumerable<T>, Model> modelOf, Budget budget)
    {
        var kept = Enumerable.Range(0, rules.Count).ToList();
        for (int r = rules.Count - 1; r >= 0 && kept.Count > 1 && !budget.IsSpent; r--)
        {
            var others = modelOf(kept.Where(other => other != r).Select(other => rules[other]));
            if (budget.SolveLinear(others, 0.5).Status == SolveStatus.Infeasible)
            {
                kept.Remove(r);
            }
        }

        return [.. kept.Select(r => rules[r])];
    }

    /// <summary>The error that names some rules as a conflict.</summary>
    public static ModelException Of(string[] rules, int products) => rules is [var only]
        ? new ModelException($"no assortment of the {products} products satisfies {only}", "Loosen or drop it.")
        : new ModelException(
            $"{string.Join(", ", rules[..^1])} and {rules[^1]} conflict: no assortment satisfies them together",
            "Loosen or drop one of them.");

    /// <summary>
    /// The greatest share of customers that buys, as a percentage rounded up; null unless a short search proves it.
    /// </summary>
    private static string? MostBuyers(RuleSet rules, Budget budget)
    {
        var model = rules.RulesModel();
        model.Maximize(AssortmentModel.Purchases(rules.Market, [.. model.Variables.Take(rules.Market.Products.Count)]));
        var options = new SolveOptions { TimeLimit = budget.Part(0.5).TimeLimit, NodeLimit = 1000 };
        return model.Solve(options, null, budget.Cancellation) is { Status: SolveStatus.Optimal, Bound: { } bound }
            ? GroupLimit.Number(Math.Ceiling(bound * 1e4) / 100)
            : null;
    }
}
