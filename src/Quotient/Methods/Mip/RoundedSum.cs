namespace Quotient.Methods.Mip;

/// <summary>A sparse linear form under construction, with a bound on the rounding error of each of its numbers.</summary>
internal sealed class RoundedSum(int size)
{
    private const double LastDigit = 2.3e-16;

    private readonly double[] _values = new double[size];
    private readonly double[] _errors = new double[size];
    private readonly int[] _used = new int[size];
    private int _count;

    public int Size => size;

    /// <summary>The variables that have been added to, also those that have cancelled.</summary>
    public ReadOnlySpan<int> Variables => _used.AsSpan(0, _count);

    public double Constant { get; private set; }

    public double ConstantError { get; private set; }

    public double this[int variable] => _values[variable];

    public double Error(int variable) => _errors[variable];

    /// <summary>Adds a coefficient that was rounded once, and may be off by some more.</summary>
    public void Add(int variable, double value, double error = 0)
    {
        if (_errors[variable] == 0)
        {
            _used[_count++] = variable;
        }

        _errors[variable] += ErrorOf(_values[variable] += value, value, error);
    }

    /// <inheritdoc cref="Add(int, double, double)"/>
    public void AddConstant(double value, double error = 0) => ConstantError += ErrorOf(Constant += value, value, error);

    public void Add(LinearForm form, double factor)
    {
        var (columns, values) = (form.Columns, form.Values);
        for (int k = 0; k < columns.Length; k++)
        {
            Add(columns[k], factor * values[k]);
        }

        AddConstant(factor * form.Constant);
    }

    /// <inheritdoc cref="Add(int, double, double)"/>
    public void Add(Literal literal, double value, double error = 0)
    {
        Add(literal.Column, literal.IsOne ? value : -value, error);
        if (!literal.IsOne)
        {
            AddConstant(value, error);
        }
    }

    public void Clear()
    {
        foreach (int variable in Variables)
        {
            (_values[variable], _errors[variable]) = (0, 0);
        }

        (_count, Constant, ConstantError) = (0, 0, 0);
    }

    /// <summary>Twice what rounding can do, which also covers the rounding of the errors. It is never zero.</summary>
    private static double ErrorOf(double sum, double term, double error) =>
        LastDigit * (Math.Abs(sum) + Math.Abs(term)) + 1.001 * error + 1e-150;
}
