namespace Quotient.Methods.Presolve;

/// <summary>
/// The presolve of linear programming, on a model's linear rows: singleton, redundant, forcing and duplicate rows, fixed
/// variables, dual fixing, and substitution by equations. Bounds and inequalities are rounded outward. A step that would round a
/// coefficient or the side of an equation is not taken.
/// </summary>
internal sealed class LinearReductions
{
    private const int MostRounds = 10, LongestEquation = 6;

    /// <summary>A substitution multiplies the tolerance of its equation by no more than this.</summary>
    private const double WidestRatio = 1e3;

    /// <summary>The rounding of a larger side or value can break a row of the user's by more than the tolerance.</summary>
    private const double Large = 1e6;

    private readonly Model _model;
    private readonly HashSet<int>[] _rowsOf;

    /// <summary>The variables of nonlinear rows, and those under an operation of the objective.</summary>
    private readonly bool[] _isNonlinear;
    private readonly bool[] _isRemoved;

    /// <summary>The linear part of the objective, to be maximized.</summary>
    private readonly CheckedSum[] _gains;

    public LinearReductions(Model model)
    {
        int count = model.Variables.Count;
        (_model, _isNonlinear, _isRemoved, _gains) = (model, new bool[count], new bool[count], new CheckedSum[count]);
        _rowsOf = [.. model.Variables.Select(_ => new HashSet<int>())];
        Ranges = [.. model.Variables.Select(x =>
            IsInteger(x.Index) ? new Interval(Math.Ceiling(x.Lower), Math.Floor(x.Upper)) : new Interval(x.Lower, x.Upper))];
        var tape = new Tape();
        Rows = [.. model.Constraints.Select(Read)];
        var objective = model.Objective as WeightedSum;
        ReadOnlySpan<Expression> terms = objective is null ? [model.Objective] : objective.Operands;
        for (int k = 0; k < terms.Length; k++)
        {
            tape.Add(terms[k]);
            if (terms[k] is Variable { Index: int j })
            {
                _gains[j] = _gains[j].Plus(model.Sense == Sense.Maximize ? 1 : -1, objective?.Weights[k] ?? 1);
            }
        }

        foreach (var node in tape.Nodes)
        {
            foreach (var operand in node.Operands)
            {
                if (operand is Variable x)
                {
                    _isNonlinear[x.Index] = true;
                }
            }
        }

        PresolveRow? Read(Constraint constraint, int r)
        {
            if (LinearRow(constraint) is not { } row)
            {
                tape.Add(constraint.Body);
                return null;
            }

            foreach (int j in row.Weights.Keys)
            {
                _rowsOf[j].Add(r);
            }

            return row;
        }
    }

    /// <summary>By constraint; null for one that is left as it is written.</summary>
    public PresolveRow?[] Rows { get; }

    public Interval[] Ranges { get; }

    /// <summary>In the order of removal, each with its value in the variables that were left then.</summary>
    public List<(int Variable, LinearForm Value)> Removed { get; } = [];

    /// <summary>False if a range has become empty, which is left to the search.</summary>
    public bool Run()
    {
        for (int round = 0, last = -1; round < MostRounds && last < Removed.Count; round++)
        {
            last = Removed.Count;
            for (int r = 0; r < Rows.Length; r++)
            {
                if (Rows[r] is { IsRemoved: false } row && !(Simplify(r, row) && (row.IsRemoved || Substitute(r, row))))
                {
                    return false;
                }
            }

            MergeDuplicates();
            for (int j = 0; j < Ranges.Length; j++)
            {
                if (!_isRemoved[j])
                {
                    Fix(j);
                }
            }
        }

        return Array.TrueForAll(Rows, row => row is null || row.Sides.Lower <= row.Sides.Upper);
    }

    private static PresolveRow? LinearRow(Constraint constraint)
    {
        var (weights, sides) = (new Dictionary<int, double>(), new Interval(constraint.Lower, constraint.Upper));
        if (constraint.Body is Variable only)
        {
            return new PresolveRow(new() { [only.Index] = 1 }, sides);
        }

        // Multiplying out a bracket would round, and would hide a shift from the choice of origins.
        if (constraint.Body is not WeightedSum { Written.IsFlat: true, IsFinite: true } sum || sum.Flat.Offset.LosesDigits)
        {
            return null;
        }

        for (int k = 0; k < sum.Operands.Length; k++)
        {
            if (sum.Operands[k] is not Variable x || (sum.Weights[k] != 0 && !weights.TryAdd(x.Index, sum.Weights[k])))
            {
                return null;
            }
        }

        var row = new PresolveRow(weights, sides);
        row.Sides = row.SidesLess(1, (sum.Offset, sum.Offset));
        return row.IsEquation == (sides.Width == 0) ? row : null;
    }

