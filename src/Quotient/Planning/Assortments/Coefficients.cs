using Quotient.Formats.Tables;

namespace Quotient.Planning.Assortments;

/// <summary>
/// Reads a logit model's coefficients, from a row for each segment or a row for each coefficient, and multiplies them with the
/// products' attributes.
/// </summary>
internal sealed class Coefficients(Table table, Table products, NameList productNames, List<string> notes)
{
    private const string Attribute = "attribute", Coefficient = "coefficient";

    private const string Remedy = "Name a column of numbers, COLUMN=VALUE, a product, or 'intercept'.";

    /// <summary>By column of the products and label, the attribute's place. The intercept has column -1.</summary>
    private readonly Dictionary<(int Column, string? Label), int> _places = [];
    private readonly Dictionary<int, (NameList Labels, int[] Of)> _labels = [];
    private readonly List<(int Product, double Value)[]> _attributes = [];

    /// <summary>By segment, the utility of each product.</summary>
    /// <param name="rows">The segments' rows.</param>
    /// <param name="missing">The fault of the segment at a place, which has none.</param>
    public double[][] Read(SegmentRows rows, Func<int, ModelException> missing)
    {
        int segmentColumn = table.Find(MarketReader.SegmentName), nameColumn = table.Find(Attribute);
        var entries = nameColumn >= 0 ? Long(nameColumn) : Wide(rows.StoreColumn);
        return rows.Read((s, groups) =>
        {
            var coefficients = groups.Length > 0 ? new double[_attributes.Count] : throw missing(s);
            foreach (var group in groups)
            {
                var seen = new Dictionary<int, int>();
                foreach (int row in group)
                {
                    if (nameColumn < 0 && row != group.First())
                    {
                        throw rows.Repeated(row, group.First(), segmentColumn, $"segment {Quoted(row, segmentColumn)}");
                    }

                    foreach (var (attribute, value) in entries(row))
                    {
                        coefficients[attribute] = seen.TryAdd(attribute, row) ? value
                            : throw rows.Repeated(row, seen[attribute], nameColumn, $"attribute {Quoted(row, nameColumn)}");
                    }
                }
            }

            var utilities = new double[products.RowCount];
            foreach (var (coefficient, attribute) in coefficients.Zip(_attributes))
            {
                Array.ForEach(attribute, entry => utilities[entry.Product] += coefficient * entry.Value);
            }

            return utilities;
        });
    }

    private static bool IsIntercept(string name) => HeaderRow.Key(name) is "INTERCEPT" or "(INTERCEPT)" or "CONSTANT";

    private string Quoted(int row, int column) => Table.Quote(table.Text(row, column));

    private Func<int, IEnumerable<(int Attribute, double Value)>> Long(int nameColumn)
    {
        double[] values =
            table.Find(Coefficient) is >= 0 and int column ? MarketReader.Figures(table, column) : throw table.Fault(
            -1, nameColumn, $"there is no column '{Coefficient}' beside this one", "Give the column of numbers that name.");
        int[] attributes =
            [.. Enumerable.Range(0, table.RowCount).Select(row => Find(table.Text(row, nameColumn), row, nameColumn))];
        return row => [(attributes[row], values[row])];
    }

