using Quotient.Formats.Tables;

namespace Quotient.Planning.Assortments;

/// <summary>Turns the tables into a market, and names the cell of any fault.</summary>
internal sealed class MarketReader
{
    public const string ProductName = "product", Price = "price", ListingCost = "listing_cost";
    public const string SegmentName = "segment", Share = "share", NoPurchase = "no_purchase", Store = "store";

    private const string WeightRemedy = "A weight is 0 or more. If these numbers are utilities, add --utilities.";

    private readonly MarketTables tables;
    private readonly Table products, segments;

    /// <summary>The long table of weights or the coefficients, and the nests; null where they are not given.</summary>
    private readonly Table? tastes, nests;

    private readonly Dictionary<int, double[]> _weights = [];
    private readonly List<string> _notes = [];

    public MarketReader(string productsPath, string segmentsPath, MarketTables tables, Func<string, byte[]> content)
    {
        this.tables = tables is { Weights: not null, Coefficients: not null }
            ? throw new ModelException("both weights and coefficients are given", "Give --weights or --coefficients.")
            : tables.Stores is { } header && HeaderRow.Key(header) == ""
            ? throw new ModelException(
                "the column of stores has no name", "Give --stores the header of a column of the segments.")
            : tables;
        products = Open(productsPath, [ProductName, Price, tables.Nests is null ? null : NestTable.Nest], null);
        tastes = tables.Weights is { } weights ? Open(weights, [ProductName, SegmentName], Holds(products, ProductName))
            : tables.Coefficients is { } coefficients ? Open(coefficients, [SegmentName], _ => true) : null;
        segments = Open(
            segmentsPath, [SegmentName, Share, tables.Stores],
            tastes is null ? name => products.Find(name) >= 0 : Holds(tastes, SegmentName));
        nests = tables.Nests is null
            ? null : Open(tables.Nests, [NestTable.Nest, NestTable.Dissimilarity], Holds(products, NestTable.Nest));

        Table Open(string path, string?[] required, Predicate<string>? expected) =>
            Table.Read(content(path), path, [.. required.OfType<string>()], expected);
    }

