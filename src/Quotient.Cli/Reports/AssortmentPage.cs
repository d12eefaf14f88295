using Quotient.Cli.Output;

namespace Quotient.Cli.Reports;

/// <summary>
/// The report of <c>assort</c>, for a manager: the decision first and the search last. A product's price is what a sale earns,
/// so the page calls it, and the revenue, a margin.
/// </summary>
internal sealed class AssortmentPage
{
    private const int MostSegments = 30, MostMoves = 3;

    private readonly AssortmentFindings _findings;
    private readonly AssortmentResult _result;
    private readonly AssortmentTables _tables;
    private readonly Func<double, string> _money;
    private readonly Page _page;

    private AssortmentPage(string name, AssortmentFindings findings)
    {
        (_findings, _result, _tables) = (findings, findings.Result, new AssortmentTables(findings, Figures.Grouped));
        var market = findings.Problem.Market;
        _money = _tables.Money;
        _page = new Page(
            _result.Current is null ? "What to offer" : "What to add and drop",
            $"Chosen among the {Figures.Grouped.Count(market.Products.Count, "product")} of {name}, "
                + $"for {Figures.Grouped.Count(market.Segments.Count, "segment")} of customers.");
    }

    public static Page Of(string name, AssortmentFindings findings, Proof proof) =>
        new AssortmentPage(name, findings).Build(proof);

    private static string Capital(string text) => text == "" ? "" : char.ToUpperInvariant(text[0]) + text[1..];

    /// <summary>The first column is text, and so is any other that is listed.</summary>
    private static Column[] Columns(string[] headings, params int[] text) =>
    [
        .. headings.Select((heading, k) => new Column(
            k == 0 ? Capital(heading) : heading switch
            {
                "price" => "Margin per sale",
                "revenue" => "Margin",
                "share" => "Size",
                "captured" => "Who buy",
                _ => Capital(heading),
            },
            IsNumber: k > 0 && !text.Contains(k))),
    ];

    private static string[] Total(string[][] table) => ["Total", .. table[^1][1..]];

    private static string Buyers(Assortment assortment) =>
        assortment.Segments.Sum(sales => sales.Segment.Share) is > 0 and var all
            ? Figures.Share(assortment.Segments.Sum(sales => sales.Purchases) / all)
            : "-";

    private static string Bracket(double? share) => share is { } part ? $" ({Figures.Share(Math.Abs(part))})" : "";

    private Page Build(Proof proof)
    {
        proof.AddWarning(_page);
        if (_result.Best is { } best)
        {
            if (_result.Current is { } today)
            {
                AddChanges(best, today);
                AddDiversions();
            }
            else
            {
                AddOffer(best);
                AddProducts(best);
            }

            AddRules();
            AddCategories();
            AddAlternatives();
            if (_result.Current is not null)
            {
                AddProducts(best);
            }

            AddSegments(best);
            AddFrontier();
        }

        proof.AddSearch(_page, _money);
        if (_result.Frontier.Count > 0 || _result.Alternatives.Count > 1)
        {
            _page.Paragraph("The time and the nodes include those of any other sizes and alternatives that were asked for.");
        }

        return _page;
    }

    private void AddOffer(Assortment best)
    {
        string offer = best.Products.Count switch
        {
            0 => "Offer nothing.",
            <= AssortmentTables.MostNames => $"Offer {_tables.Names(best.Offered)}, for a profit of {_money(best.Profit)}.",
            _ => $"Offer the {_tables.Names(best.Offered)} below, for a profit of {_money(best.Profit)}.",
        };
        _page.Lead(offer + _result switch
        {
            { Gain: { } gain, HighestPriced.Products.Count: > 0 } when _money(gain) != _money(0) =>
                $" That is {_money(gain)}{Bracket(_result.RelativeGain)} more than the products with the highest margins earn.",
            { HighestPriced.Products.Count: > 0 } => " Going by the highest margins earns the same.",
            { HighestPriced: not null } when best.Products.Count > 0 => " Going by the highest margins earns nothing.",
            { HighestPriced: null } => " Going by the highest margins does not satisfy the rules.",
            _ => "",
        });
        _page.Cards(
            ("Profit", _money(best.Profit)),
            ("Gain over highest margins", _result.Gain is { } more ? Figures.Signed(_money)(more) : null),
            ("Products", $"{Figures.Grouped.Count(best.Products.Count)} of "
                + Figures.Grouped.Count(_findings.Problem.Market.Products.Count)),
            ("Customers who buy", Buyers(best)));
    }

