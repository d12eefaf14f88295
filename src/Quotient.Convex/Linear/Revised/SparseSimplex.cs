namespace Quotient.Convex;

/// <summary>
/// A revised simplex method with bounds, for sparse programs that are solved again and again. There is no first phase: costs are
/// shifted until the basis is dual feasible, dual pivots make it primal feasible, and primal pivots follow the true costs from
/// there. Each answer is checked against the stored rows. If checks keep failing, the solve restarts from the slack basis, and
/// then it fails.
/// </summary>
internal sealed class SparseSimplex : ISimplex
{
    private const int RoundLimit = 30, TroubleLimit = 6, PivotsPerPoll = 16;
    private const double ResidualLimit = 1e-9, Rounding = 1e-15, Noise = 1e-14;

    private readonly SparseProgram _program = new();
    private readonly Perturbation _perturbation = new();
    private readonly BasicSolution _solution;
    private readonly DualPivots _dual;
    private readonly PrimalPivots _primal;
    private double[] _duals = [];
    private double _dualError;
    private bool _hasNewCosts;
    private long _lastSensible;

    public SparseSimplex()
    {
        _solution = new BasicSolution(_program);
        (_dual, _primal) = (new DualPivots(_program, _solution), new PrimalPivots(_program, _solution));
    }

    public ReadOnlySpan<double> Primal => _solution.Values.AsSpan(0, _program.Columns);

    public ReadOnlySpan<double> Duals => Multipliers;

    public long Iterations { get; private set; }

    public long Work => _program.Work + _solution.Factors.Work;

    private Span<double> Multipliers => _duals.AsSpan(0, _program.Rows);

    public void Reset(ReadOnlySpan<double> costs, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        _program.Reset(costs, lower, upper);
        _solution.Reset();
        _hasNewCosts = false;
    }

    public void AddRow(ReadOnlySpan<int> columns, ReadOnlySpan<double> values, double lower, double upper)
    {
        _program.AddRow(columns, values, lower, upper);
        _solution.AddSlack();
        PackedVector.Grow(ref _duals, _program.Rows);
        Multipliers[^1] = 0;
    }

    public void RemoveRows(ReadOnlySpan<bool> marked)
    {
        if (marked[.._program.Rows].Contains(true))
        {
            SparseProgram.Compact(Multipliers, marked);
            _solution.RemoveSlacks(marked);
            _program.RemoveRows(marked);
        }
    }

    public void SetColumnBounds(int column, double lower, double upper) =>
        (_program.Lower[column], _program.Upper[column]) = (lower, upper);

    public void SetRowBounds(int row, double lower, double upper) => SetColumnBounds(_program.Columns + row, lower, upper);

    public void SetCosts(ReadOnlySpan<double> costs)
    {
        costs.CopyTo(_program.Costs);
        (_hasNewCosts, _solution.IsPriced) = (true, false);
    }

    public void GetBasis(Span<BasisStatus> columns, Span<BasisStatus> rows)
    {
        _solution.Statuses[.._program.Columns].CopyTo(columns);
        _solution.Statuses[_program.Columns..].CopyTo(rows);
    }

    public void SetBasis(ReadOnlySpan<BasisStatus> columns, ReadOnlySpan<BasisStatus> rows)
    {
        _solution.Suggest(0, columns[.._program.Columns]);
        _solution.Suggest(_program.Columns, rows[.._program.Rows]);
    }

    public bool BasisRow(int column, Span<double> multipliers)
    {
        _solution.Factor(default, isForced: false);
        if (_solution.Statuses[column] != BasisStatus.Basic)
        {
            return false;
        }

        _solution.LoadInverseRow(column);
        WriteInverseRow(1, multipliers);
        return true;
    }

    public SimplexStatus Solve(double cutoff, Deadline deadline)
    {
        if (_program.Screen() is SimplexStatus verdict)
        {
            Multipliers.Clear();
            return verdict;
        }

        _lastSensible = Iterations + 1000 + (20L * _program.Variables);
        var status = Attempt(cutoff, deadline);
        if (status == SimplexStatus.Failed && Iterations < _lastSensible)
        {
            _solution.Reset();
            status = Attempt(cutoff, deadline);
        }

        return status;
    }

    public void Dispose()
    {
        // All memory is managed.
    }

    private SimplexStatus Attempt(double cutoff, Deadline deadline)
    {
        // After a change of costs, flips would throw a good point away.
        _solution.Factor(deadline, isForced: false);
        double error = Prepare(mayFlip: !_hasNewCosts);
        _hasNewCosts = false;
        _perturbation.Restart();
        for (int round = 0, troubles = 0; round < RoundLimit && troubles < TroubleLimit; round++)
        {
            if (deadline.HasPassed)
            {
                return SimplexStatus.Stopped;
            }

            var status = _dual.FindViolations() ? RunDual(cutoff, deadline)
                : _primal.FindGains() ? RunPrimal(deadline)
                : error <= ResidualLimit ? SimplexStatus.Optimal
                : round == 0 ? null : SimplexStatus.Failed;
            switch (status)
            {
                case null:
                    error = Check();
                    break;
                case SimplexStatus.Failed:
                    troubles++;
                    _solution.Factor(deadline);
                    _solution.IsPriced = false;
                    Prepare(mayFlip: false);
                    error = Check();
                    break;
                case SimplexStatus.Optimal:
                    WriteDuals();
                    return SimplexStatus.Optimal;
                default:
                    return status.Value;
            }

            if (round % 2 == 1)
            {
                _perturbation.Refine();
            }
        }

        return SimplexStatus.Failed;
    }

