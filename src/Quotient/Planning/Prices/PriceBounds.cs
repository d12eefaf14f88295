namespace Quotient.Planning.Prices;

/// <summary>
/// Bounds the profit on a box of prices, from utilities and never from weights that could overflow. With the probabilities q and
/// the margins m, a segment earns R = Σ q_j·m_j for each customer. With g_j = 1 − β(m_j − R), its derivatives are
/// ∂R/∂p_j = q_j·g_j and ∂²R/∂p_j∂p_k = β·q_j·q_k·(g_j + g_k) − [j = k]·β·q_j·(1 + g_j). One thread uses an instance.
/// </summary>
internal sealed class PriceBounds(IReadOnlyList<PricedProduct> products, IReadOnlyList<PriceSegment> segments)
{
    /// <summary>The Hessian costs the square of the products, and beyond so many no box gets small enough to use it.</summary>
    private const int MostCurved = 30;

    private const int NewtonSteps = 5, MostSteps = 60;

    /// <summary>Weights this far apart in utility give no derivatives.</summary>
    private const double Steep = 300;

    /// <summary>Covers what underflows.</summary>
    private const double Faded = 1e-200;

    private readonly int _count = products.Count;
    private readonly double[] _costs = [.. products.Select(product => product.Cost)];
    private readonly double[] _q = new double[products.Count], _trial = new double[products.Count];
    private readonly Interval[] _weights = new Interval[products.Count], _chances = new Interval[products.Count];
    private readonly Interval[] _factors = new Interval[products.Count];
    private readonly (double Share, double Beta, double[] Utilities)[] _segments =
        [.. segments.Where(s => s.Share > 0).Select(s => (s.Share, s.PriceSensitivity, s.Utilities.ToArray()))];

    /// <summary>The profit, and for each price the one where its derivative would vanish if q and R stayed as they are.</summary>
    public double Profit(double[] prices, double[] targets)
    {
        var (profit, pulls, holds) = (0.0, new double[_count], new double[_count]);
        foreach (var (share, beta, utilities) in _segments)
        {
            double earned = Earned(beta, utilities, prices).Value;
            profit += share * earned;
            for (int j = 0; j < _count; j++)
            {
                (pulls[j], holds[j]) = (pulls[j] + share * _q[j] * (1 + beta * earned), holds[j] + share * _q[j] * beta);
            }
        }

        for (int j = 0; j < _count; j++)
        {
            targets[j] = pulls[j] == 0 ? prices[j] : _costs[j] + pulls[j] / holds[j];
        }

        return profit;
    }

    /// <summary>The lesser of the sum of each segment's own maximum, and of Taylor's bound around a point of the box.</summary>
    public BoxBound On(Interval[] box, double[] centre)
    {
        bool isCurved = _count <= MostCurved;
        var (slopes, hessian) = (new Interval[_count], new Interval[isCurved ? _count * _count : 0]);
        var (peaks, stakes) = (new Interval[_count], new double[_count]);
        Array.Fill(peaks, new Interval(double.PositiveInfinity, double.NegativeInfinity));
        double value = 0, error = 0, apart = 0, noise = Rounding.OfSum(_segments.Length + _count + 8);
        foreach (var (share, beta, utilities) in _segments)
        {
            var (earned, doubt) = Earned(beta, utilities, centre);
            (value, error) = (value + share * earned, error + share * (doubt.Amount + noise * Math.Abs(earned)));
            for (int j = 0; j < _count; j++)
            {
                double margin = centre[j] - _costs[j], slope = share * _q[j] * (1 - beta * (margin - earned));
                double size = 1 + beta * (Math.Abs(centre[j]) + Math.Abs(_costs[j]) + Math.Abs(earned));
                double slack = _q[j] == 0 ? 0 : share * _q[j] * (size * (noise + doubt.Share) + beta * doubt.Amount);
                slopes[j] = (slopes[j].Lower + slope - slack, slopes[j].Upper + slope + slack);
            }

            Interval range = (-Extreme(beta, utilities, box, -1, -earned), Extreme(beta, utilities, box, 1, earned));
            apart += share * (range.Upper + noise * Math.Abs(range.Upper));
            isCurved &= Enclose(beta, utilities, box, range);
            for (int j = 0; j < _count; j++)
            {
                if (double.IsFinite(utilities[j]))
                {
                    var (low, high) = (Peak(beta, j, range.Lower, -1), Peak(beta, j, range.Upper, 1));
                    peaks[j] = (Math.Min(peaks[j].Lower, low), Math.Max(peaks[j].Upper, high));
                    stakes[j] += share * (_chances[j].Upper + Faded) * _factors[j].Magnitude * box[j].Width;
                }
            }

            for (int j = 0; j < _count && isCurved; j++)
            {
                AddRow(hessian, j, share * beta, noise);
            }
        }

        double taylor = isCurved ? value + error + Rise(box, centre, slopes, hessian, peaks, noise) : double.PositiveInfinity;
        return new BoxBound(value, double.MinNumber(apart, taylor), peaks, stakes);
    }

