using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace Quotient.Planning.Assortments;

/// <summary>
/// Solves for each size. The solves share nothing, so they run side by side and give the same result in any order. Under a time
/// limit each size gets an equal part of what is left, and those that need more are tried again while time remains.
/// </summary>
internal sealed class FrontierSearch(RuleSet rules, Budget budget, IProgress<FrontierPoint>? progress)
{
    /// <summary>A solve's memory grows with products times segments. The solves in flight hold about this many pairs.</summary>
    private const long MostPairs = 500_000;

    private readonly FrontierPoint[] _points = new FrontierPoint[rules.Market.Products.Count + 1];
    private readonly Lock _reporting = new();
    private long _nodes;

    public long Nodes => _nodes;

    /// <param name="overall">The solve over all sizes. Its bound holds for each, and its point may settle one.</param>
    /// <param name="known">By size, an assortment to fall back on.</param>
    public FrontierPoint[] Run(Solution overall, Assortment?[] known)
    {
        var (fewest, most) = SizeRange();
        for (int size = 0; size < _points.Length; size++)
        {
            _points[size] = size < fewest || size > most
                ? new FrontierPoint(size, SolveStatus.Infeasible, null, null)
                : new FrontierPoint(size, SolveStatus.TimeLimit, known[size], overall.Bound);
        }

        if (Assortment.Of(rules.Market, overall) is { Places.Length: var settled } best)
        {
            var status = overall.Status == SolveStatus.Optimal ? SolveStatus.Optimal : SolveStatus.TimeLimit;
            Record(new FrontierPoint(settled, status, best, overall.Bound));
        }

        // Turns grow from round to round, so that in the end one size may take all the time that is left.
        for (double turn = 1; !budget.IsSpent && _points.Any(IsOpen); turn *= 4)
        {
            Round([.. _points.Where(IsOpen).Select(point => point.Size)], turn);
        }

        return Array.ConvertAll(_points, point => IsOpen(point) ? new(point.Size, budget.Stop, point.Best, point.Bound) : point);
    }

    private static bool IsOpen(FrontierPoint point) => point.Status is SolveStatus.TimeLimit or SolveStatus.Interrupted;

    /// <summary>Proved bounds on the size, which spare a solve for each size outside them.</summary>
    private (double Fewest, double Most) SizeRange()
    {
        var model = rules.RulesModel();
        var size = Expression.Sum(model.Variables.Take(rules.Market.Products.Count));
        model.Minimize(size);
        double? fewest = budget.SolveLinear(model, 0.1).Bound;
        model.Maximize(size);
        double? most = budget.SolveLinear(model, 0.1).Bound;
        return ((fewest ?? 0) - 1e-6, (most ?? _points.Length) + 1e-6);
    }

    private void Round(int[] sizes, double turn)
    {
        int threads = budget.Options.Threads > 0 ? budget.Options.Threads : Environment.ProcessorCount;
        long pairs = (long)rules.Market.Products.Count * rules.Market.Segments.Count;
        int workers = (int)Math.Clamp(MostPairs / pairs, 1, Math.Min(threads, sizes.Length)), waiting = sizes.Length;

        // A turn too short to build the model in would be wasted.
        var shortest = TimeSpan.FromSeconds(0.01 + 1e-6 * pairs);
        try
        {
            var oneByOne = Partitioner.Create(sizes, EnumerablePartitionerOptions.NoBuffering);
            Parallel.ForEach(oneByOne, new ParallelOptions { MaxDegreeOfParallelism = workers }, size =>
            {
                double share = turn * workers / (Interlocked.Decrement(ref waiting) + 1);
                if (!budget.IsSpent)
                {
                    Solve(size, budget.Part(share, shortest) with { Threads = threads / workers });
                }
            });
        }
        catch (AggregateException faults)
        {
            ExceptionDispatchInfo.Throw(faults.InnerExceptions[0]);
        }
    }

    private void Solve(int size, SolveOptions options)
    {
        var exactly =
            RuleRow.Count("size", [.. Enumerable.Range(0, rules.Market.Products.Count)]) with { Least = size, Most = size };
        if (budget.Build(() => rules.ProfitModel(exactly)) is not { } model)
        {
            return;
        }

        // The building may have used up time that the options still count on.
        var left = budget.Part(1).TimeLimit;
        options = left < options.TimeLimit ? options with { TimeLimit = left } : options;
        var solution = model.Solve(options, null, budget.Cancellation);
        Interlocked.Add(ref _nodes, solution.Nodes);
        Record(new FrontierPoint(size, solution.Status, Assortment.Of(rules.Market, solution), solution.Bound));
    }

    private void Record(FrontierPoint point)
    {
        if (point.Status != SolveStatus.Infeasible)
        {
            var before = _points[point.Size];
            var best = Assortment.Better(point.Best, before.Best);
            double? bound = point.Bound is null || (IsOpen(point) && before.Bound < point.Bound) ? before.Bound : point.Bound;
            point = new FrontierPoint(point.Size, point.Status, best, best?.Profit > bound ? best.Profit : bound);
        }

        _points[point.Size] = point;
        if (!IsOpen(point))
        {
            lock (_reporting)
            {
                progress?.Report(point);
            }
        }
    }
}
