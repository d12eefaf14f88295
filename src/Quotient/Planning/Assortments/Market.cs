using System.Diagnostics.CodeAnalysis;
using Quotient.Formats;
using Quotient.Planning.Assortments;

namespace Quotient;

/// <summary>Products, the segments of customers who choose among them, and columns that rules can refer to. Immutable.</summary>
public sealed class Market
{
    /// <summary>Describes a market whose columns are <c>price</c> and <c>listing_cost</c>.</summary>
    /// <exception cref="ArgumentException">
    /// A list is empty, a name occurs twice in it (for segments, in one store), a segment does not have one weight for each
    /// product, or only some segments have a store.
    /// </exception>
    public Market(IEnumerable<Product> products, IEnumerable<Segment> segments)
    {
        Products = Distinct(products, product => (product.Name, null), nameof(products));
        Segments = Distinct(segments, segment => (segment.Name, segment.Store), nameof(segments));
        Segments = [.. Segments.Select(segment => segment.WithoutNests())];
        if (Segments.FirstOrDefault(segment => segment.Attraction.Weights.Length != Products.Count) is { } odd)
        {
            throw new ArgumentException(
                $"'{odd.Name}' has {odd.Attraction.Weights.Length} weights for {Products.Count} products.", nameof(segments));
        }

        if (Segments.Any(segment => (segment.Store is null) != (Segments[0].Store is null)))
        {
            throw new ArgumentException("Only some of the segments have a store.", nameof(segments));
        }

        Columns = ProductColumns.None
            .With(MarketReader.Price, [.. Products.Select(product => product.Price)])
            .With(MarketReader.ListingCost, [.. Products.Select(product => product.ListingCost)]);
    }

    private Market(Market market, ProductColumns columns) =>
        (Products, Segments, Nests, Columns, TableNotes) =
            (market.Products, market.Segments, market.Nests, columns, market.TableNotes);

    /// <summary>The products, in the order given.</summary>
    public IReadOnlyList<Product> Products { get; }

    /// <summary>The segments, in the order given.</summary>
    public IReadOnlyList<Segment> Segments { get; private init; }

    /// <summary>The nests under which all segments choose. Empty for plain logit.</summary>
    public IReadOnlyList<ProductNest> Nests { get; private init; } = [];

    /// <summary>The segments' stores, in the order in which they first occur. Empty if the segments have none.</summary>
    public IReadOnlyList<string> Stores => field ??= [.. Segments.Select(segment => segment.Store).OfType<string>().Distinct()];

    /// <summary>
    /// What the user should know of how the tables were read, each as <c>file:line:column: note: text</c>: rows left out as
    /// totals, hidden rows, and columns that look like weights but have no segment. Empty for a market built in code.
    /// </summary>
    public IReadOnlyList<string> Notes => [.. TableNotes.Select(note => note.Text)];

    internal ProductColumns Columns { get; }

    internal TableNote[] TableNotes { get; private init; } = [];

    /// <summary>Reads a market from two tables, each a CSV, TSV or xlsx file.</summary>
    /// <param name="productsPath">
    /// Has <c>product</c>, <c>price</c>, optionally <c>listing_cost</c>, a column of weights for each segment, and any others.
    /// </param>
    /// <param name="segmentsPath">Has <c>segment</c>, <c>share</c> and optionally <c>no_purchase</c>.</param>
    /// <param name="utilities">Whether the weights and <c>no_purchase</c> are utilities, to be exponentiated.</param>
    /// <exception cref="ModelException">A table cannot be read or has a fault; the message names its place.</exception>
    [SuppressMessage("ApiDesign", "RS0027", Justification = "No call fits both overloads, and this one is released.")]
    public static Market Read(string productsPath, string segmentsPath, bool utilities = false) =>
        Read(productsPath, segmentsPath, new MarketTables { Utilities = utilities });

    /// <summary>Reads a market whose weights, nests or stores are given in further tables or columns.</summary>
    /// <param name="productsPath">Has <c>product</c>, <c>price</c>, optionally <c>listing_cost</c>, and any others.</param>
    /// <param name="segmentsPath">Has <c>segment</c>, <c>share</c> and optionally <c>no_purchase</c>.</param>
    /// <param name="tables">The further tables. If none gives the weights, the products have a column for each segment.</param>
    /// <exception cref="ModelException">A table cannot be read or has a fault; the message names its place.</exception>
    public static Market Read(string productsPath, string segmentsPath, MarketTables tables)
    {
        ArgumentNullException.ThrowIfNull(productsPath);
        ArgumentNullException.ThrowIfNull(segmentsPath);
        ArgumentNullException.ThrowIfNull(tables);
        return Read(productsPath, segmentsPath, tables, InputFile.Read);
    }

    /// <summary>Reads the tables from whatever gives the content of a path.</summary>
    internal static Market Read(string productsPath, string segmentsPath, bool utilities, Func<string, byte[]> content) =>
        Read(productsPath, segmentsPath, new MarketTables { Utilities = utilities }, content);

