using Quotient.Formats.Tables;
using Quotient.Planning.Assortments;

namespace Quotient.Planning.Prices;

/// <summary>Turns tables into a price problem, and names the cell of any fault.</summary>
internal sealed class PriceReader
{
    private const string Cost = "cost", MinPrice = "min_price", MaxPrice = "max_price", Sensitivity = "price_sensitivity";

    private static readonly string[] ProductHeaders = [MarketReader.ProductName, Cost, MinPrice, MaxPrice];
    private static readonly string[] SegmentHeaders = [MarketReader.SegmentName, MarketReader.Share, Sensitivity];

    private readonly Func<string, byte[]> _content;
    private readonly Table _products, _segments;
    private readonly List<string> _notes;

    /// <param name="productsPath">The products' file.</param>
    /// <param name="segmentsPath">The segments' file.</param>
    /// <param name="content">Gives the content of a path.</param>
    public PriceReader(string productsPath, string segmentsPath, Func<string, byte[]> content)
    {
        _content = content;
        _products = Table.Read(content(productsPath), productsPath, ProductHeaders);
        _segments = Table.Read(content(segmentsPath), segmentsPath, SegmentHeaders, name => _products.Find(name) >= 0);
        _notes = [.. _products.Notes, .. _segments.Notes];
    }

    public PriceProblem Read(string? ladderPath, string? currentColumn)
    {
        var products = ReadProducts();
        int[] current = currentColumn is null ? [] : [Current(currentColumn)];
        var segments = ReadSegments([.. ProductHeaders.Select(_products.Find), .. current]);
        if (ladderPath is not null)
        {
            ReadLadders(ladderPath, products);
        }

        double[]? today = current is [int column] ? MarketReader.Figures(_products, column) : null;
        return new PriceProblem(products, segments, today) { Notes = _notes.AsReadOnly() };
    }

    private static double[] Figures(Table table, string header) => MarketReader.Figures(table, table.Find(header));

    private int Current(string header) => _products.Find(header) is >= 0 and int column ? column : throw new ModelException(
        $"{_products.Name} has no column {Table.Quote(header)} for today's prices",
        $"{Spelling.Suggest(header, _products.Headers)}The columns are "
            + $"{Table.List([.. _products.Headers.Where(name => name != "").Select(Table.Quote)], 12)}.");

    private PricedProduct[] ReadProducts()
    {
        string[] names = MarketReader.Names(_products, MarketReader.ProductName);
        var (costs, lowest, highest) = (Figures(_products, Cost), Figures(_products, MinPrice), Figures(_products, MaxPrice));
        return [.. names.Select((name, j) => lowest[j] <= highest[j]
            ? new PricedProduct(name, costs[j], lowest[j], highest[j])
            : throw _products.Fault(
                j, _products.Find(MaxPrice), $"the range of {Table.Quote(name)} is empty: {RangeOf(j)}",
                $"Make {MaxPrice} at least {MinPrice}. Equal ones fix the price."))];
    }

    private string RangeOf(int row) => $"from {Table.Quote(_products.Text(row, _products.Find(MinPrice)))} "
        + $"to {Table.Quote(_products.Text(row, _products.Find(MaxPrice)))}";

    private PriceSegment[] ReadSegments(int[] own)
    {
        string[] names = MarketReader.Names(_segments, MarketReader.SegmentName);
        double[] shares = MarketReader.Shares(_segments);
        double[] sensitivities = MarketReader.Require(
            _segments, _segments.Find(Sensitivity), Figures(_segments, Sensitivity), value => value >= 0,
            "is a negative sensitivity, so higher prices would sell more",
            "A weight is exp(utility − sensitivity·price). If this is a fitted coefficient of price, leave out its minus.");
        var (segments, rows, read) =
            (new PriceSegment[names.Length], new Dictionary<int, int>(), new Dictionary<int, double[]>());
        for (int s = 0; s < names.Length; s++)
        {
            int column = MarketReader.ColumnOf(_products, own, _segments, names, s, "utilities");
            if (!rows.TryAdd(column, s))
            {
                throw MarketReader.Repeated(_segments, MarketReader.SegmentName, s, rows[column]);
            }

            read[column] = MarketReader.Require(
                _products, column, MarketReader.Weights(_products, column, utilities: true),
                utility => Figure.Fits(utility) || double.IsNegativeInfinity(utility), "is too large", "The most is 1e30.");
            segments[s] = new PriceSegment(names[s], shares[s], sensitivities[s], read[column]);
        }

        var unread = UnreadColumns.OfProducts(_products, [.. own, .. read.Keys], read, _segments.Name);
        _notes.AddRange(unread.Where(note => note.Column > read.Keys.Min()).Select(note => note.Text));
        if (_segments.Find(MarketReader.NoPurchase) is >= 0 and int outside)
        {
            _notes.Add(_segments.Note(
                -1, outside, $"column '{MarketReader.NoPurchase}' is not read: buying nothing has the utility 0"));
        }

        return segments;
    }

    private void ReadLadders(string path, PricedProduct[] products)
    {
        var places = products.Index().ToDictionary(entry => entry.Item.Name, entry => entry.Index);
        var table = Table.Read(_content(path), path, [MarketReader.ProductName, MarketReader.Price], places.ContainsKey);
        _notes.AddRange(table.Notes);
        string[] names = MarketReader.Names(table, MarketReader.ProductName, distinct: false);
        var (prices, column) = (Figures(table, MarketReader.Price), table.Find(MarketReader.Price));
        var outside = new List<int>();
        foreach (var rows in Enumerable.Range(0, names.Length).GroupBy(row => names[row]))
        {
            string name = Table.Quote(rows.Key);
            int j = places.TryGetValue(rows.Key, out int place) ? place : throw table.Fault(
                rows.First(), table.Find(MarketReader.ProductName), $"{_products.Name} has no product {name}",
                $"{Spelling.Suggest(rows.Key, places.Keys)}Name a product of that table, or delete the row.");
            outside.AddRange(rows.Where(row => !products[j].Allows(prices[row])));
            products[j] = rows.Any(row => products[j].Allows(prices[row]))
                ? products[j].WithLadder(rows.Select(row => prices[row]))
                : throw table.Fault(
                    rows.First(), column, $"no listed price of {name} lies in its range {RangeOf(j)}",
                    $"List one that does, or widen the range in {_products.Name}.");
        }

        if (outside.Count > 0)
        {
            _notes.Add(table.Note(
                outside.Min(), column, $"prices outside their product's range are left out ({outside.Count} of {names.Length})"));
        }
    }
}
