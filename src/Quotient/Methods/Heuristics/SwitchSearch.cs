using Quotient.Engine;
using Quotient.Methods.Nlp;
using Quotient.Methods.QuadraticRatios.Holdings;

namespace Quotient.Methods.Heuristics;

/// <summary>
/// Adds, drops and swaps the binaries of the best point, and solves the continuous part again after each move. That finds the
/// moves which are infeasible while the rest stands still, such as closing a site that is in use. Each run takes up the moves
/// where the last one stopped.
/// </summary>
internal sealed class SwitchSearch(INode node, int[] binaries) : IHeuristic, IDisposable
{
    /// <summary>The most that a run may spend, in rounds of the relaxation.</summary>
    private const int MostRounds = 50;

    private readonly ExpressionGraph _graph = node.Form.Graph;
    private readonly Random _random = new(node.Context.Options.Seed);

    /// <summary>The rows that no continuous variable can repair.</summary>
    private readonly GraphRow[] _rigid =
        [.. node.Form.Graph.Rows.Where(row => Array.TrueForAll(row.Form.Columns, node.Form.Graph.IsInteger))];

    private LocalSolver? _solver;
    private IEnumerator<double[]>? _neighbours;
    private double[]? _centre;
    private long _screening;

    public long Work => _screening + (_solver?.Work ?? 0);

    public static SwitchSearch? For(INode node) =>
        node.Form.Graph is { Atoms.Count: > 0 } graph && !node.Handlers.OfType<HoldingsHandler>().Any()
        && Enumerable.Range(0, graph.Variables).Where(j => graph.IsBinary(j) && graph.Range(j).Width == 1).ToArray()
            is { Length: > 1 } binaries
        && LocalSolver.Suits(graph) ? new(node, binaries) : null;

    public void Run(double[] start, StartKind kind, long workLimit)
    {
        // Before the first relaxation only a large model needs a point, and the scheduler grants that no work.
        if (kind == StartKind.Random || (kind == StartKind.First && workLimit > 0))
        {
            return;
        }

        long most = MostRounds * node.Form.Plain.RoundWork, limit = kind == StartKind.First ? most : Math.Min(workLimit, most);

        // An interior-point method that is stopped early has no point to show.
        long lastWork = Work + limit, each = LocalSolver.IsSmall(_graph) ? limit : 10 * most;
        _neighbours = node.Incumbent.Point is null ? Neighbours([.. start]).GetEnumerator() : _neighbours;
        while (Work < lastWork && !node.Context.Deadline.HasPassed && Next() is { } point)
        {
            if (MeetsRigidRows(point) && (_solver ??= new(node.Form)).Improve(point, node.Context.Deadline, each))
            {
                node.Incumbent.Offer(point, "switch search");
            }
        }
    }

    public void Dispose() => _solver?.Dispose();

    private double[]? Next()
    {
        if (node.Incumbent.Point is { } best && best != _centre)
        {
            (_centre, _neighbours) = (best, Neighbours(best[.._graph.Variables]).GetEnumerator());
        }

        return _neighbours!.MoveNext() ? _neighbours.Current : null;
    }

    /// <summary>The flips and then the swaps, in a random order.</summary>
    private IEnumerable<double[]> Neighbours(double[] centre)
    {
        _random.Shuffle(binaries);
        int[] on = Array.FindAll(binaries, j => centre[j] == 1), off = Array.FindAll(binaries, j => centre[j] == 0);
        foreach (var (first, second) in binaries.Select(j => (j, j)).Concat(off.SelectMany(_ => on, (added, j) => (added, j))))
        {
            double[] point = [.. centre];
            (point[first], point[second]) = (1 - centre[first], 1 - centre[second]);
            yield return point;
        }
    }

    private bool MeetsRigidRows(double[] point)
    {
        _screening += point.Length;
        foreach (var (lower, form, upper) in _rigid)
        {
            _screening += 5 + form.Length;
            if (form.At(point) is var activity && Math.Max(lower - activity, activity - upper) > 1e-9 * (1 + Math.Abs(activity)))
            {
                return false;
            }
        }

        return true;
    }
}
