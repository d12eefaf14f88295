using Quotient.Engine;
using Quotient.Geometry;

namespace Quotient.Methods.AffineRatios;

/// <summary>
/// A ratio t ≤ N/D with D > 0, written as θ − G/D with the shortfall G = θD − N in a slot. For G ≥ 0, G/D is the convex function
/// V²/D of V = √G, and √G lies above its secant. The secant's error falls with the square of G's range, so one slot for each
/// ratio is all that must be narrowed and split.
/// </summary>
/// <param name="result">The column that is sign·t.</param>
/// <param name="sign">1 or −1.</param>
/// <param name="shift">θ.</param>
/// <param name="shortfall">The slot of a form that is at most G, and differs from it only by rounding.</param>
/// <param name="bottom">The slot of D.</param>
internal sealed class ShortfallHandler(int result, double sign, double shift, int shortfall, int bottom) : Handler
{
    /// <summary>Keeps the computed secant under the true one.</summary>
    private const double Shrink = 1 - 1e-14;

    public override int[] Watched => [result, shortfall, bottom];

    public override int[] Splittable { get; } = [shortfall];

    public override bool SplitsBeforeIntegers => true;

    /// <summary>A secant of the square root is furthest from it where the root is halfway.</summary>
    public override double SplitPlace(Interval range, double value) =>
        (Math.Clamp(value, range.Lower, range.Upper) + Math.Pow((Math.Sqrt(range.Lower) + Math.Sqrt(range.Upper)) / 2, 2)) / 2;

    /// <summary>
    /// The secant loses about (ΔG)²/16GD. As G moves along θa − b, that is least for θ = ρ + s with s = |ρa − b|/|a|, where ρ is
    /// the ratio's value and each variable counts by its width. The loss rises slowly beyond that, and steeply where G nears zero
    /// or needs a lift. So θ is the ratio's maximum on the box, held between ρ + 1.5s and ρ + 2.25s. Null if G would be constant,
    /// and so has no error to remove.
    /// </summary>
    /// <param name="ratio">The ratio (b0 + b·x)/(a0 + a·x).</param>
    /// <param name="box">The ranges of its columns.</param>
    /// <param name="center">A good point.</param>
    public static (double Shift, LinearForm Form)? Choose(AffineRatio ratio, Domain box, double[] center)
    {
        var (top, bottom) = (ratio.Numerator, ratio.Denominator);
        double value = top.At(center) / bottom.At(center);
        double spread = Norm(top.Plus(bottom, -value)) / Norm(bottom);
        if (Norm(bottom.Times(value + spread) - top) <= 1e-9 * Norm(top))
        {
            return null;
        }

        double highest = new RatioRange(top, bottom).On(box, box[ratio.DenominatorSlot], Interval.Whole).Upper;
        double shift = Math.Min(Math.Max(highest, value + 1.5 * spread), value + 2.25 * spread);
        var form = bottom.Times(shift) - top;
        var error = (Sizes(bottom).Times(Math.Abs(shift)) + Sizes(top)).Times(Rounding.Step);

        // |x| ≤ x + 2·max(0, −lower), so the error is bounded by a linear form.
        form = (form - error).Plus(-error.Terms.Sum(term => 2 * term.Coefficient * Math.Max(0, -box.Lower[term.Column])));
        return form.IsFinite && bottom.CanScale(shift) ? (shift, form) : null;

        double Norm(LinearForm sum) => Math.Sqrt(sum.Terms.Sum(term => Math.Pow(term.Coefficient * box.Width(term.Column), 2)));

        static LinearForm Sizes(LinearForm sum) =>
            new(sum.Columns, Array.ConvertAll(sum.Values, Math.Abs), Math.Abs(sum.Constant));
    }

    public override void Propagate(Domain domain)
    {
        double most = Rounding.Up(shift - (domain[shortfall] / domain[bottom]).Lower);
        domain.Cap(result, sign, most);
        double room = Rounding.Up(shift - (sign > 0 ? domain.Lower[result] : -domain.Upper[result]));
        domain.Restrict(shortfall, double.NaN, (new Interval(room, room) * domain[bottom]).Upper);
    }

    /// <summary>
    /// With a lift κ that makes G + κ ≥ 0, and V the secant of √(G + κ), the cut is t ≤ θ − 2τV + τ²D + κ·secant(1/D).
    /// </summary>
    public override void Separate(Separation separation)
    {
        var (point, range, denominator) = (separation.Point, separation.Domain[shortfall], separation.Domain[bottom]);
        var (low, slope, tangent, fall, bound) = Cut(separation.Domain, point);

        // A slope that has underflowed would leave out a term that a huge denominator makes large.
        bool isHeld = (tangent == 0 || double.IsNormal(tangent * tangent)) && (range.Lower >= 0 || double.IsNormal(fall));
        if (isHeld && sign * point[result] - bound > separation.Negligible)
        {
            separation.Add(result, sign);
            separation.Add(shortfall, 2 * tangent * slope);
            separation.Add(bottom, -tangent * tangent);
            separation.Add(bottom, fall);
            separation.AddConstant(-shift);
            separation.AddConstant(2 * tangent * low);
            separation.AddConstant(-2 * tangent * slope * range.Lower);
            separation.AddConstant(-fall * (denominator.Lower + denominator.Upper));
            separation.Commit("secant of a shortfall");
        }
    }

    /// <summary>Only the error of the root's secant counts. More tangents remove the rest, or else it is the lift's.</summary>
    public override void Suggest(BranchingCandidates candidates)
    {
        var point = candidates.Point;
        double tangent = Cut(candidates.Domain, point).Tangent;
        double lifted = point[shortfall] + Math.Max(0, -candidates.Domain.Lower[shortfall]);
        double secantError = lifted / point[bottom] - tangent * tangent * point[bottom];
        double value = Math.Max(shift - point[shortfall] / point[bottom], sign * point[result] - secantError);
        candidates.Add(candidates.Error(result, sign * value, sign > 0 ? Locks.Down : Locks.Up), shortfall);
    }

    /// <summary>V = Low + Slope·(G − its least value), τ, the secant's slope κ/LU, and the cut's value at the point.</summary>
    private (double Low, double Slope, double Tangent, double Fall, double Bound) Cut(Domain domain, double[] point)
    {
        var (range, denominator) = (domain[shortfall], domain[bottom]);
        double lift = Math.Max(0, -range.Lower), low = Math.Sqrt(range.Lower + lift), high = Math.Sqrt(range.Upper + lift);
        double slope = Shrink / (low + high), root = Math.Max(0, Shrink * low + slope * (point[shortfall] - range.Lower));
        double bottomValue = Math.Max(point[bottom], denominator.Lower), fall = lift / denominator.Lower / denominator.Upper;
        double bound = shift - root * root / bottomValue + fall * (denominator.Lower + denominator.Upper - bottomValue);
        return (Shrink * low, slope, root / bottomValue, fall, bound);
    }
}