    /// <summary>
    /// The most that the profit rises from the centre. As 2|d_j·d_k| ≤ d_j²·r_k/r_j + d_k²·r_j/r_k for any radii r, it is at most
    /// a sum of parabolas in the steps d. A derivative that keeps its sign moves its price's peak out of the box.
    /// </summary>
    private double Rise(Interval[] box, double[] centre, Interval[] slopes, Interval[] hessian, Interval[] peaks, double noise)
    {
        double[] radii = [.. box.Select((range, j) => (1 + noise) * Math.Max(centre[j] - range.Lower, range.Upper - centre[j]))];
        double rise = 0;
        for (int j = 0; j < _count; j++)
        {
            if (radii[j] == 0)
            {
                continue;
            }

            var own = hessian[j * _count + j];
            double cross = Faded;
            for (int k = 0; k < _count; k++)
            {
                cross += k == j ? 0 : hessian[Math.Max(j, k) * _count + Math.Min(j, k)].Magnitude * radii[k];
            }

            double bend = own.Upper + cross / radii[j], reach = (1 + noise) * (cross + own.Magnitude * radii[j]);
            rise += Math.Max(
                Parabola(slopes[j].Upper, bend, box[j].Upper - centre[j]),
                Parabola(-slopes[j].Lower, bend, centre[j] - box[j].Lower))
                + 2 * noise * (slopes[j].Magnitude + reach) * radii[j];
            peaks[j] = slopes[j].Lower > reach ? (double.PositiveInfinity, double.PositiveInfinity)
                : slopes[j].Upper < -reach ? (double.NegativeInfinity, double.NegativeInfinity) : peaks[j];
        }

        return rise;

        static double Parabola(double slope, double bend, double most)
        {
            double step = bend < 0 ? Math.Clamp(slope / -bend, 0, most) : most;
            return Math.Max(0, step * (slope + bend * step / 2));
        }
    }

    /// <summary>Adds a segment's part of one row of the Hessian, up to the diagonal.</summary>
    private void AddRow(Interval[] hessian, int j, double scale, double noise)
    {
        var (q, g) = (_chances[j], _factors[j]);
        for (int k = 0; k <= j && q.Upper > 0; k++)
        {
            // On the diagonal the entry is β·q·((2q − 1)·g − 1).
            var (other, h) = (_chances[k], _factors[k]);
            var inner = k < j ? Times(other, (g.Lower + h.Lower, g.Upper + h.Upper))
                : (new Interval(2 * q.Lower - 1, 2 * q.Upper - 1) * g).Less(1);
            var (lower, upper) = Times(q, inner);
            double slack = 2 * noise * q.Upper * (k < j ? other.Upper : 1) * (1 + g.Magnitude + h.Magnitude);
            ref var entry = ref hessian[j * _count + k];
            entry = (entry.Lower + scale * (lower - slack), entry.Upper + scale * (upper + slack));
        }

        static Interval Times(Interval chance, Interval range) => (
            range.Lower * (range.Lower < 0 ? chance.Upper : chance.Lower),
            range.Upper * (range.Upper > 0 ? chance.Upper : chance.Lower));
    }

    /// <summary>Finds the ranges of q and g. False if the weights are too far apart for them to hold.</summary>
    private bool Enclose(double beta, double[] utilities, Interval[] box, Interval earned)
    {
        double top = 0, highest = 0, least = 0, most = 0;
        for (int j = 0; j < _count; j++)
        {
            var (u, (lower, upper)) = (utilities[j], box[j]);
            _weights[j] = double.IsFinite(u)
                ? (u - beta * upper - Blur(beta, u, upper), u - beta * lower + Blur(beta, u, lower)) : (u, u);
            (top, highest) = (Math.Max(top, _weights[j].Lower), Math.Max(highest, _weights[j].Upper));
        }

        for (int j = 0; j < _count; j++)
        {
            _weights[j] = (Math.Exp(_weights[j].Lower - top), Math.Exp(Math.Min(_weights[j].Upper - top, Steep)));

            // The weights before this one, which a subtraction from the total would lose.
            _chances[j] = (least, most);
            (least, most) = (least + _weights[j].Lower, most + _weights[j].Upper);
        }

        (least, most) = (Math.Exp(-top), Math.Exp(-top));
        double noise = Rounding.OfSum(_count) + Rounding.Step * top;
        for (int j = _count - 1; j >= 0; j--)
        {
            var ((low, high), before) = (_weights[j], _chances[j]);
            _chances[j] = (
                (1 - noise) * low / (low + before.Upper + most),
                (1 + noise) * high / (high + before.Lower + least) + (double.IsFinite(utilities[j]) ? Faded : 0));
            (least, most) = (least + low, most + high);
            double slack = Rounding.Step * (1 + beta * (box[j].Magnitude + Math.Abs(_costs[j]) + earned.Magnitude));
            _factors[j] = (
                1 - beta * (box[j].Upper - _costs[j] - earned.Lower) - slack,
                1 - beta * (box[j].Lower - _costs[j] - earned.Upper) + slack);
        }

        return highest - top < Steep;
    }

