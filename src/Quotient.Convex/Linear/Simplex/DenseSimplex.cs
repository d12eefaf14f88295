namespace Quotient.Convex;

/// <summary>
/// A bounded dual simplex method on a dense tableau, for small programs with dense rows. All columns need finite bounds:
/// then every basis is dual feasible after flips, and there is no first phase. After a change of costs, primal
/// pivots come first, since those flips would throw a good point away. Each answer is checked against the stored rows.
/// If the check fails the tableau is rebuilt, then the solve restarts from the slack basis, and then it fails.
/// </summary>
internal sealed unsafe class DenseSimplex : ISimplex
{
    private const int RebuildAge = 2000, RebuildLimit = 3, RestoreLimit = 30;

    // The deadline is read after about so many entries have been updated.
    private const int EntriesPerPoll = 1 << 20;
    private const double ViolationLimit = 5 * Vertex.PrimalTolerance, GapLimit = 10 * Vertex.DualTolerance, Rounding = 1e-15;

    private readonly DenseProgram _program = new();
    private readonly Vertex _vertex;
    private readonly DualSearch _search;
    private readonly PrimalSearch _primal;
    private AlignedBuffer _point;
    private double[] _duals = [];
    private int[] _numbers = [];
    private bool _hasNewCosts;

    public DenseSimplex()
    {
        (_vertex, _search) = (new Vertex(_program), new DualSearch(_program));
        _primal = new PrimalSearch(_program);
        Reset([], [], []);
    }

    public ReadOnlySpan<double> Primal => _point.AsSpan(_program.Columns);

    public ReadOnlySpan<double> Duals => Multipliers;

    public long Iterations => _search.Pivots + _primal.Steps;

    public long Work { get; private set; }

    private Span<double> Multipliers => _duals.AsSpan(0, _program.Rows);

    private int Batch => (int)Math.Clamp(EntriesPerPoll / ((_program.Rows + 1L) * _program.Width), 4, 64);

    public void Reset(ReadOnlySpan<double> costs, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        _program.Reset(costs, lower, upper);
        _vertex.Reset();
        _hasNewCosts = false;
        _point.Zero(_program.Width);
    }

    public void AddRow(ReadOnlySpan<int> columns, ReadOnlySpan<double> values, double lower, double upper)
    {
        _program.AddRow(columns, values, lower, upper);
        _vertex.AddSlack();
        if (_duals.Length < _program.Rows)
        {
            double[] duals = new double[2 * _program.Rows];
            _duals.CopyTo(duals, 0);
            (_duals, _numbers) = (duals, new int[duals.Length]);
        }

        Multipliers[^1] = 0;
    }

    public void RemoveRows(ReadOnlySpan<bool> marked)
    {
        int kept = 0;
        for (int i = 0; i < _program.Rows; i++)
        {
            _duals[kept] = _duals[i];
            _numbers[i] = marked[i] ? -1 : kept++;
        }

        if (kept < _program.Rows)
        {
            _vertex.Renumber(_numbers);
            _program.Renumber(_numbers);
        }
    }

    public void SetColumnBounds(int column, double lower, double upper) => _program.SetColumnBounds(column, lower, upper);

    public void SetRowBounds(int row, double lower, double upper) => _program.SetRowBounds(row, lower, upper);

    public void SetCosts(ReadOnlySpan<double> costs)
    {
        _program.SetCosts(costs);
        _hasNewCosts = true;
    }

    public void GetBasis(Span<BasisStatus> columns, Span<BasisStatus> rows)
    {
        _vertex.Statuses[.._program.Columns].CopyTo(columns);
        _vertex.Statuses[_program.Columns..].CopyTo(rows);
    }

    public void SetBasis(ReadOnlySpan<BasisStatus> columns, ReadOnlySpan<BasisStatus> rows)
    {
        columns[.._program.Columns].CopyTo(_vertex.Statuses);
        rows[.._program.Rows].CopyTo(_vertex.Statuses[_program.Columns..]);
        _vertex.Invalidate();
    }

    public bool BasisRow(int column, Span<double> multipliers)
    {
        int row = _vertex.IsStale ? -1 : _vertex.Tableau.Basic.IndexOf(column);
        if (row >= 0)
        {
            _vertex.GetMultipliers(_vertex.Tableau.Row(row), 1, multipliers);
        }

        return row >= 0;
    }

