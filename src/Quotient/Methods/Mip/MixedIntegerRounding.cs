using Quotient.Engine;

namespace Quotient.Methods.Mip;

/// <summary>
/// Marchand and Wolsey's complemented mixed-integer rounding. Measured from their bounds, the variables of an inequality give
/// Σ gⱼ·tⱼ + Σ hₖ·yₖ ≤ β with whole t ≥ 0, real y ≥ 0 and h &lt; 0. With f the fractional part of β, it implies
/// Σ G(gⱼ)·tⱼ + Σ hₖ·yₖ ≤ (1 − f)·⌊β⌋, where G(g) = (1 − f)·⌊g⌋ + max(0, g − ⌊g⌋ − f). The factor to scale it by, and the bound
/// to measure each integer from, are searched for. G rises, so it is safe to round each g down and β up.
/// </summary>
internal sealed class MixedIntegerRounding(SlackForm form, Separation separation)
{
    private const double Near = 1e-6, LeastFraction = 0.01, LeastEfficacy = 1e-4, WidestRatio = 1e7;

    private const int MostDivisors = 8, MostFlips = 12;

    private readonly RoundedSum _whole = new(form.Count), _cut = new(form.Slots);
    private readonly Term[] _integers = new Term[form.Count], _reals = new Term[form.Count];
    private readonly List<double> _divisors = [];
    private int _integerCount, _realCount;
    private double _side, _realValue, _realSquares;

    /// <summary>Roughly, the multiplications so far.</summary>
    public long Work { get; private set; }

    private Span<Term> Integers => _integers.AsSpan(0, _integerCount);

    /// <summary>Looks for a violated cut from sign·sum ≤ 0.</summary>
    public bool Separate(RoundedSum sum, double sign, string source)
    {
        Work += 20 * sum.Variables.Length;
        CancellationScope.Pass(sum.Variables.Length);
        return SubstituteReals(sum, sign) && SubstituteIntegers() && Search() is > 0 and var factor
            && Build(factor) && Commit(source);
    }

    private static double Rounded(double g, double fraction) =>
        (1 - fraction) * Math.Floor(g) + double.MaxNative(0, g - Math.Floor(g) - fraction);

    private bool SubstituteReals(RoundedSum sum, double sign)
    {
        _whole.Clear();
        _whole.AddConstant(sign * sum.Constant, sum.ConstantError);
        (_realCount, _realValue, _realSquares) = (0, 0, 0);
        foreach (int j in sum.Variables)
        {
            var (value, error, isFixed) = (sign * sum[j], sum.Error(j), form.Lower[j] == form.Upper[j]);
            if (form.IsInteger[j] && !isFixed)
            {
                _whole.Add(j, value, error);
                continue;
            }

            var from = isFixed ? form.Simple(j, false) : Choose(j, value, mayVary: Math.Abs(value) > 1e3 * error);
            if (!double.IsFinite(from.Bound))
            {
                return false;
            }

            _whole.AddConstant(value * from.Bound, error * Math.Abs(from.Bound));
            if (from.Gain > 0)
            {
                _whole.Add(from.Literal, value * from.Sign * from.Gain, error * from.Gain);
            }

            if (!isFixed && Rounding.Down(value * from.Sign - error) is < 0 and var weight)
            {
                _reals[_realCount++] = new Term(j, weight, from);
                _realValue += weight * from.Distance;
                _realSquares += weight * weight * form.Norms[j] * form.Norms[j];
            }
        }

        return true;
    }

    /// <summary>The nearest bound. Of two as near, the one that lets the variable drop out.</summary>
    private Substitution Choose(int j, double value, bool mayVary)
    {
        var (lower, upper) =
            mayVary ? (form.Nearest(j, false), form.Nearest(j, true)) : (form.Simple(j, false), form.Simple(j, true));
        bool isUpper = Math.Abs(upper.Distance - lower.Distance) > Near ? upper.Distance < lower.Distance : value < 0;
        var simple = form.Simple(j, isUpper);
        return value < 0 != isUpper && simple.Distance <= (isUpper ? upper : lower).Distance + Near ? simple
            : isUpper ? upper : lower;
    }

