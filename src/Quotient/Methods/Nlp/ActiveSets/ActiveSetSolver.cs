namespace Quotient.Methods.Nlp.ActiveSets;

/// <summary>
/// Moves the continuous variables to a feasible local optimum. It first reaches a feasible point, by Newton projections and
/// linear programs for the violation. Then it alternates a linear step, which changes the active set, with Newton steps along
/// that set. Each step is projected back onto the rows, so the objective alone judges it and stopping early loses no feasibility.
/// </summary>
internal sealed class ActiveSetSolver : IDisposable
{
    private const int IterationLimit = 300, Attempts = 3;
    private const double LargestRadius = 16, Precision = 1e-12;

    private readonly ExpressionGraph _graph;
    private readonly SmoothProgram _program;
    private readonly ActiveSet _active;
    private readonly LinearStep _linear;
    private readonly NewtonStep _newton;
    private readonly double[] _saved, _weights, _start;
    private Deadline _deadline;
    private long _lastWork;

    public ActiveSetSolver(ExpressionGraph graph)
    {
        (_graph, _program) = (graph, new SmoothProgram(graph));
        (_active, _linear) = (new ActiveSet(_program), new LinearStep(_program));
        _newton = new NewtonStep(_program, _active);
        (_saved, _weights, _start) = (new double[_program.Count], new double[_program.Rows], new double[graph.Variables]);
    }

    /// <summary>Roughly, the multiplications of all calls so far.</summary>
    public long Work => _program.Work;

    private bool IsSpent => Work >= _lastWork || _deadline.HasPassed;

    private double Value => _program.Values[_program.Objective];

    private double Negligible => Precision * Math.Abs(Value) + 1e-16 * _program.Sizes[_program.Objective] + 1e-30;

    /// <summary>Whether it beats sparse factors: on a tiny model, and on few or dense rows within a hundred megabytes.</summary>
    public static bool Suits(ExpressionGraph graph)
    {
        long unknowns = Enumerable.Range(0, graph.Variables).Count(j => !graph.IsInteger(j));
        long rows = graph.Rows.Count + graph.Denominators.Count;
        for (int column = graph.Variables; column < graph.Columns && unknowns > 0; column++)
        {
            rows += graph.AtomOf(column) switch
            {
                { Operator: MaxOperator } atom => atom.Arguments.Length,
                { Operator.IsPartial: true } atom when graph.Range(atom.Arguments[0]).Lower < 0 => 1,
                _ => 0,
            };
        }

        long entries = graph.Rows.Sum(row => (long)row.Form.Length);
        bool isDense = graph.Rows.Count <= 10 || 4 * entries >= graph.Rows.Count * (long)graph.Variables;
        return (unknowns <= 25 && rows <= 60) || (isDense && rows * (unknowns + rows) <= 3_000_000);
    }

    /// <summary>Rounds the integers and moves the rest. False, with the variables untouched, if no point is found.</summary>
    public bool Improve(double[] variables, Deadline deadline, long workLimit)
    {
        (_deadline, _lastWork) = (deadline, Work + workLimit);
        _linear.Forget();
        for (int j = 0; j < _start.Length; j++)
        {
            double value = double.IsFinite(variables[j]) ? variables[j] : 0;
            _start[j] = Within(j, _graph.IsInteger(j) ? Math.Round(value) : value);
        }

        var random = new SplitMix(1);
        bool isFeasible = false;
        for (int attempt = 0; attempt < Attempts && !isFeasible && !IsSpent; attempt++)
        {
            if (_program.Load(_start))
            {
                isFeasible = Reach();
                _program.Variables.CopyTo(_start);

                // A second try is for a start where a gradient vanishes. Elsewhere it would only find the same obstacle.
                if (!isFeasible && attempt > 0)
                {
                    break;
                }
            }

            if (!isFeasible)
            {
                Nudge(random, 1e-3 * Math.Pow(30, attempt));
            }
        }

        if (!isFeasible)
        {
            return false;
        }

        Climb();
        for (double before = double.NegativeInfinity; Value > before + Negligible && !IsSpent && _program.CrossKinks();)
        {
            before = Value;
            Climb();
        }

        _program.Variables.CopyTo(variables);
        return true;
    }

    public void Dispose() => _linear.Dispose();

    private double Within(int variable, double value) =>
        Math.Min(Math.Max(value, _graph.Range(variable).Lower), _graph.Range(variable).Upper);

    private void Nudge(SplitMix random, double size)
    {
        double[] shares = random.Uniform(0.5 * size, size, _program.Count);
        for (int k = 0; k < shares.Length && _program.Unknowns[k] < _start.Length; k++)
        {
            int j = _program.Unknowns[k];
            double step = shares[k] * _program.Scales[k];
            _start[j] = Within(j, _start[j] + (_start[j] + step <= _program.Upper[k] ? step : -step));
        }
    }

