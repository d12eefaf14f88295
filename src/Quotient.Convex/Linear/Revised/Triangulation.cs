namespace Quotient.Convex;

/// <summary>
/// Factors a suggested basis. Slacks, column singletons and row singletons need no arithmetic, and what is left goes to the
/// <see cref="Nucleus"/>. A row that finds no pivot gets its slack, and columns left over become nonbasic.
/// </summary>
internal sealed class Triangulation(SparseProgram program, BasisFactors factors)
{
    /// <summary>A row singleton below this share of its column would make large multipliers.</summary>
    private const double SingletonShare = 1e-4;

    private readonly Nucleus _nucleus = new(program, factors);

    // A waiting column's entries in rows without a pivot, and such a row's entries in waiting columns. Other columns have none.
    private int[] _columnCounts = [], _rowCounts = [], _waiting = [], _singletons = [];

    /// <summary>False if the statuses had to be changed.</summary>
    public bool Factor(Span<BasisStatus> statuses, Deadline deadline)
    {
        int columns = program.Columns, rows = program.Rows;
        PackedVector.Grow(ref _columnCounts, columns);
        PackedVector.Grow(ref _waiting, columns);
        PackedVector.Grow(ref _rowCounts, rows);
        PackedVector.Grow(ref _singletons, Math.Max(columns, rows));
        factors.Start(statuses[columns..]);
        Span<int> waiting = Count(statuses[..columns]);
        PivotColumnSingletons(waiting);
        PivotRowSingletons();
        int left = 0;
        foreach (int column in waiting)
        {
            (statuses[column], waiting[left]) = (BasisStatus.AtLower, column);
            left += _columnCounts[column] > 0 ? 1 : 0;
        }

        _nucleus.Eliminate(waiting[..left], deadline);
        int missing = 0, basic = 0;
        for (int i = 0; i < rows; i++)
        {
            if (factors.RowPlaces[i] < 0)
            {
                factors.Pivot(i, columns + i, -1, [], []);
                missing++;
            }
        }

        factors.Finish();
        foreach (int variable in factors.Variables)
        {
            statuses[variable] = BasisStatus.Basic;
            basic += variable < columns ? 1 : 0;
        }

        return missing == 0 && basic == waiting.Length;
    }

    private Span<int> Count(ReadOnlySpan<BasisStatus> statuses)
    {
        var (matrix, places, rowCounts, waiting) = (program.ByColumn, factors.RowPlaces, _rowCounts, 0);
        Array.Clear(rowCounts, 0, program.Rows);
        for (int j = 0; j < statuses.Length; j++)
        {
            int count = 0;
            if (statuses[j] == BasisStatus.Basic)
            {
                _waiting[waiting++] = j;
                foreach (int row in matrix.IndicesOf(j))
                {
                    count -= places[row] >> 31;
                    rowCounts[row]++;
                }
            }

            _columnCounts[j] = count;
        }

        return _waiting.AsSpan(0, waiting);
    }

    private void PivotColumnSingletons(ReadOnlySpan<int> waiting)
    {
        var (matrix, places, counts, found) = (program.ByColumn, factors.RowPlaces, _columnCounts, 0);
        foreach (int column in waiting)
        {
            _singletons[found] = column;
            found += counts[column] == 1 ? 1 : 0;
        }

        for (int next = 0; next < found; next++)
        {
            int column = _singletons[next], k = 0;
            if (counts[column] != 1)
            {
                continue;
            }

            ReadOnlySpan<int> rows = matrix.IndicesOf(column);
            ReadOnlySpan<double> values = matrix.ValuesOf(column);
            while (places[rows[k]] >= 0)
            {
                k++;
            }

            if (Math.Abs(values[k]) > Nucleus.SingularPivot)
            {
                factors.Pivot(rows[k], column, values[k], rows, values, hasLower: false);
                foreach (int other in program.ByRow.IndicesOf(rows[k]))
                {
                    if (--counts[other] == 1)
                    {
                        _singletons[found++] = other;
                    }
                }
            }
        }
    }

    private void PivotRowSingletons()
    {
        var (matrix, places, counts, found) = (program.ByColumn, factors.RowPlaces, _rowCounts, 0);
        for (int i = 0; i < program.Rows; i++)
        {
            _singletons[found] = i;
            found += (places[i] < 0) & (counts[i] == 1) ? 1 : 0;
        }

        for (int next = 0; next < found; next++)
        {
            int row = _singletons[next], k = 0;
            if (counts[row] != 1)
            {
                continue;
            }

            ReadOnlySpan<int> columns = program.ByRow.IndicesOf(row);
            while (_columnCounts[columns[k]] <= 0)
            {
                k++;
            }

            // No entry of a scaled row exceeds 1.
            double pivot = program.ByRow.ValuesOf(row)[k];
            if (Math.Abs(pivot) > SingletonShare)
            {
                ReadOnlySpan<int> rows = matrix.IndicesOf(columns[k]);
                factors.Pivot(row, columns[k], pivot, rows, matrix.ValuesOf(columns[k]));
                _columnCounts[columns[k]] = 0;
                foreach (int other in rows)
                {
                    if (--counts[other] == 1 && places[other] < 0)
                    {
                        _singletons[found++] = other;
                    }
                }
            }
        }
    }
}
