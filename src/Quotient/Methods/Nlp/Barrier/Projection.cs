namespace Quotient.Methods.Nlp.Barrier;

/// <summary>
/// Removes what an interior point misses of the rows, by Newton steps of least norm. An unknown moves the less the nearer it is
/// to a bound, and an inequality is held from when it is first violated.
/// </summary>
internal sealed class Projection(ReducedProgram program, SymmetricSystem system, double[] scales)
{
    private const int MostSteps = 10;

    /// <summary>The share of its scale within which an unknown counts as at its bound.</summary>
    private const double Close = 1e-6;

    private readonly int _count = program.Count;
    private readonly double[] _sides = new double[scales.Length], _step = new double[scales.Length];
    private readonly bool[] _isHeld = [.. program.IsEquation];

    /// <summary>The graph's variables where the rows are missed least; null if that is too much.</summary>
    public double[]? From(double[] start, bool snaps)
    {
        double[] x = [.. start], best = start;
        for (int j = 0; j < _count && snaps; j++)
        {
            var (lower, upper) = program.Bounds[j];
            x[j] = x[j] - lower <= Close * scales[j] ? lower : upper - x[j] <= Close * scales[j] ? upper : x[j];
        }

        double least = double.PositiveInfinity;
        for (int step = 0, idle = 0; step < MostSteps && idle < 3 && program.Tape.MoveTo(x, program.Sums); step++)
        {
            double miss = Miss();
            (idle, best, least) = (miss < 0.5 * least ? 0 : idle + 1, miss < least ? [.. x] : best, Math.Min(miss, least));
            if (miss == 0 || !FindStep(x))
            {
                break;
            }

            for (int j = 0; j < _count; j++)
            {
                x[j] = Math.Clamp(x[j] + _step[j], program.Bounds[j].Lower, program.Bounds[j].Upper);
            }
        }

        return program.Tape.MoveTo(best, program.Sums) && IsNearRows(program.PoleDistance(best)) ? program.Variables(best) : null;
    }

    // A small miss is not enough: x² ≤ 0 is all but met at points where 1/x is defined. The rows must be much nearer than a pole.
    private bool IsNearRows(double poleDistance)
    {
        program.Tape.Differentiate(program.Sums);
        return program.IsEquation.Zip(program.Sums).All(row => (row.First ? Math.Abs(row.Second.Value) : row.Second.Value)
            <= 1e-11 * row.Second.Size + 1e-5 * poleDistance * Vectors.Largest(row.Second.Gradient));
    }

    // The largest beyond rounding, in the model's units, as the judge of points measures it.
    private double Miss()
    {
        double largest = 0;
        for (int i = 0; i < _isHeld.Length; i++)
        {
            var row = program.Sums[i];
            double miss = program.IsEquation[i] ? Math.Abs(row.Value) : row.Value;
            _isHeld[i] |= miss > 0;
            largest = Math.Max(largest, miss - 4e-16 * row.Size - 1e-18);
        }

        return largest;
    }

    private bool FindStep(double[] x)
    {
        program.Tape.Differentiate(program.Sums);
        var freedom = new double[_count];
        for (int j = 0; j < _count; j++)
        {
            var (lower, upper) = program.Bounds[j];
            freedom[j] = scales[j] * Math.Min(scales[j], Math.Min(x[j] - lower, upper - x[j]));
            Array.Clear(system.Values[j]);
            system.Values[j][^1] = freedom[j] > 0 ? 1 / freedom[j] : 1;
        }

        for (int i = 0; i < _isHeld.Length; i++)
        {
            var (row, values, norm) = (program.Sums[i], system.Values[_count + i], 0.0);
            for (int k = 0; k < row.Pattern.Length; k++)
            {
                values[k] = _isHeld[i] && freedom[row.Pattern[k]] > 0 ? row.Gradient[k] : 0;
                norm += values[k] * values[k] * freedom[row.Pattern[k]];
            }

            values[^1] = norm > 0 ? -1e-12 * norm : -1;
            _sides[_count + i] = norm > 0 && (program.IsEquation[i] || row.Value > 0) ? -row.Value : 0;
        }

        system.Factor();
        return double.IsFinite(system.Solve(_sides, scales, _step)) && Array.TrueForAll(_step, double.IsFinite);
    }
}
