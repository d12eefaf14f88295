using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Quotient.Convex;

/// <summary>
/// A basis with its factors, and each variable's value and reduced cost. A search may disturb values and reduced costs, which
/// amounts to perturbing the sides and the costs: <see cref="Correct"/> and <see cref="Price"/> undo that.
/// </summary>
internal sealed unsafe class BasicSolution
{
    public const double PrimalTolerance = 1e-9, DualTolerance = 1e-9;

    /// <summary>The direction of a nonbasic variable that stands at no bound.</summary>
    public const double Either = 2;

    /// <summary>
    /// A variable goes to a bound this far out only by a pivot, since that costs the other values their digits.
    /// </summary>
    private const double Huge = 1e5;

    /// <summary>A residual is judged against 1 plus this share of its terms.</summary>
    private const double SizeShare = 1e-4;

    private readonly SparseProgram _program;
    private readonly Triangulation _triangulation;
    private readonly PackedVector _scratch = new();
    private BasisStatus[] _statuses = [];
    private double[] _values = [], _reduced = [], _weights = [], _directions = [];
    private bool _isFactored;

    public BasicSolution(SparseProgram program)
    {
        (_program, Factors) = (program, new BasisFactors(program));
        _triangulation = new Triangulation(program, Factors);
    }

    public BasisFactors Factors { get; }

    public Span<BasisStatus> Statuses => _statuses.AsSpan(0, _program.Variables);

    public double[] Values => _values;

    /// <summary>A slack's reduced cost is its row's multiplier.</summary>
    public double[] ReducedCosts => _reduced;

    /// <summary>For a basic variable, an estimate of the squared length of its row of the inverse.</summary>
    public double[] Weights => _weights;

    /// <summary>
    /// 1 if a nonbasic variable can rise, −1 if it can fall, or <see cref="Either"/>; 0 if it is fixed or basic.
    /// </summary>
    public double[] Directions => _directions;

    /// <summary>The row of the inverse that <see cref="LoadRow"/> found, by row.</summary>
    public PackedVector InverseRow { get; } = new();

    /// <summary>The equation that it makes, by variable.</summary>
    public PackedVector Row { get; } = new();

    /// <summary>How far each basic variable falls as the variable of <see cref="LoadColumn"/> rises by 1.</summary>
    public PackedVector Column { get; } = new();

    /// <summary>Whether the reduced costs are those of the last <see cref="Price"/>.</summary>
    public bool IsPriced { get; set; }

    /// <summary>Goes to the basis of all slacks.</summary>
    public void Reset()
    {
        int count = _program.Variables;
        Reserve();
        Statuses[.._program.Columns].Clear();
        Statuses[_program.Columns..].Fill(BasisStatus.Basic);
        Array.Clear(_values, 0, count);
        _weights.AsSpan(0, count).Fill(1);
        _isFactored = IsPriced = false;
    }

    /// <summary>Follows the addition of a row to the program.</summary>
    public void AddSlack()
    {
        int slack = _program.Variables - 1;
        Reserve();
        (_statuses[slack], _values[slack], _reduced[slack], _weights[slack], _isFactored) = (BasisStatus.Basic, 0, 0, 1, false);
    }

    /// <summary>Follows the removal of rows, before the program does.</summary>
    public void RemoveSlacks(ReadOnlySpan<bool> marked)
    {
        var slacks = _program.Columns.._program.Variables;
        SparseProgram.Compact(_statuses.AsSpan(slacks), marked);
        SparseProgram.Compact(_values.AsSpan(slacks), marked);
        SparseProgram.Compact(_reduced.AsSpan(slacks), marked);
        SparseProgram.Compact(_weights.AsSpan(slacks), marked);
        _isFactored = false;
    }

    public void Suggest(int first, ReadOnlySpan<BasisStatus> statuses)
    {
        for (int k = 0; k < statuses.Length; k++)
        {
            if ((statuses[k] == BasisStatus.Basic) != (_statuses[first + k] == BasisStatus.Basic))
            {
                _isFactored = IsPriced = false;
            }
        }

        statuses.CopyTo(_statuses.AsSpan(first));
    }

    /// <summary>False if the basis had to be repaired, so that the variables must be placed again.</summary>
    public bool Factor(Deadline deadline, bool isForced = true)
    {
        bool isKept = (_isFactored && !isForced) || _triangulation.Factor(Statuses, deadline);
        (_isFactored, IsPriced) = (true, IsPriced && isKept);
        return isKept;
    }

