using Quotient.Convex;
using Quotient.Lowering;
using Quotient.Methods.Convexity.Blocks;

namespace Quotient.Tests.Methods.Convexity;

public class SupportingPlaneTests
{
    private static readonly Interval[] Box = [(0.01, 1), (0.2, 2)];

    [Theory]
    [InlineData("3*x*log(x/(x + 2*y)) - 2*x*log(x) + (x + y)*log(2*x + y)")]
    [InlineData("x*y^2 - 2*x^3*y + exp(x - y)")]
    [InlineData("y*exp(x/y) - 3*x/(x + y) + sqrt(x*y)")]
    [InlineData("x^0.3*y^1.4 - log(1 + x*y) - 1/(0.1 + (x - y)^2)")]
    public void A_plane_is_proved_just_above_a_grid_and_never_below_it(string expression)
    {
        var (graph, random) = (Lower(expression), new Random(1));
        var (function, checker) = (new SmallFunction(graph, graph.Objective), graph.NewChecker());
        for (int trial = 0; trial < 8; trial++)
        {
            double[] slopes = [4 * random.NextDouble() - 2, 4 * random.NextDouble() - 2];
            double most = (from i in Enumerable.Range(0, 101)
                           from j in Enumerable.Range(0, 101)
                           let x = Box[0].Lower + Box[0].Width * i / 100
                           let y = Box[1].Lower + Box[1].Width * j / 100
                           select checker.Objective([x, y]) - slopes[0] * x - slopes[1] * y).Max();
            foreach (double lift in (double[])[-1e-9, 0.01])
            {
                var proof = new PlaneProof(function, slopes, most + lift, [[.. Box]]);
                proof.Run(100_000_000);
                Assert.Equal(lift > 0, proof.IsProved);
            }
        }
    }

    [Fact]
    public void A_pole_between_two_concave_branches_is_not_passed_over()
    {
        var graph = Lower("-1/(x - 0.5)^2 - y^2");
        var proof = new PlaneProof(new SmallFunction(graph, graph.Objective), [0, 0], -4.1, [[.. Box]]);
        proof.Run(100_000_000);
        Assert.False(proof.IsProved);
    }

    [Theory]
    [InlineData("x*log(x) + y*log(y) - (x + y)*log(2*x + y)", 0)]
    [InlineData("x*log(y/(x + y)) + x*y/(x + y)", 0)]
    [InlineData("x*log(x) + 1.25*y*log(y) - (x + y)*log(2*x + y)", 0.5)]
    [InlineData("x*log(x + 1)", double.PositiveInfinity)]
    [InlineData("x*y", double.PositiveInfinity)]
    public void The_drift_is_what_scaling_leaves(string expression, double drift)
    {
        var graph = Lower(expression);
        Assert.Equal(drift, new ScalingDrift(graph).Most(graph.Objective, [0, 1], Box), 1e-12);
    }

    /// <summary>
    /// The two phases of a symmetric mixture are mirror images, so a scan of one variable gives the least energy.
    /// </summary>
    [Fact]
    public void A_mixture_that_splits_is_proved_in_few_nodes()
    {
        static string Phase(string x, string y) => $"{x}*log({x}) + {y}*log({y}) + 19*({x} + {y})*log({x} + {y})"
            + $" - 20*{x}*log({x} + 0.92*{y}) - 20*{y}*log({y} + 0.92*{x})";
        var model = ModelFile.Parse($"""
            var x >= 1e-7, <= 1; var y >= 1e-7, <= 1; var u >= 1e-7, <= 1; var v >= 1e-7, <= 1;
            minimize f: {Phase("x", "y")} + {Phase("u", "v")};
            subject to a: x + u = 1; subject to b: y + v = 1;
            """);
        double least = Enumerable.Range(1, 50_000).Select(k => k / 1e5).Min(x => 2 * (Half(x) + Half(1 - x)));
        var solution = model.Solve(new SolveOptions { NodeLimit = 400, Threads = 1 });
        Assert.Equal(SolveStatus.Optimal, solution.Status);
        Assert.Equal(least, solution.Objective!.Value, 1e-4);
        Assert.True(solution.Bound <= least);

        static double Half(double x) => x * Math.Log(x) - 20 * x * Math.Log(x + 0.92 * (1 - x));
    }

    private static ExpressionGraph Lower(string expression) =>
        GraphBuilder.Lower(ModelFile.Parse($"var x >= 0.01, <= 1; var y >= 0.2, <= 2; maximize f: {expression};"));
}
