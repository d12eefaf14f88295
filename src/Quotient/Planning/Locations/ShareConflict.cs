using System.Globalization;
using Quotient.Formats.Tables;
using Quotient.Planning.Assortments;

namespace Quotient.Planning.Locations;

/// <summary>
/// Explains rules that no choice of sites satisfies. Opening nothing meets every limit, so a share is among them.
/// </summary>
internal static class ShareConflict
{
    public static ModelException BeyondReach(double share, SitePlan all) => new(
        $"no choice of sites satisfies {Rule("--min-share", share)}: with every candidate open, the share is {Share(all.Share)}",
        "Lower it, or add candidates.");

    /// <summary>Tries each limit alone and then both, for the first whose best share is proved too small.</summary>
    /// <param name="patronage">How customers choose.</param>
    /// <param name="rules">The problem's own rules.</param>
    /// <param name="added">The constraints that the user added to the model.</param>
    /// <param name="budget">The time that is left.</param>
    public static ModelException Explain(Patronage patronage, LocationRules rules, IEnumerable<Constraint> added, Budget budget)
    {
        string[] others = [.. added.Select(constraint => Table.Quote(constraint.Name!))];
        var both = rules with { MinShare = null };
        var trials = new[] { both with { Budget = null }, both with { Open = null }, both }.Distinct();
        foreach (var limits in trials.Where(limits => rules.MinShare is not null && Names(limits).Any()))
        {
            var model = budget.Build(() => new LocationModel(patronage, limits).Model);
            var best = model?.Solve(budget.Part(0.5), null, budget.Cancellation);
            double total = patronage.Territory.Demand;
            if (best?.Bound / total < rules.MinShare || (limits == both && others.Length == 0))
            {
                string kind = best?.Status == SolveStatus.Optimal ? "that is possible" : "found";
                return Among(
                    [.. Names(limits with { MinShare = rules.MinShare })],
                    best?.Objective is { } won ? $"; the best share {kind} is {Share(won / total)}" : "");
            }
        }

        return Among([.. Names(rules), $"the constraints added to the model ({Table.List(others)})"], "");
    }

    private static ModelException Among(string[] names, string remark) => names is [var only]
        ? new($"no choice of sites satisfies {only}{remark}", "Loosen or drop a rule.")
        : new(
            $"{string.Join(", ", names[..^1])} and {names[^1]} conflict: no choice of sites satisfies them together{remark}",
            "Loosen or drop one of them.");

    private static IEnumerable<string> Names(LocationRules rules) =>
        new[] { Rule("--open", rules.Open), Rule("--budget", rules.Budget), Rule("--min-share", rules.MinShare) }
            .OfType<string>();

    private static string? Rule(string option, double? value) =>
        value is null ? null : string.Create(CultureInfo.InvariantCulture, $"{option} {value}");

    /// <summary>Rounded down, so that asking for it succeeds.</summary>
    private static string Share(double share) => (Math.Floor(share * 1e4 + 1e-8) / 1e4).ToString(CultureInfo.InvariantCulture);
}
