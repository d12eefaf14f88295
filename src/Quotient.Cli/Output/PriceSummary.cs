namespace Quotient.Cli.Output;

/// <summary>Prices for a reader: the outcome, the products and the segments.</summary>
internal static class PriceSummary
{
    /// <summary>Of more segments than the first number, only the second are listed.</summary>
    private const int FewSegments = 20, ListedSegments = 10;

    public static void Write(PriceResult result, TextWriter output)
    {
        var (solution, best) = (result.Solution, result.Best);
        var tables = best is null ? null : new PriceTables(best, result.Current, Figures.Plain);
        var money = tables?.Money ?? Figures.Plain.Amounts(solution.Bound ?? 0);
        output.WriteLine("status   " + Wording.Name(solution.Status) + (solution.Status == SolveStatus.Optimal ? ""
            : best is null ? ": no prices were found" : ": the best prices found, not proved optimal"));
        if (tables is not null && result is { Current: { } today, Gain: { } gain })
        {
            string part = result.RelativeGain is { } share ? $" ({Figures.Share(share)})" : "";
            output.WriteLine("changes  " + tables.Changes());
            output.WriteLine($"gain     {money(gain)}{part} over today's prices, which earn {money(today.Profit)}");
        }

        if (best is not null)
        {
            output.WriteLine("profit   " + money(best.Profit));
        }

        if (solution.Bound is { } bound)
        {
            output.WriteLine("bound    " + money(bound) + (solution.Gap is { } gap ? $" (gap {Figures.Share(gap, "F2")})" : ""));
        }

        output.WriteLine("seconds  " + Wording.Seconds(solution.Elapsed));
        if (tables is not null)
        {
            WriteTables(tables.Products(), tables.Segments(), output);
        }
    }

    private static void WriteTables(string[][] products, string[][] segments, TextWriter output)
    {
        output.WriteLine();
        TextTable.Write(products[0], products[1..], output);
        output.WriteLine();
        int count = segments.Length - 2;
        string[] rest = [$"{Wording.Count(count - ListedSegments)} more", .. segments[0][1..].Select(_ => "")];
        string[][] rows = count <= FewSegments ? segments[1..] : [.. segments[1..(ListedSegments + 1)], rest, segments[^1]];
        TextTable.Write(segments[0], rows, output);
    }
}