    /// <summary>The range of x for weight·x in a range, rounded outward where a quotient is inexact.</summary>
    private static Interval Divided(Interval range, double weight)
    {
        var (lower, upper) = weight > 0 ? range : new Interval(range.Upper, range.Lower);
        return (IsExact(lower, weight) ? lower / weight : Rounding.Down(lower / weight),
            IsExact(upper, weight) ? upper / weight : Rounding.Up(upper / weight));
    }

    private static bool IsExact(double top, double bottom) =>
        double.IsInfinity(top) || new CheckedSum(-top).Plus(top / bottom, bottom) is { IsExact: true, Value: 0 };

    private static bool IsLarge(double side) => double.IsFinite(side) && Math.Abs(side) > Large;

    private bool IsInteger(int j) => _model.Variables[j].Kind != VariableKind.Continuous;

    /// <summary>False if the row leaves no point.</summary>
    private bool Simplify(int r, PresolveRow row)
    {
        var (least, most) = row.Activity(Ranges);
        if (!(least.Lower <= row.Sides.Upper && most.Upper >= row.Sides.Lower))
        {
            return false;
        }

        if (row.Weights.Count == 1)
        {
            var (j, weight) = row.Weights.First();
            var allowed = Divided(row.Sides, weight);
            Ranges[j] = Ranges[j].Intersect(
                IsInteger(j) ? (Math.Ceiling(allowed.Lower - 1e-9), Math.Floor(allowed.Upper + 1e-9)) : allowed);

            // The row stays if a rounded bound may break it, as z = 0 does 1e10·z ≥ 1.
            if (Ranges[j].Intersect(allowed) == Ranges[j] && !IsLarge(row.Sides.Lower) && !IsLarge(row.Sides.Upper))
            {
                Remove(r);
            }

            return Ranges[j].Width >= 0;
        }

        bool isAtLeast = least.IsExact && least.Value == row.Sides.Upper;
        bool isForcing = isAtLeast || (most.IsExact && most.Value == row.Sides.Lower);
        foreach (var (j, weight) in isForcing ? row.Weights : [])
        {
            Ranges[j] =
                weight > 0 == isAtLeast ? Ranges[j] with { Upper = Ranges[j].Lower } : Ranges[j] with { Lower = Ranges[j].Upper };
        }

        if (isForcing || (least.Lower >= row.Sides.Lower && most.Upper <= row.Sides.Upper))
        {
            Remove(r);
        }

        return true;
    }

    private void Remove(int r)
    {
        Rows[r]!.IsRemoved = true;
        foreach (int j in Rows[r]!.Weights.Keys)
        {
            _rowsOf[j].Remove(r);
        }
    }

    /// <summary>Removes a variable that is fixed, or that neither the objective nor a row keeps from one of its bounds.</summary>
    private void Fix(int j)
    {
        var (mayFall, mayRise) = (!_isNonlinear[j] && _gains[j].Upper <= 0, !_isNonlinear[j] && _gains[j].Lower >= 0);
        foreach (int r in _rowsOf[j])
        {
            var sides = Rows[r]!.Weights[j] > 0 ? Rows[r]!.Sides : -Rows[r]!.Sides;
            (mayFall, mayRise) = (mayFall && double.IsInfinity(sides.Lower), mayRise && double.IsInfinity(sides.Upper));
        }

        var (lower, upper) = Ranges[j];
        double value = lower == upper || (mayFall && Math.Abs(lower) <= Large) ? lower
            : mayRise && Math.Abs(upper) <= Large ? upper : double.NaN;
        if (double.IsFinite(value) && lower <= upper)
        {
            Ranges[j] = (value, value);

            // In a nonlinear row the constant would be folded, with rounding that can leave an equation without a point.
            _ = !_isNonlinear[j] && Eliminate(j, new PresolveRow(new() { [j] = 1 }, Ranges[j]), own: -1);
        }
    }

