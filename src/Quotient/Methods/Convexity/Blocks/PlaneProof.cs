namespace Quotient.Methods.Convexity.Blocks;

/// <summary>
/// Proves F(x) − slopes·x ≤ level on some boxes, or finds that it is false, by splitting them. The bound on a box is Taylor's at
/// its centre, with the Hessian's ranges made diagonal by |dᵢdⱼ| ≤ (dᵢ² + dⱼ²)/2. Terms that cancel in F cancel in it up to third
/// order, where their own envelopes would each leave an error of second order.
/// </summary>
internal sealed class PlaneProof
{
    /// <summary>The proof is given up at this many open boxes.</summary>
    private const int MostOpen = 200_000;

    private readonly SmallFunction _function;
    private readonly double[] _slopes;
    private readonly double _level;
    private readonly PriorityQueue<Interval[], double> _open = new();
    private readonly Interval[] _centre, _gradient;
    private readonly double[] _radii;

    public PlaneProof(SmallFunction function, double[] slopes, double level, IEnumerable<Interval[]> boxes)
    {
        (_function, _slopes, _level) = (function, slopes, level);
        (_centre, _gradient, _radii) = (new Interval[slopes.Length], new Interval[slopes.Length], new double[slopes.Length]);
        _open.EnqueueRange(boxes, double.NegativeInfinity);
    }

    public bool HasFailed { get; private set; }

    public bool IsProved => !HasFailed && _open.Count == 0;

    /// <summary>Goes on for about this many multiplications, and returns those that it took.</summary>
    public long Run(long budget)
    {
        long work = 0;
        for (; work < budget && !HasFailed && _open.TryDequeue(out var box, out _); work += 2 * _function.Work)
        {
            CancellationScope.Pass();
            var (value, most, side) = Bound(box);
            if (most <= _level)
            {
                continue;
            }

            var (lower, upper) = box[side];
            double place = lower > 0 && upper > 4 * lower ? Math.Sqrt(lower) * Math.Sqrt(upper) : lower / 2 + upper / 2;
            HasFailed = !(value <= _level) || !(place > lower && place < upper) || _open.Count > MostOpen;

            // High values come first, since one above the level ends the work.
            Interval[] other = [.. box];
            (box[side], other[side]) = ((lower, place), (place, upper));
            _open.Enqueue(box, -value);
            _open.Enqueue(other, -value);
        }

        return work;
    }

    /// <summary>The most of g·u + h·u²/2 for u in [0, 1], with g ≥ 0.</summary>
    private static double Peak(double g, double h) =>
        (g + h >= 0 ? g + h / 2 : g * (g / -h) / 2) + 10 * Rounding.Step * (g + Math.Abs(h));

    /// <summary>The value at the centre, a bound on the box, and the side whose split would help most.</summary>
    private (double Value, double Most, int Side) Bound(Interval[] box)
    {
        int n = box.Length;
        for (int j = 0; j < n; j++)
        {
            double middle = Math.Clamp(box[j].Lower / 2 + box[j].Upper / 2, box[j].Lower, box[j].Upper);
            _centre[j] = (middle, middle);
            _radii[j] = Rounding.Up(Math.Max(middle - box[j].Lower, box[j].Upper - middle));
        }

        var expansion = _function.Expand(_centre, withHessian: false);
        double value = LessPlane(expansion[0], _centre), most = value, worst = -1;
        expansion[1..].CopyTo(_gradient);
        expansion = _function.Expand(box, withHessian: true);
        int side = 0;
        foreach (var range in expansion)
        {
            most = range.IsFinite ? most : double.PositiveInfinity;
        }

        for (int i = 0; i < n; i++)
        {
            if (_radii[i] == 0)
            {
                continue;
            }

            double across = 0, own = _radii[i] * _radii[i];
            for (int j = 0; j < n; j++)
            {
                across += j == i || _radii[j] == 0 ? 0
                    : expansion[SmallFunction.Entry(n, i, j)].Magnitude * _radii[i] * _radii[j];
            }

            var bend = expansion[SmallFunction.Entry(n, i, i)];
            double slope = Rounding.Up(_radii[i] * Jet.Sum(_gradient[i], (-_slopes[i], -_slopes[i])).Magnitude);
            double error = Rounding.OfSum(n) * (across + own * Math.Abs(bend.Upper));
            most = Rounding.Up(most + Peak(slope, own * bend.Upper + across + error));
            double share = across + own * bend.Magnitude;
            (worst, side) = share > worst ? (share, i) : (worst, side);
        }

        // Where a derivative is infinite, only the plain range can close a box, and that needs every side to be short.
        side = double.IsFinite(most) ? side : Array.IndexOf(_radii, _radii.Max());
        return (value, double.MinNumber(most, LessPlane(expansion[0], box)), side);
    }

    private double LessPlane(Interval value, Interval[] box)
    {
        for (int j = 0; j < box.Length; j++)
        {
            value = Jet.Sum(value, Jet.Scaled(-_slopes[j], box[j]));
        }

        return value.Upper;
    }
}
