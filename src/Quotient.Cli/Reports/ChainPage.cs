using Quotient.Cli.Output;

namespace Quotient.Cli.Reports;

/// <summary>A chain's plan for a manager: the decision, the stores, the range, the rules, and last the search.</summary>
internal static class ChainPage
{
    private const int MostNamesInLead = 8, MostNamesInRow = 40;

    private static Figures Figures => Figures.Grouped;

    public static Page Of(string name, ChainFindings findings, Proof proof)
    {
        var (market, result) = (findings.Problem.Market, findings.Result);
        var money = ChainSummary.Money(result, Figures);
        var page = new Page(
            "What to offer in each store",
            $"{name}: {Figures.Count(market.Stores.Count, "store")}, {Figures.Count(market.Products.Count, "product")}");
        proof.AddWarning(page);
        if (result.Solution.Objective is { } profit)
        {
            page.Lead(Decision(result, profit, money));
            page.Cards(
                ("Gain over today", result.CurrentProfit is null ? null : ChainSummary.Gain(result, Figures.Signed(money))),
                ("Profit", money(profit)),
                ("Profit today", result.CurrentProfit is { } today ? money(today) : null),
                ("Different products", Figures.Count(result.Products.Count)));
            AddStores(page, result, money);
            AddChanges(page, result);
            AddTable(page, "The range", ChainSummary.ProductTable(result, Figures, money), "products");
            AddTable(page, "By category", ChainSummary.CategoryTable(findings, Figures, money), "categories");
            AddTable(
                page, "The rules", ChainSummary.RuleTable(findings, Figures, money), "rules",
                "Each rule holds in each store by itself, but the range is that of the whole chain. A rule's cost is the profit "
                + "that dropping it alone would bring.");
        }

        proof.AddSearch(page, money);
        return page;
    }

    private static string Decision(ChainResult result, double profit, Func<double, string> money)
    {
        Product[] range = [.. result.Products.OrderByDescending(sales => sales.Profit).Select(sales => sales.Product)];
        int everywhere = result.Products.Count(sales => sales.Stores == result.Stores.Count);
        string offer = range.Length == 0 ? "Offer nothing."
            : $"Carry {Figures.Count(range.Length, "product")}" + (range.Length > MostNamesInLead
                ? $", {Figures.Count(everywhere)} of them in every store." : $": {ChainSummary.Names(range, MostNamesInLead)}.");
        if (result.GainOverCurrent is not { } gain)
        {
            return $"{offer} With each store's own choice of them, the chain earns {money(profit)}.";
        }

        int changed = result.Stores.Count(store => store.Added.Count + store.Dropped.Count > 0);
        string comparison = gain < 0 ? "less than today, which the rules demand" : "more than today";
        return changed == 0 ? $"Keep today's assortment in every store. The chain earns {money(profit)}."
            : $"Change the assortment in {Figures.Count(changed)} of {Figures.Count(result.Stores.Count, "store")}, to earn "
                + $"{money(Math.Abs(gain))} {comparison}. {offer}";
    }

    private static void AddStores(Page page, ChainResult result, Func<double, string> money)
    {
        string[][] table = ChainSummary.StoreTable(result, money, MostNamesInRow);
        Column[] columns =
        [
            new("Store", false), new("Products"), new("Customers who buy"), new("Profit"),
            .. result.CurrentProfit is null ? [new("Offer", false)] : new Column[] { new("Gain"), new("Changes", false) },
        ];
        page.Heading("Store by store");
        page.LongTable(columns, table[1..], "stores");
    }

    private static void AddChanges(Page page, ChainResult result)
    {
        string[][] rows =
        [
            .. result.Stores.SelectMany(store => store.Added).CountBy(product => product).Select(count => (count, Verb: "add"))
                .Concat(result.Stores.SelectMany(store => store.Dropped).CountBy(product => product)
                    .Select(count => (count, Verb: "drop")))
                .OrderByDescending(change => change.count.Value)
                .Select(change => (string[])[change.count.Key.Name, change.Verb, Figures.Count(change.count.Value)]),
        ];
        if (rows.Length > 0)
        {
            page.Heading("What to add and drop");
            page.LongTable([new("Product", false), new("Change", false), new("Stores")], rows, "changes");
        }
    }

    private static void AddTable(Page page, string heading, string[][] table, string plural, string? introduction = null)
    {
        if (table.Length == 1)
        {
            return;
        }

        page.Heading(heading);
        if (introduction is not null)
        {
            page.Paragraph(introduction);
        }

        page.LongTable([.. table[0].Select((name, k) => new Column(Title(name), IsNumber: k > 0))], table[1..], plural);

        // A price is what a sale earns, which for a shop is its margin.
        static string Title(string name) => name == "revenue" ? "Margin" : char.ToUpperInvariant(name[0]) + name[1..];
    }
}
