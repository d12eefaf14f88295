using System.Runtime.Intrinsics;

namespace Quotient.Convex;

/// <summary>
/// The data of a linear program with sparse rows. Its variables are the columns x, followed by the rows' activities s (slacks),
/// so that its equations are Ax − s = 0.
/// </summary>
internal sealed unsafe class SparseProgram
{
    /// <summary>Arrays by variable have so many more places, for loops that read whole vectors.</summary>
    public const int Padding = 4;

    /// <summary>A reduced cost up to this size may point to a missing bound.</summary>
    private const double Negligible = 1e-9;

    private readonly PackedLines _byColumn = new();
    private double[] _costs = [], _lower = [], _upper = [], _sums = [];
    private byte[] _isListed = [];
    private bool _hasColumns;

    public int Columns { get; private set; }

    public int Rows => ByRow.Lines;

    public int Variables => Columns + Rows;

    public PackedLines ByRow { get; } = new();

    public PackedLines ByColumn
    {
        get
        {
            if (!_hasColumns)
            {
                _byColumn.Transpose(ByRow, Columns);
                (_hasColumns, Work) = (true, Work + (2 * ByRow.Count));
            }

            return _byColumn;
        }
    }

    public Span<double> Costs => _costs.AsSpan(0, Columns);

    public double[] Lower => _lower;

    public double[] Upper => _upper;

    /// <summary>The count to which every part of the method adds its work.</summary>
    public long Work { get; set; }

    public void Reset(ReadOnlySpan<double> costs, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        (Columns, _hasColumns) = (costs.Length, false);
        ByRow.Clear();
        PackedVector.Grow(ref _costs, Columns);
        PackedVector.Grow(ref _sums, Columns);
        PackedVector.Grow(ref _isListed, Columns);
        PackedVector.Grow(ref _lower, Columns + Padding);
        PackedVector.Grow(ref _upper, Columns + Padding);
        costs.CopyTo(_costs);
        lower.CopyTo(_lower);
        upper.CopyTo(_upper);
    }

    public void AddRow(ReadOnlySpan<int> columns, ReadOnlySpan<double> values, double lower, double upper)
    {
        int slack = Variables;
        if (slack + Padding >= _lower.Length)
        {
            PackedVector.Grow(ref _lower, slack + 1 + Padding);
            PackedVector.Grow(ref _upper, slack + 1 + Padding);
        }

        (_lower[slack], _upper[slack], _hasColumns) = (lower, upper, false);
        ByRow.Reserve(ByRow.Count + columns.Length);
        columns.CopyTo(ByRow.Indices.AsSpan(ByRow.Count));
        values.CopyTo(ByRow.Values.AsSpan(ByRow.Count));
        ByRow.Count += columns.Length;
        ByRow.Close();
    }

    public void RemoveRows(ReadOnlySpan<bool> marked)
    {
        Compact(_lower.AsSpan(Columns, Rows), marked);
        Compact(_upper.AsSpan(Columns, Rows), marked);
        ByRow.Remove(marked);
        _hasColumns = false;
    }

    /// <summary>Moves the items that are not marked to the front.</summary>
    public static void Compact<T>(Span<T> items, ReadOnlySpan<bool> marked)
    {
        for (int i = 0, kept = 0; i < items.Length; i++)
        {
            items[kept] = items[i];
            kept += marked[i] ? 0 : 1;
        }
    }

    /// <summary>The multipliers' combination of the equations, by variable. It may list zeros.</summary>
    public void Combine(PackedVector multipliers, PackedVector result)
    {
        result.Reserve(Variables + 1);
        int count = 0, work = 0;
        fixed (int* starts = ByRow.Starts, columns = ByRow.Indices, rows = multipliers.Indices, listed = result.Indices)
        fixed (double* entries = ByRow.Values, factors = multipliers.Values, sums = _sums, values = result.Values)
        fixed (byte* isListed = _isListed)
        {
            int length = multipliers.Count;
            for (int k = 0; k < length; k++)
            {
                double factor = factors[k];
                int e = starts[rows[k]], end = starts[rows[k] + 1];
                for (work += end - e; e < end; e++)
                {
                    int column = listed[count] = columns[e];
                    count += 1 - isListed[column];
                    isListed[column] = 1;
                    sums[column] += factor * entries[e];
                }
            }

            for (int k = 0; k < count; k++)
            {
                int column = listed[k];
                values[k] = sums[column];
                sums[column] = isListed[column] = 0;
            }

            for (int k = 0, first = Columns; k < length; k++, count++)
            {
                listed[count] = first + rows[k];
                values[count] = -factors[k];
            }
        }

        (result.Count, Work) = (count, Work + work + count);
    }

    /// <summary>
    /// The Lagrangian bound of the multipliers, for the costs or for a zero objective. Multipliers of missing sides are
    /// first set to zero. The size is that of the terms summed, to judge rounding by.
    /// </summary>
    public double Bound(Span<double> multipliers, bool withCosts, out double size)
    {
        double bound = size = 0;
        double[] sums = _sums;
        Costs[..(withCosts ? Columns : 0)].CopyTo(sums);
        for (int i = 0; i < multipliers.Length; i++)
        {
            double multiplier = multipliers[i];
            if (multiplier == 0)
            {
                continue;
            }

            double side = (multiplier > 0 ? _upper : _lower)[Columns + i];
            if (double.IsInfinity(side))
            {
                multipliers[i] = 0;
                continue;
            }

            (bound, size) = (bound + (multiplier * side), size + (Math.Abs(multiplier) * (1 + Math.Abs(side))));
            ReadOnlySpan<int> columns = ByRow.IndicesOf(i);
            ReadOnlySpan<double> values = ByRow.ValuesOf(i);
            for (int k = 0; k < columns.Length; k++)
            {
                sums[columns[k]] -= multiplier * values[k];
            }

            Work += columns.Length;
        }

        for (int j = 0; j < Columns; j++)
        {
            double cost = sums[j];
            if (cost != 0)
            {
                double end = cost > 0 ? _upper[j] : _lower[j];
                double term = double.IsInfinity(end) && Math.Abs(cost) <= Negligible ? 0 : cost * end;
                (bound, size, sums[j]) = (bound + term, size + Math.Abs(term), 0);
            }
        }

        Work += Variables;
        return bound;
    }

    /// <summary>Infeasible if some bounds cross, failed if some are not numbers, and otherwise null.</summary>
    public SimplexStatus? Screen()
    {
        ReadOnlySpan<double> lower = _lower.AsSpan(0, Variables), upper = _upper.AsSpan(0, Variables);
        int v = 0;
        while (v + 4 <= lower.Length
            && Vector256.GreaterThanOrEqualAll(Vector256.Create(upper[v..]) - Vector256.Create(lower[v..]), default))
        {
            v += 4;
        }

        for (; v < lower.Length; v++)
        {
            if (!(upper[v] - lower[v] >= 0))
            {
                return upper[v] < lower[v] ? SimplexStatus.Infeasible : SimplexStatus.Failed;
            }
        }

        return null;
    }
}
