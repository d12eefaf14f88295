namespace Quotient.Methods.Nlp.Barrier;

/// <summary>
/// A primal-dual interior-point method for one sparse program. It starts with the elastic variables near zero, where the steps
/// are those for the rows as written. If these stall, the elastic variables absorb the residuals and μ rises until the objective
/// hardly counts, which restores feasibility. Misses that outlast a hundredfold penalty mark a local infeasibility.
/// </summary>
internal sealed class BarrierSolver
{
    private const int MostIterations = 600, MostStalls = 5, MostRestorations = 6, MostRenewals = 10, MostStepsPerLevel = 40;
    private const double FirstPenalty = 1e4, LastPenalty = 1e10;

    private readonly ReducedProgram _program;
    private readonly SymmetricSystem _system;
    private readonly ElasticPoint _point;
    private readonly NewtonDirection _direction;
    private readonly FilterSearch _search;
    private double _lastViolation = double.PositiveInfinity;
    private int _renewals;

    public BarrierSolver(ReducedProgram program)
    {
        (_program, _system, _point) = (program, program.NewSystem(), new ElasticPoint(program));
        _direction = new NewtonDirection(program, _point, _system);
        _search = new FilterSearch(_point, _direction);
    }

    /// <summary>Roughly, the multiplications so far, with those that built the program.</summary>
    public long Work => _program.Tape.Work + _system.Work;

    /// <summary>The last unknowns that nearly met the rows; null if there were none.</summary>
    public double[]? Solution { get; private set; }

    /// <summary>Whether it finds a solution.</summary>
    /// <param name="isClose">Whether to begin with a small μ, next to the program's start.</param>
    /// <param name="precision">The last μ, as a share of the objective.</param>
    /// <param name="workLimit">On <see cref="Work"/>.</param>
    /// <param name="deadline">Checked at each iteration.</param>
    public bool Run(bool isClose, double precision, long workLimit, Deadline deadline)
    {
        if (_program.IsInfeasible || _program.Count == 0)
        {
            Solution = _program.IsInfeasible ? null : [];
        }
        else if (10 * _system.FactorWork <= workLimit
            && _point.Start(mu: isClose ? 1e-3 : 0.1, FirstPenalty, push: isClose ? 1e-3 : 0.1))
        {
            Follow(precision, workLimit, deadline);
        }

        return Solution is not null;
    }

    /// <summary>The variables near the solution at which the rows hold to rounding; null if there are none.</summary>
    /// <param name="snaps">Whether unknowns next to a bound move onto it.</param>
    public double[]? Project(bool snaps) => new Projection(_program, _system, _point.Scales).From(Solution!, snaps);

    /// <summary>The variables where a failed run has ended, with NaN for those in the rows that are missed most.</summary>
    public double[] Obstacle()
    {
        double[] unknowns = _point.X[.._program.Count];
        double[] misses = [.. _program.IsEquation.Select((isEquation, i) =>
            _point.Scales[_program.Count + i] * (isEquation ? Math.Abs(_program.Sums[i].Value) : _program.Sums[i].Value))];
        double least = 0.01 * misses.Append(0).Max();
        foreach (int j in misses.Index().Where(miss => miss.Item > least).SelectMany(miss => _program.Sums[miss.Index].Pattern))
        {
            unknowns[j] = double.NaN;
        }

        return _program.Variables(unknowns);
    }

    private void Follow(double precision, long workLimit, Deadline deadline)
    {
        _search.Reset();
        var (damping, stalls, steps, restorations) = (1e-4, 0, 0, 0);
        for (int iteration = 0; iteration < MostIterations && Work < workLimit && !deadline.HasPassed; iteration++)
        {
            _point.FindSlopes();
            double before = _point.Infeasibility, share = _direction.Find(damping) ? _search.Advance() : 0;
            if (!_point.Differentiate() || Vectors.Largest(_point.X.AsSpan(0, _program.Count)) > 1e15)
            {
                return;
            }

            damping = _search.Halvings >= 3 ? Math.Clamp(10 * damping, 1e-6, 1e4) : damping / 10;
            stalls = share == 0 ? MostStalls : share < 0.02 && _point.Infeasibility > 0.9 * before ? stalls + 1 : 0;
            if (_point.Infeasibility <= Math.Max(Math.Min(_point.Mu / _point.Unit, 0.1), 1e-8 * Math.Sqrt(_program.Rows)))
            {
                // The slope of φ along the step is the Newton decrement, which is small against μ near the central path.
                bool isCentered = share >= 0.5 && Math.Abs(_search.Slope) <= _point.Mu * Math.Sqrt(_point.X.Length);
                steps = isCentered || share == 0 || steps == MostStepsPerLevel ? 0 : steps + 1;
                if (steps == 0 && !NextLevel(precision))
                {
                    return;
                }
            }
            else if (stalls >= MostStalls)
            {
                if (++restorations > MostRestorations)
                {
                    break;
                }

                Restore(_point.Penalty);
                (stalls, steps) = (0, 0);
            }
        }

        Solution = _point.Violation < 1e-5 ? _point.X[.._program.Count] : Solution;
    }

    /// <summary>Poses the next barrier problem, once this one is solved. False if it was the last.</summary>
    private bool NextLevel(double precision)
    {
        _point.Rescale();
        if (_point.RenewWeight())
        {
            Restore(_point.Penalty);
        }
        else if (_renewals < MostRenewals && _point.RenewPenalties())
        {
            _renewals++;
        }
        else if (_point.Fine > 3 * _point.Mu * _point.X.Length && _point.Violation > 1e-7)
        {
            // The barrier accounts for at most μ for each bound, so a smaller μ would not remove these misses.
            if (_point.Violation > 0.5 * _lastViolation || _point.Penalty >= LastPenalty)
            {
                return false;
            }

            (_lastViolation, _point.Mu) = (_point.Violation, 100 * _point.Mu);
            Restore(100 * _point.Penalty);
        }
        else
        {
            Solution = _point.Violation < 1e-5 ? _point.X[.._program.Count] : Solution;
            double objective = Math.Abs(_point.Weight * _program.Sums[^1].Value);
            double least = precision * Math.Max(Math.Clamp(objective, 1e-3 * _point.Unit, _point.Unit),
                Math.Min(1e-8, 1e-3 * _point.Weight));
            if (_point.Mu <= 2 * least)
            {
                return false;
            }

            _point.Mu = Math.Max(least, _point.Mu * Math.Clamp(Math.Sqrt(_point.Mu / _point.Unit), 0.02, 0.2));
        }

        _point.Measure();
        _search.Reset();
        return true;
    }

    private void Restore(double penalty)
    {
        _point.Rescale();
        _point.SetPenalty(penalty);
        _point.Measure();
        _point.Mu = Math.Max(_point.Mu, 0.1 * penalty * _point.Violation / _point.X.Length);
        _point.Absorb();
        _search.Reset();
    }
}
