namespace Quotient.Cli.Output;

/// <summary>An assortment for a terminal: the decision, the outcome, the sales, and the tables that were asked for.</summary>
internal static class AssortmentSummary
{
    private const int MostSegments = 20;

    public static void Write(AssortmentFindings findings, TextWriter output)
    {
        var (result, tables) = (findings.Result, new AssortmentTables(findings, Figures.Plain));
        WriteOutcome(findings, tables.Money, output);
        if (result.Best is { Products.Count: > 0 } best)
        {
            WriteTable(tables.Products());
            WriteTable(best.Segments.Count > MostSegments ? tables.Segments(MostSegments) : tables.Segments(MostSegments)[..^1]);
            WriteTable(findings.Categories is { } categories ? tables.Categories(categories) : []);
        }
        else if (result.Best is not null)
        {
            WriteRemark("No product is offered.");
        }

        WriteTable([["rule cost", "used", ""], .. tables.Rules()[1..].Select(row => new[] { row[2], row[1], row[0] })], 0);
        WriteRemark(findings.RuleCosts is [] ? "No rule restricts the assortment." : null);
        WriteTable([["rank", "profit", "loss", ""], .. tables.Alternatives()[1..]]);
        WriteRemark(tables.AlternativesEnd());
        WriteTable(tables.Frontier());

        void WriteTable(string[][] table, int leftColumns = 1)
        {
            if (table.Length > 1)
            {
                output.WriteLine();
                TextTable.Write(table[0], table[1..], output, leftColumns);
            }
        }

        void WriteRemark(string? text) => output.Write(text is null ? "" : output.NewLine + text + output.NewLine);
    }

    private static void WriteOutcome(AssortmentFindings findings, Func<double, string> money, TextWriter output)
    {
        var (result, solution, best) = (findings.Result, findings.Result.Solution, findings.Result.Best);
        if (result is { Current: { } today, GainOverCurrent: { } gain })
        {
            WriteField("add", findings.Added.Select(sales => sales.Product.Name).DefaultIfEmpty("nothing"));
            WriteField("drop", findings.Dropped.Select(sales => sales.Product.Name).DefaultIfEmpty("nothing"));
            WriteField("gain", $"{Gain(gain, result.RelativeGainOverCurrent)} over today's assortment, {Earns(today)}");
            WriteField("today", result.BrokenByCurrent.Select(rule => $"breaks {rule}"));
        }

        WriteField("status", Wording.Name(solution.Status) + (solution.Status == SolveStatus.Optimal ? ""
            : best is null ? ": no assortment was found" : ": the best assortment found, not proved optimal"));
        if (best is not null)
        {
            string products = Wording.Count(findings.Problem.Market.Products.Count, "product");
            WriteField("profit", $"{money(best.Profit)} from {best.Products.Count} of {products}");
        }

        if (best is not null && result.Current is null)
        {
            WriteField("gain", result is { HighestPriced: { } plain, Gain: { } more }
                ? Gain(more, result.RelativeGain) + (plain.Products.Count == 0
                    ? " over offering nothing, which beats offering the highest-priced products"
                    : $" over offering the highest-priced products, {Earns(plain)}")
                : "unknown: taking the highest-priced products does not satisfy the rules");
        }

        if (solution.Bound is { } bound)
        {
            WriteField("bound", money(bound) + (solution.Gap is { } gap ? $" (gap {Figures.Share(gap, "F2")})" : ""));
        }

        WriteField("seconds", Wording.Seconds(solution.Elapsed));

        string Gain(double amount, double? share) => money(amount) + (share is null ? "" : $" ({Figures.Share(share.Value)})");

        string Earns(Assortment other) => $"which earns {money(other.Profit)} with {other.Products.Count}";

        void WriteField(string name, params IEnumerable<string> lines)
        {
            foreach (var (k, line) in lines.Index())
            {
                output.WriteLine($"{(k == 0 ? name : ""),-9}{TextTable.Printable(line)}");
            }
        }
    }
}
