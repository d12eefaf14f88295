using Quotient.Engine;

namespace Quotient.Search;

/// <summary>
/// Runs the heuristics on budgets of work, so that a solve repeats exactly. Each heuristic earns a share of the tree's work, and
/// the share shrinks while it finds no better point.
/// </summary>
internal sealed class HeuristicScheduler(INode node) : IDisposable
{
    private const double Share = 0.15, LeastShare = 0.01;
    private const long Advance = 300_000, MultistartWork = 3_000_000;
    private const int Multistarts = 8;

    /// <summary>The most that a run may borrow where there are integers, since a rounded start is a gamble.</summary>
    private const long MostCredit = 200_000_000;

    private readonly Account[] _accounts =
        [.. node.Context.Methods.Heuristics.Select(create => create(node)).OfType<IHeuristic>()
            .Select(made => new Account(made))];

    private readonly SubsearchScheduler _subsearches = new(node);
    private readonly ExpressionGraph _graph = node.Form.Graph;
    private readonly long _roundWork = node.Form.Plain.RoundWork;
    private readonly long _nodeWork = node.Handlers.Sum(handler => handler.NodeWork);
    private readonly Random _random = new(node.Context.Options.Seed);
    private readonly double[] _start = new double[node.Form.Variables];

    private long _counted;

    private Incumbent Incumbent => node.Incumbent;

    /// <summary>The work of a first run.</summary>
    private long Credit =>
        Enumerable.Range(0, _graph.Variables).Any(_graph.IsInteger) ? Math.Min(2000 * _roundWork, MostCredit) : 2000 * _roundWork;

    /// <summary>Before the first relaxation. The effort is small, unless the user gave a start or the nodes are costly.</summary>
    public void AtStart()
    {
        bool isGiven = _graph.UsersModel.Variables.Any(variable => variable.Start is not null);
        double[] start = isGiven
            ? _graph.Map.FromModel([.. _graph.UsersModel.Variables.Select(variable => variable.Start ?? 0)])
                : new double[_start.Length];
        start = [.. start.Select((value, j) => Math.Clamp(value, node.Domain.Lower[j], node.Domain.Upper[j]))];
        if (_accounts.Length > 0 && (isGiven || Incumbent.Point is null))
        {
            Incumbent.Offer(start, isGiven ? "start" : "bounds");
        }

        long limit = 10 * _nodeWork + (isGiven ? 2000 * _roundWork : 10 * _roundWork <= Advance ? Advance : 0);
        foreach (var account in _accounts)
        {
            Run(account, start, StartKind.First, limit);
            account.Earned = account.Spent + Advance;
        }
    }

    /// <summary>After each relaxation, in the given round of its node.</summary>
    public void AtPoint(int round)
    {
        Incumbent.Offer(node.Point, "relaxation");
        long work = node.Work - _counted + (round == 0 ? _nodeWork : 0);
        _counted = node.Work;
        foreach (var account in _accounts)
        {
            account.Earned += work * (Incumbent.Point is null ? 2 : 1)
                * Math.Max(LeastShare, Share / (1 + account.Failures / 8.0));

            // A root that closes in its first rounds needs no help, and one that does not gets one long run on credit.
            if (node.Depth > 0 || round >= 2)
            {
                Spend(account, round);
            }
        }

        if (node.Depth > 0 || round >= 2 || Incumbent.Point is null)
        {
            _subsearches.AtPoint(_accounts.Sum(account => account.Spent));
        }
    }

    /// <summary>
    /// At a node whose relaxation is unbounded or has failed. While no point is known, its ranges give the start.
    /// </summary>
    public void WithoutPoint()
    {
        long work = node.Work - _counted;
        _counted = node.Work;
        foreach (var account in Incumbent.Point is null ? _accounts : [])
        {
            account.Earned += work * Share;
            if (account.Starts == 0 || account.Spent < account.Earned)
            {
                double[] start = [.. _start.Select((_, j) => Math.Clamp(0, node.Domain.Lower[j], node.Domain.Upper[j]))];
                Run(account, start, StartKind.Ranges, account.Starts++ == 0 ? Credit : 200 * _roundWork);
            }
        }
    }

    public void Dispose()
    {
        Array.ForEach(_accounts, account => (account.Heuristic as IDisposable)?.Dispose());
        _subsearches.Dispose();
    }

    private void Spend(Account account, int round)
    {
        bool isFirst = account.Starts == 0;
        long limit = isFirst ? Credit : (long)Math.Max(account.Earned, 200 * _roundWork);
        if (Incumbent.Point is { } best && IsProgress(account.Polished) && (isFirst || account.Spent < 2 * account.Earned))
        {
            Run(account, best, StartKind.Best, limit);
            account.Polished = Incumbent.Value;
        }

        if (isFirst || (account.Spent < account.Earned && (node.Depth > 0 || int.IsPow2(round))))
        {
            account.Starts++;
            Run(account, node.Point, node.Depth > 0 ? StartKind.Node : StartKind.Root, limit);
        }
        else if (node.Depth > 0 && account.Multistarts < Multistarts && account.Spent < MultistartWork)
        {
            // Small models get a few random starts once the root has failed to close the gap, each paid in advance.
            long before = account.Spent;
            account.Multistarts++;
            Run(account, [.. _start.Select((_, j) => Near(node.Point[j], _graph.Range(j)))], StartKind.Random, Advance);
            account.Earned += account.Spent - before;
        }
    }

    private bool IsProgress(double before) => Incumbent.Value > before + 1e-7 * Math.Abs(Incumbent.Value);

    private double Near(double value, Interval range)
    {
        double middle = Math.Min(Math.Max(value, range.Lower), range.Upper), reach = 100 * (1 + Math.Abs(middle));
        double low = Math.Max(range.Lower, middle - reach), high = Math.Min(range.Upper, middle + reach);
        return low + (high - low) * _random.NextDouble();
    }

    /// <summary>Rounding at random lets similar nodes give different starts.</summary>
    private void Run(Account account, double[] start, StartKind kind, long workLimit)
    {
        for (int j = 0; j < _start.Length; j++)
        {
            double value = double.IsFinite(start[j]) ? start[j] : 0;
            value = node.Domain.IsInteger[j]
                ? Math.Floor(value + (kind == StartKind.Node ? 0.1 + 0.8 * _random.NextDouble() : 0.5)) : value;
            _start[j] = Math.Min(Math.Max(value, _graph.Range(j).Lower), _graph.Range(j).Upper);
        }

        double before = Incumbent.Value;
        account.Heuristic.Run(_start, kind, workLimit);
        account.Failures = IsProgress(before) ? 0 : account.Failures + 1;
        account.Polished = Incumbent.Value > before ? Incumbent.Value : account.Polished;
    }

    private sealed class Account(IHeuristic heuristic)
    {
        public double Earned = Advance, Polished = double.NegativeInfinity;
        public int Failures, Starts, Multistarts;

        public IHeuristic Heuristic => heuristic;

        public long Spent => heuristic.Work;
    }
}
