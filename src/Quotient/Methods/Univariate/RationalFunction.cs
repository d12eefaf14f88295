namespace Quotient.Methods.Univariate;

/// <summary>
/// Encloses the objective of an expression graph with one variable, whose atoms are products, powers and ratios. It follows the
/// atoms as they are written, since multiplying them out would lose digits.
/// </summary>
internal sealed class RationalFunction(ExpressionGraph graph)
{
    private readonly Jet[] _jets = new Jet[graph.Columns];
    private readonly Growth[] _growths = new Growth[graph.Columns];

    /// <summary>The derivatives are infinite if the piece is, or if a denominator may be zero on it.</summary>
    public Jet On(Interval piece)
    {
        _jets[0] = Jet.Variable(piece);
        for (int column = 1; column < _jets.Length; column++)
        {
            _jets[column] = graph.AtomOf(column)!.Enclose(_jets);
        }

        var jet = Jet.Of(graph.Objective, _jets);
        if (piece.IsFinite && !graph.Denominators.Exists(form => Jet.Of(form, _jets).Value.HasZero))
        {
            return jet;
        }

        bool isOneSided = !piece.Straddles && piece.Width > 0 && piece.IsFinite == piece.HasZero;
        return new Jet(isOneSided ? jet.Value.Intersect(Asymptote(piece)) : jet.Value, Interval.Whole, Interval.Whole);
    }

    /// <summary>
    /// On a piece that runs to infinity or to zero, plain intervals give ∞ − ∞. With s = |x| or 1/|x|, whichever grows, each
    /// column is a power of s times a bounded factor, and in a sum the highest power is taken out.
    /// </summary>
    private Interval Asymptote(Interval piece)
    {
        double sign = piece.Upper > 0 ? 1 : -1;
        int degree = piece.IsFinite ? -1 : 1;
        var scale = Jet.Raised(sign > 0 ? piece : -piece, degree);
        _growths[0] = new Growth(degree, (sign, sign));
        for (int column = 1; column < _growths.Length; column++)
        {
            var atom = graph.AtomOf(column)!;
            var (first, last) = (GrowthOf(atom.Arguments[0], scale), GrowthOf(atom.Arguments[^1], scale));
            _growths[column] = atom.Operator switch
            {
                PowerOperator => new Growth(first.Degree * atom.Exponent, first.Factor.Pow(atom.Exponent)),
                ProductOperator => new Growth(first.Degree + last.Degree, first.Factor * last.Factor),
                RatioOperator => new Growth(first.Degree - last.Degree, first.Factor / last.Factor),
                _ => new Growth(0, Interval.Whole),
            };
            if (Math.Abs(_growths[column].Degree) > 1 << 20)
            {
                return Interval.Whole;
            }
        }

        var total = GrowthOf(graph.Objective, scale);
        return total.Factor * Jet.Raised(scale, (int)total.Degree);
    }

    private Growth GrowthOf(LinearForm form, Interval scale)
    {
        long degree = form.Columns.Select(column => _growths[column].Degree).DefaultIfEmpty().Max();
        degree = form.Constant == 0 ? degree : Math.Max(degree, 0);
        var factor = Jet.Scaled(form.Constant, Jet.Raised(scale, (int)-degree));
        for (int k = 0; k < form.Length; k++)
        {
            var term = _growths[form.Columns[k]];
            factor = Jet.Sum(factor, Jet.Scaled(form.Values[k], term.Factor * Jet.Raised(scale, (int)(term.Degree - degree))));
        }

        return new Growth(degree, factor);
    }

    private readonly record struct Growth(long Degree, Interval Factor);
}