    private bool SubstituteIntegers()
    {
        (_integerCount, _side) = (0, -_whole.Constant);
        _divisors.Clear();
        foreach (int j in _whole.Variables)
        {
            var from = form.Simple(j, form.Upper[j] - form.Point[j] < form.Point[j] - form.Lower[j]);
            if (!double.IsFinite(from.Bound))
            {
                return false;
            }

            _integers[_integerCount++] = new Term(j, from.Sign * _whole[j], from);
            _side -= _whole[j] * from.Bound;
        }

        foreach (ref var term in Integers)
        {
            double size = Math.Abs(term.Weight);
            if (term.From.Distance > Near && size > 1e-7 * Math.Abs(_side) + 1e3 * _whole.Error(term.Variable)
                && _divisors.Count < MostDivisors && IsNew(size))
            {
                _divisors.Add(size);
            }
        }

        return _divisors.Count > 0;
    }

    private bool IsNew(double divisor)
    {
        foreach (double other in _divisors)
        {
            if (Math.Abs(other - divisor) < 1e-6 * divisor)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The factor that gives the deepest cut, with the integers flipped to suit it; zero if there is no cut.</summary>
    private double Search()
    {
        double best = LeastEfficacy, factor = 0;
        foreach (double divisor in _divisors)
        {
            Try(1 / divisor);
        }

        _divisors.Sort();
        Try(0.9 / _divisors[^1]);
        if (factor == 0)
        {
            return 0;
        }

        for (var (first, times) = (factor, 2); times <= 8; times *= 2)
        {
            Try(first * times);
        }

        for (int k = 0, flips = 0; k < _integerCount && flips < MostFlips; k++)
        {
            var (term, side) = (_integers[k], _side);
            if (term.From.Distance > Near && form.Simple(term.Variable, term.From.Sign > 0) is var other
                && double.IsFinite(other.Bound))
            {
                _integers[k] = new Term(term.Variable, -term.Weight, other);
                _side -= term.Weight * Math.Abs(other.Bound - term.From.Bound);
                (_integers[k], _side) = Try(factor) ? (_integers[k], _side) : (term, side);
                flips++;
            }
        }

        return factor;

        bool Try(double candidate)
        {
            double efficacy = Efficacy(candidate);
            bool isBetter = efficacy > best * (1 + Near);
            (best, factor) = isBetter ? (efficacy, candidate) : (best, factor);
            return isBetter;
        }
    }

    /// <summary>The violation over the norm. A term that only lifts the cut does not count against it.</summary>
    private double Efficacy(double factor)
    {
        double side = factor * _side, fraction = side - Math.Floor(side);
        if (fraction is < LeastFraction or > 1 - LeastFraction)
        {
            return 0;
        }

        Work += 5 * _integerCount;
        double violation = factor * _realValue - (1 - fraction) * Math.Floor(side), squares = factor * factor * _realSquares;
        foreach (ref var term in Integers)
        {
            double weight = Rounded(factor * term.Weight, fraction), length = weight * form.Norms[term.Variable];
            violation += weight * term.From.Distance;
            squares += weight > 0 && term.From.Distance <= Near ? 0 : length * length;
        }

        return violation / Math.Sqrt(squares);
    }

    /// <summary>Rounds safely, and goes back to the columns.</summary>
    private bool Build(double factor)
    {
        foreach (ref var term in Integers)
        {
            _whole.AddConstant(_whole[term.Variable] * term.From.Bound, _whole.Error(term.Variable) * Math.Abs(term.From.Bound));
        }

        double side = Rounding.Up(factor * (_whole.ConstantError - _whole.Constant));
        _cut.Clear();

        // A step of 1e-9 makes the fractional part exact, also of a side just below zero.
        side = Math.ScaleB(Math.Ceiling(Math.ScaleB(side, 30)), -30);
        double fraction = side - Math.Floor(side);
        _cut.AddConstant(-(1 - fraction) * Math.Floor(side));
        foreach (ref var term in Integers)
        {
            double g = Rounding.Down(factor * (term.Weight - _whole.Error(term.Variable))), weight = Rounded(g, fraction);
            AddToCut(term, g >= 0 && g <= fraction ? 0 : weight - Rounding.Step * (1 + Math.Abs(g)));
        }

        foreach (ref var term in _reals.AsSpan(0, _realCount))
        {
            AddToCut(term, Rounding.Down(factor * term.Weight));
        }

        return Math.Abs(side) < 1e6;
    }

    private void AddToCut(in Term term, double weight)
    {
        if (weight == 0)
        {
            return;
        }

        var from = term.From;
        if (term.Variable < form.Slots)
        {
            _cut.Add(term.Variable, weight * from.Sign);
        }
        else
        {
            _cut.Add(form.Rows[term.Variable - form.Slots].Form, weight * from.Sign);
            Work += 5 * form.Rows[term.Variable - form.Slots].Form.Length;
        }

        _cut.AddConstant(-weight * from.Sign * from.Bound);
        if (from.Gain > 0)
        {
            _cut.Add(from.Literal, -weight * from.Gain);
        }
    }

    /// <summary>Drops the terms that hardly matter, refuses a dense or badly scaled cut, and charges the errors.</summary>
    private bool Commit(string source)
    {
        double violation = _cut.Constant, largest = 0, smallest = double.PositiveInfinity;
        foreach (int j in _cut.Variables)
        {
            violation += _cut[j] * form.Point[j];
            largest = Math.Max(largest, form.Lower[j] == form.Upper[j] ? 0 : Math.Abs(_cut[j]));
        }

        int length = 0;
        foreach (int j in _cut.Variables)
        {
            if (double.IsInfinity(form.Lower[j]) && double.IsInfinity(form.Upper[j]))
            {
                return false;
            }

            if (!IsDropped(j, _cut[j]) && Math.Abs(_cut[j]) > 1e-13 * largest)
            {
                (length, smallest) = (length + 1, Math.Min(smallest, Math.Abs(_cut[j])));
            }
        }

        if (!(violation > Near * largest) || largest > WidestRatio * smallest || length > 30 + form.Slots / 50)
        {
            return false;
        }

        separation.AddConstant(_cut.Constant);
        separation.AddConstant(-_cut.ConstantError);
        foreach (int j in _cut.Variables)
        {
            // Measured from a bound, the variable has a sign, and its coefficient can give way by its error.
            var from = form.Simple(j, Math.Abs(form.Upper[j]) < Math.Abs(form.Lower[j]));
            double error = 2 * _cut.Error(j), reach = Math.Max(Math.Abs(form.Lower[j]), Math.Abs(form.Upper[j]));
            double value = double.IsFinite(reach) ? _cut[j] : _cut[j] - from.Sign * error;
            separation.AddConstant(-error * (double.IsFinite(reach) ? reach : 2 * Math.Abs(from.Bound)));
            if (IsDropped(j, value))
            {
                separation.AddConstant(Rounding.Down(value * Least(j, value)));
            }
            else
            {
                separation.Add(j, value);
            }
        }

        return separation.Commit(source);

        double Least(int j, double value) => value > 0 ? form.Lower[j] : form.Upper[j];

        bool IsDropped(int j, double value) => Math.Abs(value) * (form.Upper[j] - form.Lower[j]) <= 1e-3 * violation
            || (Math.Abs(value) < 1e-5 * largest && value * (form.Point[j] - Least(j, value)) <= 1e-2 * violation
                && double.IsFinite(Least(j, value)));
    }

    private readonly struct Term(int variable, double weight, Substitution from)
    {
        public int Variable => variable;

        /// <summary>The coefficient of its distance from the bound.</summary>
        public double Weight => weight;

        public Substitution From => from;
    }
}
