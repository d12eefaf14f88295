using Quotient.Formats.Tables;

namespace Quotient.Planning.Assortments;

/// <summary>Turns the two tables into a market, and names the cell of any fault.</summary>
internal sealed class MarketReader(Table products, Table segments, MarketTables tables)
{
    public const string ProductName = "product", Price = "price", ListingCost = "listing_cost";
    public const string SegmentName = "segment", Share = "share", NoPurchase = "no_purchase";

    private const string WeightRemedy = "A weight is 0 or more. If these numbers are utilities, add --utilities.";

    private readonly bool utilities = tables.Utilities;
    private readonly Dictionary<int, double[]> _weights = [];

    public IEnumerable<int> WeightColumns => _weights.Keys;

    public static double[] Figures(Table table, int column, double? empty = null) =>
        Require(table, column, table.Numbers(column, empty), Figure.Fits, "is too large", "Use larger units: the most is 1e30.");

    public static double[] Shares(Table segments) => Require(
        segments, segments.Find(Share), Figures(segments, segments.Find(Share)), share => share >= 0,
        "is a negative share", "A share is 0 or more.");

    public Market Read()
    {
        string[] names = Names(products, ProductName);
        double[] prices = Figures(products, products.Find(Price));
        int column = products.FindOptional(ListingCost, Names(segments, SegmentName, false).Select(products.Find));
        double[] costs = column >= 0 ? Figures(products, column, 0) : new double[names.Length];
        return new Market(names.Select((name, j) => new Product(name, prices[j], costs[j])), ReadSegments());
    }

    /// <summary>What was left out of the market that has been read.</summary>
    public TableNote[] Notes() =>
    [
        .. products.Notes.Concat(segments.Notes).Select(text => new TableNote(text)),
        .. UnreadColumns.OfProducts(products, [.. OwnColumns(), .. _weights.Keys], _weights, segments.Name),
        .. UnreadColumns.OfSegments(segments, [segments.Find(SegmentName), segments.Find(Share)]),
    ];

    public static double[] Require(
        Table table, int column, double[] values, Predicate<double> holds, string fault, string remedy) =>
        !Array.TrueForAll(values, holds) && Array.FindIndex(values, value => !holds(value)) is int row
            ? throw table.Fault(row, column, $"{Table.Quote(table.Text(row, column))} {fault}", remedy)
            : values;

    public static string[] Names(Table table, string kind, bool distinct = true)
    {
        int column = table.Find(kind);
        if (table.RowCount == 0)
        {
            throw table.Fault(-1, column, $"the table has no {kind}s", $"Add a row for each {kind} under the header.");
        }

        var (names, rows) = (new string[table.RowCount], new Dictionary<string, int>());
        for (int row = 0; row < names.Length; row++)
        {
            string name = names[row] = table.Text(row, column);
            if (name == "")
            {
                throw table.Fault(row, column, $"the {kind} has no name", $"Name the {kind}, or delete the row.");
            }

            if (distinct && !rows.TryAdd(name, row))
            {
                throw Repeated(table, kind, row, rows[name]);
            }
        }

        return names;
    }

    public static ModelException Repeated(Table table, string kind, int row, int first)
    {
        int column = table.Find(kind);
        int? line = table.Fault(first, column, "", "").Location?.Line;
        return table.Fault(
            row, column, $"{kind} {Table.Quote(table.Text(row, column))} is repeated; it is also in row {line}",
            $"Give each {kind} one row and a name of its own.");
    }

    private Segment[] ReadSegments()
    {
        string[] names = Names(segments, SegmentName, false);
        string[]? stores = tables.Stores is { } header ? Names(segments, header, false) : null;
        int outsideColumn = segments.FindOptional(NoPurchase);
        double[] shares = Shares(segments);
        double usual = utilities ? 0 : 1;
        double[] outside = outsideColumn < 0 ? [.. names.Select(_ => usual)] : Weights(segments, outsideColumn, usual);
        var (result, rows) = (new Segment[names.Length], new Dictionary<(int, string?), int>());
        for (int s = 0; s < names.Length; s++)
        {
            int column = ColumnOf(products, OwnColumns(), segments, names, s, "weights");
            if (!rows.TryAdd((column, stores?[s]), s))
            {
                throw Repeated(segments, SegmentName, s, rows[(column, stores?[s])]);
            }

            double[] weights = _weights[column] = Weights(products, column, null);
            var taste = new Taste(weights, outside[s], utilities);
            result[s] = new Segment(names[s], shares[s], taste, taste.Plain() ?? throw products.Fault(
                Array.IndexOf(weights, weights.Max()), column, Attraction.TooWide(names[s]), Attraction.Remedy)) { Store = stores?[s] };
        }

        return result;
    }

    private double[] Weights(Table table, int column, double? empty) => Require(
        table, column, table.Numbers(column, empty), weight => utilities || weight >= 0, "is a negative weight", WeightRemedy);

    private int[] OwnColumns() => [products.Find(ProductName), products.Find(Price), products.Find(ListingCost)];

    /// <summary>A segment's column among the products, which is none of their own. The plural says what it holds.</summary>
    public static int ColumnOf(Table products, int[] own, Table segments, string[] names, int segment, string plural)
    {
        string name = names[segment];
        int column = products.Find(name);
        if (column >= 0)
        {
            return !own.Contains(column) ? column : throw segments.Fault(
                segment, segments.Find(SegmentName),
                $"segment {Table.Quote(name)} has the name of a column that holds no {plural}",
                $"Rename the segment, and give it a column of {plural} with that name.");
        }

        var taken = names.Select(products.Find).Concat(own).ToHashSet();
        throw segments.Fault(
            segment, segments.Find(SegmentName), $"segment {Table.Quote(name)} has no column in {products.Name}",
            Spelling.Suggest(name, products.Headers.Where((_, k) => !taken.Contains(k)))
            + $"Each segment needs a column of {plural}, headed by its name.");
    }
}
