using Quotient.Convex;
using Quotient.Engine;
using Quotient.Lowering;
using Quotient.Methods.Nlp;
using Quotient.Methods.Nlp.Barrier;
using Quotient.Modeling;
using Quotient.Solving;

namespace Quotient.Tests.Methods.Nlp;

public class BarrierTests
{
    [Theory]
    [InlineData("var x; var y; minimize f: x^2 + y^2; s.t. a: x + y = 2; s.t. b: 2*x + 2*y = 4; s.t. c: (x + y)^2 = 4;", 2)]
    [InlineData("var x >= 0; var y >= 0; var z; minimize f: (z - 3)^2 - x; s.t. a: x + y <= 0; s.t. b: z <= x + 1;", 4)]
    [InlineData("var x >= 0; var y >= 0; minimize f: (x - 1)^2 + (y - 2)^2 + 1; s.t. a: x*y <= 0; s.t. b: y >= x;", 2)]
    [InlineData("var x; var y >= 0; var z >= 0; minimize f: x; s.t. a: x^2 - y = 1; s.t. b: x - z = 0.5;", 1)]
    [InlineData("var b binary; var x >= 0; var y; maximize f: x - (y - 1)^2; s.t. a: x <= 1e9*b; s.t. c: y <= x + 1e9*b;", -1)]
    [InlineData("var x; var y; maximize f: log(x - y - 50) + log(y - 20) - x/10;", 4.605170185988092 - 9)]
    [InlineData("var t; var x >= 1; var y >= 1; minimize f: t; s.t. a: t = 1e7*(x + y); s.t. b: x*y >= 9;", 6e7)]
    public void It_copes_with_degenerate_rows_and_undefined_starts(string text, double optimum)
    {
        var model = ModelFile.Parse(text);
        using var solver = new LocalSolver(GraphBuilder.Lower(model));
        var point = new double[model.Variables.Count];

        Assert.NotNull(solver.Solve(point, isClose: false, default));
        Assert.Equal(optimum, new PointChecker(model).Objective(point), 1e-6 * Math.Abs(optimum));
    }

    // Minimize ∫ u² + x² with x′ = u and x(0) = 1, whose value is tanh(1). In z = eˣ the dynamics z′ = zu are nonlinear.
    [Fact]
    public void It_solves_a_control_problem_of_thousands_of_variables()
    {
        const int Steps = 1000;
        var model = new Model();
        var z = Enumerable.Range(0, Steps + 1).Select(k => model.AddContinuous($"z{k}", 0, double.PositiveInfinity)).ToArray();
        var u = Enumerable.Range(0, Steps).Select(k => model.AddContinuous($"u{k}", -10, 10)).ToArray();
        model.Add(z[0] == Math.E);
        var costs = new List<Expression>();
        for (int k = 0; k < Steps; k++)
        {
            var middle = (z[k] + z[k + 1]) / 2;
            model.Add(z[k + 1] - z[k] == middle * u[k] / Steps);
            costs.Add((u[k] * u[k] + Expression.Log(middle) * Expression.Log(middle)) / Steps);
        }

        model.Minimize(Expression.Sum(costs));
        using var solver = new LocalSolver(GraphBuilder.Lower(model));
        var point = new double[model.Variables.Count];

        Assert.True(solver.Improve(point, default));
        Assert.Equal(Math.Tanh(1), new PointChecker(model).Objective(point), 1e-6);
        Assert.InRange(solver.Work, 1, 100_000_000);
    }

    // The least sum of squares over a sum is at equal values. Both sums are long enough to get unknowns of their own.
    [Fact]
    public void Long_arguments_leave_the_factors_sparse()
    {
        var model = new Model();
        var x = Enumerable.Range(0, 2000).Select(j => model.AddContinuous($"x{j}", 0, 5)).ToArray();
        model.Minimize((2000 + Expression.Sum(x.Select(v => v * v))) / (1e-9 + Expression.Sum(x)));
        using var solver = new LocalSolver(GraphBuilder.Lower(model));
        var point = new double[x.Length];

        Assert.NotNull(solver.Solve(point, isClose: false, default, workLimit: 100_000_000));
        Assert.Equal(2, new PointChecker(model).Objective(point), 1e-6);
    }

    [Fact]
    public void Integers_that_propagation_refutes_cost_no_solve()
    {
        var form = NormalFormBuilder.Detect(GraphBuilder.Lower(ModelFile.Parse(
            "var b binary; var x >= 0; var y >= 0, <= 4; minimize f: x/(1 + y); s.t. a: x <= 9*b; s.t. c: x*y >= 1;")),
            DefaultMethods.Context());
        using var solver = new LocalSolver(form);

        Assert.Null(solver.Solve([0, 1, 1], isClose: true, default));
        Assert.InRange(solver.Work, 1, 2 * form.RoundWork);
        Assert.NotNull(solver.Solve([1, 1, 1], isClose: true, default));
    }

    [Fact]
    public void Sparse_derivatives_agree_with_differences()
    {
        var graph = GraphBuilder.Lower(ModelFile.Parse(
            "var x >= 0.1; var y >= 0.1; var z >= 0.1; var w >= 0.1; minimize f: (x*y + z^3)/(1 + x^2 + y/z) + sqrt(x + y*z)*x;"
            + "s.t. a: x*log(x/y) + exp(w - z)*w = 1; s.t. b: (x - 2*y)^4 + (w - z)/log(w/z) + (x + w)^1.5 <= 9;"));
        var program = new ReducedProgram(graph, [.. Enumerable.Repeat(new Interval(0.1, 9), 4)], [1, 1, 1, 2]);
        var (system, random) = (program.NewSystem(), new SplitMix(1));
        for (int trial = 0; trial < 20; trial++)
        {
            double[] at = random.Uniform(0.5, 3, program.Count), weights = random.Uniform(-1, 1, program.Sums.Length);
            double[] slopes = Lagrangian(at, 0, 0).Slopes;
            program.Tape.Hessian(program.Sums, weights, system.Values);
            for (int j = 0; j < at.Length; j++)
            {
                var (ahead, behind) = (Lagrangian(at, j, 1e-6), Lagrangian(at, j, -1e-6));
                Assert.Equal((ahead.Value - behind.Value) / 2e-6, slopes[j], 1e-5);
                for (int i = 0; i <= j; i++)
                {
                    double entry = Array.IndexOf(system.Pattern[j], i) is >= 0 and int place ? system.Values[j][place] : 0;
                    Assert.Equal((ahead.Slopes[i] - behind.Slopes[i]) / 2e-6, entry, 1e-4);
                }
            }

            (double Value, double[] Slopes) Lagrangian(double[] point, int moved, double step)
            {
                Assert.True(
                    program.Tape.MoveTo([.. point.Select((value, j) => j == moved ? value + step : value)], program.Sums));
                program.Tape.Differentiate(program.Sums);
                var total = new double[point.Length];
                foreach (var (sum, weight) in program.Sums.Zip(weights))
                {
                    Array.ForEach([.. sum.Pattern.Zip(sum.Gradient)], term => total[term.First] += weight * term.Second);
                }

                return (program.Sums.Zip(weights, (sum, weight) => weight * sum.Value).Sum(), total);
            }
        }
    }
}
