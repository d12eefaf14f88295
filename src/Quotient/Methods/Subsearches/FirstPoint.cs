using Quotient.Engine;
using Quotient.Methods.Nlp;

namespace Quotient.Methods.Subsearches;

/// <summary>
/// A few turns of multistart before the subsearches begin, where nonlinear rows make the linear relaxation a poor guide. A large
/// continuous model always gets one. Otherwise no point may be known yet, and with integers the model must be large, since
/// rounding fails on many an easy one, or its relaxation must have no solution.
/// </summary>
internal sealed class FirstPoint(INode node) : IHeuristic, IDisposable
{
    private const int MostStarts = 4;

    /// <summary>The rounds' worth of work that all starts may take.</summary>
    private const long MostRounds = 3000;

    private Multistart? _search;
    private bool _isDone;

    public long Work => _search?.Work ?? 0;

    public static FirstPoint For(INode node) => new(node);

    public void Run(double[] start, StartKind kind, long workLimit)
    {
        if (_isDone || kind is not (StartKind.Root or StartKind.Ranges))
        {
            return;
        }

        var graph = node.Form.Graph;
        bool isLarge = !LocalSolver.IsSmall(graph), isContinuous = !Enumerable.Range(0, graph.Variables).Any(graph.IsInteger);
        bool hasCurves = graph.Rows.Exists(row => row.Lower == row.Upper && !graph.IsAffine(row.Form));
        bool isDue = (isLarge && isContinuous && hasCurves)
            || (node.Incumbent.Point is null && (kind == StartKind.Ranges || isContinuous || (isLarge && hasCurves)));
        (_isDone, _search) = (true, isDue ? Multistart.For(node) : null);
        for (int k = 0; k < MostStarts && _search is not null && (k == 0 || node.Incumbent.Point is null); k++)
        {
            _search.Run(start, kind, MostRounds * node.Form.Plain.RoundWork - Work);
        }
    }

    public void Dispose() => _search?.Dispose();
}
