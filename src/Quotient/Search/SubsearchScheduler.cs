using Quotient.Engine;

namespace Quotient.Search;

/// <summary>
/// Runs the heuristics that solve many relaxations each. They are made only once the search has proved not to be short, and then
/// share one budget, which is a share of the tree's work.
/// </summary>
internal sealed class SubsearchScheduler(INode node) : IDisposable
{
    /// <summary>The work before the first run.</summary>
    private const long Delay = 20_000_000;

    /// <summary>The work without a better point that halves the share, and that halves one heuristic's part of it.</summary>
    private const double Patience = 300_000_000, OwnPatience = 30_000_000;

    private const double ShareWithoutPoint = 2, LeastShare = 0.04;

    /// <summary>The size of a run, in rounds of the relaxation. Only in a long search does it grow beyond that.</summary>
    private const long LeastRounds = 50, UsualRounds = 500;

    private Account[]? _accounts;
    private double _credit, _stall;
    private long _counted;
    private bool _hasPaid;

    /// <summary>That of one thread. In a parallel search several workers share it, and only the first has subsearches.</summary>
    private long TreeWork => node.Work * (node.Context.Options.ThreadCount > 1 ? BranchAndCut.WorkersPerThread : 1);

    /// <summary>Until they have found a point, the relative gap stands for what they might gain.</summary>
    private double Share => node.Incumbent.Point is null ? ShareWithoutPoint : Math.Max(
        LeastShare,
        (_hasPaid || !(node.Gap < Math.Abs(node.Incumbent.Value)) ? 1 : node.Gap / Math.Abs(node.Incumbent.Value))
        / (1 + Math.Pow(_stall / Patience, 2)));

    /// <summary>A run may overdraw by much, so until one has paid, a search that has a point saves up for it.</summary>
    private long Deposit => _hasPaid || node.Incumbent.Point is null ? 0 : 2 * LeastRounds * node.Form.RoundWork;

    /// <param name="heuristicWork">What the other heuristics have taken, which also shows that the search is not short.</param>
    public void AtPoint(long heuristicWork)
    {
        if (TreeWork + heuristicWork < Delay)
        {
            return;
        }

        _accounts ??= [.. node.Context.Methods.Subsearches.Select(create => create(node)).OfType<IHeuristic>()
            .Select(made => new Account(made))];
        (_credit, _counted) = (_credit + Share * (TreeWork - _counted), TreeWork);

        // While no point is known each has one run on credit, since the rest of the root may take long.
        while (_accounts.MinBy(account => account.Turn) is { } next && node.Gap > 0 && !node.Context.Deadline.HasPassed
            && (_credit > Deposit || (next.Turn == 0 && node.Incumbent.Point is null)))
        {
            Run(next);
        }
    }

    public void Dispose() => Array.ForEach(_accounts ?? [], account => (account.Heuristic as IDisposable)?.Dispose());

    private void Run(Account account)
    {
        var (before, value, round) = (account.Heuristic.Work, node.Incumbent.Value, node.Form.RoundWork);
        long limit = Math.Max(
            TreeWork / 50, Math.Clamp((long)(Share * Math.Max(TreeWork, Delay)), LeastRounds * round, UsualRounds * round));
        account.Heuristic.Run(node.Point[..node.Form.Variables], StartKind.Node, limit);
        long spent = account.Heuristic.Work - before + round;
        bool isBetter = node.Incumbent.Value > value + 1e-4 * Math.Abs(node.Incumbent.Value);

        // One that has improved more points gets more of the budget, and less the longer and the more often it has failed.
        long charge = Math.Max(spent, limit / 8);
        account.Successes += isBetter && double.IsFinite(value) ? 1 : 0;
        account.Turn += charge * (1 + account.Stall / OwnPatience) / Math.Pow(1 + account.Successes, 2);
        (_stall, account.Stall) = isBetter ? (0, 0) : (_stall + spent, account.Stall + charge);
        (_credit, _hasPaid) = (_credit - spent, _hasPaid || isBetter);
    }

    private sealed class Account(IHeuristic heuristic)
    {
        public double Turn, Stall, Successes;

        public IHeuristic Heuristic => heuristic;
    }
}
