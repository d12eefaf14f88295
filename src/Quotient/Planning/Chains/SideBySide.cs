using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using Quotient.Engine;
using Quotient.Planning.Assortments;
using Quotient.Relaxations;
using Quotient.Solving;

namespace Quotient.Planning.Chains;

/// <summary>What is known of a model that is maximized: its best point if any, that point's value, and a proved bound.</summary>
internal sealed record Finding(SolveStatus Status, double[]? Point, double Value, double Bound, long Nodes)
{
    public static Finding None { get; } = new(SolveStatus.NodeLimit, null, double.NegativeInfinity, double.PositiveInfinity, 0);

    /// <summary>The better point and the lower bound, since a solve that is stopped at once knows less than the last.</summary>
    public Finding With(Solution solution) => new(
        solution.Status, solution.Objective > Value ? [.. solution.Values] : Point, Math.Max(Value, solution.Objective ?? Value),
        solution.Status == SolveStatus.Infeasible ? double.NegativeInfinity : Math.Min(Bound, solution.Bound ?? Bound),
        Math.Max(Nodes, solution.Nodes));
}

/// <summary>Work on stores that share nothing, which therefore gives the same result in any order.</summary>
internal static class SideBySide
{
    private const int FirstNodes = 200;

    public static T[] Map<T>(int count, SolveOptions options, Func<int, T> work)
    {
        var results = new T[count];
        try
        {
            Parallel.ForEach(
                Partitioner.Create(Enumerable.Range(0, count), EnumerablePartitionerOptions.NoBuffering),
                new ParallelOptions { MaxDegreeOfParallelism = options.ThreadCount }, k => results[k] = work(k));
        }
        catch (AggregateException faults)
        {
            ExceptionDispatchInfo.Throw(faults.InnerExceptions[0]);
        }

        return results;
    }

    /// <summary>
    /// The models take turns with growing budgets of nodes, so that a hard one cannot starve the others. Each goes on where it
    /// stopped. The turns end early once a model has proved infeasible, or the callback says that the findings are enough.
    /// </summary>
    public static Finding[] Solve(
        int count, Func<int, Model> build, SolveOptions options, Budget budget, Predicate<Finding[]>? isEnough = null)
    {
        var (models, states) = (new Model?[count], new SearchState?[count]);
        Finding[] findings = [.. Enumerable.Repeat(Finding.None, count)];
        var methods = DefaultMethods.For(options);
        methods = options.Method == SolveMethod.Auto ? methods : FormulationDetector.InPlaceOf(methods);
        int[] open = [.. Enumerable.Range(0, count)];
        for (long nodes = FirstNodes, limit = options.NodeLimit ?? long.MaxValue; open.Length > 0; nodes += nodes)
        {
            var turn =
                options with { NodeLimit = Math.Min(nodes, limit), Threads = Math.Max(1, options.ThreadCount / open.Length) };
            Map(open.Length, options, k => budget.IsSpent ? null : findings[open[k]] = GoOn(open[k], turn));
            if (isEnough?.Invoke(findings) == true || nodes >= limit || budget.IsSpent
                || Array.Exists(findings, finding => finding.Status == SolveStatus.Infeasible))
            {
                break;
            }

            open = Array.FindAll(open, s => findings[s].Status == SolveStatus.NodeLimit);
        }

        return findings;

        Finding GoOn(int s, SolveOptions turn)
        {
            var deadline = new Deadline(budget.Part(1).TimeLimit, budget.Cancellation);
            var solver = new Solver(models[s] ??= build(s), new SolveContext(turn, deadline, methods));
            var solution = solver.Run(states[s]);
            states[s] = solution.Status == SolveStatus.NodeLimit ? solver.State : null;
            return findings[s].With(solution);
        }
    }
}