    public SimplexStatus Solve(double cutoff, Deadline deadline)
    {
        long first = Iterations, passes = 2 + (_vertex.IsStale ? Math.Min(_program.Rows, _program.Columns) / 4 : 0);
        var status = Optimize(cutoff, deadline);
        Work += (passes + Iterations - first)
            * ((_program.Rows * (long)_program.Width / 16) + (4 * (_program.Rows + _program.Width)));
        return status;
    }

    public void Dispose()
    {
        // All memory is managed.
    }

    private SimplexStatus Optimize(double cutoff, Deadline deadline)
    {
        if (_program.Screen() is SimplexStatus verdict)
        {
            Multipliers.Clear();
            return verdict;
        }

        if (_hasNewCosts)
        {
            _hasNewCosts = false;
            _vertex.Prepare(keepSides: true);
            _primal.Run(_vertex, 100 + _program.Rows + _program.Columns, Batch, deadline);
        }

        long lastPivot = Iterations + 1000 + (20L * (_program.Rows + _program.Columns));
        _search.Begin();
        for (int attempt = 0; attempt <= RebuildLimit && Iterations < lastPivot; attempt++)
        {
            SimplexStatus status = Attempt(cutoff, deadline, lastPivot);
            if (status != SimplexStatus.Failed)
            {
                return status;
            }

            // A fresh tableau did not help, so the basis itself is ill-conditioned. Another path may avoid it.
            if (attempt == 1)
            {
                _vertex.Statuses[.._program.Columns].Clear();
                _vertex.Statuses[_program.Columns..].Fill(BasisStatus.Basic);
            }

            _vertex.Invalidate();
        }

        return SimplexStatus.Failed;
    }

    private SimplexStatus Attempt(double cutoff, Deadline deadline, long lastPivot)
    {
        int batch = Batch, restores = 0;
        double trigger = cutoff;
        _vertex.Prepare();
        while (Iterations < lastPivot && restores < RestoreLimit)
        {
            if (deadline.HasPassed)
            {
                return SimplexStatus.Stopped;
            }

            if (_vertex.Tableau.Age > RebuildAge)
            {
                _vertex.Invalidate();
                _vertex.Prepare();
            }

            switch (_search.Run(_vertex, trigger, batch))
            {
                case SearchEnd.Feasible when _vertex.RestoreCosts() && _vertex.ChooseLeaving(out _) >= 0:
                    _search.Refine();
                    restores++;
                    break;
                case SearchEnd.Feasible:
                    return ProvesOptimality() ? SimplexStatus.Optimal : SimplexStatus.Failed;
                case SearchEnd.Blocked:
                    return ProvesInfeasibility(Multipliers) ? SimplexStatus.Infeasible : SimplexStatus.Failed;
                case SearchEnd.BelowCutoff:
                    double bound = Publish();
                    if (bound < cutoff)
                    {
                        return SimplexStatus.CutOff;
                    }

                    // Shifted costs made the objective look too low, so wait until it has fallen by twice the error.
                    trigger = cutoff - (2 * (bound - _vertex.Objective));
                    trigger = trigger < _vertex.Objective ? trigger : double.NegativeInfinity;
                    break;
            }
        }

        return SimplexStatus.Failed;
    }

    // Writes the point and the multipliers, and returns their bound.
    private double Publish()
    {
        _vertex.GetPoint(_point.Start);
        return Bound(Multipliers);
    }

    private double Bound(Span<double> multipliers)
    {
        _vertex.GetMultipliers(_vertex.Tableau.ReducedCosts, 1, multipliers);
        return _program.Bound(multipliers, withCosts: true, out _);
    }

    private bool ProvesOptimality()
    {
        double bound = Publish(), objective = RowKernels.Dot(_program.Costs, _point.Start, _program.Width);
        return Math.Abs(bound - objective) <= GapLimit * (1 + Math.Abs(objective))
            && _program.Violation(_point.Start) <= ViolationLimit;
    }

    // The blocked row reads (basic variable) − Σ T[r,k] · (nonbasic variable k) = 0. The slacks' factors in it are the ray.
    private bool ProvesInfeasibility(Span<double> ray)
    {
        (int row, double excess) = _search.Blocked;
        double sign = excess > 0 ? 1 : -1;
        _vertex.GetMultipliers(_vertex.Tableau.Row(row), -sign, ray);
        int slack = _vertex.Tableau.Basic[row] - _program.Columns;
        if (slack >= 0)
        {
            ray[slack] = sign;
        }

        return _program.Bound(ray, withCosts: false, out double size) < -Rounding * size;
    }
}
