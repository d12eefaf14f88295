using System.Globalization;

namespace Quotient.Formats.Tables;

/// <summary>
/// A header and the rows below it, from delimited text or a workbook. Rows count from 0 and skip empty ones; columns are
/// those of the file, so one without a name has an empty header.
/// </summary>
internal sealed class Table
{
    private readonly Grid grid;
    private readonly int headerRow;
    private readonly string[] headers;
    private readonly Dictionary<string, List<int>> columnsByKey = [], columnsWithUnits = [];
    private readonly List<string> notes = [];
    private NumberColumns numbers;
    private int[] rows;

    private Table(Grid grid, int headerRow)
    {
        (this.grid, this.headerRow) = (grid, headerRow);
        rows = [.. Enumerable.Range(headerRow + 1, grid.RowCount - headerRow - 1)];
        int width = grid.Width(headerRow);
        while (grid.Cell(headerRow, width - 1).IsEmpty)
        {
            width--;
        }

        headers = new string[width];
        for (int column = 0; column < width; column++)
        {
            headers[column] = grid.Text(headerRow, column);
            string key = HeaderRow.Key(headers[column]);
            if (headers[column].Length > 0 && !columnsByKey.TryAdd(key, [column]))
            {
                columnsByKey[key].Add(column);
            }

            if (HeaderRow.WithoutUnit(key) is var bare && bare != key && !columnsWithUnits.TryAdd(bare, [column]))
            {
                columnsWithUnits[bare].Add(column);
            }
        }

        numbers = new NumberColumns(this, grid);
    }

    /// <summary>The file as the user named it.</summary>
    public string Name => grid.File;

    /// <summary>The headers as written, trimmed.</summary>
    public IReadOnlyList<string> Headers => headers;

    /// <summary>The number of rows of data, without rows of totals.</summary>
    public int RowCount => rows.Length;

    /// <summary>What the user should know of how the rows were read.</summary>
    public IReadOnlyList<string> Notes => notes;

    public static Table Read(byte[] content, string name, params string[] requiredColumns) =>
        Read(content, name, requiredColumns, null);

    /// <summary>Reads a file's content, which tells its format.</summary>
    /// <param name="content">The bytes of the file, which the table takes over and may overwrite.</param>
    /// <param name="name">The file as the user named it.</param>
    /// <param name="requiredColumns">They pick the sheet, the delimiter and the header. The first names the rows.</param>
    /// <param name="expected">Tells the names of rows that another table refers to, which are less likely to be totals.</param>
    /// <param name="mayHaveTotals">Whether rows that sum up others are looked for and left out.</param>
    public static Table Read(
        byte[] content, string name, string[] requiredColumns, Predicate<string>? expected, bool mayHaveTotals = true)
    {
        var grid = Workbook.Holds(content)
            ? Workbook.Read(content, name, requiredColumns)
            : DelimitedText.Read(content, name, requiredColumns);
        if (grid.RowCount == 0)
        {
            throw new ModelException($"{name}: the table is empty", "Write a row of headers, and the rows of data below it.");
        }

        var table = new Table(grid, HeaderRow.Find(grid, requiredColumns).Row);
        table.Require(requiredColumns);
        if (grid.Sheet is null)
        {
            RowWidths.Check(grid, table.headerRow + 1, table.headers.Length);
        }

        table.LeaveOutTotals(requiredColumns is [var first, ..] ? table.Find(first) : 0, expected, mayHaveTotals);
        return table;
    }

    /// <summary>Text from a file, cut to a short line for a message.</summary>
    public static string Quote(string text) =>
        $"'{string.Concat(text.Take(60).Select(letter => Spelling.Steers(letter) ? ' ' : letter))}"
        + (text.Length > 60 ? "…'" : "'");

    /// <summary>The first few of some items, for a message.</summary>
    public static string List(string[] items, int most = 20) =>
        string.Join(", ", items.Take(most)) + (items.Length > most ? $" and {items.Length - most} more" : "");

    /// <summary>Where a row is in the grid. Row -1 is the header.</summary>
    public int GridRow(int row) => row < 0 ? headerRow : rows[row];

    /// <summary>
    /// The column with this header, or -1. Letter case, spaces, underscores and hyphens count only to choose an exact match.
    /// If there is none, a header with a unit in brackets will do.
    /// </summary>
    public int Find(string header)
    {
        string key = HeaderRow.Key(header);
        if (!columnsByKey.TryGetValue(key, out var alike) && !columnsWithUnits.TryGetValue(key, out alike))
        {
            return -1;
        }

        if (alike.Count > 1 && alike.FindAll(column => headers[column] == header.Trim()) is { Count: > 0 } exact)
        {
            alike = exact;
        }

        return alike.Count == 1
            ? alike[0]
            : throw new ModelException(
                $"columns {alike[0] + 1} ({Quote(headers[alike[0]])}) and {alike[1] + 1} ({Quote(headers[alike[1]])})"
                    + $"{OnSheet} both match {Quote(header)}",
                "Rename or delete one of them.",
                grid.Locate(headerRow, alike[1]));
    }