    public Table Products => products;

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
        var market = new Market(names.Select((name, j) => new Product(name, prices[j], costs[j])), ReadSegments(names));
        return nests is null ? market : market.Nested(
            NestTable.Read(nests, products, tables.Utilities),
            s => segments.Fault(s, segments.Find(SegmentName), Nesting.TooWide(market.Segments[s].Name), Nesting.Remedy));
    }

    /// <summary>What was left out of the market that has been read.</summary>
    public TableNote[] Notes() =>
    [
        .. new[] { products, segments, tastes, nests }.SelectMany(table => table?.Notes ?? []).Concat(_notes).Distinct()
            .Select(text => new TableNote(text)),
        .. UnreadColumns.OfProducts(
            products, [.. OwnColumns(), .. _weights.Keys, nests is null ? -1 : products.Find(NestTable.Nest)], _weights,
            segments.Name),
        .. UnreadColumns.OfSegments(
            segments,
            [
                segments.Find(SegmentName), segments.Find(Share), tables.Stores is null ? -1 : segments.Find(tables.Stores),
                .. tastes?.Name == segments.Name ? Enumerable.Range(0, segments.Headers.Count) : [],
            ]),
    ];

    /// <summary>A column of weights or of utilities. Only a utility needs a mark for what is never bought.</summary>
    public static double[] Weights(Table table, int column, bool utilities, double? empty = null) => utilities
        ? table.Numbers(column, empty, double.NegativeInfinity, "Write a utility in this cell, or -inf if it is never bought.")
        : Require(
            table, column, table.Numbers(column, empty, null, "Write a weight in this cell, or 0 if it is never bought."),
            weight => weight >= 0, "is a negative weight", WeightRemedy);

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

    /// <summary>Tells the names in a column. Few tables are asked.</summary>
    private static Predicate<string> Holds(Table table, string header)
    {
        int column = table.Find(header);
        var names =
            new Lazy<HashSet<string>>(() => [.. Enumerable.Range(0, table.RowCount).Select(row => table.Text(row, column))]);
        return name => names.Value.Contains(name);
    }

    public static ModelException Repeated(Table table, string kind, int row, int first, string hint = "")
    {
        int column = table.Find(kind);
        int? line = table.Fault(first, column, "", "").Location?.Line;
        return table.Fault(
            row, column, $"{kind} {Table.Quote(table.Text(row, column))} is repeated; it is also in row {line}",
            $"Give each {kind} one row and a name of its own.{hint}");
    }

    private Segment[] ReadSegments(string[] productNames)
    {
        string[] names = Names(segments, SegmentName, false);
        string[]? stores = tables.Stores is { } header ? Names(segments, header, false) : null;
        int outsideColumn = segments.FindOptional(NoPurchase);
        double[] shares = Shares(segments);
        double usual = tables.Utilities ? 0 : 1;
        double[] outside =
            outsideColumn < 0 ? [.. names.Select(_ => usual)] : Weights(segments, outsideColumn, tables.Utilities, usual);
        int[] columns =
            [.. names.Select((_, s) => tastes is null ? ColumnOf(products, OwnColumns(), segments, names, s, "weights") : -1)];
        var rows = new Dictionary<(string, string?), int>();
        for (int s = 0; s < names.Length; s++)
        {
            var key = (tastes is null ? products.Headers[columns[s]] : names[s], stores?[s]);
            if (!rows.TryAdd(key, s))
            {
                throw Repeated(
                    segments, SegmentName, s, rows[key],
                    stores is null && segments.Find(Store) >= 0 ? " For an assortment in each store, add --stores store." : "");
            }
        }

        var (values, utilities) = tastes is null
            ? (Array.ConvertAll(columns, WeightsIn), tables.Utilities)
            : ReadTastes(tastes, productNames, [.. names.Select((name, s) => (name, stores?[s] ?? ""))]);
        if (utilities && !tables.Utilities)
        {
            outside = Array.ConvertAll(outside, Math.Log);
            if (outsideColumn >= 0)
            {
                _notes.Add(
                    segments.Note(-1, outsideColumn, $"'{NoPurchase}' is read as a weight; for a utility, add --utilities"));
            }
        }

        return [.. names.Select((name, s) =>
        {
            var taste = new Taste(values[s], outside[s], utilities);
            return new Segment(name, shares[s], taste, taste.Plain() ?? throw TooWide(s)) { Store = stores?[s] };
        })];

        ModelException TooWide(int s) => tastes is null
            ? products.Fault(
                Array.IndexOf(values[s], values[s].Max()), columns[s], Attraction.TooWide(names[s]), Attraction.Remedy)
            : segments.Fault(s, segments.Find(SegmentName), Attraction.TooWide(names[s]), Attraction.Remedy);
    }

    private double[] WeightsIn(int column) =>
        _weights.GetValueOrDefault(column) ?? (_weights[column] = Weights(products, column, tables.Utilities));

    private (double[][] Values, bool AreUtilities) ReadTastes(
        Table table, string[] productNames, (string Name, string Store)[] all)
    {
        int column = segments.Find(SegmentName);
        var rows = new SegmentRows(table, all, segments.Name, tables.Stores);
        var known = new NameList(ProductName, products.Name, productNames);
        string Absent(int s) => $"segment {Table.Quote(all[s].Name)} has no row in {table.Name}";
        if (tables.Coefficients is not null)
        {
            return (new Coefficients(table, products, known, _notes)
                .Read(rows, s => segments.Fault(s, column, Absent(s), "Give each segment its coefficients.")), true);
        }

        return LongWeights.Read(
            table, rows, known, tables.Utilities, s => _notes.Add(segments.Note(s, column, $"{Absent(s)}, so it never buys")));
    }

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
