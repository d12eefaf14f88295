using Quotient.Lowering;
using Quotient.Methods.Presolve;
using Quotient.Tests.Differential;

namespace Quotient.Tests.Methods.Presolve;

public class LinearPresolveTests
{
    [Fact]
    public void Each_feasible_point_maps_to_a_feasible_one_that_is_no_worse()
    {
        int reduced = 0;
        for (int seed = 0; seed < 120; seed++)
        {
            var problem = new Problem(seed);
            MixedIntegerClasses.Balances(problem);
            var graph = LinearPresolve.Presolve(GraphBuilder.Lower(problem.Model), default);
            reduced += graph.Variables < problem.Variables.Count ? 1 : 0;
            foreach (double[] point in (double[][])[problem.Inside, new Survey(problem, null).Best!])
            {
                double[] image = graph.Completed(graph.Map.FromModel(point));
                Assert.All(graph.Rows, row => Assert.InRange(row.Form.At(image), row.Lower - 1e-12, row.Upper + 1e-12));
                Assert.All(graph.Model.Variables, x => Assert.InRange(image[x.Index], x.Lower, x.Upper));
                Assert.True(graph.Objective.At(image) >= problem.Assured(point) - 1e-9);
                Assert.Equal(
                    graph.Objective.At(image), problem.Evaluate(graph.Map.ToModel(image[..graph.Variables]), 1e-9).Value, 1e-9);
            }
        }

        Assert.InRange(reduced, 30, 120);
    }

    [Fact]
    public void Shares_that_add_up_to_one_in_decimals_do_not_stop_a_flow()
    {
        var solution = ModelFile.Parse("""
            var x >= 0, <= 9; var a >= 0, <= 9; var b >= 0, <= 9; maximize f: x/(1 + x);
            s.t. c: a - 0.95*x = 0; s.t. d: b - 0.05*x = 0; s.t. e: x - a - b = 0;
            """).Solve();
        Assert.Equal(0.9, solution.Objective!.Value, 1e-4);
    }

    [Theory]
    [InlineData("var n integer >= 0, <= 9; s.t. a: 1e10*n >= 2e10 + 1;", "n", 3)]
    [InlineData("var z binary; var y >= 0, <= 5; s.t. a: y = 1; s.t. b: y <= 1e10*z;", "10*z", 10)]
    [InlineData("var n integer >= 3.0000000000000004; s.t. a: n <= 7;", "n", 4)]
    [InlineData("var u >= 0; var y >= 0; s.t. a: y = 1e12; s.t. b: 3*u >= y;", "1e-12*u", 1.0 / 3)]
    public void A_rounded_bound_does_not_replace_a_row_that_it_breaks(string part, string cost, double least)
    {
        var solution = ModelFile.Parse($"""
            var p >= 0, <= 9; var q >= 0, <= 9; var m integer >= 1, <= 2; s.t. c: p >= 1; s.t. d: q <= 2;
            {part} minimize f: {cost} + 1/m + p - q;
            """).Solve();
        Assert.Equal(SolveStatus.Optimal, solution.Status);
        Assert.Equal(least - 0.5, solution.Objective!.Value, 1e-4);
    }

    /// <summary>The chain is longer than the rounds of one presolve, so a second one would remove more of it.</summary>
    [Fact]
    public void The_search_for_a_limit_keeps_the_variables_of_the_reduced_model()
    {
        var chain = Enumerable.Range(0, 16).ToArray();
        var solution = ModelFile.Parse($"""
            {string.Concat(chain.Select(i => $"var a{i} >= 0, <= 9; "))}
            var p >= 0, <= 9; var q >= 0, <= 9; var r >= 0, <= 9; var t >= 0, <= 9;
            var g >= 0, <= 9; var h >= 0, <= 9; var k >= 0, <= 9; var l >= 0, <= 9; var x; var y;
            s.t. e1: g*0.3 + h*0.7 = 1.1; s.t. e2: k*0.3 + l*0.7 = 1.1; s.t. e3: g*0.3 + l*0.7 = 1.1;
            minimize f: (x*y - 1)^2 + x^2 + {string.Join(" + ", chain.Select(i => $"a{i}"))};
            {string.Concat(chain.Skip(1).Select(i => $"s.t. c{i}: a{i} <= a{i - 1}; "))}
            s.t. pp: p >= 1; s.t. qq: q <= 2; s.t. rr: r >= 1; s.t. tt: t <= 2;
            """).Solve();
        Assert.Equal(SolveStatus.NotAttained, solution.Status);
    }

    [Fact]
    public void The_name_of_the_objective_goes_though_a_nonlinear_equation_stays()
    {
        var model = ModelFile.Parse("""
            var z; var x >= 1, <= 4; var y >= 1, <= 4; minimize f: z; s.t. c: z = x + 9/y; s.t. d: x^2 + y^2 = 10;
            """);
        Assert.Equal(2, ObjectiveVariable.Presolve(GraphBuilder.Lower(model), default).Variables);
        Assert.Equal(4, model.Solve().Values[0], 1e-3);
    }
}
