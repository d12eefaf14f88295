namespace Quotient.Convex;

/// <summary>
/// Sparse symmetric equations whose pattern stays while their values change. The order and the elimination tree are found once.
/// There is no pivoting, so the caller keeps the diagonal from zero, and iterative refinement wins back the digits.
/// </summary>
internal sealed class SymmetricSystem
{
    private const int MostRefinements = 4;

    private readonly int[][] _pattern;
    private readonly int[] _order;
    private readonly (int Row, int Place)[][] _sources;
    private readonly double[][] _ordered;
    private readonly double[] _permuted, _residual, _next;
    private readonly SparseLdl _factors;
    private readonly long _entries;

    /// <param name="pattern">For each row its columns, rising and ending in the diagonal.</param>
    public SymmetricSystem(int[][] pattern)
    {
        int n = pattern.Length;
        (_pattern, _order) = (pattern, MinimumDegree.Order(pattern, out long work));
        var (rank, counts) = (new int[n], new int[n]);
        for (int k = 0; k < n; k++)
        {
            rank[_order[k]] = k;
        }

        for (int i = 0; i < n; i++)
        {
            foreach (int j in pattern[i])
            {
                counts[Math.Max(rank[i], rank[j])]++;
            }
        }

        int[][] columns = Array.ConvertAll(counts, count => new int[count]);
        _sources = Array.ConvertAll(counts, count => new (int, int)[count]);
        for (int i = 0; i < n; i++)
        {
            for (int place = 0; place < pattern[i].Length; place++, _entries++)
            {
                int other = rank[pattern[i][place]], row = Math.Max(rank[i], other), at = --counts[row];
                (columns[row][at], _sources[row][at]) = (Math.Min(rank[i], other), (i, place));
            }
        }

        for (int k = 0; k < n; k++)
        {
            Array.Sort(columns[k], _sources[k]);
        }

        Values = Array.ConvertAll(pattern, row => new double[row.Length]);
        (_ordered, _factors) = (Array.ConvertAll(columns, row => new double[row.Length]), new SparseLdl(columns));
        (_permuted, _residual, _next) = (new double[n], new double[n], new double[n]);
        Work = work + 20 * _entries + _factors.Entries;
    }

    public int[][] Pattern => _pattern;

    /// <summary>At the pattern's places.</summary>
    public double[][] Values { get; }

    /// <summary>Roughly, the multiplications so far.</summary>
    public long Work { get; private set; }

    /// <summary>Those of one factorization.</summary>
    public long FactorWork => (long)_factors.Work + 8 * _factors.Entries + 2 * _entries + 10 * _order.Length;

    /// <summary>Returns the number of negative eigenvalues, or −1 if a pivot is lost to cancellation.</summary>
    public int Factor()
    {
        for (int k = 0; k < _ordered.Length; k++)
        {
            var (row, sources) = (_ordered[k], _sources[k]);
            for (int at = 0; at < row.Length; at++)
            {
                row[at] = Values[sources[at].Row][sources[at].Place];
            }
        }

        Work += FactorWork;
        _factors.Factor(_ordered, isNegative: null);
        return _factors.NegativePivots;
    }

    /// <summary>Returns the largest weighted residual, as a share of the largest weighted side.</summary>
    public double Solve(double[] sides, double[] weights, double[] solution)
    {
        Array.Clear(solution);
        sides.CopyTo(_residual, 0);
        double size = Size(weights), error = size;
        for (int round = 0; round <= MostRefinements && error > 1e-10 * size; round++)
        {
            for (int k = 0; k < _order.Length; k++)
            {
                _permuted[k] = _residual[_order[k]];
            }

            _factors.Solve(_permuted);
            for (int k = 0; k < _order.Length; k++)
            {
                _next[_order[k]] = solution[_order[k]] + _permuted[k];
            }

            Work += 2 * (_factors.Entries + _entries) + 12 * _order.Length;
            FindResidual(sides);
            double before = error, after = Size(weights);
            if (round == 0 || after < before)
            {
                _next.CopyTo(solution, 0);
                error = after;
            }

            if (round > 0 && !(after < 0.5 * before))
            {
                break;
            }
        }

        return size == 0 ? 0 : error / size;
    }

    private void FindResidual(double[] sides)
    {
        for (int i = 0; i < _pattern.Length; i++)
        {
            var (columns, values, own) = (_pattern[i], Values[i], _next[i]);
            double rest = sides[i] - values[^1] * own;
            for (int k = 0; k < columns.Length - 1; k++)
            {
                rest -= values[k] * _next[columns[k]];
                _residual[columns[k]] -= values[k] * own;
            }

            _residual[i] = rest;
        }
    }

    private double Size(double[] weights)
    {
        double size = 0;
        for (int i = 0; i < _residual.Length; i++)
        {
            size = Math.Max(size, Math.Abs(weights[i] * _residual[i]));
        }

        return size;
    }
}
