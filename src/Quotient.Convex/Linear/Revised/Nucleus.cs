namespace Quotient.Convex;

/// <summary>
/// Gaussian elimination on the part of a basis that is not triangular. Of the entries in a few shortest columns that are large
/// within their column, the pivot is the one of least Markowitz count: (others in its row) · (others in its column).
/// </summary>
internal sealed class Nucleus(SparseProgram program, BasisFactors factors)
{
    public const double SingularPivot = 1e-11;

    private const double Threshold = 0.1;
    private const int SearchedColumns = 3;

    private Column[] _columns = [];
    private List<int>[] _rows = [];

    // The first column of each length; and by row, one more than its place in the pivot's column.
    private int[] _heads = [], _marks = [];
    private bool[] _isMet = [];
    private int _shortest, _left, _firstPlace;

    /// <summary>Gives the factors a pivot for as many of these columns as it can, or as the time allows.</summary>
    public void Eliminate(ReadOnlySpan<int> columns, Deadline deadline)
    {
        if (columns.IsEmpty)
        {
            return;
        }

        Load(columns);
        for (int step = 1; _left > 0 && (step % 64 != 0 || !deadline.HasPassed); step++)
        {
            if (Choose() is ( >= 0 and int column, int entry))
            {
                Pivot(column, entry, columns[column]);
            }
        }
    }

    private void Load(ReadOnlySpan<int> columns)
    {
        int rows = program.Rows;
        int[] places = factors.RowPlaces;
        PackedVector.Grow(ref _columns, columns.Length);
        PackedVector.Grow(ref _rows, rows);
        PackedVector.Grow(ref _marks, rows);
        PackedVector.Grow(ref _isMet, rows + 1);
        PackedVector.Grow(ref _heads, rows + 1);
        _heads.AsSpan(0, rows + 1).Fill(-1);
        for (int i = 0; i < rows; i++)
        {
            if (places[i] < 0)
            {
                (_rows[i] ??= []).Clear();
            }
        }

        (_shortest, _left, _firstPlace) = (rows, columns.Length, factors.Size);
        for (int c = 0; c < columns.Length; c++)
        {
            var column = _columns[c] ??= new Column();
            ReadOnlySpan<int> indices = program.ByColumn.IndicesOf(columns[c]);
            ReadOnlySpan<double> values = program.ByColumn.ValuesOf(columns[c]);
            column.Reserve(indices.Length);
            var (active, entries, count) = (column.Indices, column.Values, 0);
            for (int k = 0; k < indices.Length; k++)
            {
                entries[count] = values[k];
                count -= places[active[count] = indices[k]] >> 31;
            }

            (column.Count, column.Done) = (count, 0);
            foreach (int row in active.AsSpan(0, count))
            {
                _rows[row].Add(c);
            }

            Link(c);
        }
    }

    // Gives no column after dropping one that has vanished.
    private (int Column, int Entry) Choose()
    {
        while (_heads[_shortest] < 0)
        {
            _shortest++;
        }

        var (best, least, bestShare, searches) = ((-1, -1), long.MaxValue, 0.0, Math.Min(_left, SearchedColumns));
        for (int length = _shortest; ; length++)
        {
            for (int c = _heads[length]; c >= 0; c = _columns[c].Next)
            {
                var column = _columns[c];
                double largest = 0;
                for (int k = column.Done; k < column.Count; k++)
                {
                    largest = double.MaxNative(Math.Abs(column.Values[k]), largest);
                }

                if (!(largest > SingularPivot && largest < double.PositiveInfinity))
                {
                    Drop(c);
                    return (-1, -1);
                }

                for (int k = column.Done; k < column.Count; k++)
                {
                    double share = Math.Abs(column.Values[k]) / largest;
                    long count = (length - 1L) * (_rows[column.Indices[k]].Count - 1);
                    if (share >= Threshold && (count < least || (count == least && share > bestShare)))
                    {
                        (best, least, bestShare) = ((c, k), count, share);
                    }
                }

                if (--searches == 0 || least <= 1)
                {
                    return best;
                }
            }
        }
    }

    private void Pivot(int chosen, int entry, int variable)
    {
        var column = _columns[chosen];
        var (row, pivot) = (column.Indices[entry], column.Values[entry]);
        factors.AddUpper(program.ByColumn.IndicesOf(variable), program.ByColumn.ValuesOf(variable), _firstPlace);
        factors.Pivot(row, variable, pivot, column.Indices.AsSpan(0, column.Count), column.Values.AsSpan(0, column.Count));
        Drop(chosen);
        column.Finish(entry);
        ReadOnlySpan<int> rows = column.Indices.AsSpan(column.Done..column.Count);
        ReadOnlySpan<double> values = column.Values.AsSpan(column.Done..column.Count);
        for (int k = 0; k < rows.Length; k++)
        {
            _marks[rows[k]] = k + 1;
        }

        foreach (int c in _rows[row])
        {
            var target = _columns[c];
            Unlink(c);
            target.Finish(target.Find(row));
            Subtract(c, target.Values[target.Done - 1] / pivot, rows, values);
            Link(c);
        }

        foreach (int other in rows)
        {
            _marks[other] = 0;
        }
    }

    private void Subtract(int c, double factor, ReadOnlySpan<int> rows, ReadOnlySpan<double> values)
    {
        var target = _columns[c];
        var (indices, entries, marks, isMet) = (target.Indices, target.Values, _marks, _isMet);
        for (int k = target.Done; k < target.Count; k++)
        {
            if (marks[indices[k]] is > 0 and int mark)
            {
                entries[k] -= factor * values[mark - 1];
                isMet[mark - 1] = true;
            }
        }

        for (int k = 0; k < rows.Length; k++)
        {
            if (!isMet[k])
            {
                target.Add(rows[k], -factor * values[k]);
                _rows[rows[k]].Add(c);
            }

            isMet[k] = false;
        }

        program.Work += 16 + (2 * (target.Count - target.Done));
    }

    private void Drop(int c)
    {
        Unlink(c);
        _left--;
        foreach (int row in _columns[c].Indices.AsSpan(_columns[c].Done.._columns[c].Count))
        {
            var columns = _rows[row];
            columns[columns.IndexOf(c)] = columns[^1];
            columns.RemoveAt(columns.Count - 1);
        }
    }

    private void Link(int c)
    {
        var column = _columns[c];
        int length = column.Count - column.Done;
        (column.Previous, column.Next, _heads[length], _shortest) = (-1, _heads[length], c, Math.Min(_shortest, length));
        if (column.Next >= 0)
        {
            _columns[column.Next].Previous = c;
        }
    }

    private void Unlink(int c)
    {
        var column = _columns[c];
        (column.Previous < 0 ? ref _heads[column.Count - column.Done] : ref _columns[column.Previous].Next) = column.Next;
        if (column.Next >= 0)
        {
            _columns[column.Next].Previous = column.Previous;
        }
    }

    /// <summary>Its first entries are done, since their rows have pivots. The columns of one length are linked.</summary>
    private sealed class Column : PackedVector
    {
        public int Done, Previous, Next;

        public int Find(int row) => Done + Indices.AsSpan(Done, Count - Done).IndexOf(row);

        public void Finish(int entry)
        {
            var (indices, values, done) = (Indices, Values, Done++);
            (indices[entry], indices[done]) = (indices[done], indices[entry]);
            (values[entry], values[done]) = (values[done], values[entry]);
        }
    }
}
