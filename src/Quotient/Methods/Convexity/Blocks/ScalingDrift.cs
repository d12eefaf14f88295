namespace Quotient.Methods.Convexity.Blocks;

/// <summary>
/// Reads a form as F(s·x) = s·F(x) + s·log(s)·e·x for s > 0. In x·log(x) − x·log(x + y) the terms' drifts e cancel. Typed digits
/// leave a little of them, so e is kept as ranges.
/// </summary>
internal sealed class ScalingDrift(ExpressionGraph graph)
{
    private readonly Dictionary<int, double> _degrees = [];

    /// <summary>The most of |e·x| on a box of some variables; infinity if the form does not scale in this way.</summary>
    public double Most(LinearForm form, int[] variables, Interval[] box)
    {
        var drift = new Interval[variables.Length];
        foreach (var (column, weight) in form.Terms.Where(term => Degree(term.Column) != 1))
        {
            var (factor, rate) = graph.AtomOf(column) switch
            {
                { Arguments: [{ Length: 0 }, var t] } atom when atom.Operator == PerspectiveOperator.OfLog => (t, (-1, -1)),
                { Operator: ProductOperator, Arguments: [var a, var b] } => graph.IsAffine(a) ? (a, Rate(b)) : (b, Rate(a)),
                _ => (form, Interval.Whole),
            };
            if (!rate.IsFinite || !graph.IsAffine(factor) || factor.Constant != 0)
            {
                return double.PositiveInfinity;
            }

            foreach (var (variable, coefficient) in factor.Terms)
            {
                ref var sum = ref drift[Array.IndexOf(variables, variable)];
                sum = Jet.Sum(sum, Jet.Scaled(weight, Jet.Scaled(coefficient, rate)));
            }
        }

        return form.Constant != 0 ? double.PositiveInfinity : drift.Zip(box, (e, x) => e * x).Aggregate(Jet.Sum).Magnitude;
    }

    /// <summary>The k with f(s·x) = f(x) + k·log(s); not finite if there is none.</summary>
    private Interval Rate(LinearForm form) => form.Terms.Aggregate(default(Interval), (sum, term) =>
        Degree(term.Column) == 0 ? sum
        : graph.AtomOf(term.Column) is { Operator: LogOperator, Arguments: [var inner] } && Degree(inner) is var degree
            && double.IsFinite(degree) ? Jet.Sum(sum, Jet.Scaled(term.Coefficient, (degree, degree))) : Interval.Whole);

    private double Degree(LinearForm form)
    {
        double degree = form.Length == 0 || form.Constant != 0 ? 0 : Degree(form.Columns[0]);
        return Array.TrueForAll(form.Columns, column => Degree(column) == degree) ? degree : double.NaN;
    }

    /// <summary>Real powers count as having none, since their degrees would be rounded.</summary>
    private double Degree(int column) =>
        graph.AtomOf(column) is not { } atom ? 1
        : _degrees.TryGetValue(column, out double degree) ? degree
        : _degrees[column] = atom.Operator is RealPowerOperator
            ? double.NaN : atom.Fold(atom.Operator.Degree, k => Degree(atom.Arguments[k]));
}
