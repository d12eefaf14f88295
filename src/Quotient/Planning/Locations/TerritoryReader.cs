using Quotient.Formats.Tables;
using Quotient.Planning.Assortments;

namespace Quotient.Planning.Locations;

/// <summary>Turns the tables of sites and customers into a territory, and names the cell of any fault.</summary>
internal static class TerritoryReader
{
    public const string SiteName = "site", CustomerName = "customer";

    private static readonly string[] Owners = ["candidate", "ours", "rival"];

    /// <summary>Reads the tables from whatever gives the content of a path.</summary>
    public static Territory Read(string sitesPath, string customersPath, string? distancesPath, Func<string, byte[]> content)
    {
        var sites = Table.Read(content(sitesPath), sitesPath, SiteName);
        var customers = Table.Read(content(customersPath), customersPath, CustomerName, "demand");
        var (siteNames, customerNames) = (MarketReader.Names(sites, SiteName), MarketReader.Names(customers, CustomerName));
        var (sitePositions, customerPositions) = Coordinates.Read(sites, customers, areNeeded: distancesPath is null);
        List<string> notes = [.. sites.Notes, .. customers.Notes];
        var allSites = ReadSites(sites, siteNames, sitePositions, notes);
        double[] demands = Amounts(customers, customers.Find("demand"), null);
        double[][]? distances = distancesPath is null ? null
            : new DistanceReader(customerNames, siteNames, notes).Read(content(distancesPath), distancesPath);
        return new Territory(
            allSites, [.. customerNames.Select((name, i) => new Customer(name, customerPositions[i], demands[i]))], distances,
            [.. notes]);
    }

    /// <summary>A column of numbers from 0 up.</summary>
    public static double[] Amounts(Table table, int column, double? empty)
    {
        double[] values = MarketReader.Figures(table, column, empty);
        return Array.FindIndex(values, value => value < 0) is >= 0 and int row
            ? throw table.Fault(row, column, $"{Table.Quote(table.Text(row, column))} is negative", "Write a number from 0 up.")
            : values;
    }

    private static Site[] ReadSites(Table table, string[] names, Position?[] positions, List<string> notes)
    {
        // 'postcode' holds the letters that would make it a near miss of 'cost'.
        var unlike = Enumerable.Range(0, table.Headers.Count).Where(k => HeaderRow.Key(table.Headers[k]) is var key
            && key.Contains("OST", StringComparison.Ordinal) && !key.Contains("COST", StringComparison.Ordinal));
        int owner = table.FindOptional("owner"), attraction = table.FindOptional("attraction");
        int cost = table.FindOptional("cost", unlike);
        double[]? attractions = attraction < 0 ? null : Amounts(table, attraction, 1);
        double[]? costs = cost < 0 ? null : Amounts(table, cost, 0);
        Site[] sites =
        [
            .. names.Select((name, row) => new Site(
                name, positions[row], owner < 0 ? SiteOwner.Candidate : OwnerOf(table, row, owner), attractions?[row] ?? 1,
                cost < 0 || table.Text(row, cost) == "" ? null : costs![row])
            {
                CostLocation = table.Fault(cost < 0 ? -1 : row, Math.Max(cost, 0), "", "").Location,
            }),
        ];
        if (!Array.Exists(sites, site => site.Owner == SiteOwner.Rival))
        {
            notes.Add(table.Note(
                -1, Math.Max(owner, 0), "no site has the owner 'rival', so we win the whole of each customer in reach"));
        }

        return sites;
    }

    private static SiteOwner OwnerOf(Table table, int row, int column)
    {
        string text = table.Text(row, column);
        int place = text == "" ? 0 : Array.FindIndex(Owners, owner => owner.Equals(text, StringComparison.OrdinalIgnoreCase));
        return place >= 0 ? (SiteOwner)place : throw table.Fault(
            row, column, $"{Table.Quote(text)} is not an owner",
            Spelling.Suggest(text, Owners) + "Write candidate, ours or rival.");
    }
}
