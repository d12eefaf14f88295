using Quotient.Lowering;
using Quotient.Solving;
using Quotient.Tests.Search;

namespace Quotient.Tests.Methods.Presolve;

/// <summary>A model has one optimum however it is typed, and presolve finds its plain form.</summary>
public class PhrasingTests
{
    [Fact]
    public void Every_style_has_the_optimum_that_enumeration_finds_and_loses_its_names()
    {
        for (int seed = 0; seed < 60; seed++)
        {
            var sum = new BinaryRatios(seed, seed % 3);
            var phrasing = new Phrasing(
                [.. sum.Ratios.Select(ratio => (Signed(ratio.Top), ratio.Bottom))], Signed(sum.Linear), [.. sum.Rows]);
            foreach (var style in Enum.GetValues<Style>())
            {
                var model = phrasing.In(style);
                var solution = model.Solve(new SolveOptions { Gap = 1e-7, NodeLimit = 5000 });

                Assert.Equal((seed, style, sum.Optimum is null ? SolveStatus.Infeasible : SolveStatus.Optimal),
                    (seed, style, solution.Status));
                double best =
                    sum.Optimum is { } point ? sum.Sign * sum.Objective(point) * (style == Style.Minimized ? -1 : 1) : 0;
                Assert.Equal(best, solution.Objective ?? 0, 2e-6 * (1 + Math.Abs(best)));
                Assert.True(Left(model) == sum.Count || sum.Ratios.Exists(IsDegenerate), $"seed {seed}, {style}");
            }

            double[] Signed(double[] form) => [.. form.Select(value => sum.Sign * value)];
        }

        static bool IsDegenerate((double[] Top, double[] Bottom) ratio) =>
            ratio.Top[1..].Count(value => value != 0) < 2 || ratio.Bottom[1..].Count(value => value != 0) < 2;
    }

    [Fact]
    public void Every_style_of_a_mixed_model_has_the_optimum_of_the_plain_one()
    {
        for (int seed = 0; seed < 12; seed++)
        {
            var random = new Random(seed);
            var phrasing = new Phrasing(
                [.. Enumerable.Range(0, 1 + seed % 3).Select(_ => (Draw(-1), Draw(0.1)))], Draw(-1), [(Draw(0), 1, 2)])
            { Binaries = seed % 4 };
            double? best = phrasing.In(Style.Plain).Solve().Objective;
            foreach (var style in Enum.GetValues<Style>().Except([Style.Minimized]))
            {
                var solution = phrasing.In(style).Solve(new SolveOptions { NodeLimit = 2000 });

                Assert.Equal((seed, style, SolveStatus.Optimal), (seed, style, solution.Status));
                Assert.Equal(best!.Value, solution.Objective!.Value, 2e-4 * Math.Abs(best.Value) + 1e-5);
            }

            double[] Draw(double least) => [.. Enumerable.Range(0, 6).Select(_ => least + (1 - least) * random.NextDouble())];
        }
    }

    /// <summary>
    /// Each of these has a row that looks like a definition, and would lose or gain points if it were taken for one.
    /// </summary>
    [Theory]
    [InlineData("var x >= 0, <= 1; var t >= 0, <= 7; maximize f: t - x/(1 + x); s.t. c: t*x = x;", 7)]
    [InlineData("var x >= 1, <= 4; var t <= 0.6; maximize f: t - x/100; s.t. c: t <= x/(1 + x);", 0.585)]
    [InlineData("var x >= 1, <= 4; var t >= 0.75; minimize f: t + x; s.t. c: t = x/(1 + x);", 3.75)]
    [InlineData("var x >= 1, <= 4; var t >= -9; minimize f: t + 1/x; s.t. c: t <= x/(1 + x);", -8.75)]
    [InlineData("var x >= 1, <= 4; var t; maximize f: t; s.t. c: t <= x/(1 + x); s.t. d: t <= 1/x;", 0.6180339887)]
    [InlineData("var x >= 1, <= 4; var t <= 5; maximize f: t + 1/x; s.t. c: t*(x - 5) <= 1;", 6)]
    [InlineData("var x >= -2, <= 4; var t; minimize f: x/(3 + x); s.t. c: t = sqrt(x - 1);", 0.25)]
    [InlineData("var x >= 1, <= 4; var t integer; maximize f: t - x/9; s.t. c: t*(1 + x) = 3*x;", 2 - 2 / 9.0)]
    [InlineData("var x >= 1, <= 4; var t; var u <= 0.6; maximize f: u - x/100; s.t. c: t <= x/(1 + x); s.t. d: u = t;", 0.585)]
    public void A_row_that_does_more_than_name_a_quantity_keeps_its_effect(string text, double optimum)
    {
        var solution = ModelFile.Parse(text).Solve(new SolveOptions { Gap = 1e-7 });

        Assert.Equal(SolveStatus.Optimal, solution.Status);
        Assert.Equal(optimum, solution.Objective!.Value, 1e-5);
    }

