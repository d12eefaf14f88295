using Quotient.Convex;

namespace Quotient.Tests.Convex;

public sealed class DenseSimplexTests() : SimplexConformance(new DenseSimplex())
{
    [Theory]
    [InlineData(8, 8, 30)]
    [InlineData(40, 50, 8)]
    public void It_agrees_with_HiGHS_after_random_changes(int columns, int rows, int seeds)
    {
        using var highs = new HighsSimplex();
        var peer = new CheckedProgram(highs);
        for (int seed = 100; seed < 100 + seeds; seed++)
        {
            var random = new RandomProgram(seed, columns, Program, peer);
            random.Reset(rows);
            for (int step = 0; step < 20; step++)
            {
                random.Change();
                Assert.Equal(peer.Solve(), Program.Solve(), CheckedProgram.Tolerance);
            }
        }
    }

    [Fact]
    public void New_costs_on_a_packing_program_reach_the_optimum_of_HiGHS()
    {
        const int Columns = 150;
        using var highs = new HighsSimplex();
        var (peer, random) = (new CheckedProgram(highs), new Random(1));
        double[][] rows = [.. Enumerable.Range(0, 30).Select(_ => Draw(0))];
        CheckedProgram[] programs = [Program, peer];
        foreach (var program in programs)
        {
            program.Reset(new double[Columns], new double[Columns], [.. Enumerable.Repeat(1.0, Columns)]);
            Array.ForEach(rows, row => program.AddRow(row, -Infinity, 2.5));
        }

        for (int step = 0; step < 30; step++)
        {
            // A lowered side leaves the old basis infeasible.
            double[] costs = Draw(-0.5);
            foreach (var program in programs)
            {
                program.SetCosts(costs);
                program.SetRowBounds(step, -Infinity, step % 2 == 0 ? 2.5 : 2);
            }

            Assert.Equal(peer.Solve(), Program.Solve(), CheckedProgram.Tolerance);
        }

        double[] Draw(double least) => [.. Enumerable.Range(0, Columns).Select(_ => least + random.NextDouble())];
    }

    [Fact]
    public void Infinite_bounds_and_undefined_numbers_fail_the_solve()
    {
        Program.Reset([1, 1], [0, 0], [1, Infinity]);
        Assert.Equal(SimplexStatus.Failed, Simplex.Solve(-Infinity, default));
        Program.Reset([1, double.NaN], [0, 0], [1, 1]);
        Program.AddRow([1, 1], 1, 1.5);
        Assert.Equal(SimplexStatus.Failed, Simplex.Solve(-Infinity, default));
        Program.Reset([1, 1], [0, 0], [1, 1]);
        Program.AddRow([1, double.NaN], 0, 1);
        Assert.Equal(SimplexStatus.Failed, Simplex.Solve(-Infinity, default));
    }

    [Fact]
    public void Solving_again_allocates_nothing()
    {
        new RandomProgram(4, 40, Program).Reset(60);
        double[] costs = [.. Enumerable.Range(0, 40).Select(j => Math.Sin(j))], opposite = [.. costs.Select(cost => -cost)];
        long allocated = 0, pivots = 0;
        for (int round = 0; round < 2; round++)
        {
            (allocated, pivots) = (GC.GetAllocatedBytesForCurrentThread(), Simplex.Iterations);
            Simplex.SetCosts(round == 0 ? costs : opposite);
            Simplex.Solve(-Infinity, default);
        }

        Assert.Equal(allocated, GC.GetAllocatedBytesForCurrentThread());
        Assert.True(Simplex.Iterations > pivots);
    }
}
