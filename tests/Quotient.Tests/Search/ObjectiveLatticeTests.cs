using Quotient.Search;

namespace Quotient.Tests.Search;

public class ObjectiveLatticeTests
{
    [Theory]
    [InlineData(-60.5, -70)]
    [InlineData(-60, -60)]
    [InlineData(-60 - 1e-9, -60 - 1e-9)]
    [InlineData(double.PositiveInfinity, double.PositiveInfinity)]
    public void A_bound_falls_to_the_next_value_unless_rounding_could_explain_it(double bound, double floor) =>
        Assert.Equal(floor, new ObjectiveLattice(0, 10).Floor(bound));

    [Fact]
    public void The_cheapest_cover_of_a_share_equals_enumeration()
    {
        for (int seed = 0; seed < 60; seed++)
        {
            var (random, model) = (new Random(seed), new Model());
            Variable[] x = [.. Enumerable.Range(0, 10).Select(_ => model.AddBinary())];
            double[] costs = [.. x.Select(_ => (1 + seed % 4) * (double)random.Next(1, 9))];
            double[][] weights = [.. Enumerable.Range(0, 4).Select(_ => x.Select(_ => random.NextDouble()).ToArray())];
            double offset = seed % 3 * 0.3, share = 1 + 1.5 * random.NextDouble();
            model.Minimize(offset + Expression.Dot(costs, x));
            model.Add(Expression.Sum(weights.Select(w => Expression.Dot(w, x) / (1 + Expression.Dot(w, x)))) >= share);
            double[] best = Enumerable.Range(0, 1 << x.Length).Select(set => x.Select((_, j) => (double)(set >> j & 1)).ToArray())
                .Where(point => weights.Sum(w => Dot(w, point) / (1 + Dot(w, point))) >= share)
                    .MinBy(point => Dot(costs, point))!;

            var solution = model.Solve(new() { DebugSolution = best, UsesHeuristics = seed % 2 == 0 });

            Assert.Equal(SolveStatus.Optimal, solution.Status);
            Assert.Equal(offset + Dot(costs, best), solution.Objective!.Value, 1e-9);
            Assert.InRange(solution.Bound!.Value, (1 - 1e-4) * solution.Objective.Value, solution.Objective.Value);
        }

        static double Dot(double[] left, double[] right) => left.Zip(right, (a, b) => a * b).Sum();
    }
}