    /// <summary>Chains of equations and inequalities, with factors that may vanish and bounds that may bind.</summary>
    [Fact]
    public void Random_rows_give_the_same_answer_with_and_without_presolve()
    {
        int reduced = 0;
        for (int seed = 0; seed < 400; seed++)
        {
            var model = RandomDefinitions(new Random(seed));
            var options = new SolveOptions { NodeLimit = 200, Threads = 1 };
            var methods = DefaultMethods.For(options) with { Reducers = [], Presolvers = [], RootSolvers = [] };
            Solution? without = null;
            if (Left(model) == model.Variables.Count
                || Record.Exception(() => without = new Solver(model, new(options, default, methods)).Run()) is ModelException)
            {
                continue;
            }

            var with = model.Solve(options);
            reduced++;
            Assert.True(IsCovered(with, without!) && IsCovered(without!, with), $"seed {seed}");
            Assert.True(with.Status == without!.Status || without.Status is not (SolveStatus.Optimal or SolveStatus.Infeasible),
                $"seed {seed} {with.Status} {without.Status}");
        }

        Assert.True(reduced > 30);

        static bool IsCovered(Solution found, Solution proof) => found.Objective is not { } value
            || (proof.Status != SolveStatus.Infeasible && !(value > proof.Bound + 1e-4 * (1 + Math.Abs(value))));
    }

    /// <summary>At this size the nearest double to N/D often misses t·D = N by more than the tolerance.</summary>
    [Fact]
    public void A_point_whose_names_cannot_be_rounded_stays_under_the_bound()
    {
        for (int seed = 0; seed < 10; seed++)
        {
            var (random, model, best) = (new Random(seed), new Model(), 0.0);
            var (x, y, total) = (model.AddBinary(), model.AddBinary(), (Expression)0);
            for (int k = 0; k < 8; k++)
            {
                var t = model.AddContinuous(null, double.NegativeInfinity, double.PositiveInfinity);
                var (top, bottom) = (1e12 * (1 + random.NextDouble()), 0.1 * random.NextDouble());
                model.Add(t * (1 + bottom * x + 0.3 * y) == 0.001 + top * x + 1e12 * y);
                (total, best) = (total + t, best + (top + 1e12) / (1.3 + bottom));
            }

            model.Maximize(total);
            Assert.True(model.Solve().Bound >= best * (1 - 1e-9), $"seed {seed}");
        }
    }

    [Fact]
    public void A_removed_variable_gets_its_value_and_a_start_still_counts()
    {
        var model = ModelFile.Parse("""
            var t; var a binary := 1; var b binary; var size;
            maximize f: t; s.t. c: t*size = 3*a + 4*b; s.t. d: size = a + b; s.t. e: a + b >= 1;
            """);

        var solution = model.Solve();

        Assert.Equal(2, Left(model));
        Assert.Equal([4, 0, 1, 1], model.Variables.Select(variable => solution[variable]));
    }

    [Theory]
    [InlineData("(max(x, 0) + max(y - x, 0))/(max(-x, 0) + max(x - y, 0) + 1)")]
    [InlineData("(abs(x) + abs(y - x))/(1 - min(x, 0) + max(0, x - y))")]
    [InlineData("max(x, 0) - 3*max(-x, 0) - 2*abs(2*x - y) + 3*max(2*x, y)")]
    public void Gains_and_losses_share_their_kinks(string objective)
    {
        var model = ModelFile.Parse($"var x >= -1, <= 1; var y >= -2, <= 2; maximize f: {objective};");
        var graph = GraphBuilder.Lower(model);
        var (checker, random) = (graph.NewChecker(), new Random(1));

        Assert.Equal(2, graph.ColumnsUnder([graph.Objective]).Count(column => graph.AtomOf(column)?.Operator is MaxOperator));
        foreach (double[] point in Enumerable.Range(0, 100)
            .Select(_ => new[] { 2 * random.NextDouble() - 1, 4 * random.NextDouble() - 2 }))
        {
            Assert.Equal(checker.Objective(point), graph.Objective.At(graph.Completed(point)), 1e-12);
        }
    }

    private static Model RandomDefinitions(Random random)
    {
        var model = new Model();
        List<Expression> known = [model.AddInteger(null, 0, 3), model.AddBinary(), model.AddInteger(null, -1, 1)];
        var objective = 1 / (1 + known[0]);
        for (int k = random.Next(1, 4); k > 0; k--)
        {
            var t = model.AddContinuous(
                null, random.GetItems([double.NegativeInfinity, -50, 0, -1], 1)[0],
                    random.GetItems([double.PositiveInfinity, 50, 2], 1)[0]);
            var factor = random.GetItems([1, -2, 1 + known[0], -0.5 - known[1], known[0], known[2] + 0.5], 1)[0];
            var rest = random.Next(3) == 0 ? Linear() / (2 + known[2]) : random.Next(4) == 0 ? 1 : Linear();
            model.Add(random.GetItems([t * factor == rest, t * factor <= rest, t * factor >= rest], 1)[0]);
            known.Add(t);
            objective += random.Next(-2, 3) * t * (random.Next(8) == 0 ? known[1] : 1);
        }

        model.Add(Linear() <= random.Next(9));
        model.Maximize(objective);
        return model;

        Expression Linear() =>
            random.Next(-2, 3) + Expression.Sum(known.Where(_ => random.Next(2) == 0).Select(x => random.Next(-3, 4) * x));
    }

    private static int Left(Model model) => DefaultMethods.Context().Presolve(GraphBuilder.Lower(model)).Variables;
}
