namespace Quotient.Cli.Output;

/// <summary>The tables that the summary and the page share, each with its headings as the first row.</summary>
internal sealed class AssortmentTables(AssortmentFindings findings, Figures figures)
{
    /// <summary>In one cell or sentence.</summary>
    public const int MostNames = 4;

    private readonly AssortmentResult _result = findings.Result;

    /// <summary>Writes the result's sums of money, all with the same decimals.</summary>
    public Func<double, string> Money { get; } = figures.Amounts(findings.Result.Best is { } best
        ? Math.Max(Math.Abs(best.Revenue), Math.Abs(best.ListingCost))
        : findings.Result.Solution.Bound ?? 0);

    public Func<double, string> Purchases { get; } =
        figures.Amounts(findings.Result.Best?.Products.Sum(sales => sales.Purchases) ?? 0);

    private Assortment Best => _result.Best!;

    /// <summary>As in "A, B and C". Too many are only counted.</summary>
    public string Names(IEnumerable<Product> products) => products.Select(product => product.Name).ToArray() switch
    {
        [var only] => only,
        { Length: > 1 and <= MostNames } names => $"{string.Join(", ", names[..^1])} and {names[^1]}",
        var names => figures.Count(names.Length, "product"),
    };

    /// <summary>Each product from the greatest revenue down, and the total.</summary>
    public string[][] Products()
    {
        var price = figures.Prices(Best.Products.Max(sales => Math.Abs(sales.Product.Price)));
        string[][] rows =
        [
            ["product", "price", "purchases", "revenue", "listing cost"],
            .. Best.Products.OrderByDescending(sales => sales.Revenue).Select(sales => (string[])
                [
                    sales.Product.Name, price(sales.Product.Price), Purchases(sales.Purchases), Money(sales.Revenue),
                    Money(sales.Product.ListingCost),
                ]),
            ["total", "", Purchases(Best.Products.Sum(sales => sales.Purchases)), Money(Best.Revenue), Money(Best.ListingCost)],
        ];
        return Best.Products.Any(sales => sales.Product.ListingCost != 0) ? rows : [.. rows.Select(row => row[..^1])];
    }

    /// <summary>Each segment; of many, those with the greatest revenue and a row for all the others. Then the total.</summary>
    public string[][] Segments(int most)
    {
        var all = Best.Segments;
        SegmentSales[] ranked = all.Count <= most ? [.. all] : [.. all.OrderByDescending(sales => sales.Revenue)];
        int shown = all.Count <= most ? all.Count : most / 2;
        return
        [
            ["segment", "share", "captured", "revenue"],
            .. ranked[..shown].Select(sales => Row(sales.Segment.Name, sales.Segment.Share, sales.Captured, sales.Revenue)),
            .. shown < all.Count ? [Sum($"{figures.Count(all.Count - shown)} others", ranked[shown..])] : Array.Empty<string[]>(),
            Sum("total", ranked),
        ];

        string[] Row(string name, double share, double captured, double revenue) =>
            [name, figures.Number(share), Figures.Share(captured), Money(revenue)];

        string[] Sum(string name, SegmentSales[] some)
        {
            double share = some.Sum(sales => sales.Segment.Share);
            return Row(name, share, share > 0 ? some.Sum(sales => sales.Purchases) / share : 0, some.Sum(sales => sales.Revenue));
        }
    }

    /// <summary>Each category and the total, beside today's if that is known.</summary>
    public string[][] Categories(Categories categories)
    {
        var today = _result.Current;
        string[][] rows =
        [
            [categories.Column, "gain", "profit", "purchases", "products", "products today"],
            .. categories.Totals(Best, today).Select(sum => Row(sum.Name == "" ? "(none)" : sum.Name, sum.Best, sum.Today)),
            Row("total", SalesTotal.Of(Best.Products), SalesTotal.Of(today?.Products ?? [])),
        ];
        return today is not null ? rows : [.. rows.Select(row => (string[])[row[0], .. row[2..^1]])];

        string[] Row(string name, SalesTotal after, SalesTotal before) =>
        [
            name, Figures.Signed(Money)(after.Profit - before.Profit), Money(after.Profit), Purchases(after.Purchases),
            figures.Count(after.Products), figures.Count(before.Products),
        ];
    }

    /// <summary>Each rule in words, what the assortment uses of it, what it costs, and what would change without it.</summary>
    public string[][] Rules() =>
    [
        ["rule", "used", "cost", "the plan if it were lifted"],
        .. (findings.RuleCosts ?? []).Select(rule => (string[])
            [
                rule.Rule.Description, Use(rule), Cost(rule),
                rule.Without is { } other && rule.Cost > 0 ? Changes(other) : "",
            ]),
    ];

    /// <summary>The assortments that rank after the best one.</summary>
    public string[][] Alternatives() =>
    [
        ["rank", "profit", "loss", "how it differs from the plan"],
        .. findings.Alternatives.Skip(1).Select(other => (string[])
            [
                figures.Count(other.Rank), Money(other.Assortment.Profit), Money(other.Loss),
                Changes(other.Assortment) + (other.Status == SolveStatus.Optimal ? "" : " (rank not proved)"),
            ]),
    ];

    /// <summary>Why fewer alternatives are listed than were asked for, if that is so.</summary>
    public string? AlternativesEnd() => _result.AlternativesStop switch
    {
        null => null,
        SolveStatus.Infeasible => "No further assortment obeys the rules and differs enough.",
        _ => "The search stopped before it found further assortments.",
    };

    /// <summary>A run of sizes without an assortment, all for the same reason, takes one row.</summary>
    public string[][] Frontier()
    {
        var (points, rows) = (findings.Frontier, new List<string[]>());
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
                SolveStatus.Optimal => size == _result.Best?.Products.Count ? "chosen" : "",
                _ => Wording.Name(point.Status)
                    + (point is { Best: not null, Bound: { } bound } ? $": at most {Money(bound)}" : ""),
            };
            string sizes = size == point.Size ? $"{size}" : $"{point.Size}-{size}";
            rows.Add([sizes, point.Best is null ? "-" : Money(point.Best.Profit), note]);
        }

        return [["size", "profit", ""], .. rows];
    }

    private string Use(RuleCost rule) => rule switch
    {
        { Used: { } share, IsShare: true } => Figures.Share(share),
        { Used: { } used, Most: { } most } => $"{figures.Number(used)} of {figures.Number(most)}",
        { Used: { } used } => figures.Number(used),
        _ => "",
    };

    /// <summary>A solve that was cut short gives only a range.</summary>
    private string Cost(RuleCost rule) => rule switch
    {
        { Cost: { } cost, Status: SolveStatus.Optimal } => Money(cost),
        { Cost: { } cost, Bound: { } bound } => $"{Money(cost)} to {Money(bound)}",
        { Cost: > 0 and var cost } => "at least " + Money(cost),
        _ => "unknown",
    };

    /// <summary>The way from the best assortment to another.</summary>
    private string Changes(Assortment other)
    {
        Product[] more = [.. other.Offered.Except(Best.Offered)], fewer = [.. Best.Offered.Except(other.Offered)];
        string with = more is [] ? "" : "with " + Some(more, "other");
        string without = fewer is [] ? "" : "without " + Some(fewer, "of the plan's");
        return with + (with == "" || without == "" ? "" : "; ") + without;

        string Some(Product[] products, string which) =>
            products.Length <= MostNames ? Names(products) : $"{figures.Count(products.Length)} {which} products";
    }
}
