using Quotient.Convex;

namespace Quotient.Tests.Convex;

/// <summary>What every simplex implementation must do.</summary>
public abstract class SimplexConformance : IDisposable
{
    private protected const double Infinity = double.PositiveInfinity;

    private protected SimplexConformance(ISimplex simplex) => Program = new CheckedProgram(simplex);

    private protected CheckedProgram Program { get; }

    private protected ISimplex Simplex => Program.Simplex;

    public void Dispose()
    {
        Simplex.Dispose();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public void Multipliers_are_positive_at_an_upper_side_and_negative_at_a_lower()
    {
        Program.Reset([2, -3], [0, 0], [1, 1]);
        Program.AddRow([1, 0], -Infinity, 0.5);
        Program.AddRow([0, 1], 0.25, Infinity);
        Assert.Equal(0.25, Program.Solve(), 1e-12);
        Assert.Equal([2, -3], Simplex.Duals.ToArray());
    }

    [Fact]
    public void Programs_without_rows_columns_or_coefficients_are_solved()
    {
        Program.Reset([1, -1], [-1, -2], [3, 4]);
        Assert.Equal(5, Program.Solve());
        Program.AddRow([0, 0], 1, 2);
        Assert.Equal(-Infinity, Program.Solve());
        Program.Reset([], [], []);
        Assert.Equal(0, Program.Solve());
        Program.AddRow([], -Infinity, -1);
        Assert.Equal(-Infinity, Program.Solve());
    }

    [Fact]
    public void Crossed_bounds_are_infeasible_until_they_are_mended()
    {
        Program.Reset([1, 1], [0, 0], [1, 1]);
        Program.AddRow([1, 1], 0, 1.5);
        Program.SetColumnBounds(0, 1, 0);
        Assert.Equal(SimplexStatus.Infeasible, Simplex.Solve(-Infinity, default));
        Program.SetColumnBounds(0, 0, 1);
        Program.SetRowBounds(0, 1, 0.5);
        Assert.Equal(SimplexStatus.Infeasible, Simplex.Solve(-Infinity, default));
        Program.SetRowBounds(0, 0, 1.5);
        Assert.Equal(1.5, Program.Solve(), 1e-12);
    }

    [Theory]
    [InlineData(3, 2, 60)]
    [InlineData(12, 10, 60)]
    [InlineData(30, 60, 10)]
    [InlineData(150, 25, 6)]
    public void Every_answer_after_random_changes_has_a_certificate(int columns, int rows, int seeds)
    {
        for (int seed = 0; seed < seeds; seed++)
        {
            var random = new RandomProgram(seed, columns, Program);
            random.Reset(rows);
            for (int step = 0; step < 30; step++)
            {
                random.Change();
                if (step % 3 != 0)
                {
                    Program.Solve();
                }
            }
        }
    }

    [Fact]
    public void A_cutoff_stops_only_solves_whose_optimum_lies_below_it()
    {
        long full = 0, shortened = 0;
        for (int seed = 0; seed < 20; seed++)
        {
            double Solve(double cutoff, ref long pivots)
            {
                new RandomProgram(seed, 30, Program).Reset(40);
                long before = Simplex.Iterations;
                double result = Program.Solve(cutoff);
                pivots += Simplex.Iterations - before;
                return result;
            }

            long ignored = 0;
            double optimum = Solve(-Infinity, ref full);
            Assert.Equal(optimum, Solve(optimum - 1e-5, ref ignored), CheckedProgram.Tolerance);
            Solve(optimum + 1, ref shortened);
            Assert.Equal(optimum, Program.Solve(), CheckedProgram.Tolerance);
        }

        Assert.True(shortened < full);
    }

    [Fact]
    public void A_restored_optimal_basis_needs_no_pivots()
    {
        for (int seed = 0; seed < 20; seed += 2)
        {
            new RandomProgram(seed, 20, Program).Reset(25);
            Program.SetCosts([.. Enumerable.Range(1, 20).Select(j => Math.Sin(j))]);
            double optimum = Program.Solve();
            var basis = Program.Basis();
            new RandomProgram(seed, 20, Program).Reset(25);
            Program.SetCosts([.. Enumerable.Range(1, 20).Select(j => Math.Sin(j))]);
            Simplex.SetBasis(basis.Columns, basis.Rows);
            long before = Simplex.Iterations;
            Assert.Equal(optimum, Program.Solve(), CheckedProgram.Tolerance);
            Assert.Equal(before, Simplex.Iterations);
        }
    }

    [Fact]
    public void A_basis_row_is_one_on_its_column_and_zero_on_the_other_basic_ones()
    {
        new RandomProgram(2, 30, Program).Reset(40);
        Assert.True(double.IsFinite(Program.Solve()));
        var (columns, multipliers) = (Program.Basis().Columns, new double[Program.Rows.Count]);
        int[] basic = [.. Enumerable.Range(0, 30).Where(j => columns[j] == BasisStatus.Basic)];
        Assert.NotEmpty(basic);
        for (int j = 0; j < 30; j++)
        {
            Assert.Equal(basic.Contains(j), Simplex.BasisRow(j, multipliers));
            foreach (int k in basic.Contains(j) ? basic : [])
            {
                Assert.Equal(j == k ? 1 : 0, Program.Rows.Select((row, i) => multipliers[i] * row.Values[k]).Sum(), 1e-8);
            }
        }
    }

    [Fact]
    public void One_long_step_solves_a_knapsack()
    {
        const int Items = 500;
        double[] ones = [.. Enumerable.Repeat(1.0, Items)];
        Program.Reset([.. Enumerable.Range(1, Items).Select(j => j / 500.0)], new double[Items], ones);
        Program.AddRow(ones, -Infinity, 2.5);
        Assert.Equal((500 + 499 + 249) / 500.0, Program.Solve(), 1e-12);
        Assert.Equal(1, Simplex.Iterations);
        Assert.True(Simplex.Work > 0);
    }

    [Fact]
    public void A_cancelled_solve_stops_and_can_be_resumed()
    {
        new RandomProgram(2, 30, Program).Reset(40);
        Assert.Equal(SimplexStatus.Stopped, Simplex.Solve(-Infinity, new Deadline(null, new CancellationToken(true))));
        Assert.Equal(SimplexStatus.Stopped, Simplex.Solve(-Infinity, new Deadline(TimeSpan.Zero, default)));
        Assert.True(double.IsFinite(Program.Solve()));
    }
}
