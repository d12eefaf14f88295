using Quotient.Convex;

namespace Quotient.Tests.Convex.Sparse;

public class SymmetricSystemTests
{
    // By Gershgorin's theorem, a dominant diagonal has the signs of the eigenvalues.
    [Fact]
    public void It_counts_negative_eigenvalues_and_finds_a_planted_solution()
    {
        for (int seed = 0; seed < 30; seed++)
        {
            var random = new Random(seed);
            int n = 1 + random.Next(60);
            int[][] pattern = [.. Enumerable.Range(0, n)
                .Select(i => Enumerable.Range(0, i + 1).Where(j => j == i || random.Next(n) < 5).ToArray())];
            var system = new SymmetricSystem(pattern);
            double[] known = [.. pattern.Select(_ => random.NextDouble())], sides = new double[n], found = new double[n];
            for (int i = 0; i < n; i++)
            {
                foreach (var (place, j) in pattern[i].Index())
                {
                    double value = system.Values[i][place] = j < i ? random.NextDouble() : random.Next(2) == 0 ? n : -n;
                    sides[i] += value * known[j];
                    sides[j] += j < i ? value * known[i] : 0;
                }
            }

            Assert.Equal(system.Values.Count(row => row[^1] < 0), system.Factor());
            Assert.InRange(system.Solve(sides, [.. known.Select(_ => 1.0)], found), 0, 1e-10);
            Assert.All(found.Zip(known), pair => Assert.Equal(pair.Second, pair.First, 1e-10));
        }
    }

    [Fact]
    public void A_grid_with_a_hub_is_ordered_with_far_less_fill_than_its_band()
    {
        const int Side = 50;
        int[][] grid = [[0], .. Enumerable.Range(1, Side * Side).Select(i =>
            new[] { 0, i - Side, (i - 1) % Side == 0 ? 0 : i - 1, i }.Where(j => j >= 0).Distinct().ToArray())];

        Assert.Equal(Enumerable.Range(0, grid.Length), MinimumDegree.Order(grid, out _).Order());
        Assert.InRange(new SymmetricSystem(grid).FactorWork, 1, Math.Pow(Side, 4) / 4);
    }
}
