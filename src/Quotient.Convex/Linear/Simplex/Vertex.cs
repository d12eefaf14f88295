using System.Numerics;

namespace Quotient.Convex;

/// <summary>A dual feasible basic solution: a tableau, the bound at which each nonbasic variable sits, and all values.</summary>
internal sealed unsafe class Vertex(DenseProgram program)
{
    public const double PrimalTolerance = 1e-9, DualTolerance = 1e-9;

    private AlignedBuffer _basicValues, _basicLower, _basicUpper, _values, _directions, _ranges;
    private BasisStatus[] _statuses = [];
    private int[] _moved = [];
    private double[] _moves = [];
    private bool _mustRebuild;

    public Tableau Tableau { get; } = new(program);

    /// <summary>Whether the tableau has yet to be computed from the statuses.</summary>
    public bool IsStale => _mustRebuild;

    /// <summary>For each slot: 1 if its variable can rise, −1 if it can fall, and 0 if it is fixed.</summary>
    public double* Directions => _directions.Start;

    /// <summary>For each slot: the distance between its variable's bounds.</summary>
    public double* Ranges => _ranges.Start;

    /// <summary>The status of each variable.</summary>
    public Span<BasisStatus> Statuses => _statuses.AsSpan(0, program.Columns + program.Rows);

    /// <summary>The dual objective, for the costs as they are shifted now.</summary>
    public double Objective => RowKernels.Dot(Tableau.ReducedCosts, _values.Start, program.Width);

    /// <summary>Starts on a program that has no rows yet.</summary>
    public void Reset()
    {
        Reserve();
        Statuses.Clear();
        Tableau.Clear();
        _mustRebuild = true;
    }

    /// <summary>Follows the addition of a row to the program.</summary>
    public void AddSlack()
    {
        ReserveStatuses();
        Statuses[^1] = BasisStatus.Basic;
    }

    /// <summary>Has the next <see cref="Prepare"/> compute everything from the statuses and the program.</summary>
    public void Invalidate() => _mustRebuild = true;

    /// <summary>Follows a renumbering of the rows, before the program does.</summary>
    public void Renumber(ReadOnlySpan<int> numbers)
    {
        Span<BasisStatus> rows = Statuses[program.Columns..];
        for (int i = 0; i < rows.Length; i++)
        {
            if (numbers[i] >= 0)
            {
                rows[numbers[i]] = rows[i];
            }
            else if (rows[i] != BasisStatus.Basic)
            {
                _mustRebuild = true;
            }
        }

        if (!_mustRebuild)
        {
            Tableau.Renumber(numbers, _basicValues.Start);
        }
    }

    /// <summary>Catches up with all changes to the program, and restores dual feasibility for its true costs.</summary>
    /// <param name="keepSides">Leaves the nonbasic variables at their sides instead, for the primal method.</param>
    public void Prepare(bool keepSides = false)
    {
        int known = _mustRebuild ? 0 : Tableau.Rows;
        _basicValues.Reserve(RowKernels.Padded(program.Rows), known);
        if (_mustRebuild)
        {
            Rebuild();
        }
        else
        {
            Tableau.FormRows();
        }

        LoadBasicBounds();
        Settle(known, keepSides);
    }

    /// <summary>Undoes all shifts of the costs. True if some variable then had to change its bound.</summary>
    public bool RestoreCosts() => Settle(Tableau.Rows, keepSides: false);