    // Reduces the rows' violation, each in units of its gradient, until Newton's method can remove it.
    private bool Reach()
    {
        double radius = 0.5;
        for (int iteration = 0, slow = 0; iteration < IterationLimit && slow < 8 && radius > 1e-10 && !IsSpent; iteration++)
        {
            _program.Rescale();
            _program.X.CopyTo(_saved, 0);
            if (iteration < 2 || iteration % 3 == 0)
            {
                _active.Reset(holdBounds: iteration > 0);
                if (_active.Restore())
                {
                    return true;
                }

                _program.MoveTo(_saved);
            }

            for (int i = 0; i < _weights.Length; i++)
            {
                double weight = 1 / Math.Max(Vectors.Largest(_program.Gradient(i)), 1e-3 * _program.Sizes[i] + 1e-12);
                _weights[i] = iteration < 20 || iteration % 10 == 0 ? weight : _weights[i];
            }

            double before = Violation();
            if (before == 0)
            {
                return true;
            }

            double predicted = _linear.Approach(radius, _weights, _deadline);
            if (predicted <= 1e-7 * radius * before)
            {
                return false;
            }

            double fall = predicted > 0 && _program.Move(_linear.Step, 1) ? before - Violation() : 0;
            slow = fall > 0.01 * before ? 0 : fall > 0 && fall < 0.9 * predicted ? slow + 1 : slow;
            radius = Resized(radius, Vectors.Largest(_linear.Step), fall / predicted);
            if (!(fall > 0))
            {
                _program.MoveTo(_saved);
            }
        }

        return Violation() == 0;
    }

    private double Violation()
    {
        double sum = 0;
        for (int i = 0; i < _weights.Length; i++)
        {
            sum += _program.IsViolated(i) ? Math.Max(_weights[i] * Math.Abs(_program.Excess(i)), double.Epsilon) : 0;
        }

        return sum;
    }

    private void Climb()
    {
        double box = 0.25, ball = 1;
        for (int iteration = 0, idle = 0; iteration < IterationLimit && idle < 12 && !IsSpent; iteration++)
        {
            _program.Rescale();
            double before = Value, predicted = _linear.Ascend(box, _deadline);
            bool isStationary = predicted <= Negligible * Math.Max(1, 100 * box);
            if (!isStationary)
            {
                double gain = predicted > 0 ? Try(_linear.Step, 1, isLinear: true) : 0;
                box = Resized(box, Vectors.Largest(_linear.Step), gain / predicted);
            }

            for (int k = 0; k < 8 && !IsSpent && FollowSurface(ref ball); k++)
            {
                _program.Rescale();
            }

            idle = Value - before > 100 * Negligible ? 0 : idle + 1;
            ball = Math.Max(ball, box);

            // Beyond this the objective is as good as unbounded, which the search has to prove.
            if ((isStationary && idle > 0) || Vectors.Largest(_program.X) > 1e13)
            {
                return;
            }
        }
    }

    // One Newton step. False once more of them promise nothing.
    private bool FollowSurface(ref double radius)
    {
        double predicted = _newton.Find(radius);
        if (!(predicted > 0.01 * Negligible))
        {
            return false;
        }

        double share = _newton.FreeShare(), length = Vectors.Norm(_newton.Step), gain = Try(_newton.Step, 1, isLinear: false);
        if (gain == 0 && share is > 0 and < 1)
        {
            _active.Reset(holdBounds: true);
            _active.HoldTight();
            if (Try(_newton.Step, share, isLinear: false) > 0)
            {
                return true;
            }
        }

        radius = Resized(radius, length, gain / predicted);
        return predicted > Negligible;
    }

    // Steps and projects. Returns the gain, or zero after going back.
    private double Try(double[] step, double share, bool isLinear)
    {
        double before = Value;
        _program.X.CopyTo(_saved, 0);
        if (_program.Move(step, share))
        {
            if (isLinear)
            {
                _active.Reset(holdBounds: true);
                _linear.HoldBinding(_active);
            }

            if (_active.Restore() && Value > before)
            {
                return Value - before;
            }
        }

        _program.MoveTo(_saved);
        return 0;
    }

    private static double Resized(double radius, double length, double agreement) =>
        agreement >= 0.7 ? Math.Min(Math.Max(radius, 3 * length), LargestRadius)
        : agreement >= 0.25 ? radius
        : (agreement > 0 ? 0.5 : 0.2) * (length > 0 ? Math.Min(radius, length) : radius);
}
