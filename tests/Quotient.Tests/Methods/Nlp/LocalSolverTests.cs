using Quotient.Geometry;
using Quotient.Lowering;
using Quotient.Methods.Nlp;
using Quotient.Methods.Nlp.ActiveSets;
using Quotient.Modeling;

namespace Quotient.Tests.Methods.Nlp;

public class LocalSolverTests
{
    [Theory]
    [InlineData("var x; var y; minimize f: 100*(y - x^2)^2 + (1 - x)^2;", new[] { -1.2, 1 }, 0)]
    [InlineData("var x; var y; minimize f: (1 - x)^2; s.t. c: 10*(y - x^2) = 0;", new[] { -1.2, 1 }, 0)]
    [InlineData("var x; var y; maximize f: x + y; s.t. c: x^2 + y^2 = 2;", new[] { 0.0, 0 }, 2)]
    [InlineData("var x; var y; minimize f: (x - 2)^2 + (y - 1)^2; s.t. a: x + y <= 2; s.t. b: y >= x^2;", new[] { 2.0, 2 }, 1)]
    [InlineData(
        "var a >= 1, <= 5; var b >= 1, <= 5; var c >= 1, <= 5; var d >= 1, <= 5; minimize f: a*d*(a + b + c) + c;"
        + "s.t. p: a*b*c*d >= 25; s.t. q: a^2 + b^2 + c^2 + d^2 = 40;", new[] { 1.0, 5, 5, 1 }, 17.0140172892)]
    [InlineData(
        "var a; var b; var c; var d; maximize f: a*b*c*d; s.t. p: a^3 + b^2 = 1; s.t. q: a^2*d = c; s.t. r: d^2 = b;",
        new[] { 0.8, 0.8, 0.8, 0.8 }, 0.25)]
    [InlineData(
        "var a >= 100, <= 10000; var b >= 1000, <= 10000; var c >= 1000, <= 10000; var d >= 10, <= 1000; var e >= 10, <= 1000;"
        + "var g >= 10, <= 1000; var h >= 10, <= 1000; var k >= 10, <= 1000; minimize f: a + b + c;"
        + "s.t. c1: 0.0025*(d + g) <= 1; s.t. c2: 0.0025*(e + h - d) <= 1; s.t. c3: 0.01*(k - e) <= 1;"
        + "s.t. c4: a*g - 833.33252*d - 100*a >= -83333.333; s.t. c5: b*h - 1250*e - b*d + 1250*d >= 0;"
        + "s.t. c6: c*k - c*e + 2500*e >= 1250000;", new[] { 5000.0, 5000, 5000, 200, 350, 150, 225, 425 }, 7049.2480205)]
    [InlineData("var x >= 0, <= 1; var y >= 0; minimize f: 1e5*x + 1e-5/x + y/1e6 + 1e6/y;", new[] { 0.0, 0 }, 4)]
    [InlineData("var x; var y; minimize f: abs(x - 1) + 2*abs(y - x^2) + max(y, 3 - 2*y);", new[] { 4.0, -3 }, 1)]
    [InlineData("var x; var t; minimize f: t; s.t. c: t = max(x^2, (x - 2)^2);", new[] { 7.0, 0 }, 1)]
    [InlineData("var x; var t; minimize f: t + (x + 3)^2; s.t. c: t = abs(x);", new[] { 7.0, 0 }, 2.75)]
    [InlineData("var x; var y; maximize f: 3*x + 4*y + 12*sqrt(1 - x^2 - y^2);", new[] { 2.0, 2 }, 13)]
    [InlineData("var x >= -9, <= 9; minimize f: (x - 1)^2 + 2/(x - 1);", new[] { 8.0 }, 3)]
    [InlineData("var n integer >= 0, <= 9; var x >= 0; minimize f: x + n^2/x;", new[] { 2.8, 0 }, 6)]
    public void It_reaches_the_known_local_optimum(string text, double[] point, double optimum)
    {
        var model = ModelFile.Parse(text);
        using var solver = new LocalSolver(GraphBuilder.Lower(model));
        double[] inner = [.. point];

        Assert.True(solver.Improve(point, default));
        Assert.Equal(optimum, new PointChecker(model).Objective(point), 1e-8 * Math.Max(1, optimum));
        Assert.InRange(solver.Work, 1, 1_000_000);
        Assert.NotNull(solver.Solve(inner, isClose: true, default));
        Assert.Equal(optimum, new PointChecker(model).Objective(inner), 1e-7 * Math.Max(1, optimum));
    }

