using System.Runtime.CompilerServices;

namespace Quotient.Formats.Tables;

/// <summary>
/// Reads the columns of a table as numbers. Whether <c>1,234</c> has a decimal mark or a thousands separator is settled by
/// the other cells of its column or, failing that, by the table's other columns of numbers. It is never guessed.
/// </summary>
internal sealed class NumberColumns(Table table, Grid grid)
{
    private const string WriteNumber = "Write a number in this cell, such as 1234.5.";

    /// <summary>The text lies row by row. So many rows of it stay in the cache while their columns are read.</summary>
    private const int Band = 32;

    private DecimalMarks? tableEvidence;

    /// <summary>By column, its numbers and their mark, if every cell is a number without a unit that leaves no doubt.</summary>
    private (double[]? Values, DecimalMarks Marks)[] Plain => field ??= ReadPlainColumns();

    public bool IsPlain(int column) => Plain[column].Values is not null;

    /// <summary>Nobody changes the result.</summary>
    public double[] Read(int column, double? empty, double? absent = null, string remedy = WriteNumber)
    {
        if (Plain[column].Values is { } plain)
        {
            return plain;
        }

        var values = new double[table.RowCount];
        var (pointRow, commaRow, unitRow) = (-1, -1, -1);
        string? unit = null;
        double[]? withComma = null;
        for (int row = 0; row < values.Length; row++)
        {
            var number = Parse(row, column);
            if (!double.IsFinite(number.WithPoint) && !double.IsFinite(number.WithComma))
            {
                values[row] = empty is { } value && IsLeftEmpty(row, column) ? value
                    : absent is { } none && IsAbsent(row, column) ? none : throw NotANumber(row, column, number, remedy);
                continue;
            }

            var evidence = number.Evidence;
            values[row] = evidence == DecimalMarks.Comma ? number.WithComma : number.WithPoint;
            pointRow = pointRow < 0 && evidence == DecimalMarks.Point ? row : pointRow;
            commaRow = commaRow < 0 && evidence == DecimalMarks.Comma ? row : commaRow;
            if (pointRow >= 0 && commaRow >= 0)
            {
                throw Mixed(row, Math.Min(pointRow, commaRow), column, "decimal marks", "Use one decimal mark throughout.");
            }

            if (number.IsAmbiguous && pointRow < 0)
            {
                (withComma ??= new double[values.Length])[row] = number.WithComma;
            }

            if (number.Unit is not null && number.Unit != unit)
            {
                (unit, unitRow) = unit is null
                    ? (number.Unit, row)
                    : throw Mixed(row, unitRow, column, "units", "Convert the column to one unit.");
            }
        }

        if (withComma is not null && pointRow < 0)
        {
            Settle(values, withComma, column, commaRow >= 0 ? DecimalMarks.Comma : null);
        }

        if (unit == "%")
        {
            CheckPercentages(values, unitRow, column);
        }

        return values;
    }

    /// <summary>The likeliest value of each cell, or zero, for looking at a column that may not be one of numbers.</summary>
    public double[] Estimate(int column)
    {
        if (Plain[column].Values is { } plain)
        {
            return plain;
        }

        var values = new double[table.RowCount];
        bool? comma = null;
        for (int row = 0; row < values.Length; row++)
        {
            var number = Parse(row, column);
            bool withComma = number.IsAmbiguous
                ? comma ??= (Evidence(column) is not DecimalMarks.None and var own ? own : TableEvidence()) == DecimalMarks.Comma
                : number.Evidence == DecimalMarks.Comma;
            values[row] = (withComma ? number.WithComma : number.WithPoint) is var value && double.IsFinite(value) ? value : 0;
        }

        return values;
    }

    /// <summary>Both readings of a cell. Digits with at most one mark, as nearly all cells are, take a short way.</summary>
    public WrittenNumber Parse(int row, int column) => ParseCell(table.GridRow(row), column);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private WrittenNumber ParseCell(int gridRow, int column)
    {
        var (start, end) = grid.Extent(gridRow, column);
        var kind = grid.Kind(gridRow, column);
        byte[] text = grid.Bytes;
        if (start == end || kind > CellKind.Number)
        {
            return WrittenNumber.Invalid;
        }

        int first = text[start] == '-' ? start + 1 : start, mark = first;
        while (char.IsAsciiDigit((char)text[mark]))
        {
            mark++;
        }

        int at = first;
        double size = mark == first ? 0 : DecimalNumber.Read(text, ref at, text[mark] == ',' ? (byte)',' : (byte)'.');
        if (mark == first || at != end)
        {
            return WrittenNumber.Parse(text.AsSpan(start, end - start));
        }

        double value = first > start ? -size : size;
        if (kind == CellKind.Number || text[mark] is not ((byte)'.' or (byte)','))
        {
            return new WrittenNumber(value, value);
        }

        bool mayBeGrouped = end - mark == 4 && mark - first <= 3 && text[first] != '0'
            && !text.AsSpan(mark + 1, 3).ContainsAnyExceptInRange((byte)'0', (byte)'9');
        double grouped = mayBeGrouped ? Math.Round(value * 1000) : double.NaN;
        return text[mark] == '.' ? new WrittenNumber(value, grouped) : new WrittenNumber(grouped, value);
    }