    private void AddChanges(Assortment best, Assortment today)
    {
        ProductSales[] added = [.. _findings.Added], dropped = [.. _findings.Dropped];
        string add = _tables.Names(added.Select(sales => sales.Product));
        string drop = _tables.Names(dropped.Select(sales => sales.Product));
        double gain = _result.GainOverCurrent!.Value;
        string effect = _money(gain) == _money(0) ? $"Profit stays at {_money(best.Profit)}."
            : $"Profit {(gain > 0 ? "rises" : "falls")} by {_money(Math.Abs(gain))}{Bracket(_result.RelativeGainOverCurrent)}, "
                + $"from {_money(today.Profit)} today to {_money(best.Profit)}.";
        _page.Lead((added, dropped) switch
        {
            ([], []) => "Keep today's assortment. No change within the rules was found to earn more.",
            (_, []) => $"Add {add}. {effect}",
            ([], _) => $"Drop {drop}. {effect}",
            _ => $"Add {add}. Drop {drop}. {effect}",
        });
        _page.Cards(
            ("Gain over today", Figures.Signed(_money)(gain)),
            ("Profit", _money(best.Profit)),
            ("Products", $"{Figures.Grouped.Count(today.Products.Count)} → {Figures.Grouped.Count(best.Products.Count)}"),
            ("Customers who buy", $"{Buyers(today)} → {Buyers(best)}"));
        if (_result.BrokenByCurrent.Count > 0)
        {
            string rules = _result.BrokenByCurrent.Count == 1 ? "a rule" : "rules";
            _page.Paragraph($"Today's assortment breaks {rules} that the plan obeys:");
            _page.List(_result.BrokenByCurrent.Select(rule => rule.Description));
        }

        if (added.Length + dropped.Length > 0)
        {
            AddChangeTable(added, dropped, best, today);
        }
    }

    /// <summary>The rows add up to the gain, since one holds what the changes do to the products that stay.</summary>
    private void AddChangeTable(ProductSales[] added, ProductSales[] dropped, Assortment best, Assortment today)
    {
        var (after, before) = (SalesTotal.Of(best.Products.Except(added)), SalesTotal.Of(today.Products.Except(dropped)));
        string[][] kept = after.Products == 0 ? [] :
        [
            Row("Keep", Figures.Grouped.Count(after.Products, "other product"), after.Purchases - before.Purchases,
                after.Profit - before.Profit),
        ];
        _page.Heading("The changes");
        _page.Table(
            Columns(["Change", "Product", "Change in purchases", "Gain"], 1),
            [
                .. added.Select(sales => Row("Add", sales.Product.Name, sales.Purchases, sales.Profit)),
                .. dropped.Select(sales => Row("Drop", sales.Product.Name, -sales.Purchases, -sales.Profit)),
                .. kept,
            ],
            Row("Total", "", SalesTotal.Of(best.Products).Purchases - SalesTotal.Of(today.Products).Purchases,
                _result.GainOverCurrent!.Value));

        string[] Row(string change, string name, double purchases, double profit) =>
            [change, name, Figures.Signed(_tables.Purchases)(purchases), Figures.Signed(_money)(profit)];
    }