    /// <summary>Finds a column that may be absent. Then a near miss is a fault, unless it is among the columns taken.</summary>
    public int FindOptional(string header, params IEnumerable<int> taken)
    {
        int found = Find(header);
        int miss = found >= 0 ? -1 : Enumerable.Range(0, headers.Length).Except(taken)
            .FirstOrDefault(column => HeaderRow.IsNearMiss(headers[column], header), -1);
        return miss < 0 ? found : throw new ModelException(
            $"the header {Quote(headers[miss])}{OnSheet} is nearly {Quote(header)}",
            $"Write {Quote(header)} if that is meant, or else give the column a name less like it.",
            grid.Locate(headerRow, miss));
    }

    /// <summary>The trimmed text of a cell. A workbook's error or uncomputed formula has none, and is a fault.</summary>
    public string Text(int row, int column) => grid.Kind(GridRow(row), column) switch
    {
        CellKind.Error => throw Fault(
            row, column, $"the cell holds the error {Quote(grid.Text(GridRow(row), column))}", "Correct its formula."),
        CellKind.Formula => throw Fault(
            row,
            column,
            "the cell holds a formula without a stored value",
            "Open the workbook in a spreadsheet program and save it, which computes its formulas."),
        _ when IsEmpty(row, column) && numbers.IsPlain(column) => Numbers(column)[row].ToString(CultureInfo.InvariantCulture),
        _ => grid.Text(GridRow(row), column),
    };

    /// <summary>Frees the text of those of the columns that hold only numbers. Their text is then that of the numbers.</summary>
    public void Shrink(IEnumerable<int> columns) =>
        grid.KeepOnly([.. Enumerable.Range(0, headers.Length).Except(columns.Where(numbers.IsPlain))]);

    public bool IsEmpty(int row, int column) => grid.Cell(GridRow(row), column).IsEmpty;

    /// <summary>A column as finite numbers. An empty cell takes the given value, and is a fault if none is given.</summary>
    public double[] Numbers(int column, double? empty = null) => numbers.Read(column, empty);

    /// <summary>
    /// A column of numbers in which -inf, n/a or a dash has the value <paramref name="absent"/>, if that is given. The remedy is
    /// that for a cell without a number.
    /// </summary>
    public double[] Numbers(int column, double? empty, double? absent, string remedy) =>
        numbers.Read(column, empty, absent, remedy);

    public bool IsMostlyNumbers(int column) =>
        Enumerable.Range(0, RowCount).Sum(row => numbers.Parse(row, column).IsValid ? 1 : IsEmpty(row, column) ? 0 : -1) > 0;

    /// <summary>The likeliest number in each cell of a column, or zero. Nothing is a fault.</summary>
    public double[] Estimates(int column) => numbers.Estimate(column);

    /// <summary>A remark on a cell, with its place. Row -1 is the header.</summary>
    public string Note(int row, int column, string text) => $"{grid.Locate(GridRow(row), column)}: note: {text}";

    /// <summary>A fault in a cell, to which the column's header is added. Row -1 is the header.</summary>
    public ModelException Fault(int row, int column, string cause, string remedy) =>
        new($"{cause} (column {Quote(headers[column])}{OnSheet})", remedy, grid.Locate(GridRow(row), column));

    private string OnSheet => grid.Sheet is null ? "" : $" on sheet {Quote(grid.Sheet)}";

    private void LeaveOutTotals(int nameColumn, Predicate<string>? expected, bool mayHaveTotals)
    {
        bool[] isTotal = mayHaveTotals ? new TotalRows(this, grid, numbers, nameColumn, expected).Find(notes) : [];
        if (isTotal.Contains(true))
        {
            rows = [.. rows.Where((_, row) => !isTotal[row])];
            numbers = new NumberColumns(this, grid);
        }

        if (rows.Where(grid.IsHidden).ToArray() is [int first, ..] hidden)
        {
            notes.Add(Note(Array.IndexOf(rows, first), 0, $"hidden rows are read too ({hidden.Length} of {rows.Length})"));
        }
    }

    private void Require(string[] required)
    {
        if (Array.FindAll(required, header => Find(header) < 0) is { Length: > 0 } missing)
        {
            string[] named = Array.FindAll(headers, header => header.Length > 0);
            throw new ModelException(
                $"there is no column {string.Join(" or ", missing.Select(Quote))}; the headers{OnSheet} are "
                    + List(Array.ConvertAll(named, Quote)),
                $"Name the columns {string.Join(" and ", required.Select(Quote))} in one row above the data"
                    + (grid.Sheet is null ? ", with commas, semicolons or tabs between cells." : "."),
                grid.Locate(headerRow, 0));
        }
    }
}
