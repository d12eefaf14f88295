namespace Quotient.Cli.Output;

/// <summary>
/// A chain's plan for a reader: the outcome, the range and the stores, in a screen or two however many they are.
/// </summary>
internal static class ChainSummary
{
    private const int MostRows = 20, MostNames = 6;

    public static void Write(ChainFindings findings, TextWriter output)
    {
        var (problem, result) = findings;
        var (solution, figures) = (result.Solution, Figures.Plain);
        var money = Money(result, figures);
        output.WriteLine("status   " + Wording.Name(solution.Status) + (solution.Status == SolveStatus.Optimal ? ""
            : solution.HasPoint ? ": the best plan found, not proved optimal" : ": no plan was found"));
        if (solution.Objective is { } profit)
        {
            output.WriteLine($"profit   {money(profit)} in {figures.Count(result.Stores.Count, "store")}, from "
                + $"{result.Products.Count} of {figures.Count(problem.Market.Products.Count, "product")}");
        }

        if (result.CurrentProfit is { } today)
        {
            output.WriteLine($"gain     {Gain(result, money)} over today's assortment, which earns {money(today)}");
        }

        if (solution.Bound is { } bound)
        {
            output.WriteLine(
                "bound    " + money(bound) + (solution.Gap is null ? "" : $" (gap {Figures.Share(solution.Gap.Value, "F2")})"));
        }

        output.WriteLine("seconds  " + Wording.Seconds(solution.Elapsed));
        if (solution.HasPoint)
        {
            WriteTable(StoreTable(result, money, MostNames), "stores", output);
            WriteTable(ProductTable(result, figures, money), "products", output);
            WriteTable(CategoryTable(findings, figures, money), "categories", output);
            WriteTable(RuleTable(findings, figures, money), "rules", output);
        }
    }

    public static Func<double, string> Money(ChainResult result, Figures figures) => figures.Amounts(result.Solution.HasPoint
        ? result.Products.Sum(sales => Math.Max(Math.Abs(sales.Revenue), Math.Abs(sales.ListingCost)))
            : result.Solution.Bound ?? 0);

    public static string Gain(ChainResult result, Func<double, string> money) => money(result.GainOverCurrent ?? 0)
        + (result.CurrentProfit > 0 ? $" ({Figures.Share(result.GainOverCurrent / result.CurrentProfit ?? 0)})" : "");

    /// <summary>The headings, then each store from the greatest gain or profit down. The last column is text.</summary>
    public static string[][] StoreTable(ChainResult result, Func<double, string> money, int mostNames)
    {
        bool hasToday = result.CurrentProfit is not null;
        return
        [
            ["store", "products", "buy", "profit", .. hasToday ? ["gain"] : Array.Empty<string>(), ""],
            .. result.Stores.OrderByDescending(store => store.GainOverCurrent ?? store.Best.Profit).Select(store => (string[])
            [
                store.Store, $"{store.Best.Products.Count}", Buying(store.Best), money(store.Best.Profit),
                .. store.GainOverCurrent is { } gain ? [Figures.Signed(money)(gain), Changes(store, mostNames)] : new[]
                {
                    Names([.. store.Best.Products.OrderByDescending(sales => sales.Revenue).Select(sales => sales.Product)],
                        mostNames),
                },
            ]),
        ];
    }

    /// <summary>The headings, then each product of the range from the greatest profit down.</summary>
    public static string[][] ProductTable(ChainResult result, Figures figures, Func<double, string> money)
    {
        var count = figures.Amounts(result.Products.Sum(sales => sales.Purchases));
        string[][] rows =
        [
            ["product", "stores", "purchases", "revenue", "listing cost"],
            .. result.Products.OrderByDescending(sales => sales.Profit).Select(sales => (string[])
                [sales.Product.Name, figures.Count(sales.Stores), count(sales.Purchases), money(sales.Revenue),
                    money(sales.ListingCost)]),
        ];
        return result.Products.Any(sales => sales.ListingCost != 0) ? rows : Array.ConvertAll(rows, row => row[..^1]);
    }

    public static string[][] CategoryTable(ChainFindings findings, Figures figures, Func<double, string> money)
    {
        var count = figures.Amounts(findings.Result.Products.Sum(sales => sales.Purchases));
        string[][] rows =
        [
            ["category", "purchases", "profit", "gain"],
            .. findings.CategoryTotals().Select(category => (string[])
            [
                category.Name == "" ? "(none)" : category.Name, count(category.Best.Purchases), money(category.Best.Profit),
                Figures.Signed(money)(category.Best.Profit - category.Today.Profit),
            ]),
        ];
        return findings.Result.CurrentProfit is null ? Array.ConvertAll(rows, row => row[..^1]) : rows;
    }

    /// <summary>
    /// The headings, then each rule with the span of its use over the stores, and what dropping it would bring.
    /// </summary>
    public static string[][] RuleTable(ChainFindings findings, Figures figures, Func<double, string> money)
    {
        return [["rule", "used", "cost"],
            .. (findings.RuleCosts ?? []).Select(cost => (string[])[findings.Describe(cost), Use(cost), Cost(cost)])];

        string Use(ChainRuleCost cost)
        {
            double[] uses = cost.Rule is null ? [findings.Result.Products.Count]
                : [.. cost.Stores.Select(store => store.Used).OfType<double>()];
            Func<double, string> format = cost.Stores is [{ IsShare: true }, ..] ? share => Figures.Share(share) : figures.Number;
            return uses is [] ? "-" : string.Join(" to ", new[] { uses.Min(), uses.Max() }.Select(format).Distinct());
        }

        string Cost(ChainRuleCost cost) => cost switch
        {
            { Status: SolveStatus.Optimal, Cost: { } exact } => money(exact),
            { Cost: { } least, Bound: { } most } => $"{money(least)} to {money(most)}",
            _ => "not known",
        };
    }

    public static string Names(IReadOnlyList<Product> products, int most) =>
        string.Join(", ", products.Take(most)) + (products.Count > most ? $" and {products.Count - most} more" : "");

    private static string Changes(StorePlan store, int mostNames) => (store.Added, store.Dropped) switch
    {
        ([], []) => "no change",
        (var added, []) => $"add {Names(added, mostNames)}",
        ([], var dropped) => $"drop {Names(dropped, mostNames)}",
        var (added, dropped) => $"add {Names(added, mostNames / 2)}; drop {Names(dropped, mostNames / 2)}",
    };

    private static string Buying(Assortment assortment) =>
        assortment.Segments.Sum(sales => sales.Segment.Share) is > 0 and var all
        ? Figures.Share(assortment.Segments.Sum(sales => sales.Purchases) / all) : "-";

    private static void WriteTable(string[][] table, string plural, TextWriter output)
    {
        int rows = table.Length - 1, shown = rows <= MostRows ? rows : MostRows / 2;
        if (rows > 0)
        {
            output.WriteLine();
            TextTable.Write(table[0], table.Skip(1).Take(shown), output);
        }

        if (shown < rows)
        {
            output.WriteLine($"... and {rows - shown} more {plural}; --json lists them all");
        }
    }
}
