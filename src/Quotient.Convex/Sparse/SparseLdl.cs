namespace Quotient.Convex;

/// <summary>
/// The factors L·D·Lᵀ of a sparse symmetric matrix in its given order, computed row by row along the elimination tree.
/// </summary>
internal sealed class SparseLdl
{
    private readonly int[][] _pattern;
    private readonly int[] _parent;
    private readonly long[] _start;
    private readonly double[] _pivots;
    private int[] _rows = [];
    private double[] _values = [];
    private (double[], int[], int[], int[])? _scratch;

    /// <param name="pattern">For each row its columns, rising and ending in the diagonal.</param>
    public SparseLdl(int[][] pattern)
    {
        int n = pattern.Length;
        (_pattern, _parent, _start, _pivots) = (pattern, new int[n], new long[n + 1], new double[n]);
        var seen = new int[n];
        for (int k = 0; k < n; k++)
        {
            (_parent[k], seen[k]) = (-1, k);
            foreach (int first in pattern[k])
            {
                CancellationScope.Pass();
                for (int i = first; seen[i] != k; i = _parent[i])
                {
                    (_parent[i], seen[i]) = (_parent[i] < 0 ? k : _parent[i], k);
                    Work += _start[i + 1]++;
                }
            }
        }

        for (int k = 0; k < n; k++)
        {
            _start[k + 1] += _start[k];
        }
    }

    /// <summary>The multiplications of one factorization.</summary>
    public double Work { get; }

    /// <summary>Those of L.</summary>
    public long Entries => _start[^1];

    /// <summary>Their number in the last factorization; −1 if a pivot was lost.</summary>
    public int NegativePivots { get; private set; }

    /// <summary>A pivot that cancellation has robbed of its sign becomes infinite, which sets that unknown to zero.</summary>
    /// <param name="matrix">The values at the pattern's places.</param>
    /// <param name="isNegative">Which pivots should be negative; null if any may be.</param>
    public void Factor(double[][] matrix, bool[]? isNegative)
    {
        int n = _pivots.Length;
        if (_rows.Length == 0)
        {
            (_rows, _values) = (new int[_start[n]], new double[_start[n]]);
        }

        var (row, seen, stack, counts) = _scratch ??= (new double[n], new int[n], new int[n], new int[n]);
        Array.Clear(counts);
        NegativePivots = 0;
        for (int k = 0; k < n; k++)
        {
            int top = n;
            seen[k] = k;
            for (int place = 0; place < _pattern[k].Length; place++)
            {
                int i = _pattern[k][place], length = 0;
                for (row[i] = matrix[k][place]; seen[i] != k; i = _parent[i])
                {
                    (stack[length++], seen[i]) = (i, k);
                }

                while (length > 0)
                {
                    stack[--top] = stack[--length];
                }
            }

            CancellationScope.Pass(16L * (n - top));
            double pivot = row[k], size = Math.Abs(pivot);
            row[k] = 0;
            foreach (int i in stack.AsSpan(top))
            {
                double entry = row[i], factor = entry / _pivots[i];
                int start = (int)_start[i], count = counts[i]++;
                Subtract(row, _rows.AsSpan(start, count), _values.AsSpan(start, count), entry);
                (row[i], _rows[start + count], _values[start + count]) = (0, k, factor);
                (pivot, size) = (pivot - factor * entry, Math.Max(size, Math.Abs(factor * entry)));
            }

            bool isSound = (isNegative?[k] ?? pivot < 0 ? -pivot : pivot) > 1e-15 * size;
            _pivots[k] = isSound ? pivot : double.PositiveInfinity;
            NegativePivots = !isSound || NegativePivots < 0 ? -1 : NegativePivots + (pivot < 0 ? 1 : 0);
        }
    }

    /// <summary>Replaces a right-hand side by the solution.</summary>
    public void Solve(double[] vector)
    {
        for (int k = 0; k < vector.Length; k++)
        {
            var column = (int)_start[k]..(int)_start[k + 1];
            Subtract(vector, _rows.AsSpan(column), _values.AsSpan(column), vector[k]);
        }

        for (int k = vector.Length - 1; k >= 0; k--)
        {
            double value = vector[k] / _pivots[k];
            for (long place = _start[k]; place < _start[k + 1]; place++)
            {
                value -= _values[place] * vector[_rows[place]];
            }

            vector[k] = value;
        }
    }

    private static void Subtract(double[] target, ReadOnlySpan<int> places, ReadOnlySpan<double> values, double factor)
    {
        for (int k = 0; k < places.Length; k++)
        {
            target[places[k]] -= factor * values[k];
        }
    }
}
