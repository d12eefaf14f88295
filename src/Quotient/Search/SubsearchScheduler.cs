using Quotient.Engine;

namespace Quotient.Search;

/// <summary>
/// Runs the heuristics that solve many relaxations each. They are made only once the search has proved not to be short, and then
/// share one budget: as much as the tree takes while no point is known, and less the longer they fail to improve it.
/// </summary>
internal sealed class SubsearchScheduler(INode node) : IDisposable
{
    /// <summary>The tree's work before the first run.</summary>
    private const long Delay = 20_000_000;

    /// <summary>The work without a better point that halves the share.</summary>
    private const double Patience = 300_000_000;

    private const double LeastShare = 0.04;

    private Account[]? _accounts;
    private double _credit = Delay, _stall;
    private long _counted;

    /// <summary>
    /// That of one thread, which several workers share in a parallel search. Only the first of them has subsearches.
    /// </summary>
    private long TreeWork => node.Work * (node.Context.Options.ThreadCount > 1 ? BranchAndCut.WorkersPerThread : 1);

    public void AtPoint()
    {
        if (TreeWork < Delay)
        {
            return;
        }

        _accounts ??= [.. node.Context.Methods.Subsearches.Select(create => create(node)).OfType<IHeuristic>()
            .Select(made => new Account(made))];
        double share = node.Incumbent.Point is null ? 1 : Math.Max(LeastShare, 1 / (1 + Math.Pow(_stall / Patience, 2)));
        (_credit, _counted) = (_credit + share * (TreeWork - _counted), TreeWork);
        while (_credit > 0 && _accounts.Length > 0 && !node.Context.Deadline.HasPassed && node.Bound > node.Incumbent.Cutoff)
        {
            Run(_accounts.MinBy(account => account.Turn)!);
        }
    }

    public void Dispose() => Array.ForEach(_accounts ?? [], account => (account.Heuristic as IDisposable)?.Dispose());

    private void Run(Account account)
    {
        var (before, value) = (account.Heuristic.Work, node.Incumbent.Value);
        long limit = Math.Max(TreeWork / 50, 500 * node.Form.RoundWork);
        account.Heuristic.Run(node.Point[..node.Form.Variables], StartKind.Node, limit);
        long spent = account.Heuristic.Work - before + node.Form.RoundWork;
        bool isBetter = node.Incumbent.Value > value + 1e-4 * Math.Abs(node.Incumbent.Value);

        // Each gets an equal part, less the longer it has failed.
        account.Turn += spent * (1 + account.Stall / 1e8);
        (_credit, _stall, account.Stall) = (_credit - spent, isBetter ? 0 : _stall + spent, isBetter ? 0 : account.Stall + spent);
    }

    private sealed class Account(IHeuristic heuristic)
    {
        public double Turn, Stall;

        public IHeuristic Heuristic => heuristic;
    }
}
