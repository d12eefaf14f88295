using Quotient.Cli.Output;

namespace Quotient.Cli.Reports;

/// <summary>
/// The report of <c>locate</c>: the decision, the map, where the demand comes from, the assumptions, and the proof.
/// </summary>
internal sealed class LocationPage(Page page, LocationProblem problem, SitePlan plan)
{
    /// <summary>The first sentence names no more sites than this.</summary>
    private const int MostNamed = 6;

    private static readonly Figures Grouped = Figures.Grouped;

    private readonly Territory _territory = problem.Territory;
    private readonly Func<double, string> _amount = Grouped.Amounts(problem.Territory.Demand);

    public static Page Of(string sitesFile, string? distancesFile, LocationProblem problem, LocationResult result, Proof proof)
    {
        var territory = problem.Territory;
        var page = new Page(
            "Where to open",
            $"{Grouped.Count(territory.Sites.Count(site => site.Owner == SiteOwner.Candidate), "candidate")} in {sitesFile}, "
                + $"for {Grouped.Count(territory.Customers.Count, "customer")}");
        proof.AddWarning(page);
        if (result.Best is { } best)
        {
            var parts = new LocationPage(page, problem, best);
            parts.AddDecision();
            parts.AddSources();
            parts.AddCustomers();
            parts.AddAssumptions(distancesFile);
        }

        proof.AddSearch(page, LocationSummary.Objective(problem, Grouped));
        return page;
    }

    private static string Listed(string[] names) =>
        names is [var only] ? only : $"{string.Join(", ", names[..^1])} and {names[^1]}";

    private static Column[] Columns(string[] headings) =>
        [.. headings.Select((heading, k) => new Column(char.ToUpperInvariant(heading[0]) + heading[1..], IsNumber: k > 0))];

    private void AddDecision()
    {
        string[] names = Array.ConvertAll(LocationSummary.NewSites(plan), won => won.Site.Name);
        var (today, then) = (Figures.Share(plan.ShareToday), Figures.Share(plan.Share));
        string cost = plan.Cost is { } spent ? $", at a cost of {Grouped.Number(spent)}" : "";
        page.Lead(names.Length == 0
            ? $"Open no new site. We win {today} of all demand today" + (problem.Rules.MinShare is null
                ? ", and no choice within the limits was found to add to it." : ", which meets the target.")
            : $"Open {(names.Length <= MostNamed ? Listed(names) : $"the {Grouped.Count(names.Length)} sites below")}{cost}. "
                + $"Our share of demand rises from {today} to {then}, a gain of {_amount(plan.Gain)}.");
        page.Cards(
            ("Gain over today", Figures.Signed(_amount)(plan.Gain)), ("Demand won", _amount(plan.Demand)), ("Our share", then),
            ("New sites", Grouped.Count(names.Length)), ("Cost", plan.Cost is { } all ? Grouped.Number(all) : null));
        if (SiteMap.Of(_territory, plan) is { } map)
        {
            page.Map(map);
        }

        if (names.Length > 0)
        {
            page.Heading("The new sites");
            string[][] table = LocationSummary.NewTable(_territory, plan, Grouped);
            page.LongTable(
                Columns(table[0]), [.. table[1..^1].Select((row, k) => (string[])[$"{k + 1}. {row[0]}", .. row[1..]])], "sites",
                table[^1]);
        }
    }

    private void AddSources()
    {
        if (plan.Opened.Count == 0)
        {
            return;
        }

        double fresh = plan.Sites.Sum(won => won.Demand - won.Today);
        double taken = plan.Sites.Where(won => won.Site.Owner == SiteOwner.Rival).Sum(won => won.Today - won.Demand);
        string[] From(double demand, string source) => _amount(demand) == _amount(0) ? [] : [$"{_amount(demand)} from {source}"];
        string[] sources =
        [
            .. From(taken, "rivals"), .. From(fresh, "customers whom no site reaches today"),
            .. From(plan.Cannibalized, "our present sites"),
        ];
        page.Heading("Where their demand comes from");
        page.Paragraph(
            $"The new sites win {_amount(plan.Gain + plan.Cannibalized)}{(sources.Length > 0 ? ": " + Listed(sources) : "")}."
            + (plan.Cannibalized > 0 ? " What our present sites lose is not counted in the gain." : ""));
        foreach (var owner in new[] { SiteOwner.Ours, SiteOwner.Rival })
        {
            string[][] table = LocationSummary.PresentTable(_territory, plan, owner, Grouped);
            if (table is [var headings, .. { Length: > 0 } rows, var total])
            {
                page.LongTable(Columns(headings), rows, "sites", total);
            }
        }
    }

    private void AddCustomers()
    {
        page.Heading("Customers");
        page.Paragraph("Our share of each customer, from the greatest gain down. The main site is the one that wins most of it."
            + (plan.Unserved > 0 ? $" No open site reaches a demand of {_amount(plan.Unserved)}." : ""));
        page.LongTable(
            [.. Columns(["customer", "demand", "today", "then"]), new("Main site", IsNumber: false)],
            [
                .. plan.Customers.OrderByDescending(won => won.Customer.Demand * (won.Share - won.Today)).Select(won => (string[])
                [
                    won.Customer.Name, Grouped.Number(won.Customer.Demand), Figures.Share(won.Today), Figures.Share(won.Share),
                    won.MainSite is { } site ? $"{site.Name} ({LocationSummary.Owner(site)})" : "none in reach",
                ]),
            ],
            "customers",
            ["total", Grouped.Number(_territory.Demand), Figures.Share(plan.ShareToday), Figures.Share(plan.Share), ""]);
    }

    private void AddAssumptions(string? distancesFile)
    {
        var (rules, decay) = (problem.Rules, problem.Decay);
        string unit = distancesFile is null && _territory.Sites[0].Position is { IsOnGlobe: true } ? "km" : "units of distance";
        string?[] items =
        [
            rules.MinShare is { } share
                ? $"The aim is the {(plan.Cost is null ? "fewest" : "cheapest")} new sites with which we win "
                    + $"{Grouped.Number(100 * share)}% of all demand. The plan wins {Figures.Share(plan.Share, "F2")}."
                : "The aim is the most demand for our present and new sites together.",
            rules.Open is { } most
                ? $"At most {Grouped.Count(most, "site")} may open. The plan opens {plan.Opened.Count}." : null,
            rules.Budget is { } budget
                ? $"The new sites may cost {Grouped.Number(budget)}. The plan spends {Grouped.Number(plan.Cost ?? 0)}." : null,
            "Each customer divides its demand among the open sites in proportion to their pull. A site's pull is its attraction"
                + (decay.Rate == 0 ? ", at any distance."
                : decay.IsHuff ? $", divided by the distance to the power {Grouped.Number(decay.Rate)}."
                : $", halved for every {Wording.Format(Math.Log(2) / decay.Rate, "g3")} {unit}."),
            distancesFile is null
                ? "Distances are as the crow flies."
                : $"Distances are those in {distancesFile}, and a pair that it lacks is out of reach.",
            "Demand stays as it is, and rivals neither open nor close a site.",
        ];
        page.Heading("Rules and assumptions");
        page.List(items.OfType<string>());
    }
}
