using Quotient.Convex;

namespace Quotient.Tests.Convex;

public class SafeBoundTests
{
    // Maximize 3 − d under d ≥ x − a and d ≥ b − x, with d ≥ 0 and x in [0, 1]. The optimum is 3 − (b − a)/2.
    [Theory]
    [InlineData(0)]
    [InlineData(1e-12)]
    [InlineData(1e-3)]
    [InlineData(0.2)]
    public void Multipliers_that_are_too_large_on_a_column_without_an_upper_bound_still_prove_a_bound(double noise)
    {
        var random = new Random(1);
        var safe = new SafeBound([0, 0], [1, double.PositiveInfinity], [0, 1]);
        LinearForm x = LinearForm.OfColumn(0), d = LinearForm.OfColumn(1);
        for (int trial = 0; trial < 200; trial++)
        {
            double a = random.Next(32) / 64.0, b = random.Next(32, 64) / 64.0, optimum = 3 - ((b - a) / 2);
            safe.Start(3 - d);
            safe.Subtract(new ProgramRow(double.NegativeInfinity, x - d, a), 0.5 + (noise * random.NextDouble()));
            safe.Subtract(new ProgramRow(b, x + d, double.PositiveInfinity), -0.5 - (noise * random.NextDouble()));
            Assert.InRange(safe.Finish(), optimum, optimum + (3 * noise) + 1e-13);
        }
    }
}
