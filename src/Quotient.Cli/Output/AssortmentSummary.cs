namespace Quotient.Cli.Output;

/// <summary>An assortment for a reader: the outcome, the products, the segments and the frontier.</summary>
internal static class AssortmentSummary
{
    public static void Write(AssortmentProblem problem, AssortmentResult result, TextWriter output)
    {
        var (solution, best) = (result.Solution, result.Best);
        var money = Money(result);
        output.WriteLine("status   " + Wording.Name(solution.Status) + (solution.Status == SolveStatus.Optimal ? ""
            : best is null ? ": no assortment was found" : ": the best assortment found, not proved optimal"));
        if (best is not null)
        {
            string products = Wording.Count(problem.Market.Products.Count, "product");
            output.WriteLine($"profit   {money(best.Profit)} from {best.Products.Count} of {products}");
            output.WriteLine("gain     " + Gain(result, money));
        }

        if (solution.Bound is { } bound)
        {
            output.WriteLine(
                "bound    " + money(bound) + (solution.Gap is null ? "" : $" (gap {Figures.Share(solution.Gap.Value, "F2")})"));
        }

        output.WriteLine("seconds  " + Wording.Seconds(solution.Elapsed));
        if (best is not null)
        {
            WriteSales(best, money, output);
        }

        if (result.Frontier.Count > 0)
        {
            output.WriteLine();
            TextTable.Write(["size", "profit", ""], FrontierRows(result.Frontier, best, money), output);
        }
    }

    /// <summary>Writes the result's sums of money, all with the same decimals.</summary>
    public static Func<double, string> Money(AssortmentResult result) => Figures.Plain.Amounts(
        result.Best is { } best ? Math.Max(Math.Abs(best.Revenue), Math.Abs(best.ListingCost)) : result.Solution.Bound ?? 0);

    public static string Gain(AssortmentResult result, Func<double, string> money) =>
        result is { HighestPriced: { } plain, Gain: { } gain }
        ? money(gain) + (result.RelativeGain is { } share ? $" ({Figures.Share(share)})" : "") + (plain.Products.Count == 0
            ? " over offering nothing, which beats offering the highest-priced products"
            : $" over offering the highest-priced products, which earns {money(plain.Profit)} with {plain.Products.Count}")
        : "unknown: taking the highest-priced products does not satisfy the rules";

    private static void WriteSales(Assortment best, Func<double, string> money, TextWriter output)
    {
        if (best.Products.Count == 0)
        {
            output.WriteLine();
            output.WriteLine("No product is offered.");
            return;
        }

        foreach (string[][] table in new[] { ProductTable(best, money), SegmentTable(best, money) })
        {
            output.WriteLine();
            TextTable.Write(table[0], table[1..], output);
        }
    }

    /// <summary>The headings, each product from the greatest revenue down, and the total.</summary>
    public static string[][] ProductTable(Assortment best, Func<double, string> money)
    {
        double purchases = best.Products.Sum(sales => sales.Purchases);
        var (count, price) = (Figures.Plain.Amounts(purchases), Figures.Plain.Amounts(100 * best.Products.Max(sales => Math.Abs(sales.Product.Price))));
        string[] headings = ["product", "price", "purchases", "revenue", "listing cost"];
        string[][] rows =
        [
            .. best.Products.OrderByDescending(sales => sales.Revenue).Select(sales => (string[])
                [
                    sales.Product.Name, price(sales.Product.Price), count(sales.Purchases), money(sales.Revenue),
                    money(sales.Product.ListingCost),
                ]),
            ["total", "", count(purchases), money(best.Revenue), money(best.ListingCost)],
        ];
        int columns = best.Products.Any(sales => sales.Product.ListingCost != 0) ? 5 : 4;
        return [headings[..columns], .. rows.Select(row => row[..columns])];
    }

    /// <summary>The headings, then each segment.</summary>
    public static string[][] SegmentTable(Assortment best, Func<double, string> money) =>
    [
        ["segment", "share", "captured", "revenue"],
        .. best.Segments.Select(sales =>
            (string[])[sales.Segment.Name, Wording.Number(sales.Segment.Share), Figures.Share(sales.Captured), money(sales.Revenue)]),
    ];

    /// <summary>A run of sizes without an assortment, all for the same reason, takes one row.</summary>
    public static IEnumerable<string[]> FrontierRows(
        IReadOnlyList<FrontierPoint> points, Assortment? chosen, Func<double, string> money)
    {
        for (int size = 0; size < points.Count; size++)
        {
            var point = points[size];
            while (point.Best is null
                && size + 1 < points.Count && points[size + 1] is { Best: null } next && next.Status == point.Status)
            {
                size++;
            }

            string note = point.Status switch
            {
                SolveStatus.Infeasible => "forbidden by the rules",
                SolveStatus.Optimal => size == chosen?.Products.Count ? "chosen" : "",
                _ => Wording.Name(point.Status)
                    + (point is { Best: not null, Bound: { } bound } ? $": at most {money(bound)}" : ""),
            };
            string sizes = size == point.Size ? $"{size}" : $"{point.Size}-{size}";
            yield return [sizes, point.Best is null ? "-" : money(point.Best.Profit), note];
        }
    }
}