    private (double[]? Values, DecimalMarks Marks)[] ReadPlainColumns()
    {
        var columns = new (double[]? Values, DecimalMarks Marks)[table.Headers.Count];

        // An ambiguous cell is read with a point, unless its column has shown a comma before.
        var assumed = new DecimalMarks[columns.Length];
        for (int first = 0; first < table.RowCount; first += Band)
        {
            for (int column = 0; column < columns.Length; column++)
            {
                ref var entry = ref columns[column];
                entry.Values = first == 0 && Parse(0, column).IsValid ? new double[table.RowCount] : entry.Values;
                if (entry.Values is { } values && !ReadBand(values, first, column, ref entry.Marks, ref assumed[column]))
                {
                    entry = default;
                }
            }
        }

        return
        [
            .. columns.Select((entry, c) =>
                entry.Marks == DecimalMarks.Both || (assumed[c] & ~entry.Marks) != 0 ? default : entry),
        ];
    }

    private bool ReadBand(double[] values, int first, int column, ref DecimalMarks marks, ref DecimalMarks assumed)
    {
        for (int row = first; row < Math.Min(values.Length, first + Band); row++)
        {
            var number = ParseCell(table.GridRow(row), column);
            bool hasComma = (marks |= number.Evidence) == DecimalMarks.Comma;
            assumed |= number.IsAmbiguous && !hasComma ? DecimalMarks.Point : DecimalMarks.None;
            if (!double.IsFinite(values[row] = hasComma ? number.WithComma : number.WithPoint) || number.Unit is not null)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Chooses between the two values of each ambiguous cell. The second value is zero for all others.</summary>
    private void Settle(double[] values, double[] withComma, int column, DecimalMarks? columnEvidence)
    {
        for (int row = 0; row < values.Length; row++)
        {
            if (withComma[row] == 0)
            {
                continue;
            }

            var marks = columnEvidence ?? TableEvidence();
            if (columnEvidence is null && grid.Delimiter == ',' && Math.Abs(values[row]) < Math.Abs(withComma[row]))
            {
                // Commas between cells speak for a decimal point, so evidence of a decimal comma alone leaves a doubt.
                marks = marks == DecimalMarks.Comma ? DecimalMarks.Both : DecimalMarks.Point;
            }

            values[row] = marks switch
            {
                DecimalMarks.Point => values[row],
                DecimalMarks.Comma => withComma[row],
                _ => throw Ambiguous(row, column, values[row], withComma[row]),
            };
        }
    }

    private DecimalMarks TableEvidence() => tableEvidence ??=
        Enumerable.Range(0, table.Headers.Count).Aggregate(DecimalMarks.None, (marks, column) => marks | Evidence(column));

    /// <summary>A column with any other text gives no evidence: 1.5 among names of sizes says nothing about prices.</summary>
    private DecimalMarks Evidence(int column)
    {
        var marks = Plain[column].Marks;
        for (int row = 0; row < table.RowCount && !IsPlain(column); row++)
        {
            var number = Parse(row, column);
            if (!number.IsValid && !table.IsEmpty(row, column))
            {
                return DecimalMarks.None;
            }

            marks |= number.Evidence;
        }

        return marks;
    }

    /// <summary>Beside 25%, a bare 0.6 is a fraction, but a bare 60 may have lost its sign.</summary>
    private void CheckPercentages(double[] values, int percentRow, int column)
    {
        for (int row = 0; row < values.Length; row++)
        {
            if (Math.Abs(values[row]) > 1 && Parse(row, column) is { IsValid: true, Unit: null })
            {
                throw Mixed(row, percentRow, column, "units", "Write every number of the column as a percentage, or none.");
            }
        }
    }

    /// <summary>A line that ends early may have lost any of its cells, not only the last.</summary>
    private bool IsLeftEmpty(int row, int column) =>
        table.IsEmpty(row, column) && (grid.Sheet is not null || column < grid.Width(table.GridRow(row)));

    private bool IsAbsent(int row, int column) => table.Text(row, column).Replace('−', '-').ToUpperInvariant()
        is "-INF" or "-INFINITY" or "-∞" or "N/A" or "NA" or "-" or "–" or "—";

    private ModelException NotANumber(int row, int column, WrittenNumber number, string write)
    {
        string text = Quoted(row, column);
        var (cause, remedy) = grid.Kind(table.GridRow(row), column) switch
        {
            CellKind.Date => ($"{text} is a date or time, not a number", "Format the cell as a number, and type it again."),
            _ when IsLeftEmpty(row, column) => ("the cell is empty", write),
            _ when table.IsEmpty(row, column) => (
                $"the row ends after {grid.Width(table.GridRow(row))} of its {table.Headers.Count} cells",
                "Give the row a cell for every column, even an empty one."),
            _ when number.IsValid => ($"{text} is too large a number", "Write a number below 1e308."),
            _ => ($"{text} is not a number", write),
        };
        return table.Fault(row, column, cause, remedy);
    }

    private ModelException Ambiguous(int row, int column, double one, double other)
    {
        var (small, large) = Math.Abs(one) < Math.Abs(other) ? (one, other) : (other, one);
        return table.Fault(
            row,
            column,
            $"{Quoted(row, column)} is ambiguous: its mark may be a decimal mark or a thousands separator",
            FormattableString.Invariant($"Add a 0 after its last digit if it means {small}, or take the mark out if {large}."));
    }

    private ModelException Mixed(int row, int other, int column, string what, string remedy) => table.Fault(
        row,
        column,
        $"{Quoted(row, column)} and {Quoted(other, column)} in row {grid.Locate(table.GridRow(other), column).Line} "
            + $"are written with different {what}",
        remedy);

    private string Quoted(int row, int column) => Table.Quote(table.Text(row, column));
}
