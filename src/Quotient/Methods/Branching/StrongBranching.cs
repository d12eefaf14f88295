using Quotient.Engine;

namespace Quotient.Methods.Branching;

/// <summary>
/// Reliability branching: a split whose pseudocosts rest on few measurements is tried out in a fork. The trials only guide the
/// choice, and exclude nothing.
/// </summary>
internal sealed class StrongBranching(INode node)
{
    /// <summary>
    /// The measurements that make a pseudocost reliable, and the trials without a better split that end a search.
    /// </summary>
    private const double Reliable = 5, Lookahead = 6;

    /// <summary>Trials may take this multiple of the nodes' work, and so much in advance.</summary>
    private const double Share = 1, Advance = 1e8;

    /// <summary>Where every variable is an integer, the handlers' cuts make a child's bound, and a trial has none.</summary>
    private readonly bool _isTelling =
        node.Form.Graph.Atoms.Count == 0 || !Enumerable.Range(0, node.Form.Variables).All(node.Form.Graph.IsInteger);

    private long _work;

    public ScoredSplit Best(List<ScoredSplit> splits)
    {
        splits.Sort((left, right) => (right.Score, left.Down.Range.Slot).CompareTo((left.Score, right.Down.Range.Slot)));
        (IFork Fork, ForkState State)? trials = null;
        var best = splits[0];
        for (int k = 0, idle = 0; _isTelling && k < splits.Count && idle < Lookahead && splits.Count > 1; k++)
        {
            var split = splits[k];
            if (Math.Min(node.Costs.Count(split.Down), node.Costs.Count(split.Up)) < Reliable && IsAffordable())
            {
                var (fork, state) = trials ??= Start();
                long before = fork.Work;
                split = split with { DownFall = Try(fork, state, split.Down), UpFall = Try(fork, state, split.Up) };
                (_work, idle) = (_work + fork.Work - before, idle + 1);
                if (Math.Max(split.DownFall, split.UpFall) >= node.Gap && node.Incumbent.Point is not null)
                {
                    return split;
                }
            }

            (best, idle) = k == 0 || split.Score > best.Score ? (split, 0) : (best, idle);
        }

        return best;
    }

    private bool IsAffordable() =>
        node.HasPoint && double.IsFinite(node.Bound) && _work < Advance + Share * node.Work && !node.Context.Deadline.HasPassed;

    private (IFork, ForkState) Start()
    {
        var fork = node.Fork();
        return (fork, fork.Save());
    }

    private double Try(IFork fork, ForkState state, Branch branch)
    {
        fork.Restore(state);
        fork.Domain.Restrict(branch.Range.Slot, branch.Range.Lower, branch.Range.Upper);
        fork.Solve();
        double fall = Math.Max(0, node.Bound - Math.Max(fork.Bound, node.Incumbent.Value));
        fall = double.IsFinite(fall) ? fall : node.Gap;
        node.Costs.Learn(branch, fall);
        return fall;
    }
}
