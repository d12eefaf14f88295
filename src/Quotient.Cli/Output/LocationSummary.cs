using System.Globalization;

namespace Quotient.Cli.Output;

/// <summary>A choice of sites for a reader: the outcome, the new sites, and what the present ones lose.</summary>
internal static class LocationSummary
{
    /// <summary>Of the present sites, a terminal lists only so many, those that lose most.</summary>
    private const int MostPresent = 15;

    public static void Write(LocationProblem problem, LocationResult result, TextWriter output)
    {
        var (territory, solution, best, figures) = (problem.Territory, result.Solution, result.Best, Figures.Plain);
        var amount = figures.Amounts(territory.Demand);
        output.WriteLine("status   " + Wording.Name(solution.Status) + (solution.Status == SolveStatus.Optimal ? ""
            : best is null ? ": no choice of sites was found" : ": the best choice found, not proved optimal"));
        if (best is not null)
        {
            string candidates = figures.Count(territory.Sites.Count(site => site.Owner == SiteOwner.Candidate), "candidate");
            string cost = best.Cost is { } spent ? $", at a cost of {figures.Number(spent)}" : "";
            output.WriteLine($"open     {best.Opened.Count} of {candidates}{cost}");
            output.WriteLine($"demand   {amount(best.Demand)} of {amount(territory.Demand)} ({Figures.Share(best.Share)})");
            output.WriteLine(
                $"gain     {amount(best.Gain)} over today's {amount(best.DemandToday)} ({Figures.Share(best.ShareToday)})"
                + (best.Cannibalized > 0 ? $", after our present sites lose {amount(best.Cannibalized)}" : ""));
            if (best.Unserved > 0)
            {
                output.WriteLine($"unserved {amount(best.Unserved)}, which no open site reaches");
            }
        }

        if (solution.Bound is { } bound)
        {
            string gap = solution.Gap is { } part ? $" (gap {Figures.Share(part, "F2")})" : "";
            output.WriteLine("bound    " + Objective(problem, figures)(bound) + gap);
        }

        output.WriteLine("seconds  " + Wording.Seconds(solution.Elapsed));
        if (best is not null)
        {
            WriteSites(territory, best, output);
        }
    }

    /// <summary>Writes demand, or what the new sites cost.</summary>
    public static Func<double, string> Objective(LocationProblem problem, Figures figures) => problem.Rules.MinShare is null
        ? figures.Amounts(problem.Territory.Demand)
        : value => figures.Number(double.Parse(Wording.Format(value, "g7"), CultureInfo.InvariantCulture));

    /// <summary>The owner of an open site, in every output. A candidate that is open is new.</summary>
    public static string Owner(Site site) => site.Owner switch
    {
        SiteOwner.Candidate => "new",
        SiteOwner.Ours => "ours",
        _ => "rival",
    };

    public static double? Cost(Site site) => site.Owner == SiteOwner.Candidate ? site.Cost : null;

    public static double Share(double demand, Territory territory) => territory.Demand > 0 ? demand / territory.Demand : 0;

    /// <summary>The new sites, from the greatest demand down.</summary>
    public static SiteDemand[] NewSites(SitePlan plan) =>
        [.. plan.Sites.Where(won => won.Site.Owner == SiteOwner.Candidate).OrderByDescending(won => won.Demand)];

    /// <summary>The headings, each new site, and the total.</summary>
    public static string[][] NewTable(Territory territory, SitePlan plan, Figures figures)
    {
        var (sites, amount) = (NewSites(plan), figures.Amounts(territory.Demand));
        string[] Row(string name, double demand, double? cost) =>
            [name, amount(demand), Figures.Share(Share(demand, territory)), cost is { } known ? figures.Number(known) : ""];
        string[][] rows =
        [
            ["new site", "demand", "share", "cost"],
            .. sites.Select(won => Row(won.Site.Name, won.Demand, won.Site.Cost)),
            Row("total", sites.Sum(won => won.Demand), plan.Cost),
        ];
        return plan.Cost is null ? Array.ConvertAll(rows, row => row[..^1]) : rows;
    }

    /// <summary>The headings, each present site of an owner from the greatest loss down, and the total.</summary>
    public static string[][] PresentTable(Territory territory, SitePlan plan, SiteOwner owner, Figures figures)
    {
        var amount = figures.Amounts(territory.Demand);
        SiteDemand[] sites = [.. plan.Sites.Where(won => won.Site.Owner == owner).OrderBy(won => won.Demand - won.Today)];
        string[] Row(string name, double today, double then) =>
            [name, amount(today), amount(then), amount(today - then), Figures.Share(today > 0 ? 1 - (then / today) : 0)];
        return
        [
            [owner == SiteOwner.Ours ? "our site" : "rival", "today", "then", "loss", "loss %"],
            .. sites.Select(won => Row(won.Site.Name, won.Today, won.Demand)),
            Row("total", sites.Sum(won => won.Today), sites.Sum(won => won.Demand)),
        ];
    }

    private static void WriteSites(Territory territory, SitePlan plan, TextWriter output)
    {
        output.WriteLine();
        if (plan.Opened.Count == 0)
        {
            output.WriteLine("No site is opened.");
            return;
        }

        string[][] opened = NewTable(territory, plan, Figures.Plain);
        TextTable.Write(opened[0], opened[1..], output);
        if (PresentTable(territory, plan, SiteOwner.Ours, Figures.Plain) is [var headings, .. { Length: > 0 } rows, var total])
        {
            string[][] rest = rows.Length > MostPresent ? [[$"({rows.Length - MostPresent} more)", "", "", "", ""]] : [];
            output.WriteLine();
            TextTable.Write(headings, [.. rows.Take(MostPresent), .. rest, total], output);
        }
    }
}