    /// <summary>The segments' own columns are passed over, so that one table can serve as both. So are remarks.</summary>
    private Func<int, IEnumerable<(int Attribute, double Value)>> Wide(int storeColumn)
    {
        int[] own =
            [storeColumn, .. new[] { MarketReader.SegmentName, MarketReader.Share, MarketReader.NoPurchase }.Select(table.Find)];
        var columns = new Dictionary<int, (int Column, double[] Values)>();
        foreach (int column in Enumerable.Range(0, table.Headers.Count).Except(own).Where(Counts))
        {
            int attribute = Find(table.Headers[column], -1, column);
            if (!columns.TryAdd(attribute, (column, MarketReader.Figures(table, column, 0))))
            {
                throw table.Fault(
                    -1, column, $"column {columns[attribute].Column + 1} is for the same attribute", "Delete one of them.");
            }
        }

        // Beside rows for all segments or stores, empty cells are the way to leave their values in force.
        var rows = Enumerable.Range(0, table.RowCount);
        if (!rows.Any(row => table.IsEmpty(row, own[1]) || (storeColumn >= 0 && table.IsEmpty(row, storeColumn))))
        {
            notes.AddRange(columns.Values
                .SelectMany(entry => rows.Where(row => table.IsEmpty(row, entry.Column)).Select(row => (row, entry.Column)))
                .Take(1).Select(cell =>
                    table.Note(cell.row, cell.Column, "empty coefficients, such as this one, are read as 0")));
        }

        return columns.Count == 0
            ? throw table.Fault(-1, own[1], "there is no column of coefficients beside this one", Remedy)
            : row => columns.Where(entry => !table.IsEmpty(row, entry.Value.Column))
                .Select(entry => (entry.Key, entry.Value.Values[row]));
    }

    private bool Counts(int column) => table.Headers[column] is not "" and var header
        && (products.Find(header) >= 0 || productNames.Find(header) >= 0 || header.Contains('=', StringComparison.Ordinal)
            || IsIntercept(header) || table.Estimates(column).Any(value => value != 0));

    /// <summary>The place of the attribute that a cell or header names.</summary>
    private int Find(string name, int row, int at)
    {
        int nameColumn = products.Find(MarketReader.ProductName), equals = name.IndexOf('=', StringComparison.Ordinal);
        if (products.Find(name) is >= 0 and int column)
        {
            return products.IsMostlyNumbers(column)
                ? Place((column, null), () => MarketReader.Figures(products, column))
                : throw table.Fault(
                    row, at, $"column {Table.Quote(name)} of {products.Name} holds no numbers",
                    $"Give each of its values a coefficient, as {Table.Quote($"{name}={products.Text(0, column)}")}.");
        }

        if (productNames.Find(name) >= 0)
        {
            return Dummy(nameColumn, name, row, at);
        }

        if (equals > 0 && products.Find(name[..equals].Trim()) is >= 0 and int labelled)
        {
            return Dummy(labelled, name[(equals + 1)..].Trim(), row, at);
        }

        string wanted = equals > 0 ? name[..equals].Trim() : name;
        return IsIntercept(name)
            ? Place((-1, null), () => Enumerable.Repeat(1.0, products.RowCount))
            : throw table.Fault(
                row, at, $"{products.Name} has no column {(equals > 0 ? "" : "or product ")}{Table.Quote(wanted)}",
                Spelling.Suggest(wanted, products.Headers) + Remedy);
    }

    private int Dummy(int column, string label, int row, int at)
    {
        if (!_labels.TryGetValue(column, out var known))
        {
            string[] cells = [.. Enumerable.Range(0, products.RowCount).Select(j => products.Text(j, column))];
            string[] folded = column == products.Find(MarketReader.ProductName)
                ? cells : [.. cells.Distinct(StringComparer.OrdinalIgnoreCase)];
            var labels = new NameList(products.Headers[column], products.Name, folded);
            _labels[column] = known = (labels, Array.ConvertAll(cells, labels.Find));
        }

        return known.Labels.Find(label) is >= 0 and int place
            ? Place((column, known.Labels[place]), () => known.Of.Select(own => own == place ? 1.0 : 0))
            : throw table.Fault(
                row, at,
                $"no product of {products.Name} has {Table.Quote(label)} in column {Table.Quote(products.Headers[column])}",
                Spelling.Suggest(label, known.Of.Select(own => known.Labels[own]))
                + "Correct the value, or delete the coefficient.");
    }

    private int Place((int Column, string? Label) key, Func<IEnumerable<double>> values)
    {
        if (_places.TryAdd(key, _attributes.Count))
        {
            _attributes.Add([.. values().Index().Where(entry => entry.Item != 0)]);
        }

        return _places[key];
    }
}
