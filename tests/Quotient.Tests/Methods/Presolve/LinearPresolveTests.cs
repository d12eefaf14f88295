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
