namespace Quotient.Convex;

/// <summary>Ranges that hold a function of one variable and its first two derivatives on an interval, despite rounding.</summary>
internal readonly record struct Jet(Interval Value, Interval Slope, Interval Curvature)
{
    public static Jet Constant(double value) => new((value, value), default, default);

    public static Jet Variable(Interval range) => new(range, (1, 1), default);

    /// <summary>That of a form, given those of its columns.</summary>
    public static Jet Of(LinearForm form, Jet[] columns)
    {
        var sum = Constant(form.Constant);
        for (int k = 0; k < form.Length; k++)
        {
            sum += form.Values[k] * columns[form.Columns[k]];
        }

        return sum;
    }

    public static Jet operator +(Jet left, Jet right) =>
        new(Sum(left.Value, right.Value), Sum(left.Slope, right.Slope), Sum(left.Curvature, right.Curvature));

    public static Jet operator *(double factor, Jet jet) =>
        new(Scaled(factor, jet.Value), Scaled(factor, jet.Slope), Scaled(factor, jet.Curvature));

    public static Jet operator *(Jet left, Jet right) => new(
        left.Value * right.Value,
        Sum(left.Slope * right.Value, left.Value * right.Slope),
        Sum(Sum(left.Curvature * right.Value, left.Value * right.Curvature), Scaled(2, left.Slope * right.Slope)));

    /// <summary>The error of one addition is a share of its result, so rounding outward covers cancellation too.</summary>
    public static Interval Sum(Interval left, Interval right) =>
        Interval.Outward(left.Lower + right.Lower, left.Upper + right.Upper);

    public static Interval Scaled(double factor, Interval range)
    {
        return factor == 0 ? default
            : factor > 0 ? Interval.Outward(Times(range.Lower), Times(range.Upper))
            : Interval.Outward(Times(range.Upper), Times(range.Lower));

        double Times(double end) => end == 0 ? factor * end : Rounding.NotZero(factor * end);
    }

    /// <summary>For an exponent of either sign. A negative one leaves out the base zero.</summary>
    public static Interval Raised(Interval range, int exponent) => exponent switch
    {
        0 => (1, 1),
        1 => range,
        2 when !range.Straddles => range * range,
        > 0 => range.Pow(exponent),
        _ => new Interval(1, 1) / Raised(range, -exponent),
    };

    /// <summary>For an exponent other than 0, by the chain rule.</summary>
    public Jet Pow(int exponent)
    {
        if (exponent == 1)
        {
            return this;
        }

        var value = Raised(Value, exponent);
        var first = exponent == -1 ? -Raised(value, 2) : Scaled(exponent, Raised(Value, exponent - 1));
        var second = exponent == -1 ? Scaled(-2, first * value)
            : Scaled(exponent * (exponent - 1.0), Raised(Value, exponent - 2));
        return Through(value, first, second);
    }

    /// <summary>f of this function, given the ranges of f and its two derivatives on <see cref="Value"/>.</summary>
    public Jet Through(Interval value, Interval first, Interval second) =>
        new(value, first * Slope, Sum(second * Raised(Slope, 2), first * Curvature));
}
