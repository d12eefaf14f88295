namespace Quotient.Planning.Assortments;

/// <summary>Explains rules that no assortment satisfies.</summary>
internal static class Conflict
{
    public static ModelException Explain(RuleSet rules, Budget budget)
    {
        var kept = Minimal(rules.Restrictions, others => rules.Only(others).RulesModel(), budget);
        return Of([.. kept.Select(restriction => restriction.Rule.ToString())], rules.Market.Products.Count);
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
}