    /// <summary>Computes the reduced costs, and returns the largest that a basic column would have had.</summary>
    public double Price()
    {
        Span<double> costs = _program.Costs;
        var (reduced, statuses) = (_reduced, _statuses);
        LoadMultipliers();
        _program.Combine(InverseRow, Row);
        costs.CopyTo(reduced);
        Array.Clear(reduced, costs.Length, _program.Rows);
        double error = 0, size = 0;
        var (indices, values) = (Row.Indices, Row.Values);
        for (int k = 0; k < Row.Count; k++)
        {
            int v = indices[k];
            reduced[v] -= values[k];
            size = double.MaxNative(size, Math.Abs(values[k]));
            if (statuses[v] == BasisStatus.Basic)
            {
                (error, reduced[v]) = (Math.Max(error, Math.Abs(reduced[v])), 0);
            }
        }

        IsPriced = true;
        return error / (1 + (SizeShare * size));
    }

    /// <summary>
    /// Puts each nonbasic variable at a bound: if flips are allowed, at the one that its reduced cost asks for.
    /// </summary>
    public void Place(bool mayFlip)
    {
        Span<BasisStatus> statuses = Statuses;
        var (lowest, highest, reduced) = (_program.Lower, _program.Upper, _reduced);
        for (int v = 0; v < statuses.Length; v++)
        {
            if (statuses[v] == BasisStatus.Basic)
            {
                _directions[v] = 0;
                continue;
            }

            double lower = lowest[v], upper = highest[v], cost = reduced[v];
            bool atUpper = statuses[v] == BasisStatus.AtUpper;
            if (mayFlip && upper - lower <= Huge && Math.Abs(cost) > DualTolerance)
            {
                atUpper = cost > 0;
            }

            double side = atUpper ? upper : lower;
            if (Math.Abs(side) > Huge && (double.IsInfinity(side) || (atUpper ? cost : -cost) <= DualTolerance))
            {
                if (lower < -Huge && upper > Huge)
                {
                    (statuses[v], _values[v], _directions[v]) = (BasisStatus.AtLower, 0, Either);
                    continue;
                }

                atUpper = Math.Abs(upper) < Math.Abs(lower);
            }

            Place(v, atUpper);
        }

        _program.Work += 2 * statuses.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Place(int variable, bool atUpper)
    {
        double lower = _program.Lower[variable], upper = _program.Upper[variable];
        _statuses[variable] = atUpper ? BasisStatus.AtUpper : BasisStatus.AtLower;
        _values[variable] = atUpper ? upper : lower;
        _directions[variable] = lower == upper ? 0 : atUpper ? -1 : 1;
    }

    /// <summary>Moves the basic variables so that the equations hold. Returns the largest residual that they had.</summary>
    public double Correct()
    {
        var matrix = _program.ByRow;
        double worst = 0;
        fixed (int* starts = matrix.Starts, columns = matrix.Indices)
        fixed (double* entries = matrix.Values, values = _values)
        {
            double* slacks = values + _program.Columns;
            for (int i = 0, e = 0, rows = matrix.Lines; i < rows; i++)
            {
                double residual = -slacks[i], size = 1;
                for (int end = starts[i + 1]; e < end; e++)
                {
                    double term = entries[e] * values[columns[e]];
                    residual += term;
                    size += Math.Abs(term);
                }

                if (!(Math.Abs(residual) <= 4e-15 * size))
                {
                    Factors.AddToRow(i, residual);
                    worst = Math.Max(worst, Math.Abs(residual) / (1 + (SizeShare * size)));
                }
            }
        }

        _program.Work += matrix.Count + matrix.Lines;
        if (worst != 0)
        {
            Factors.Solve(_scratch);
            Move(_scratch, 1);
        }

        return worst;
    }

    /// <summary>Lowers the basic variables by a multiple of a solved column.</summary>
    public void Move(PackedVector column, double step)
    {
        var (indices, entries, values) = (column.Indices, column.Values, _values);
        for (int k = 0; k < column.Count; k++)
        {
            values[indices[k]] -= step * entries[k];
        }
    }

    /// <summary>Puts the multipliers for the true costs in <see cref="InverseRow"/>.</summary>
    public void LoadMultipliers()
    {
        Span<double> costs = _program.Costs;
        for (int j = 0; j < costs.Length; j++)
        {
            if (costs[j] != 0 && _statuses[j] == BasisStatus.Basic)
            {
                Factors.AddToBasic(j, costs[j]);
            }
        }

        Factors.SolveTransposed(InverseRow);
    }

    public void LoadInverseRow(int basic)
    {
        Factors.AddToBasic(basic, 1);
        Factors.SolveTransposed(InverseRow, isLeaving: true);
    }

    public void LoadRow(int basic)
    {
        LoadInverseRow(basic);
        _program.Combine(InverseRow, Row);
    }

    public void LoadColumn(int nonbasic)
    {
        Factors.AddColumn(nonbasic, 1);
        Factors.Solve(Column, isEntering: true);
    }

    /// <summary>The pivot of the loaded row and column, or zero if they disagree about it.</summary>
    public double Pivot(int leaving, int entering, out int inColumn)
    {
        inColumn = Column.Indices.AsSpan(0, Column.Count).IndexOf(leaving);
        int inRow = Row.Indices.AsSpan(0, Row.Count).IndexOf(entering);
        double pivot = inColumn < 0 || inRow < 0 ? 0 : Column.Values[inColumn], share = Factors.Updates == 0 ? 1e-4 : 1e-8;
        return pivot != 0 && Math.Abs(pivot - Row.Values[inRow]) <= share * Math.Abs(pivot) ? pivot : 0;
    }

    /// <summary>Changes the basis and the reduced costs, after the basic variables have moved for the step.</summary>
    public void Exchange(int leaving, int entering, double pivot, double step, bool toUpper)
    {
        double ratio = _reduced[entering] / pivot;
        if (ratio != 0)
        {
            var (indices, entries, reduced, statuses) = (Row.Indices, Row.Values, _reduced, _statuses);
            for (int k = 0; k < Row.Count; k++)
            {
                reduced[indices[k]] -= ratio * entries[k] * ((int)statuses[indices[k]] & 1 ^ 1);
            }
        }

        (_reduced[entering], _reduced[leaving], IsPriced) = (0, -ratio, false);
        (_statuses[entering], _directions[entering]) = (BasisStatus.Basic, 0);
        _values[entering] += step;
        Place(leaving, toUpper);
        Factors.Replace(leaving, entering, pivot);
        _program.Work += (3 * (Row.Count + Column.Count)) + 100;
    }

    /// <summary>The rate at which the objective rises as a variable leaves its bound.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Gain(int variable) =>
        _directions[variable] == Either ? Math.Abs(_reduced[variable]) : _reduced[variable] * _directions[variable];

    /// <summary>Lists the variables that can move with more than this gain.</summary>
    public void ListGains(double least, Shortlist list)
    {
        int variables = _program.Variables;
        list.Clear(variables);
        for (int v = 0; v < variables; v += 4)
        {
            Vector256<double> direction = Vector256.Create(_directions, v), cost = Vector256.Create(_reduced, v);
            var gain = Vector256.ConditionalSelect(
                Vector256.Equals(direction, Vector256.Create(Either)), Vector256.Abs(cost), cost * direction);
            list.Offer(v, variables, Vector256.GreaterThan(gain, Vector256.Create(least)) & ~Vector256.IsZero(direction));
        }

        _program.Work += variables / 2;
    }

    /// <summary>Lists the variables that violate their bounds.</summary>
    public void ListViolations(Shortlist list)
    {
        var (variables, lower, upper) = (_program.Variables, _program.Lower, _program.Upper);
        list.Clear(variables);
        for (int v = 0; v < variables; v += 4)
        {
            var value = Vector256.Create(_values, v);
            var violation = Vector256.MaxNative(Vector256.Create(lower, v) - value, value - Vector256.Create(upper, v));
            list.Offer(v, variables, Vector256.GreaterThan(violation, Vector256.Create(PrimalTolerance)));
        }

        _program.Work += variables / 2;
    }

    private void Reserve()
    {
        int count = _program.Variables + SparseProgram.Padding;
        if (count > _statuses.Length)
        {
            PackedVector.Grow(ref _statuses, count);
            PackedVector.Grow(ref _values, count);
            PackedVector.Grow(ref _reduced, count);
            PackedVector.Grow(ref _weights, count);
            PackedVector.Grow(ref _directions, count);
        }
    }
}
