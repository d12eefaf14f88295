using Quotient.Convex;

namespace Quotient.Tests.Convex;

public class SafeSimplexTests
{
    private const double Infinity = double.PositiveInfinity;

    private static readonly LinearForm X = LinearForm.OfColumn(0), Y = LinearForm.OfColumn(1);

    [Theory]
    [InlineData("Dense")]
    [InlineData("Sparse")]
    [InlineData("Highs")]
    public void A_basis_row_is_in_the_terms_of_the_unscaled_rows(string method)
    {
        using var program = new SafeSimplex([0, 0], [50, 3], [0, 1]);
        program.Load(X + Y, Enum.Parse<SimplexMethod>(method));
        program.Add(new ProgramRow(-Infinity, (4 * X) + (2 * Y), 6));
        program.Add(new ProgramRow(-Infinity, (100 * X) + (300 * Y), 400));
        Assert.Equal(SimplexStatus.Optimal, program.Solve(default));
        double[] multipliers = new double[2];
        Assert.True(program.BasisRow(0, multipliers));
        Assert.Equal(0.3, multipliers[0], 1e-12);
        Assert.Equal(-0.002, multipliers[1], 1e-12);
    }

    // The scaled copy loses the tiny coefficient, and so takes the first row for the limit. The true optimum is 1.
    [Fact]
    public void A_row_that_leaves_a_cost_towards_a_missing_bound_is_left_out_of_the_proof()
    {
        using var program = new SafeSimplex([0, 0], [1, Infinity], [0, 1]);
        program.Load(X, SimplexMethod.Sparse);
        program.Add(new ProgramRow(-Infinity, X - (1e-12 * Y), 0.5));
        Assert.Equal(SimplexStatus.Optimal, program.Solve(default));
        Assert.InRange(program.Bound, 1, 1 + 1e-12);
        Assert.Equal(0, program.Multiplier(0));
    }
}
