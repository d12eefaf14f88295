using Quotient.Engine;

namespace Quotient.Methods.Convexity;

/// <summary>An atom of one argument t as the concave function G(t) = Sign·atom, on a range of t.</summary>
/// <param name="Function">The atom.</param>
/// <param name="Sign">1 if it is concave, and −1 if it is convex.</param>
/// <param name="Argument">t, over the graph's columns.</param>
/// <param name="Range">Where the curvature is known.</param>
/// <param name="Direction">1 if G rises, −1 if it falls, and otherwise 0.</param>
internal sealed record ConcaveCurve(ISmoothFunction Function, int Sign, LinearForm Argument, Interval Range, int Direction)
{
    public static ConcaveCurve? Of(NormalFormBuilder builder, int column)
    {
        var (graph, atom) = (builder.Graph, builder.Graph.AtomOf(column)!);
        if (builder.Locks.Terms.GetValueOrDefault(column) is { Arguments: [var argument], Directions: [int direction] } term)
        {
            int side = term.Side == Locks.Down ? 1 : -1;
            return new(term.Function, side, argument, graph.Range(argument), side * direction);
        }

        if (atom is not ({ Arguments.Length: 1 } or { Operator: RatioOperator, Arguments: [{ Length: 0 }, _] }))
        {
            return null;
        }

        int last = atom.Arguments.Length - 1;
        var b = graph.ArgumentRange(atom, last);
        var a = last == 0 ? b : new Interval(atom.Arguments[0].Constant, atom.Arguments[0].Constant);
        int sign = atom.Operator.CurvatureOn(a, b) switch { Curvature.Concave => 1, Curvature.Convex => -1, _ => 0 };
        return sign == 0 ? null
            : new(new OfAtom(atom), sign, atom.Arguments[last], b, sign * atom.Operator.Monotonicity(last, a, b));
    }

    /// <summary>Ranges that hold G and its slope; not finite where it has no tangent.</summary>
    public (Interval Value, Interval Slope) At(double t)
    {
        Span<Interval> slope = [default];
        var value = Function.Tangent([t], slope);
        return Sign > 0 ? (value, slope[0]) : (-value, -slope[0]);
    }

    private sealed class OfAtom(Atom atom) : ISmoothFunction
    {
        public Interval Tangent(ReadOnlySpan<double> at, Span<Interval> slopes)
        {
            var t = Jet.Variable((at[0], at[0]));
            var jet = atom.Operator.Enclose(atom.Arguments is [var top, _] ? Jet.Constant(top.Constant) : t, t);
            slopes[0] = jet.Slope;
            return jet.Value;
        }
    }
}
