using Quotient.Engine;

namespace Quotient.Methods.Convexity;

/// <summary>A row Least + Rate·u ≤ G(t), in which the variable u ≥ 0 is zero unless its switch is 1.</summary>
internal sealed record Load(int Variable, int Switch, double Rate, double Least);

/// <summary>
/// The hull of loads on one monotone curve, of which at most one is switched on. Turn t so that G rises, and let it be at least
/// T. A tangent G(t) ≤ s·t + b lets a load that is on need t − T ≥ (Least + Rate·u − b)/s − T. With the constant times the switch
/// that need is zero for all other loads, so the needs add up. The best tangent touches where G is Least + Rate·u/switch.
/// </summary>
internal sealed class SwitchedLoadHandler(ConcaveCurve curve, int input, Load[] loads) : Handler
{
    private const int NewtonSteps = 8;

    public override int[] Watched => [];

    public override void Separate(Separation separation)
    {
        var (point, range) = (separation.Point, separation.Domain[input].Intersect(curve.Range));
        range = curve.Direction > 0 ? range : -range;
        if (!double.IsFinite(range.Lower) || !(range.Width > 0)
            || !Array.Exists(loads, load => point[load.Switch] is > 1e-6 and < 1 - 1e-6))
        {
            return;
        }

        double t = Math.Clamp(curve.Direction * point[input], range.Lower, range.Upper), total = 0;
        Span<(double Rate, double Constant)> needs = new (double, double)[loads.Length];
        for (int k = 0; k < loads.Length; k++)
        {
            var (u, share) = (point[loads[k].Variable], point[loads[k].Switch]);
            var (rate, constant) = u > 0 && share > 1e-6 ? Need(loads[k], u / share, t, share, range) : default;
            if (rate * u + constant * share is > 0 and < double.PositiveInfinity and var need)
            {
                (needs[k], total) = ((rate, constant), total + need);
            }
        }

        if (total > (1 + 1e-5) * (t - range.Lower))
        {
            for (int k = 0; k < loads.Length; k++)
            {
                separation.Add(loads[k].Variable, needs[k].Rate);
                separation.Add(loads[k].Switch, needs[k].Constant);
            }

            separation.Add(input, -curve.Direction);
            separation.AddConstant(range.Lower);
            separation.Commit("perspective cut on loads");
        }
    }

    /// <summary>
    /// A load may be more than the curve ever gives. A tangent a few times as far out as t/share then cuts the point off, and is
    /// not too flat for the simplex method.
    /// </summary>
    private (double Rate, double Constant) Need(Load load, double u, double t, double share, Interval range)
    {
        double at = t, farthest = Math.Min(range.Upper, t + Math.Min(1e3, 4 / share) * (t - range.Lower + 1));
        var (value, slope) = Turned(at);
        for (int step = 0; step < NewtonSteps; step++)
        {
            double next = at + (load.Least + load.Rate * u - value.Upper) / slope.Upper;
            next = Math.Clamp(next, range.Lower + (at - range.Lower) / 4, Math.Max(farthest, at));
            if (!(Math.Abs(next - at) > 1e-4 * (at - range.Lower)))
            {
                break;
            }

            at = next;
            (value, slope) = Turned(at);
        }

        double s = slope.Upper, doubt = 2 * slope.Width * (at - range.Lower);
        var intercept = Jet.Sum(Jet.Sum(value, -Jet.Scaled(s, (at, at))), (0, doubt));
        var constant = Jet.Sum(Jet.Sum((load.Least, load.Least), -intercept) / (s, s), (-range.Lower, -range.Lower));
        return s > 0 && slope.IsFinite && intercept.IsFinite ? (Rounding.Down(load.Rate / s), constant.Lower) : default;
    }

    private (Interval Value, Interval Slope) Turned(double t) =>
        curve.At(curve.Direction * t) is var (value, slope) && curve.Direction > 0 ? (value, slope) : (value, -slope);
}
