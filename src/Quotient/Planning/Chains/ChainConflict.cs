using Quotient.Planning.Assortments;

namespace Quotient.Planning.Chains;

/// <summary>Explains a chain that has no plan, by a minimal set of stores and rules, of which the range is one.</summary>
internal static class ChainConflict
{
    private const int MostNamed = 5;

    public static ModelException Explain(ChainProblem problem, Budget budget)
    {
        RuleSet[] all = [.. problem.Stores.Select(store => store.AllRules())];
        var (market, range) = (problem.Market, problem.Range);
        int[] stores = [.. Enumerable.Range(0, all.Length)], rules = [.. Enumerable.Range(0, all[0].Restrictions.Length)];
        int alone = Array.FindIndex(stores, s => IsImpossible([s], range));
        stores = alone < 0 ? stores : [alone];
        range = alone >= 0 && IsImpossible(stores, null) ? null : range;
        stores = Conflict.Minimal(stores, some => ModelOf([.. some], rules, range), budget);
        rules = Conflict.Minimal(rules, some => ModelOf(stores, [.. some], range), budget);
        string[] causes =
            [.. rules.Select(r => $"{all[0].Restrictions[r].Rule}"), .. range is null ? [] : new[] { $"--range {range}" }];
        string[] names =
        [
            .. stores.Take(MostNamed).Select(s => Spelling.Quote(market.Stores[s])),
            .. stores.Length > MostNamed ? new[] { $"{stores.Length - MostNamed} more" } : [],
        ];
        string place = $"in {(stores.Length == 1 ? "store" : "stores")} {Listed(names)}";
        string what = stores.Length == 1 ? "no assortment satisfies" : "no assortments satisfy";
        return causes.Length == 1
            ? new ModelException($"{place}, {what} {causes[0]}", "Loosen or drop it.")
            : new ModelException($"{place}, {Listed(causes)} conflict: {what} them together", "Loosen or drop one of them.");

        bool IsImpossible(int[] some, int? most) =>
            !budget.IsSpent && budget.SolveLinear(ModelOf(some, rules, most), 0.5).Status == SolveStatus.Infeasible;

        Model ModelOf(int[] some, int[] kept, int? most) => ChainModel.Of(
            [.. some.Select(s => market.Stores[s])],
            [.. some.Select(s => all[s].Only(kept.Select(r => all[s].Restrictions[r])).RulesModel())], market.Products.Count,
                most);
    }

    private static string Listed(string[] items) =>
        items.Length == 1 ? items[0] : $"{string.Join(", ", items[..^1])} and {items[^1]}";
}
