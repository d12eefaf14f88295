using Quotient.Engine;
using Quotient.Methods.Branching;
using Quotient.Methods.Elementary;
using Quotient.Solving;

namespace Quotient.Tests.Search;

public class ForkTests
{
    /// <summary>A knapsack with one item fixed has a relaxation that the greedy rule solves.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Trials_bound_their_children_and_leave_the_node_as_it_was(int seed)
    {
        var random = new Random(seed);
        double[] values = [.. Enumerable.Range(0, 12).Select(_ => 1 + random.NextDouble())];
        double[] sizes = [.. values.Select(_ => 1 + random.NextDouble())];
        var model = new Model();
        var x = values.Select(_ => model.AddBinary()).ToArray();
        model.Maximize(Expression.Dot(values, x));
        model.Add(Expression.Dot(sizes, x) <= 8);
        var trials = new List<(int Item, int Value, double Bound)>();
        var methods = new MethodSet
        {
            Detectors = [new ElementaryDetector()],
            Propagators = [node => new Trials(node, trials)],
            BranchingRules = [node => new PseudocostBranching(node)],
        };

        var solution = new Solver(model, new(new SolveOptions { Threads = 1, Gap = 0 }, default, methods)).Run();

        Assert.Equal(24, trials.Count);
        Assert.All(trials, trial => Assert.Equal(Greedy(trial.Item, trial.Value), trial.Bound, 1e-7));
        Assert.Equal(Enumerable.Range(0, 1 << 12).Where(set => Sum(sizes, set) <= 8).Max(set => Sum(values, set)),
            solution.Objective!.Value, 1e-9);

        static double Sum(double[] numbers, int set) => numbers.Where((_, j) => (set >> j & 1) == 1).Sum();

        double Greedy(int item, int value)
        {
            double total = value * values[item], room = 8 - value * sizes[item];
            foreach (int j in Enumerable.Range(0, 12).Where(j => j != item).OrderByDescending(j => values[j] / sizes[j]))
            {
                double share = Math.Min(1, room / sizes[j]);
                (total, room) = (total + share * values[j], room - share * sizes[j]);
            }

            return total;
        }
    }

    private sealed class Trials(INode node, List<(int, int, double)> bounds) : IPropagator
    {
        public bool Run()
        {
            var (ranges, point, fork) = (node.Domain.Ranges(), node.Point.ToArray(), node.Fork());
            var state = fork.Save();
            for (int k = 0; k < 24 && node.Depth == 0; k++)
            {
                fork.Restore(state);
                fork.Domain.Restrict(k / 2, k % 2, k % 2);
                Assert.True(fork.Solve());
                bounds.Add((k / 2, k % 2, fork.Bound));
            }

            Assert.Equal(ranges, node.Domain.Ranges());
            Assert.Equal(point, node.Point);
            return true;
        }
    }
}
