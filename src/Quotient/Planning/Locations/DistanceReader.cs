using Quotient.Formats.Tables;
using static Quotient.Planning.Locations.TerritoryReader;

namespace Quotient.Planning.Locations;

/// <summary>
/// Reads distances in long form, a row for each pair, or as a matrix whose rows are the customers or the sites.
/// </summary>
internal sealed class DistanceReader(string[] customers, string[] sites, List<string> notes)
{
    private readonly double[][] _distances =
        Array.ConvertAll(customers, _ => Enumerable.Repeat(double.PositiveInfinity, sites.Length).ToArray());

    /// <summary>By customer and site; infinite for a pair that is missing.</summary>
    public double[][] Read(byte[] content, string path)
    {
        var known = customers.Concat(sites).ToHashSet();
        var table = With(CustomerName) ?? With(SiteName) ?? Table.Read(content, path, [], known.Contains);
        if (table.RowCount == 0)
        {
            throw table.Fault(-1, 0, "the table has no distances", "Add them under the header.");
        }

        notes.AddRange(table.Notes);
        var (customer, site) = (table.Find(CustomerName), table.Find(SiteName));
        if (customer >= 0 && site >= 0)
        {
            ReadPairs(table, customer, site);
        }
        else if (customer >= 0 || site >= 0)
        {
            ReadMatrix(table, Math.Max(customer, site), rowsAreSites: site >= 0);
        }
        else
        {
            // Data frames and routing tools leave the corner of a matrix empty.
            int ofSites = table.Headers.Intersect(sites).Count(), ofCustomers = table.Headers.Intersect(customers).Count();
            ReadMatrix(table, 0, rowsAreSites: ofSites != ofCustomers ? ofCustomers > ofSites : throw table.Fault(
                -1, 0, "there is no column 'customer' or 'site'",
                "Name the columns 'customer', 'site' and 'distance', or 'customer' and then each site."));
        }

        return _distances;

        Table? With(string header)
        {
            try
            {
                return Table.Read([.. content], path, [header], known.Contains);
            }
            catch (ModelException fault) when (fault.Cause.StartsWith("there is no column", StringComparison.Ordinal))
            {
                return null;
            }
        }
    }

    private void ReadPairs(Table table, int customerColumn, int siteColumn)
    {
        int column = table.Find("distance");
        if (column < 0)
        {
            column = Enumerable.Range(0, table.Headers.Count).Except([customerColumn, siteColumn]).ToArray() is [int only] ? only
                : throw table.Fault(-1, siteColumn, "there is no column 'distance'", "Give that name to the column that counts.");
        }

        var (i, j) = (InRows(table, customerColumn, customers, CustomerName), InRows(table, siteColumn, sites, SiteName));
        double[] lengths = Lengths(table, column);
        var rows = Array.ConvertAll(customers, _ => new int[sites.Length]);
        foreach (int row in Enumerable.Range(0, lengths.Length).Where(row => i[row] >= 0 && j[row] >= 0))
        {
            if (rows[i[row]][j[row]] - 1 is >= 0 and int first && lengths[first] != lengths[row])
            {
                throw table.Fault(
                    row, column,
                    $"{Table.Quote(customers[i[row]])} and {Table.Quote(sites[j[row]])} have another distance in row "
                        + table.Fault(first, column, "", "").Location?.Line,
                    "Give each pair one row.");
            }

            (rows[i[row]][j[row]], _distances[i[row]][j[row]]) = (row + 1, lengths[row]);
        }
    }

    private void ReadMatrix(Table table, int nameColumn, bool rowsAreSites)
    {
        var (down, across) = rowsAreSites ? (sites, customers) : (customers, sites);
        var (rowKind, columnKind) = rowsAreSites ? (SiteName, CustomerName) : (CustomerName, SiteName);
        var names = across.ToHashSet();
        int[] columns =
        [
            .. Enumerable.Range(0, table.Headers.Count).Where(k => k != nameColumn && table.Headers[k] != ""
                && (names.Contains(table.Headers[k]) || table.IsMostlyNumbers(k))),
        ];
        int[] rows = InRows(table, nameColumn, down, rowKind);
        int[] places = Match(table, Array.ConvertAll(columns, k => table.Headers[k]), k => (-1, columns[k]), across, columnKind);
        RequireOnce(table, rows, row => (row, nameColumn), down, rowKind);
        RequireOnce(table, places, k => (-1, columns[k]), across, columnKind);
        foreach (var (column, place) in columns.Zip(places).Where(pair => pair.Second >= 0))
        {
            foreach (var (row, length) in rows.Zip(Lengths(table, column)).Where(pair => pair.First >= 0))
            {
                _distances[rowsAreSites ? place : row][rowsAreSites ? row : place] = length;
            }
        }
    }

    private static double[] Lengths(Table table, int column) =>
    [
        .. Amounts(table, column, 0).Select((length, row) =>
            length == 0 && table.Text(row, column) == "" ? double.PositiveInfinity : length),
    ];

    private static void RequireOnce(Table table, int[] places, Func<int, (int Row, int Column)> cell, string[] names, string kind)
    {
        var seen = new HashSet<int>();
        if (Array.FindIndex(places, place => place >= 0 && !seen.Add(place)) is >= 0 and int k)
        {
            throw table.Fault(
                cell(k).Row, cell(k).Column, $"{kind} {Table.Quote(names[places[k]])} is repeated",
                "List it once, or name the columns 'customer', 'site' and 'distance' for a row for each pair.");
        }
    }

    private int[] InRows(Table table, int column, string[] names, string kind) => Match(
        table, [.. Enumerable.Range(0, table.RowCount).Select(row => table.Text(row, column))],
        row => (row, column), names, kind);

    /// <summary>
    /// The place of each written name among the known ones, or -1. As in a header, letter case counts only to choose an exact
    /// match. The file may cover more than the territory, or less. Where it does both, a name is probably misspelt.
    /// </summary>
    private int[] Match(Table table, string[] written, Func<int, (int Row, int Column)> cell, string[] names, string kind)
    {
        var placeOf = names.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        var unwritten = names.Except(written).ToLookup(HeaderRow.Key);
        int[] places = Array.ConvertAll(written, name => placeOf.TryGetValue(name, out int place) ? place
            : unwritten[HeaderRow.Key(name)].ToArray() is [var alike] ? placeOf[alike] : -1);
        string[] absent = [.. Enumerable.Range(0, names.Length).Except(places).Select(place => names[place])];
        string[] unknown = [.. written.Where((_, k) => places[k] < 0).Distinct()];
        if (unknown.Length > 0)
        {
            var (row, column) = cell(Array.IndexOf(places, -1));
            string likeness = Spelling.Suggest(unknown[0], absent);
            if (absent.Length > 0 || unknown[0] == "")
            {
                throw table.Fault(
                    row, column, $"there is no {kind} {Table.Quote(unknown[0])}",
                    likeness + $"Write it as in the table of {kind}s, or delete it.");
            }

            notes.Add(table.Note(row, column, $"left out, since the table of {kind}s lacks them: {Listed(unknown)}"));
        }
        else if (absent.Length > 0)
        {
            notes.Add(table.Note(-1, 0, $"these {kind}s have no distance, and are out of reach: {Listed(absent)}"));
        }

        return places;

        static string Listed(string[] some) => Table.List(Array.ConvertAll(some, Table.Quote), 5);
    }
}