    /// <summary>
    /// Solves an equation for a variable, if the variable's bounds then need no row and the other rows grow by no more than the
    /// equation had. False if no point is left.
    /// </summary>
    private bool Substitute(int r, PresolveRow row)
    {
        int length = row.Weights.Count;
        foreach (int j in row.IsEquation && length > 1
            ? row.Weights.Keys.OrderBy(j => _rowsOf[j].Count).Take(LongestEquation).ToArray() : [])
        {
            var sides = row.SidesLess(row.Weights[j], Ranges[j]);
            if ((length - 2) * (_rowsOf[j].Count - 1) <= length && (length <= LongestEquation || _rowsOf[j].Count == 1)
                && MayDefine(row, j) && (length == 2 || IsImplied(row.Activity(Ranges, without: j), sides))
                    && Eliminate(j, row, r))
            {
                row.Weights.Remove(j);
                row.Sides = sides;
                return Simplify(r, row);
            }
        }

        return true;

        static bool IsImplied((CheckedSum Least, CheckedSum Most) rest, Interval sides) =>
            rest.Least.Lower >= sides.Lower && rest.Most.Upper <= sides.Upper;
    }

    /// <summary>A nonlinear variable is only renamed, which keeps every structure, and an integer stays one.</summary>
    private bool MayDefine(PresolveRow row, int j)
    {
        double weight = row.Weights[j];
        var (other, otherWeight) = row.Weights.First(term => term.Key != j);
        bool isUnit = row.Weights.Count == 2 && Math.Abs(weight) == Math.Abs(otherWeight);
        return (!_isNonlinear[j] || (isUnit && weight == -otherWeight && row.Sides.Lower == 0))
            && (!IsInteger(j) || (isUnit && IsInteger(other) && double.IsInteger(row.Sides.Lower / weight)
                && IsExact(row.Sides.Lower, weight)))
            && (Ranges[j] == Interval.Whole || row.Weights.Values.All(value => Math.Abs(value) <= WidestRatio * Math.Abs(weight)))
            && row.Weights.Values.All(value => IsExact(value, weight)) && IsExact(row.Sides.Lower, weight);
    }

    /// <summary>Cancels a variable in all other rows by multiples of an equation, unless that would round.</summary>
    private bool Eliminate(int j, PresolveRow equation, int own)
    {
        double pivot = equation.Weights[j], constant = equation.Sides.Lower / pivot;
        var value = LinearForm.Sum(equation.Weights.Where(term => term.Key != j)
            .Select(term => -term.Value / pivot * LinearForm.OfColumn(term.Key))).Plus(constant);
        int[] others = [.. _rowsOf[j].Where(r => r != own)];
        if (!Array.TrueForAll(others, r => StaysExact(Rows[r]!)))
        {
            return false;
        }

        foreach (int r in others)
        {
            var row = Rows[r]!;
            row.Weights.Remove(j, out double weight);
            row.Sides = row.SidesLess(weight, (constant, constant));
            foreach (var (k, factor) in value.Terms)
            {
                row.Weights[k] = row.Weights.GetValueOrDefault(k) + weight * factor;
                _ = row.Weights[k] == 0 ? row.Weights.Remove(k) && _rowsOf[k].Remove(r) : _rowsOf[k].Add(r);
            }
        }

        foreach (var (k, factor) in value.Terms)
        {
            _isNonlinear[k] |= _isNonlinear[j];
            _gains[k] = _gains[k].Plus(factor, _gains[j]);
        }

        _rowsOf[j].Clear();
        Removed.Add((j, value));
        return _isRemoved[j] = true;

        bool StaysExact(PresolveRow row) => (!row.IsEquation || row.SidesLess(row.Weights[j], (constant, constant)).Width == 0)
            && value.Terms.All(term =>
                new CheckedSum(row.Weights.GetValueOrDefault(term.Column)).Plus(row.Weights[j], term.Coefficient).IsExact);
    }

    private void MergeDuplicates()
    {
        var (seen, builder) = (new Dictionary<LinearForm, (PresolveRow Row, bool IsNegated)>(), new FormBuilder());
        for (int r = 0; r < Rows.Length; r++)
        {
            if (Rows[r] is not { IsRemoved: false, Weights.Count: > 1 } row)
            {
                continue;
            }

            foreach (var (j, weight) in row.Weights)
            {
                builder.Add(j, weight);
            }

            var form = builder.Build();
            bool isNegated = form.Values[0] < 0;
            if (!seen.TryAdd(form = isNegated ? -form : form, (row, isNegated)))
            {
                var first = seen[form];
                first.Row.Sides = first.Row.Sides.Intersect(isNegated == first.IsNegated ? row.Sides : -row.Sides);
                Remove(r);
            }
        }
    }
}
