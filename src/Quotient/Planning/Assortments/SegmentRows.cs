using Quotient.Formats.Tables;

namespace Quotient.Planning.Assortments;

/// <summary>The rows of a further table that speak of each segment. An empty segment or store stands for all of them.</summary>
internal sealed class SegmentRows
{
    private readonly Table _table;
    private readonly (string Name, string Store)[] _segments;
    private readonly ILookup<(string Name, string Store), int> _groups;

    /// <param name="table">Has a column of segments, and perhaps one of stores.</param>
    /// <param name="segments">Their names and stores; a store is empty if there are none.</param>
    /// <param name="segmentsFile">The file that lists them.</param>
    /// <param name="storeHeader">The header of its column of stores, or null.</param>
    public SegmentRows(Table table, (string Name, string Store)[] segments, string segmentsFile, string? storeHeader)
    {
        (_table, _segments) = (table, segments);
        int column = table.Find(MarketReader.SegmentName);
        StoreColumn =
            storeHeader is null ? -1 : table.Find(storeHeader) is >= 0 and int own ? own : table.Find(MarketReader.Store);
        var names = new NameList(MarketReader.SegmentName, segmentsFile, segments.Select(segment => segment.Name));
        var stores = new NameList(MarketReader.Store, segmentsFile, segments.Select(segment => segment.Store));
        _groups = Enumerable.Range(0, table.RowCount).ToLookup(row => (Cell(row, column, names), Cell(row, StoreColumn, stores)));

        string Cell(int row, int at, NameList known) =>
            at < 0 || table.Text(row, at) == "" ? "" : known[known.Find(table, row, at)];
    }

    /// <summary>-1 if the table has none, or stores are not asked for.</summary>
    public int StoreColumn { get; }

    /// <summary>
    /// By segment, what its rows give. They come in groups from the general to the particular, so that later ones replace
    /// earlier ones. Segments with the same rows share the result.
    /// </summary>
    /// <param name="read">Is given the segment's place and its groups of rows.</param>
    public double[][] Read(Func<int, IEnumerable<int>[], double[]> read)
    {
        var (known, stores) = (new Dictionary<(string, string), double[]>(), _groups.Select(rows => rows.Key.Store).ToHashSet());
        return [.. _segments.Select((segment, s) =>
        {
            var (name, store) = (segment.Name, stores.Contains(segment.Store) ? segment.Store : "");
            (string, string)[] keys = [("", ""), (name, ""), ("", store), (name, store)];
            return known.TryGetValue((name, store), out double[]? values) ? values
                : known[(name, store)] = read(s, [.. keys.Distinct().Where(_groups.Contains).Select(key => _groups[key])]);
        })];
    }

    /// <summary>The fault of a row that says again what an earlier one of its group has said.</summary>
    public ModelException Repeated(int row, int first, int column, string what) => _table.Fault(
        row, column, $"{what} is repeated; it is also in row {_table.Fault(first, column, "", "").Location?.Line}",
        "Keep one of the rows." + (StoreColumn < 0 && _table.Find(MarketReader.Store) >= 0
            ? " If they are for different stores, add --stores with the segments' column of stores." : ""));
}