    /// <summary>
    /// A bound on sign·R, from a value that it reaches. R exceeds θ only if Σ (m_j − θ)·w_j exceeds θ, and each term of that sum
    /// has one peak. Dinkelbach's steps on θ are short where weights are huge, so bisection takes over.
    /// </summary>
    private double Extreme(double beta, double[] utilities, Interval[] box, int sign, double reached)
    {
        double bound = 0, level = reached;
        for (int j = 0; j < _count; j++)
        {
            double margin = sign > 0 ? box[j].Upper - _costs[j] : _costs[j] - box[j].Lower;
            bound = double.IsFinite(utilities[j]) ? Math.Max(bound, margin * (1 + Rounding.Step)) : bound;
        }

        for (var (step, start, lead) = (0, reached, 0.0); step < MostSteps && bound - reached > 2 * lead; step++)
        {
            for (int j = 0; j < _count; j++)
            {
                var ((lower, upper), even) = (box[j], _costs[j] + sign * level);
                _trial[j] = sign > 0 ? Math.Clamp(even + 1 / beta, lower, upper)
                    : lower <= even || lower - even <= (upper - even) * Math.Exp(-beta * (upper - lower)) ? lower : upper;
            }

            var (earned, doubt) = Earned(beta, utilities, _trial);
            bool holds = sign * earned + doubt.Amount <= level;
            (bound, reached) = holds ? (Math.Min(bound, level), Math.Max(reached, sign * earned))
                : (bound, Math.Max(reached, Math.Max(level, sign * earned)));
            lead = 1e-3 * Math.Min(reached - start, 1e-2 * Math.Abs(reached)) + 4 * doubt.Amount;
            level = step < NewtonSteps ? reached + lead : reached / 2 + bound / 2;
        }

        return bound;
    }

    /// <summary>The price where g vanishes if the segment earns so much, rounded to one side.</summary>
    private double Peak(double beta, int product, double earned, int side) => beta == 0 ? double.PositiveInfinity
        : _costs[product] + earned + 1 / beta + side * Rounding.Step * (Math.Abs(_costs[product]) + Math.Abs(earned) + 1 / beta);

    /// <summary>The error of a utility at a price.</summary>
    private static double Blur(double beta, double utility, double price) =>
        Rounding.Step * (1 + Math.Abs(utility) + beta * Math.Abs(price));

    /// <summary>R at a point, its error, and the relative error of the probabilities, which it leaves behind.</summary>
    private (double Value, (double Amount, double Share) Error) Earned(double beta, double[] utilities, double[] prices)
    {
        double top = 0;
        for (int j = 0; j < _count; j++)
        {
            top = Math.Max(top, _q[j] = utilities[j] - beta * prices[j]);
        }

        double total = top == 0 ? 1 : Math.Exp(-top), earned = 0, size = 0, blur = 0;
        for (int j = 0; j < _count; j++)
        {
            total += _q[j] = Math.Exp(_q[j] - top);
        }

        for (int j = 0; j < _count; j++)
        {
            _q[j] /= total;
            (earned, size) = (earned + _q[j] * (prices[j] - _costs[j]), size + _q[j] * Math.Abs(prices[j] - _costs[j]));
            blur = _q[j] > 0 ? Math.Max(blur, Blur(beta, utilities[j], prices[j])) : blur;
        }

        double share = 4 * blur + 2 * Rounding.OfSum(_count);
        return (earned, (share * size + Faded, share));
    }
}

/// <summary>What is known of a box of prices.</summary>
/// <param name="Value">The profit at its centre.</param>
/// <param name="Bound">No prices in it earn more.</param>
/// <param name="Peaks">By product, prices below which the profit rises throughout the box, and above which it falls.</param>
/// <param name="Stakes">By product, roughly how much its range moves the profit.</param>
internal sealed record BoxBound(double Value, double Bound, Interval[] Peaks, double[] Stakes);