    [Theory]
    [InlineData("var x; var y; minimize f: x; s.t. a: x^2 + y^2 <= 1; s.t. b: x*y >= 2;")]
    [InlineData("var x; var y; minimize f: 1/x + y^2; s.t. a: x^2 <= 0;")]
    [InlineData("var x; var y; maximize f: 1/(x - y); s.t. a: (x - y)^4 = 0;")]
    public void It_leaves_the_start_alone_when_no_point_is_feasible(string text)
    {
        var model = ModelFile.Parse(text);
        using var solver = new LocalSolver(GraphBuilder.Lower(model));
        double[] point = [3, 1];

        Assert.False(solver.Improve(point, default));
        Assert.Null(solver.Solve(point, isClose: true, default));
        Assert.Equal([3, 1], point);
    }

    [Fact]
    public void Derivatives_agree_with_differences()
    {
        var program = new SmoothProgram(GraphBuilder.Lower(ModelFile.Parse(
            "var x; var y; var z; maximize f: (x*y + z^3)/(1 + x^2 + y/z) + sqrt(x + y*z)*x + max(x*x, y/z) + (x - 2*y)^4;")));
        var random = new Random(1);
        for (int trial = 0; trial < 20; trial++)
        {
            double[] step = Draw(random, 3, -1, 1), curved = new double[3];
            Assert.True(program.Load(Draw(random, 3, 0.5, 3)));
            double[] gradient = [.. program.Gradient(program.Objective)];
            program.SetMultipliers([], []);
            program.Curve(step, curved);
            program.Move(step, 1e-6);
            (double ahead, double[] slopes) = (program.Values[^1], [.. program.Gradient(program.Objective)]);
            program.Move(step, -2e-6);

            Assert.Equal((ahead - program.Values[^1]) / 2e-6, gradient.Zip(step, (g, s) => g * s).Sum(), 1e-5);
            for (int j = 0; j < 3; j++)
            {
                Assert.Equal((slopes[j] - program.Gradient(program.Objective)[j]) / 2e-6, curved[j], 1e-4);
            }
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void It_restores_feasibility_of_badly_scaled_bilinear_equations(bool isInterior)
    {
        int found = 0;
        for (int seed = 0; seed < 100; seed++)
        {
            var (random, model) = (new Random(seed), new Model());
            double[] units = [.. Draw(random, 10, -5, 6).Select(power => Math.Pow(10, power))];
            double[] known = Draw(random, 10, 0.2, 1.8);
            var x = units.Select((unit, j) => model.AddContinuous($"x{j}", 0, 2 * unit) / unit).ToArray();
            for (int i = 0; i < 5; i++)
            {
                var (a, b, c, d) = (random.Next(10), random.Next(10), random.Next(10), random.Next(10));
                model.Add(x[a] * x[b] - x[c] / (1 + x[d]) + x[i] == known[a] * known[b] - known[c] / (1 + known[d]) + known[i]);
            }

            model.Minimize(x[0] * x[9] + x[3] - x[5] * x[6]);
            double[] point = [.. units.Select(unit => 2 * unit * random.NextDouble())];
            using var solver = new LocalSolver(GraphBuilder.Lower(model));
            if (isInterior ? solver.Solve(point, isClose: true, default) is not null : solver.Improve(point, default))
            {
                Assert.False(double.IsNaN(new PointChecker(model).Objective(point)));
                found++;
            }
        }

        Assert.InRange(found, 95, 100);
    }

    // The costs are made from multipliers so that a chosen point meets the optimality conditions of this convex program.
    [Theory]
    [InlineData(30, 10)]
    [InlineData(1000, 200)]
    public void It_finds_a_planted_optimum_under_dense_rows(int variables, int rows)
    {
        var (random, model) = (new Random(2), new Model());
        var x = Enumerable.Range(0, variables).Select(j => model.AddContinuous($"x{j}", 0, 10)).ToArray();
        double[] best = Draw(random, variables, 0.5, 2), prices = new double[variables];
        for (int i = 0; i < rows; i++)
        {
            double[] row = Draw(random, variables, 0, 1);
            model.Add(Expression.Sum(x.Select((v, j) => row[j] * v)) <= row.Zip(best, (a, b) => a * b).Sum() + i % 2);
            prices = i % 2 == 0 ? [.. prices.Zip(row, (a, b) => a + b)] : prices;
        }

        model.Minimize(Expression.Sum(x.Select((v, j) => prices[j] * best[j] * best[j] / v)));
        double[] point = new double[variables];
        using var solver = new LocalSolver(GraphBuilder.Lower(model));

        Assert.True(solver.Improve(point, default));
        Assert.Equal(1, new PointChecker(model).Objective(point) / prices.Zip(best, (a, b) => a * b).Sum(), 1e-8);
    }

    private static double[] Draw(Random random, int count, double low, double high) =>
        [.. Enumerable.Range(0, count).Select(_ => low + (high - low) * random.NextDouble())];
}
