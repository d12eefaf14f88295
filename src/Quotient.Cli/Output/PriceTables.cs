namespace Quotient.Cli.Output;

/// <summary>The figures of a plan of prices as text, for the terminal and the page alike.</summary>
internal sealed class PriceTables
{
    private readonly PricePlan _best;
    private readonly PricePlan? _today;
    private readonly Figures _figures;

    public PriceTables(PricePlan best, PricePlan? today, Figures figures)
    {
        (_best, _today, _figures) = (best, today, figures);
        (Money, Units) = (figures.Amounts(best.Products.Sum(sales => Math.Abs(sales.Profit))), figures.Amounts(best.Purchases));

        // Prices that the user wrote keep their decimals, as a litre of fuel at 1.799 does.
        double[] written = [.. best.Products.SelectMany(sales => sales.Product.Ladder), .. (today?.Products ?? []).Select(
            sales => sales.Price)];
        int decimals = Enumerable.Range(2, 2).FirstOrDefault(d => Array.TrueForAll(written, p => Math.Round(p, d) == p), 4);
        double size = 10 * best.Products.Max(sales => Math.Abs(sales.Price));
        Price = figures.Amounts(decimals > 2 ? Math.Min(size, Math.Pow(10, 3.5 - decimals)) : size);
        Order =
        [
            .. Enumerable.Range(0, best.Products.Count).OrderByDescending(IsChanged)
                .ThenByDescending(j => best.Products[j].Profit),
        ];
    }

    public Func<double, string> Money { get; }

    public Func<double, string> Units { get; }

    public Func<double, string> Price { get; }

    /// <summary>The products whose price changes and then the others, each from the greatest profit down.</summary>
    public int[] Order { get; }

    /// <summary>Whether a price differs from today's in the digits that are shown.</summary>
    public bool IsChanged(int product) =>
        _today is not null && Price(_best.Products[product].Price) != Price(_today.Products[product].Price);

    public double Change(int product) => IsChanged(product) ? _best.Products[product].Price - _today!.Products[product].Price : 0;

    /// <summary>As in "raise 2 prices, lower 1 and keep 3".</summary>
    public string Changes()
    {
        (string Verb, int Count)[] moves =
        [
            .. new[] { ("raise", 1), ("lower", -1), ("keep", 0) }
                .Select(move => (move.Item1, Count: Order.Count(j => Math.Sign(Change(j)) == move.Item2)))
                .Where(move => move.Count > 0),
        ];
        string[] parts = [.. moves.Select((move, k) =>
            $"{move.Verb} {(k == 0 ? _figures.Count(move.Count, "price") : _figures.Count(move.Count))}")];
        return moves is [("keep", _)] ? "keep today's prices"
            : parts.Length == 1 ? parts[0] : $"{string.Join(", ", parts[..^1])} and {parts[^1]}";
    }

    /// <summary>The headings, each product, and the total. The last column tells what holds a price.</summary>
    public string[][] Products()
    {
        string[][] rows =
        [
            ["product", "today", "price", "change", "margin", "purchases", "profit", ""],
            .. from j in Order
               let sales = _best.Products[j]
               select (string[])
               [
                   sales.Product.Name, Price(_today?.Products[j].Price ?? 0), Price(sales.Price),
                   IsChanged(j) ? Figures.Signed(Price)(Change(j)) : "", Price(sales.Margin), Units(sales.Purchases),
                   Money(sales.Profit), Limit(sales),
               ],
            ["total", "", "", "", "", Units(_best.Purchases), Money(_best.Profit), ""],
        ];
        return _today is null ? Array.ConvertAll(rows, row => (string[])[row[0], row[2], .. row[4..]]) : rows;
    }

    /// <summary>The headings, each segment from the greatest profit down, and the total.</summary>
    public string[][] Segments()
    {
        double size = _best.Segments.Sum(sales => sales.Segment.Share), before = _today?.Purchases ?? 0;
        string[][] rows =
        [
            ["segment", "share", "buy today", "buy", "profit today", "profit"],
            .. from s in Enumerable.Range(0, _best.Segments.Count)
               let sales = _best.Segments[s]
               let today = (_today ?? _best).Segments[s]
               orderby sales.Profit descending
               select (string[])
               [
                   sales.Segment.Name, _figures.Number(sales.Segment.Share), Figures.Share(today.Captured),
                   Figures.Share(sales.Captured), Money(today.Profit), Money(sales.Profit),
               ],
            ["total", _figures.Number(size), Part(before), Part(_best.Purchases), Money(_today?.Profit ?? 0),
                Money(_best.Profit)],
        ];
        return _today is null ? Array.ConvertAll(rows, row => (string[])[row[0], row[1], row[3], row[5]]) : rows;

        string Part(double purchases) => size > 0 ? Figures.Share(purchases / size) : "";
    }

    private string Limit(PricedSales sales)
    {
        var product = sales.Product;
        var (lowest, highest) =
            product.Ladder.Count > 0 ? (product.Ladder[0], product.Ladder[^1]) : (product.MinPrice, product.MaxPrice);
        return lowest == highest ? "fixed"
            : Price(sales.Price) == Price(highest) ? "highest allowed"
            : Price(sales.Price) == Price(lowest) ? "lowest allowed" : "";
    }
}
