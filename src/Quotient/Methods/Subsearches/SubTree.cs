using Quotient.Engine;
using Quotient.Search;

namespace Quotient.Methods.Subsearches;

/// <summary>
/// Short searches of the model itself on narrowed ranges. They share the node's incumbent, and their bounds count for nothing.
/// Each starts as a child of one root, so that the root's many rounds of cuts and the pseudocosts are paid for once.
/// </summary>
internal sealed class SubTree(INode node) : IDisposable
{
    private readonly int[] _integers = [.. Enumerable.Range(0, node.Form.Variables).Where(j => node.Domain.IsInteger[j])];
    private NodeSolver? _solver;
    private Node? _root;

    public Completion Completion { get; } = new(node);

    public long Work => (_solver?.Work ?? 0) + Completion.Work;

    /// <summary>True if the search ended before its limit.</summary>
    public bool Search(Domain domain, long workLimit, string source)
    {
        node.Incumbent.Finder = source;
        try
        {
            return Explore(domain, workLimit, source);
        }
        finally
        {
            node.Incumbent.Finder = null;
        }
    }

    public void Dispose()
    {
        Completion.Dispose();
        _solver?.Dispose();
    }

    private bool Explore(Domain domain, long workLimit, string source)
    {
        var solver = _solver ??= Start();
        var (open, last, next) = (new OpenNodes(), Work + workLimit, Top(domain, solver.Root));
        while (next is not null && Work < last && !node.Context.Deadline.HasPassed)
        {
            var children = next.Bound > node.Incumbent.Cutoff ? solver.Solve(next) : [];
            if (children.Length > 1 && solver.HasPoint && Array.TrueForAll(_integers, j => Completion.IsWhole(solver.Point[j])))
            {
                Completion.Run(solver.Point, source);
            }

            // With every integer fixed, the local solver has done all that is worth its cost here.
            children = Array.TrueForAll(_integers, solver.Domain.IsFixed) ? [] : children;
            Array.ForEach(children.Length > 1 ? children[1..] : [], open.Add);
            next = children.Length > 0 ? children[0] : open.Take(node.Incumbent.Point is not null);
        }

        return next is null;
    }

    private NodeSolver Start()
    {
        var solver = new NodeSolver(node.Form, Fixing.RootOf(node).Copy(), node.Incumbent, node.Context with
        {
            Options = node.Context.Options with { Threads = 1, UsesHeuristics = false },
            Methods = new MethodSet { BranchingRules = node.Context.Methods.BranchingRules },
        });
        solver.Costs.CopyFrom(node.Costs);
        _root = solver.Solve(Node.Root) is [var child, _] ? child : null;
        return solver;
    }

    /// <summary>Null if the ranges hold no point of the root.</summary>
    private Node? Top(Domain domain, Domain root)
    {
        SlotRange[] ranges =
        [
            .. from slot in Enumerable.Range(0, domain.Count)
               let range = domain[slot].Intersect(root[slot])
               where range != root[slot]
               select new SlotRange(slot, range.Lower, range.Upper),
        ];
        return _root is null || Array.Exists(ranges, range => range.Lower > range.Upper)
            ? null : new Node(_root.Bound, 1, ranges, _root.Start, null);
    }
}
