using Quotient.Engine;
using Quotient.Methods.Nlp.ActiveSets;
using Quotient.Methods.Nlp.Barrier;

namespace Quotient.Methods.Nlp;

/// <summary>
/// Moves the continuous variables to a feasible local optimum, by the dense active-set method on small models and by the sparse
/// interior-point method on all others. Everything is set up at its first use.
/// </summary>
internal sealed class LocalSolver(ExpressionGraph graph) : IDisposable
{
    /// <summary>Enough for a thousand variables and hundreds of dense rows.</summary>
    public const long AmpleWork = 10_000_000_000;

    /// <summary>The last barrier parameter, as a share of the objective.</summary>
    private const double Fine = 1e-10, Rough = 1e-6;

    /// <summary>How often the solve goes on beyond the kinks of maxima.</summary>
    private const int MostCrossings = 3;

    private readonly bool _isSmall = IsSmall(graph);
    private readonly NormalForm? _form;
    private ActiveSetSolver? _dense;
    private Restriction? _restriction;
    private PointChecker? _checker;
    private long _work;

    /// <summary>
    /// With a normal form, the fixed integers are propagated first, so that hopeless ones cost next to nothing.
    /// </summary>
    public LocalSolver(NormalForm form)
        : this(form.Graph) => _form = form.Plain;

    /// <summary>Roughly, the multiplications of all calls so far.</summary>
    public long Work => _work + (_dense?.Work ?? 0) + (_restriction?.Work ?? 0);

    /// <summary>
    /// Where the last <see cref="Relax"/> has failed, with NaN for the variables of the rows that it missed most.
    /// </summary>
    public double[]? Obstacle { get; private set; }

    /// <summary>Whether <see cref="Improve"/> uses the active-set method.</summary>
    public static bool IsSmall(ExpressionGraph graph) => ActiveSetSolver.Suits(graph);

    /// <summary>Whether there is something to move.</summary>
    public static bool Suits(ExpressionGraph graph) => Enumerable.Range(0, graph.Variables).Any(j => !graph.IsInteger(j));

    /// <summary>Rounds the integers and moves the rest. False, with the variables untouched, if no point is found.</summary>
    public bool Improve(double[] variables, Deadline deadline, long workLimit = AmpleWork) => _isSmall
        ? (_dense ??= new(graph)).Improve(variables, deadline, workLimit)
        : Solve(variables, isClose: true, deadline, workLimit) is not null;

    /// <summary>
    /// The same by the interior-point method at any size. The user's model accepts the point. Null if there is none.
    /// </summary>
    /// <param name="variables">The start, and then the point.</param>
    /// <param name="isClose">Whether the start is worth staying near. Otherwise the path begins deep inside the ranges.</param>
    /// <param name="deadline">Checked at each iteration.</param>
    /// <param name="workLimit">For this call.</param>
    public LocalOptimum? Solve(double[] variables, bool isClose, Deadline deadline, long workLimit = AmpleWork)
    {
        var (start, box) = (new double[graph.Variables], new Interval[graph.Variables]);
        for (int j = 0; j < start.Length; j++)
        {
            double value = !double.IsFinite(variables[j]) ? 0 : graph.IsInteger(j) ? Math.Round(variables[j]) : variables[j];
            start[j] = Math.Min(Math.Max(value, graph.Range(j).Lower), graph.Range(j).Upper);
            box[j] = graph.IsInteger(j) ? (start[j], start[j]) : graph.Range(j);
        }

        if (_form is not null && !(_restriction ??= new(_form)).FixAll(start))
        {
            return null;
        }

        var (last, best, followed) = (Work + workLimit, (LocalOptimum?)null, (Dictionary<int, int>?)null);
        for (int round = 0; round <= MostCrossings && (round == 0 || followed is not null); round++)
        {
            var program = new ReducedProgram(graph, _restriction?.Box ?? box, best?.Variables ?? start, followed);
            var solver = new BarrierSolver(program);
            var found = !solver.Run(isClose || round > 0, Fine, last - Work, deadline) ? null
                : Accepted(program, solver, snaps: true) ?? Accepted(program, solver, snaps: false);
            _work += solver.Work;
            (best, followed) = found is not null && !(found.Value <= best?.Value) ? (found, program.BeyondKinks()) : (best, null);
        }

        best?.Variables.CopyTo(variables, 0);
        return best;
    }

    /// <summary>A point near a local optimum on a box, without integrality; null if none is found.</summary>
    public double[]? Relax(double[] start, Interval[] box, bool isClose, Deadline deadline, long workLimit = AmpleWork)
    {
        var program = new ReducedProgram(graph, box, start);
        var solver = new BarrierSolver(program);
        bool isFound = solver.Run(isClose, Rough, workLimit, deadline);
        _work += solver.Work;
        Obstacle = isFound || program.IsInfeasible ? null : solver.Obstacle();
        return isFound ? program.Variables(solver.Solution) : null;
    }

    public void Dispose() => _dense?.Dispose();

    private LocalOptimum? Accepted(ReducedProgram program, BarrierSolver solver, bool snaps)
    {
        _work += 200L * graph.Columns;
        return solver.Project(snaps) is { } point
            && (_checker ??= graph.NewChecker()).Objective(point) is not double.NaN and var value
            ? new(point, graph.Sign * value) : null;
    }
}

/// <summary>A point that the interior-point method has ended at.</summary>
/// <param name="Variables">The point.</param>
/// <param name="Value">The user's objective, turned to be maximized.</param>
internal sealed record LocalOptimum(double[] Variables, double Value);
