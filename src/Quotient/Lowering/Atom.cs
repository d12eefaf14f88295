namespace Quotient.Lowering;

/// <summary>A node of an expression graph: an operator on linear forms in earlier columns.</summary>
internal sealed record Atom(Operator Operator, LinearForm[] Arguments)
{
    /// <summary>That of a whole power, and otherwise zero.</summary>
    public int Exponent => Operator is PowerOperator power ? power.Exponent : 0;

    /// <summary>The value at a point that holds every earlier column; NaN where it is undefined.</summary>
    public double At(ReadOnlySpan<double> point)
    {
        double value = Operator.Value(Arguments[0].At(point), Arguments.Length > 1 ? Arguments[1].At(point) : 0);
        for (int k = 2; k < Arguments.Length; k++)
        {
            value = Operator.Value(value, Arguments[k].At(point));
        }

        return value;
    }

    /// <summary>Encloses the value and its derivatives, given those of every earlier column.</summary>
    public Jet Enclose(Jet[] columns)
    {
        // Curve searches spend their time here, and the delegates of Fold would add a half.
        var first = Jet.Of(Arguments[0], columns);
        var jet = Operator.Enclose(first, Arguments.Length > 1 ? Jet.Of(Arguments[1], columns) : first);
        for (int k = 2; k < Arguments.Length; k++)
        {
            jet = Operator.Enclose(jet, Jet.Of(Arguments[k], columns));
        }

        return jet;
    }

    /// <summary>Applies one of the operator's rules to what is known of each argument.</summary>
    public T Fold<T>(Func<T, T, T> rule, Func<int, T> argument)
    {
        var first = argument(0);
        var result = rule(first, Arguments.Length > 1 ? argument(1) : first);
        for (int k = 2; k < Arguments.Length; k++)
        {
            result = rule(result, argument(k));
        }

        return result;
    }

    public bool Equals(Atom? other) =>
        other is not null && Operator == other.Operator && Enumerable.SequenceEqual(Arguments, other.Arguments);

    public override int GetHashCode() =>
        (Operator.GetHashCode() * 31 + Arguments[0].GetHashCode()) * 1_000_003 + Arguments[^1].GetHashCode();
}
