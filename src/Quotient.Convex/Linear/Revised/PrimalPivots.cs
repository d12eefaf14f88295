using System.Runtime.CompilerServices;

namespace Quotient.Convex;

/// <summary>
/// The pivots of the primal simplex method, by Devex and Harris's ratio test. It perturbs the values when it stalls.
/// </summary>
internal sealed class PrimalPivots(SparseProgram program, BasicSolution solution)
{
    private const int StallLimit = 30;
    private const double ZeroPivot = 1e-9, HarrisTolerance = BasicSolution.PrimalTolerance / 2, LargestWeight = 1e8;

    private readonly Shortlist _gaining = new();
    private double[] _weights = [];
    private int _stalled;

    /// <summary>Lists the variables that promise a gain. False if there are none.</summary>
    public bool FindGains()
    {
        solution.ListGains(BasicSolution.DualTolerance, _gaining);
        return _gaining.Count > 0;
    }

    public void Begin()
    {
        PackedVector.Grow(ref _weights, program.Variables);
        _weights.AsSpan(0, program.Variables).Fill(1);
        _stalled = 0;
    }

    /// <summary>The nonbasic variable whose gain is steepest, or −1.</summary>
    public int ChooseEntering()
    {
        var (best, steepest) = (-1, 0.0);
        program.Work += 2 * _gaining.Count;
        foreach (int v in _gaining.Restart())
        {
            double gain = solution.Gain(v);
            bool isListed = gain > BasicSolution.DualTolerance;
            _gaining.Offer(v, isListed);
            if (isListed & (gain * gain > steepest * _weights[v]))
            {
                (best, steepest) = (v, gain * gain / _weights[v]);
            }
        }

        return best;
    }

    public PivotOutcome Pivot(int entering, Perturbation perturbation)
    {
        if (_stalled >= StallLimit)
        {
            Perturb(perturbation);
        }

        double sign = solution.ReducedCosts[entering] > 0 ? 1 : -1;
        double range = Room(entering, sign);
        solution.LoadColumn(entering);
        var (leaving, length) = ChooseLeaving(sign, range);
        if (double.IsInfinity(length))
        {
            return PivotOutcome.Ray;
        }

        if (leaving < 0)
        {
            solution.Move(solution.Column, sign * length);
            solution.Place(entering, sign > 0);
            return PivotOutcome.Made;
        }

        solution.LoadRow(leaving);
        double pivot = solution.Pivot(leaving, entering, out _);
        if (pivot == 0)
        {
            return PivotOutcome.Doubtful;
        }

        _stalled = length > 1e-12 ? 0 : _stalled + 1;
        solution.Move(solution.Column, sign * length);
        solution.Exchange(leaving, entering, pivot, sign * length, sign * pivot < 0);
        solution.Weights[entering] = 1;
        Update(leaving, _weights[entering] / (pivot * pivot));
        return PivotOutcome.Made;
    }

    // The distance to the bound in a direction. The other bound gives less, so there is no branch to mispredict.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Room(int variable, double direction)
    {
        double sign = Math.CopySign(1, direction), value = solution.Values[variable];
        double room = double.MaxNative(sign * (program.Upper[variable] - value), sign * (program.Lower[variable] - value));
        return double.MaxNative(room, 0);
    }

    // No variable leaves if the entering one reaches its other bound first.
    private (int Leaving, double Length) ChooseLeaving(double sign, double range)
    {
        var (variables, entries, count) = (solution.Column.Indices, solution.Column.Values, solution.Column.Count);
        double limit = range;
        for (int k = 0; k < count; k++)
        {
            double size = Math.Abs(entries[k]), room = Room(variables[k], -sign * entries[k]) + HarrisTolerance;
            if (room < limit * size && size > ZeroPivot)
            {
                limit = room / size;
            }
        }

        var (best, largest, length) = (-1, ZeroPivot, range);
        for (int k = 0; k < count && limit < range; k++)
        {
            double size = Math.Abs(entries[k]);
            if (size > largest && Room(variables[k], -sign * entries[k]) / size is var ratio && ratio <= limit)
            {
                (best, largest, length) = (variables[k], size, ratio);
            }
        }

        program.Work += 2 * count;
        return (best, length);
    }

    // Follows the pivot row: its variables' weights grow, and their reduced costs have changed.
    private void Update(int leaving, double weight)
    {
        var (variables, entries, weights) = (solution.Row.Indices, solution.Row.Values, _weights);
        for (int k = 0; k < solution.Row.Count; k++)
        {
            int v = variables[k];
            weights[v] = double.MaxNative(weights[v], entries[k] * entries[k] * weight);
            _gaining.Offer(v, solution.Gain(v) > BasicSolution.DualTolerance);
        }

        weights[leaving] = Math.Max(weight, 1);
        if (weight > LargestWeight)
        {
            weights.AsSpan(0, program.Variables).Fill(1);
        }
    }

    // Moves each basic variable that is close to a bound a random distance inside.
    private void Perturb(Perturbation perturbation)
    {
        Span<BasisStatus> statuses = solution.Statuses;
        for (int v = 0; v < statuses.Length; v++)
        {
            double lower = program.Lower[v], upper = program.Upper[v];
            if (statuses[v] == BasisStatus.Basic && perturbation.Next() is var margin && upper - lower > 4 * margin)
            {
                solution.Values[v] = Math.Clamp(solution.Values[v], lower + margin, upper - margin);
            }
        }

        _stalled = 0;
    }
}
