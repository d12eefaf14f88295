using System.Runtime.InteropServices;
using Quotient.Engine;
using Quotient.Methods.Nlp;

namespace Quotient.Methods.Subsearches;

/// <summary>Turns a relaxation's point with whole integers into one of the model, by the local solver on the rest.</summary>
internal sealed class Completion(INode node) : IDisposable
{
    /// <summary>The most that one solve may cost, in rounds of the relaxation.</summary>
    private const int MostRounds = 1000;

    private readonly Dictionary<long, int> _visits = [];
    private readonly LocalSolver? _solver = LocalSolver.Suits(node.Form.Graph) ? new(node.Form) : null;

    public long Work => _solver?.Work ?? 0;

    public static bool IsWhole(double value) => Math.Abs(value - Math.Round(value)) <= Domain.Integrality;

    /// <summary>Integers that come again get another solve, from the new start, only on their 4th, 16th, … visit.</summary>
    public void Run(double[] point, string source)
    {
        node.Incumbent.Offer(point, source);
        int visits = ++CollectionsMarshal.GetValueRefOrAddDefault(_visits, HashOfIntegers(point), out _);
        if (_solver is null || !int.IsPow2(visits) || int.IsOddInteger(int.Log2(visits)))
        {
            return;
        }

        var (moved, deadline, limit) = (point[..node.Form.Variables], node.Context.Deadline, MostRounds * node.Form.RoundWork);
        if (_solver.Improve(moved, deadline, limit)
            || (node.Incumbent.Point is null && _solver.Solve(moved, isClose: false, deadline, limit) is not null))
        {
            node.Incumbent.Offer(moved, source);
        }
    }

    public void Dispose() => _solver?.Dispose();

    private long HashOfIntegers(double[] point) => Enumerable.Range(0, node.Form.Variables).Where(j => node.Domain.IsInteger[j])
        .Aggregate(0L, (hash, j) => (hash ^ (hash >>> 31)) * 6364136223846793005 + (long)Math.Round(point[j]) + 1);
}
