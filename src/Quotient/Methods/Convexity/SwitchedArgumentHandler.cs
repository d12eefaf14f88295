using Quotient.Engine;

namespace Quotient.Methods.Convexity;

/// <summary>
/// The perspective cut of Frangioni and Gentile, for an argument t that is its constant t₀ unless a binary z is 1. With a tangent
/// ℓ of the curve G, G(t) ≤ ℓ(t) − (ℓ(t₀) − G(t₀))·(1 − z). The best one touches at t₀ + (t − t₀)/z.
/// </summary>
internal sealed class SwitchedArgumentHandler(ConcaveCurve curve, int result, int input, int binary) : Handler
{
    private readonly double _off = curve.At(curve.Argument.Constant).Value.Upper;

    public override int[] Watched => [];

    public override void Separate(Separation separation)
    {
        var (point, range, rest) = (separation.Point, separation.Domain[input].Intersect(curve.Range), curve.Argument.Constant);
        if (point[binary] is < 1e-6 or > 1 - 1e-6 || !(range.IsFinite && range.Width > 0))
        {
            return;
        }

        double at = Math.Clamp(rest + (point[input] - rest) / point[binary], range.Lower, range.Upper);
        var (value, slope) = curve.At(at);

        // G(t) ≤ s·t + on where z = 1, and G(t₀) ≤ s·t₀ + off.
        double s = slope.Upper, on = Jet.Sum(value, -Jet.Scaled(s, (at, at))).Upper + 2 * slope.Width * range.Width;
        double off = Jet.Sum((_off, _off), -Jet.Scaled(s, (rest, rest))).Upper;
        if (double.IsFinite(on + off)
            && curve.Sign * point[result] - s * point[input] - off - (on - off) * point[binary] > 1e-6 * Math.Abs(on - off))
        {
            separation.Add(result, curve.Sign);
            separation.Add(input, -s);
            separation.Add(binary, -on);
            separation.Add(binary, off);
            separation.AddConstant(-off);
            separation.Commit("perspective cut");
        }
    }
}
