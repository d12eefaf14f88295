using Quotient.Engine;
using Quotient.Search;

namespace Quotient.Methods.Subsearches;

/// <summary>
/// A short search of the model itself on narrowed ranges. It shares the node's incumbent, and its bounds count for nothing.
/// </summary>
internal sealed class SubTree(INode node) : IDisposable
{
    private readonly Completion _completion = new(node);
    private readonly Pseudocosts _costs = new(node.Domain.Count);
    private readonly Random _random = new(node.Context.Options.Seed);
    private readonly int[] _integers = [.. Enumerable.Range(0, node.Form.Variables).Where(j => node.Domain.IsInteger[j])];
    private readonly SolveContext _context = node.Context with
    {
        Options = node.Context.Options with { Threads = 1, UsesHeuristics = false },
        Methods = new MethodSet { BranchingRules = node.Context.Methods.BranchingRules },
    };

    private long _work;

    public long Work => _work + _completion.Work;

    /// <summary>True if the search ended before its limit.</summary>
    public bool Search(Domain domain, long workLimit, string source)
    {
        using var solver = new NodeSolver(node.Form, domain.Copy(), node.Incumbent, _context);
        var (open, last) = (new PriorityQueue<Node, double>(), Work + workLimit);
        solver.Costs.CopyFrom(_costs);
        var next = Node.Root;
        while (next is not null && Work + solver.Work < last && !node.Context.Deadline.HasPassed)
        {
            var children = next.Bound > node.Incumbent.Cutoff ? solver.Solve(next) : [];
            if (children.Length > 1 && solver.HasPoint && Array.TrueForAll(_integers, j => IsWhole(solver.Point[j])))
            {
                _completion.Run(solver.Point, source);
                children = Leave(solver, children);
            }

            foreach (var sibling in children.Skip(1))
            {
                open.Enqueue(sibling, -sibling.Depth);
            }

            next = children.Length > 0 ? children[0] : open.TryDequeue(out var waiting, out _) ? waiting : null;
        }

        solver.Costs.Teach(_costs);
        _work += solver.Work + node.Form.RoundWork;
        return next is null;
    }

    public void Dispose() => _completion.Dispose();

    private static bool IsWhole(double value) => Math.Abs(value - Math.Round(value)) <= Domain.Integrality;

    /// <summary>
    /// The local solver has seen these integers, and splits of continuous ranges would only find them again. So this splits an
    /// integer instead, and goes to its other values first.
    /// </summary>
    private Node[] Leave(INode solver, Node[] children)
    {
        if (Array.FindAll(_integers, j => !solver.Domain.IsFixed(j)) is not [_, ..] open)
        {
            return [];
        }

        int j = open[_random.Next(open.Length)];
        var (lower, upper, value) = (solver.Domain.Lower[j], solver.Domain.Upper[j], Math.Round(solver.Point[j]));
        double floor = value < upper ? value : value - 1;
        var down = children[0] with { Branch = new Branch(new(j, lower, floor), IsUp: false, 0) };
        var up = children[0] with { Branch = new Branch(new(j, floor + 1, upper), IsUp: true, 0) };
        return value < upper ? [up, down] : [down, up];
    }
}