    internal static Market Read(string productsPath, string segmentsPath, MarketTables tables, Func<string, byte[]> content)
    {
        var reader = new MarketReader(productsPath, segmentsPath, tables, content);
        var market = reader.Read();
        var notes = reader.Notes();
        reader.Products.Shrink(reader.WeightColumns);
        return new Market(market, market.Columns with { Table = reader.Products }) { TableNotes = notes };
    }

    /// <summary>
    /// A market for each of <see cref="Stores"/>, in that order, with the store's segments and all products and columns. Without
    /// stores, this market alone.
    /// </summary>
    public IReadOnlyList<Market> ByStore() => Stores.Count == 0 ? [this] :
        [.. Segments.GroupBy(segment => segment.Store).Select(store => new Market(this, Columns) { Segments = [.. store] })];

    /// <summary>This market under nested logit, in place of any nests that it has. A product of no nest stands alone.</summary>
    /// <exception cref="ArgumentException">A nest names a product that is unknown, or that is already in a nest.</exception>
    /// <exception cref="ModelException">A segment's weights span more orders of magnitude than can be solved.</exception>
    public Market WithNests(params IEnumerable<ProductNest> nests) => Nested(
        [.. (nests ?? throw new ArgumentNullException(nameof(nests)))
            .Select(nest => nest ?? throw new ArgumentNullException(nameof(nests)))],
        s => new ModelException(Nesting.TooWide(Segments[s].Name), Nesting.Remedy));

    /// <summary>Whether the products have a column of this name.</summary>
    public bool HasColumn(string name) => Columns.Has(name ?? throw new ArgumentNullException(nameof(name)));

    /// <summary>The text of a column, such as a category, for each product in order. An empty cell gives empty text.</summary>
    /// <exception cref="ModelException">There is no such column.</exception>
    public IReadOnlyList<string> Labels(string column) =>
        Columns.Labels(column ?? throw new ArgumentNullException(nameof(column)), null);

    /// <summary>This market with a column of numbers, one for each product, for <see cref="AssortmentRule.Limit"/>.</summary>
    /// <exception cref="ArgumentException">
    /// The name is empty or taken, the length is wrong, or a number is beyond ±1e30.
    /// </exception>
    public Market WithColumn(string name, IEnumerable<double> values) =>
        new(this, Columns.With(name, Array.ConvertAll(NewColumn(name, values), value => Figure.Checked(value, nameof(values)))));

    /// <summary>This market with a column of labels, one for each product, for <see cref="AssortmentRule.Per"/>.</summary>
    /// <exception cref="ArgumentException">The name is empty or taken, or the length is wrong.</exception>
    public Market WithColumn(string name, IEnumerable<string?> values) =>
        new(this, Columns.With(name, Array.ConvertAll(NewColumn(name, values), value => value ?? "")));

    /// <summary>The fault is that of the segment at a place, whose weights are spread too widely.</summary>
    internal Market Nested(ProductNest[] nests, Func<int, ModelException> tooWide)
    {
        var free = Products.Index().ToDictionary(product => product.Item.Name, product => product.Index);
        int[] nestOf = [.. Products.Select(_ => nests.Length)];
        foreach (var (k, name) in nests.SelectMany((nest, k) => nest.Products.Select(name => (k, name))))
        {
            nestOf[free.Remove(name, out int j) ? j : throw new ArgumentException(
                $"'{name}' of nest '{nests[k]}' is not a product, or is already in a nest.", nameof(nests))] = k;
        }

        return new(this, Columns)
        {
            Nests = [.. nests],
            Segments = [.. Segments.Select((old, s) => old.UnderNests(Nesting.Of(old.Taste, nests, nestOf) ?? throw tooWide(s)))],
        };
    }

    internal static IReadOnlyList<T> Distinct<T>(
        IEnumerable<T> items, Func<T, (string Name, string? Store)> nameOf, string parameter)
    {
        IReadOnlyList<T> all = [.. items ?? throw new ArgumentNullException(parameter)];
        var names = new HashSet<(string, string?)>();
        foreach (var item in all)
        {
            if (!names.Add(nameOf(item ?? throw new ArgumentNullException(parameter))))
            {
                throw new ArgumentException($"The name '{nameOf(item).Name}' occurs twice.", parameter);
            }
        }

        return all.Count > 0 ? all : throw new ArgumentException("The list is empty.", parameter);
    }

    private T[] NewColumn<T>(string name, IEnumerable<T> values)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        T[] all = [.. values ?? throw new ArgumentNullException(nameof(values))];
        return Columns.Has(name) ? throw new ArgumentException($"The name '{name}' is taken.", nameof(name))
            : all.Length == Products.Count ? all
            : throw new ArgumentException($"There are {all.Length} values for {Products.Count} products.", nameof(values));
    }
}
