using Quotient.Engine;
using Quotient.Methods.Nlp;

namespace Quotient.Methods.Subsearches;

/// <summary>Turns a relaxation's point with whole integers into one of the model, by the local solver on the rest.</summary>
internal sealed class Completion(INode node) : IDisposable
{
    /// <summary>The most that one point may cost, in rounds of the relaxation.</summary>
    private const int MostRounds = 500;

    private readonly HashSet<long> _tried = [];
    private readonly bool _canMove = LocalSolver.Suits(node.Form.Graph);
    private LocalSolver? _solver;

    public long Work => _solver?.Work ?? 0;

    /// <summary>Passes over integers that it has seen before.</summary>
    public void Run(double[] point, string source)
    {
        node.Incumbent.Offer(point, source);
        if (!_canMove || !_tried.Add(HashOfIntegers(point)))
        {
            return;
        }

        double[] moved = point[..node.Form.Variables];
        if ((_solver ??= new(node.Form)).Improve(moved, node.Context.Deadline, MostRounds * node.Form.RoundWork))
        {
            node.Incumbent.Offer(moved, source);
        }
    }

    public void Dispose() => _solver?.Dispose();

    private long HashOfIntegers(double[] point) => Enumerable.Range(0, node.Form.Variables).Where(j => node.Domain.IsInteger[j])
        .Aggregate(0L, (hash, j) => (hash ^ (hash >>> 31)) * 6364136223846793005 + (long)Math.Round(point[j]) + 1);
}