    private void AddDiversions()
    {
        string[][] rows =
        [
            .. _findings.Diversions.Where(diversion => diversion.Purchases > 0).Select(diversion => (string[])
                [
                    diversion.Product.Name, _tables.Purchases(diversion.Purchases), Figures.Share(diversion.Lost, "F0"),
                    Moves(diversion),
                ]),
        ];
        if (rows.Length > 0)
        {
            _page.Heading("Where the customers of dropped products go");
            _page.LongTable(Columns(["Dropped", "Purchases today", "Buy nothing", "Switch to"], 3), rows, "products");
        }

        static string Moves(Diversion diversion)
        {
            var moves = diversion.Moves.Select(move => (move.Product.Name, move.Part)).ToArray();
            var shown = moves.Length <= MostMoves + 1 ? moves
                : [.. moves[..MostMoves], ("others", moves[MostMoves..].Sum(move => move.Part))];
            return string.Join(", ", shown.Select(move => $"{move.Name} ({Figures.Share(move.Part, "F0")})"));
        }
    }

    private void AddRules()
    {
        if (_findings.RuleCosts is not { Count: > 0 } costs)
        {
            return;
        }

        var table = _tables.Rules();
        table = table[1..].Any(row => row[^1] != "") ? table : Array.ConvertAll(table, row => row[..^1]);
        _page.Heading("What the rules cost");
        _page.Paragraph("A rule's cost is the profit that lifting it alone would bring, so the costs do not add up."
            + (costs.All(cost => cost.Status == SolveStatus.Optimal) ? ""
                : " There was no time to settle them all. Add --rule-costs, or more time, to wait for them."));
        var order = costs.Index().OrderByDescending(rule => rule.Item.Cost).Select(rule => table[rule.Index + 1]);
        _page.LongTable(Columns(table[0], 3), [.. order], "rules");
    }

    private void AddCategories()
    {
        if (_findings.Categories is { } categories)
        {
            var table = _tables.Categories(categories);
            _page.Heading("Totals by " + categories.Column);
            _page.LongTable(Columns(table[0]), table[1..^1], "rows", Total(table));
        }
    }

    private void AddAlternatives()
    {
        var table = _tables.Alternatives();
        if (table.Length > 1 || _tables.AlternativesEnd() is not null)
        {
            _page.Heading("Alternatives");
            string listed = table.Length > 1 ? "The next best assortments under the same rules." : "";
            _page.Paragraph($"{listed} {_tables.AlternativesEnd()}".Trim());
        }

        if (table.Length > 1)
        {
            _page.LongTable(Columns(table[0], 3), table[1..], "alternatives");
        }
    }

    private void AddProducts(Assortment best)
    {
        _page.Heading("The assortment");
        if (best.Products.Count == 0)
        {
            _page.Paragraph("No product is offered.");
            return;
        }

        var table = _tables.Products();
        _page.Paragraph("The margin per sale is the table's price. Profit is the margin of all sales, less any listing costs.");
        _page.Table(Columns(table[0]), table[1..^1], Total(table));
        _page.Charts(AssortmentCharts.Margins(best, _money));
    }

    private void AddSegments(Assortment best)
    {
        if (best.Products.Count > 0)
        {
            var table = _tables.Segments(MostSegments);
            _page.Heading("Customers");
            _page.Table(Columns(table[0]), table[1..^1], Total(table));
        }
    }

    private void AddFrontier()
    {
        var frontier = _findings.Frontier;
        _page.Heading("More or fewer products");
        if (!frontier.Any(point => point.Best is not null))
        {
            _page.Paragraph("There was no time to find the best profit for each size. Add --frontier to wait for it.");
            return;
        }

        int open = frontier.Count(point => point.Status is not (SolveStatus.Optimal or SolveStatus.Infeasible));
        if (open > 0)
        {
            string sizes = Figures.Grouped.Count(open, "size");
            _page.Paragraph($"The search stopped with {sizes} not proved, which may earn more than is shown."
                + (_result.Frontier.Count == 0 ? " Add --frontier to wait for them all." : ""));
        }

        _page.Charts(AssortmentCharts.Frontier(frontier, _result));
        _page.FoldedTable("The same as a table", Columns(["Products", "Profit", "Note"], 2), _tables.Frontier()[1..]);
    }
}
