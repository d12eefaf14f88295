namespace Quotient.Convex;

/// <summary>The bound-flipping ratio test of <see cref="RatioTest"/>, for a sparse row.</summary>
internal sealed unsafe class LongStep(SparseProgram program, BasicSolution solution)
{
    private const double ZeroPivot = 1e-10, HarrisTolerance = BasicSolution.DualTolerance / 2, PivotShare = 0.01;

    private Candidate[] _candidates = [];
    private double[] _ratios = [], _drops = [];
    private int[] _variables = [];
    private int _flips;

    /// <summary>The variables that change their bounds in the chosen step.</summary>
    public ReadOnlySpan<int> Flips => _variables.AsSpan(0, _flips);

    /// <summary>The entering variable, or −1 if the loaded row cannot be brought within its bounds.</summary>
    public int Choose(double excess)
    {
        double rate = Math.Abs(excess) - BasicSolution.PrimalTolerance;
        Span<Candidate> candidates = Gather(excess > 0 ? 1 : -1, rate);
        double critical = CriticalRatio(candidates, rate), limit = double.PositiveInfinity;
        if (critical == limit)
        {
            return -1;
        }

        foreach (ref var candidate in candidates)
        {
            limit = candidate.Ratio >= critical ? double.MinNative(limit, candidate.Limit) : limit;
        }

        var (best, pivot, largest) = (-1, 0.0, 0.0);
        foreach (ref var candidate in candidates)
        {
            if (candidate.Ratio <= limit)
            {
                largest = double.MaxNative(largest, candidate.Pivot);
                if (candidate.Ratio >= critical && candidate.Pivot > pivot)
                {
                    (best, pivot) = (candidate.Variable, candidate.Pivot);
                }
            }
        }

        // A shorter step is better than a pivot far smaller than one that was passed.
        double acceptable = PivotShare * Math.Min(1, largest);
        if (pivot < acceptable)
        {
            critical = -1;
            foreach (ref var candidate in candidates)
            {
                if (candidate.Pivot >= acceptable && candidate.Ratio > critical && candidate.Ratio <= limit)
                {
                    (best, critical) = (candidate.Variable, candidate.Ratio);
                }
            }
        }

        _flips = 0;
        foreach (ref var candidate in candidates)
        {
            _variables[_flips] = candidate.Variable;
            _flips += candidate.Ratio < critical ? 1 : 0;
        }

        return best;
    }

    // The variables that can help, up to the first that could mend the row alone.
    private Span<Candidate> Gather(double sign, double rate)
    {
        int length = solution.Row.Count, helpers = 0, count = 0;
        PackedVector.Grow(ref _candidates, length);
        PackedVector.Grow(ref _variables, length);
        double reach = double.PositiveInfinity;
        fixed (int* variables = solution.Row.Indices, helping = _variables)
        fixed (double* entries = solution.Row.Values, reduced = solution.ReducedCosts)
        fixed (double* lower = program.Lower, upper = program.Upper, directions = solution.Directions)
        {
            for (int k = 0; k < length; k++)
            {
                double direction = directions[variables[k]];
                helping[helpers] = k;
                helpers += (sign * entries[k] * direction > ZeroPivot) | (direction == BasicSolution.Either) ? 1 : 0;
            }

            for (int h = 0; h < helpers; h++)
            {
                int v = variables[helping[h]];
                double entry = sign * entries[helping[h]], pivot = Math.Abs(entry), room = -reduced[v] * Math.CopySign(1, entry);
                if (room <= reach * pivot && pivot > ZeroPivot)
                {
                    double ratio = room > 1e-14 ? room / pivot : 0;
                    double limit = double.MaxNative(ratio, (room + HarrisTolerance) / pivot);
                    double drop = directions[v] == BasicSolution.Either ? double.PositiveInfinity : pivot * (upper[v] - lower[v]);
                    _candidates[count++] = new Candidate(v, pivot, ratio, limit, drop);
                    reach = drop >= rate ? double.MinNative(reach, limit) : reach;
                }
            }
        }

        int kept = 0;
        foreach (ref var candidate in _candidates.AsSpan(0, count))
        {
            _candidates[kept] = candidate;
            kept += candidate.Ratio <= reach ? 1 : 0;
        }

        return _candidates.AsSpan(0, kept);
    }

    // The least ratio at which the drops reach the rate.
    private double CriticalRatio(ReadOnlySpan<Candidate> candidates, double rate)
    {
        PackedVector.Grow(ref _ratios, candidates.Length);
        PackedVector.Grow(ref _drops, candidates.Length);
        int count = 0;
        foreach (ref readonly var candidate in candidates)
        {
            (_ratios[count], _drops[count]) = (candidate.Ratio, candidate.Drop);
            count += candidate.Ratio > 0 ? 1 : 0;
            rate -= candidate.Ratio > 0 ? 0 : candidate.Drop;
        }

        if (rate <= 0)
        {
            return 0;
        }

        _ratios.AsSpan(0, count).Sort(_drops.AsSpan(0, count));
        for (int k = 0; k < count; k++)
        {
            if ((rate -= _drops[k]) <= 0)
            {
                return _ratios[k];
            }
        }

        return double.PositiveInfinity;
    }

    /// <summary>The limit is the ratio with Harris's tolerance. The drop is what a flip takes from the violation.</summary>
    private readonly record struct Candidate(int Variable, double Pivot, double Ratio, double Limit, double Drop);
}