    // Catches up with all changes. Returns the residual that the equations had.
    private double Prepare(bool mayFlip)
    {
        _dualError = _solution.IsPriced ? _dualError : _solution.Price();
        _solution.Place(mayFlip);
        return Math.Max(_dualError, _solution.Correct());
    }

    // Undoes all perturbations. Returns the residual that is left, at most.
    private double Check()
    {
        _dualError = _solution.IsPriced ? _dualError : _solution.Price();
        double residual = _solution.Correct();
        return Math.Max(_dualError, residual <= ResidualLimit ? residual : _solution.Correct());
    }

    // Null once the values are feasible.
    private SimplexStatus? RunDual(double cutoff, Deadline deadline)
    {
        _dual.Begin(_perturbation);
        for (double trigger = cutoff; _dual.ChooseLeaving() is >= 0 and int leaving;)
        {
            if (_dual.Objective < trigger)
            {
                double bound = Publish();
                if (bound < cutoff)
                {
                    return SimplexStatus.CutOff;
                }

                // Shifted costs made the objective look too low, so wait until it has fallen by twice the error.
                trigger = cutoff - (2 * (bound - _dual.Objective));
                trigger = trigger < _dual.Objective ? trigger : double.NegativeInfinity;
            }

            if (Interruption(deadline) is { } status)
            {
                return status;
            }

            var outcome = _dual.Pivot(leaving, _perturbation);
            if (!GoesOn(outcome, deadline))
            {
                return outcome == PivotOutcome.Ray && ProvesInfeasibility() ? SimplexStatus.Infeasible : SimplexStatus.Failed;
            }
        }

        return null;
    }

    // Null once no variable promises a gain.
    private SimplexStatus? RunPrimal(Deadline deadline)
    {
        _primal.Begin();
        while (_primal.ChooseEntering() is >= 0 and int entering)
        {
            if (Interruption(deadline) is { } status)
            {
                return status;
            }

            var outcome = _primal.Pivot(entering, _perturbation);
            if (!GoesOn(outcome, deadline))
            {
                bool isUnbounded = outcome == PivotOutcome.Ray && ProvesUnboundedness(entering);
                return isUnbounded ? SimplexStatus.Unbounded : SimplexStatus.Failed;
            }
        }

        return null;
    }

    // A doubtful pivot gets a second try with new factors.
    private bool GoesOn(PivotOutcome outcome, Deadline deadline)
    {
        Iterations += outcome == PivotOutcome.Made ? 1 : 0;
        return outcome == PivotOutcome.Made
            || (outcome == PivotOutcome.Doubtful && _solution.Factors.Updates > 0 && _solution.Factor(deadline));
    }

    // Also renews worn factors.
    private SimplexStatus? Interruption(Deadline deadline)
    {
        return Iterations >= _lastSensible || (_solution.Factors.IsWorn && !_solution.Factor(deadline)) ? SimplexStatus.Failed
            : Iterations % PivotsPerPoll == 0 && deadline.HasPassed ? SimplexStatus.Stopped : null;
    }

    // Writes the multipliers of an unfinished solve, and returns their bound. Shifts must go if they reach a column without
    // bounds.
    private double Publish()
    {
        WriteDuals();
        double bound = _program.Bound(Multipliers, withCosts: true, out _);
        if (double.IsInfinity(bound))
        {
            _solution.LoadMultipliers();
            WriteInverseRow(1, Multipliers);
            bound = _program.Bound(Multipliers, withCosts: true, out _);
        }

        return bound;
    }

    // The updates leave noise where a multiplier has cancelled.
    private void WriteDuals()
    {
        Span<double> multipliers = Multipliers, reduced = _solution.ReducedCosts.AsSpan(_program.Columns, _program.Rows);
        for (int i = 0; i < multipliers.Length; i++)
        {
            multipliers[i] = Math.Abs(reduced[i]) > Noise ? reduced[i] : 0;
        }
    }

    // The row reads (basic variable) + Σ αⱼ · (nonbasic variable j) = 0, and no values within the bounds satisfy it.
    private bool ProvesInfeasibility()
    {
        WriteInverseRow(_dual.Excess > 0 ? -1 : 1, Multipliers);
        return _program.Bound(Multipliers, withCosts: false, out double size) < -Rounding * size;
    }

    // The gain along the loaded column is computed afresh from the costs.
    private bool ProvesUnboundedness(int entering)
    {
        double gain = Cost(entering);
        for (int k = 0; k < _solution.Column.Count; k++)
        {
            gain -= Cost(_solution.Column.Indices[k]) * _solution.Column.Values[k];
        }

        return gain * Math.CopySign(1, _solution.ReducedCosts[entering]) > BasicSolution.DualTolerance / 2;

        double Cost(int variable) => variable < _program.Columns ? _program.Costs[variable] : 0;
    }

    private void WriteInverseRow(double factor, Span<double> multipliers)
    {
        var row = _solution.InverseRow;
        multipliers[.._program.Rows].Clear();
        for (int k = 0; k < row.Count; k++)
        {
            multipliers[row.Indices[k]] = factor * row.Values[k];
        }
    }
}