    /// <summary>The row whose violation is steepest, or −1. The excess is positive above the upper bound.</summary>
    public int ChooseLeaving(out double excess)
    {
        double* values = _basicValues.Start, lower = _basicLower.Start, upper = _basicUpper.Start, squares = Tableau.Squares;
        Vector<double> scores = default, tolerance = new(PrimalTolerance);
        Vector<long> starts = default;
        for (int r = 0, rows = Tableau.Rows; r < rows; r += Vector<double>.Count)
        {
            Vector<double> value = Vector.Load(values + r);
            Vector<double> violation = Vector.MaxNative(Vector.Load(lower + r) - value, value - Vector.Load(upper + r));
            Vector<double> score = violation * violation / (Vector<double>.One + Vector.Load(squares + r));
            Vector<long> better = Vector.GreaterThan(violation, tolerance) & Vector.GreaterThan(score, scores);
            scores = Vector.ConditionalSelect(better, score, scores);
            starts = Vector.ConditionalSelect(better, new Vector<long>(r), starts);
        }

        double steepest = 0;
        int best = -1;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            if (scores[lane] > steepest)
            {
                (best, steepest) = ((int)starts[lane] + lane, scores[lane]);
            }
        }

        excess = best < 0 ? 0 : values[best] - Math.Clamp(values[best], lower[best], upper[best]);
        return best;
    }

    /// <summary>Moves the variables of these slots to their other bounds.</summary>
    public void Flip(ReadOnlySpan<int> slots)
    {
        for (int i = 0; i < slots.Length; i++)
        {
            _moves[i] = Place(slots[i], Directions[slots[i]] > 0);
        }

        Propagate(slots, Tableau.Rows);
    }

    /// <summary>Pivots, leaving the row's variable at the given bound.</summary>
    public void Exchange(int row, int slot, bool toUpper)
    {
        int leaving = Tableau.Basic[row];
        double* values = _basicValues.Start;
        double step = ((toUpper ? program.Upper : program.Lower)[leaving] - values[row]) / Tableau.Row(row)[slot];

        // A reduced cost within tolerance on the wrong side is shifted to zero, so that the dual step never goes backwards.
        if (Tableau.ReducedCosts[slot] * Directions[slot] > 0)
        {
            Tableau.ReducedCosts[slot] = 0;
        }

        Move(row, slot, step, null);
        Place(slot, toUpper);
    }

    /// <summary>How far a row's variable can rise or fall before it meets a bound; zero if it is past that bound.</summary>
    public double Room(int row, bool rising) => double.MaxNative(
        0, rising ? _basicUpper.Start[row] - _basicValues.Start[row] : _basicValues.Start[row] - _basicLower.Start[row]);

    /// <summary>A primal pivot. The row's variable may stay off its bound until the next <see cref="Prepare"/>.</summary>
    public void Advance(int row, int slot, double step, bool toUpper, double* columnSquares)
    {
        double value = _basicValues.Start[row] + (step * Tableau.Row(row)[slot]);
        Move(row, slot, step, columnSquares);
        Place(slot, toUpper);
        _values.Start[slot] = value;
        Ranges[slot] += Math.Abs(value - (toUpper ? program.Upper : program.Lower)[Tableau.Nonbasic[slot]]);
    }

    /// <summary>Writes the columns' values.</summary>
    public void GetPoint(double* point)
    {
        Scatter(Tableau.Nonbasic, _values.Start, point);
        Scatter(Tableau.Basic, _basicValues.Start, point);
    }

    /// <summary>Writes the rows' multipliers: a multiple of the nonbasic slacks' entries in a row of the tableau.</summary>
    public void GetMultipliers(double* entries, double factor, Span<double> multipliers)
    {
        multipliers.Clear();
        ReadOnlySpan<int> nonbasic = Tableau.Nonbasic;
        for (int k = 0; k < nonbasic.Length; k++)
        {
            if (nonbasic[k] >= nonbasic.Length)
            {
                multipliers[nonbasic[k] - nonbasic.Length] = factor * entries[k];
            }
        }
    }

    private void Move(int row, int slot, double step, double* columnSquares)
    {
        double* values = _basicValues.Start;
        int entering = Tableau.Nonbasic[slot];
        _statuses[entering] = BasisStatus.Basic;
        (_basicLower.Start[row], _basicUpper.Start[row]) = (program.Lower[entering], program.Upper[entering]);
        Tableau.Pivot(row, slot, columnSquares);
        foreach (ScaledRow term in Tableau.PivotColumn)
        {
            values[term.Index] += term.Factor * step;
        }

        values[row] = _values.Start[slot] + step;
    }

    private void Scatter(ReadOnlySpan<int> variables, double* values, double* point)
    {
        int columns = program.Columns;
        for (int k = 0; k < variables.Length; k++)
        {
            point[DenseProgram.EntryOf(variables[k], columns)] = values[k];
        }

        point[columns] = 0;
    }

    private void Rebuild()
    {
        Tableau.Rebuild(Statuses);
        foreach (int variable in Tableau.Basic)
        {
            _statuses[variable] = BasisStatus.Basic;
        }

        _mustRebuild = false;
    }

    // The padding rows are zero between bounds of zero, so they never leave.
    private void LoadBasicBounds()
    {
        ReadOnlySpan<int> basic = Tableau.Basic;
        int padded = RowKernels.Padded(basic.Length);
        _basicLower.Zero(padded);
        _basicUpper.Zero(padded);
        _basicValues.AsSpan(padded)[basic.Length..].Clear();
        for (int r = 0; r < basic.Length; r++)
        {
            (_basicLower.Start[r], _basicUpper.Start[r]) = (program.Lower[basic[r]], program.Upper[basic[r]]);
        }
    }

    // Puts each nonbasic variable at the bound that its reduced cost asks for. Only the first few basic values are known.
    private bool Settle(int known, bool keepSides)
    {
        Tableau.Price();
        ReadOnlySpan<int> nonbasic = Tableau.Nonbasic;
        double* reduced = Tableau.ReducedCosts;
        int count = 0;
        for (int k = 0; k < nonbasic.Length; k++)
        {
            double threshold = _statuses[nonbasic[k]] == BasisStatus.AtUpper ? -DualTolerance : DualTolerance;
            double move = Place(k, (keepSides ? 0 : reduced[k]) > threshold);
            if (move != 0)
            {
                (_moved[count], _moves[count]) = (k, move);
                count++;
            }
        }

        Propagate(_moved.AsSpan(0, count), known);
        Evaluate(known, Tableau.Rows);
        return count > 0;
    }

    // Returns how far the variable moved.
    private double Place(int slot, bool atUpper)
    {
        int variable = Tableau.Nonbasic[slot];
        double lower = program.Lower[variable], upper = program.Upper[variable], old = _values.Start[slot];
        _statuses[variable] = atUpper ? BasisStatus.AtUpper : BasisStatus.AtLower;
        Ranges[slot] = upper - lower;
        Directions[slot] = lower == upper ? 0 : atUpper ? -1 : 1;
        return (_values.Start[slot] = atUpper ? upper : lower) - old;
    }

    private void Propagate(ReadOnlySpan<int> slots, int rows)
    {
        // Walking down a column costs about as much as a cache line of each row.
        if (8 * slots.Length > program.Width)
        {
            Evaluate(0, rows);
            return;
        }

        double* values = _basicValues.Start;
        int width = program.Width;
        for (int i = 0; i < slots.Length; i++)
        {
            double* entry = Tableau.Row(0) + slots[i];
            double move = _moves[i];
            for (int r = 0; r < rows; r++, entry += width)
            {
                values[r] += *entry * move;
            }
        }
    }

    private void Evaluate(int first, int end)
    {
        for (int r = first; r < end; r++)
        {
            _basicValues.Start[r] = RowKernels.Dot(Tableau.Row(r), _values.Start, program.Width);
        }
    }

    private void Reserve()
    {
        ReserveStatuses();
        _values.Zero(program.Width);
        _directions.Zero(program.Width);
        _ranges.Zero(program.Width);
        if (_moved.Length < program.Columns)
        {
            (_moved, _moves) = (new int[program.Columns], new double[program.Columns]);
        }
    }

    private void ReserveStatuses()
    {
        if (_statuses.Length < program.Columns + program.Rows)
        {
            var statuses = new BasisStatus[2 * (program.Columns + program.Rows)];
            _statuses.CopyTo(statuses, 0);
            _statuses = statuses;
        }
    }
}
