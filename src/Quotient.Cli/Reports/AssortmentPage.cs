using Quotient.Cli.Output;

namespace Quotient.Cli.Reports;

/// <summary>The report of <c>assort</c>. Its tables and figures are those of the summary.</summary>
internal static class AssortmentPage
{
    public static Page Of(
        string name, AssortmentProblem problem, AssortmentResult result, IReadOnlyList<FrontierPoint> frontier, Proof proof)
    {
        var (market, best, money) = (problem.Market, result.Best, AssortmentSummary.Money(result));
        string rules = problem.Rules.Count == 0 ? "" : " Rules: " + string.Join(", ", problem.Rules) + ".";
        var page = new Page(
            "Assortment from " + name,
            $"{Wording.Count(market.Products.Count, "product")} and {Wording.Count(market.Segments.Count, "segment")}.{rules}");
        proof.AddStatus(page);
        page.Cards(
            ("Profit", best is null ? null : money(best.Profit)),
            ("Products offered", best is null ? null : $"{best.Products.Count} of {market.Products.Count}"),
            ("Gain over highest-priced", result.RelativeGain is { } gain ? Figures.Share(gain) : null),
            ("Bound", result.Solution.Bound is { } bound ? money(bound) : null),
            ("Gap", proof.Gap));
        if (best is not null)
        {
            page.Paragraph($"The gain is {AssortmentSummary.Gain(result, money)}.");
            AddSales(page, best, money);
            AddFrontier(page, frontier, result, money);
        }

        proof.AddProgress(page);
        if (result.Frontier.Count > 0)
        {
            page.Paragraph("The time and the nodes include those of the frontier.");
        }

        return page;
    }

    private static void AddSales(Page page, Assortment best, Func<double, string> money)
    {
        page.Heading("Products");
        if (best.Products.Count == 0)
        {
            page.Paragraph("No product is offered.");
            return;
        }

        page.Charts(AssortmentCharts.Revenue(best, money));
        var products = AssortmentSummary.ProductTable(best, money);
        page.Table(Columns(products[0]), products[1..^1], total: products[^1]);
        page.Heading("Segments");
        page.Paragraph("The part of a segment that buys something is captured.");
        var segments = AssortmentSummary.SegmentTable(best, money);
        page.Table(Columns(segments[0]), segments[1..]);
    }

    private static void AddFrontier(
        Page page, IReadOnlyList<FrontierPoint> frontier, AssortmentResult result, Func<double, string> money)
    {
        page.Heading("Frontier");
        if (!frontier.Any(point => point.Best is not null))
        {
            page.Paragraph("There was no time to find the best profit for each size. Add --frontier to wait for it.");
            return;
        }

        int open = frontier.Count(point => point.Status is not (SolveStatus.Optimal or SolveStatus.Infeasible));
        if (open > 0)
        {
            page.Paragraph($"The search stopped with {Wording.Count(open, "size")} not proved, which may earn more than is shown."
                + (result.Frontier.Count == 0 ? " Add --frontier to wait for them all." : ""));
        }

        page.Charts(AssortmentCharts.Frontier(frontier, result));
        Column[] columns = [new("Products", IsNumber: false), new("Profit"), new("Note", IsNumber: false)];
        page.FoldedTable("The frontier as a table", columns, AssortmentSummary.FrontierRows(frontier, result.Best, money));
    }

    private static Column[] Columns(string[] headings) =>
        [.. headings.Select((heading, k) => new Column(char.ToUpperInvariant(heading[0]) + heading[1..], IsNumber: k > 0))];
}
