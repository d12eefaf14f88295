namespace Quotient.Tests.Solving.Asymptotics;

public class StatusTests
{
    [Theory]
    [InlineData("var x >= -1, <= 1; minimize f: 1/x;")]
    [InlineData("var x >= 0, <= 1; maximize f: 1/x;")]
    [InlineData("var x >= 0, <= 1; maximize f: 1e-9/(3*x - 1);")]
    [InlineData("var x >= 0, <= 2; minimize f: 1/(x^2 - 2);")]
    [InlineData("var x >= 0, <= 2; maximize f: 1/(x - 0.7)^2;")]
    [InlineData("var x >= 0, <= 2; maximize f: 1/sqrt(x) - x;")]
    [InlineData("var x >= 0, <= 1; maximize f: 1/x^2 - 1000/x;")]
    [InlineData("var x >= 0, <= 1; var y >= 0, <= 1; maximize f: 1/(x + y);")]
    [InlineData("var x >= 0, <= 1; var y >= 0, <= 1; maximize f: x/y;")]
    [InlineData("var x >= 0, <= 1; var y >= 0, <= 1; maximize f: 1/(x - y); s.t. c: x + 2*y = 1;")]
    [InlineData("var x >= 0, <= 1; var y >= 0, <= 1; maximize f: x/y; s.t. c: y >= x^2;")]
    [InlineData("var x >= 0, <= 3; var n integer, >= 1, <= 5; maximize f: n/(x - n);")]
    [InlineData("var x; minimize f: x;")]
    [InlineData("var x >= 0; var y >= 0; maximize f: x + y; s.t. a: x - 3*y <= 1; s.t. b: 2.9*y - x <= 4;")]
    [InlineData("var x integer; var y integer; maximize f: x; s.t. c: 7*x - 11*y = 3;")]
    [InlineData("var x integer; var y; var b binary; maximize f: x + b; s.t. c: 0.3*x - 0.7*y + b = 0.1;")]
    [InlineData("var x >= 0; var y >= 0; maximize f: x; s.t. c: x*y = 1;")]
    [InlineData("var x; var y; maximize f: x; s.t. c: y = x^2;")]
    [InlineData("var x integer; var y integer; maximize f: x; s.t. c: y = x^2;")]
    [InlineData("var x; var y; maximize f: x + y; s.t. c: x^2 - y^2 = 1;")]
    [InlineData("var x; var y; var z; maximize f: z; s.t. a: y = x^2; s.t. b: z*(1 + x) = y;")]
    [InlineData("var x; var y; maximize f: x*y;")]
    [InlineData("var x; var y; maximize f: x - (y - x^2)^2;")]
    [InlineData("var x; minimize f: x^3 + 1000*x^2;")]
    [InlineData("var x >= 0; maximize f: sqrt(x);")]
    [InlineData("var x >= 0; var y >= 0; maximize f: min(x, 2*y) - abs(x - y);")]
    [InlineData("var x >= 0; var y >= 0; maximize f: (x + y)/(1 + y);")]
    [InlineData("var x >= 0, <= 1; var t; maximize f: t; s.t. c: t <= 1/x;")]
    [InlineData("var x >= 1e9; var y >= 0; maximize f: y/x;")]
    [InlineData("var x >= 0; maximize f: 1e-9*x - 1/(1 + x);")]
    [InlineData("var x; var y; var z; maximize f: x*y*z; s.t. c: x + y + z = 1;")]
    [InlineData("var x >= 0; var y >= 0; maximize f: x/y; s.t. c: x + y >= 1;")]
    [InlineData("var x >= -2, <= 2; var y >= -2, <= 2; maximize f: 1/(x^2 + y^2 - 1);")]
    [InlineData("var x >= -2, <= 2; var y >= -2, <= 2; maximize f: 1/((x - 1)^2 + (y - 0.3)^2);")]
    [InlineData("var x >= 0, <= 1; var y >= 0, <= 1; maximize f: 1/(1 - x); s.t. c: x^2 + y^2 = 1;")]
    [InlineData("var x >= 0, <= 1; maximize f: 1/abs(x - 0.123456789);")]
    [InlineData("var x >= 0; var y >= 0; maximize f: y; s.t. c: x^2 + x >= y^3 + y;")]
    [InlineData("var x; var y; maximize f: x; s.t. c: x^3 + x = y^3 + 2*y;")]
    [InlineData("var x >= 0; var y >= 0; var z >= 0; maximize f: z; s.t. a: z^2 <= x*y; s.t. b: x + y <= 3*z;")]
    public void An_objective_that_improves_without_end_is_unbounded(string text)
    {
        var solution = Solve(text);
        Assert.Equal((SolveStatus.Unbounded, null, null), (solution.Status, solution.Objective, solution.Bound));
    }

    [Theory]
    [InlineData("var x >= 0; maximize f: x/(1 + x);", 1)]
    [InlineData("var x integer, >= 0; maximize f: x/(1 + x);", 1)]
    [InlineData("var x >= 1; minimize f: 1/x;", 0)]
    [InlineData("var x >= 1; minimize f: 5 + 1/x^8;", 5)]
    [InlineData("var x; minimize f: 1/(1 + x^2);", 0)]
    [InlineData("var x >= 0; var y >= 0; minimize f: y; s.t. c: x*y >= 1;", 0)]
    [InlineData("var x >= 1; var y >= 0; minimize f: y; s.t. c: y >= 1/x^2;", 0)]
    [InlineData("var x >= 0; var y >= 0; maximize f: (x + 3*y)/(1 + x + y); s.t. c: y <= x;", 2)]
    [InlineData("var x integer, >= 0; var y integer, >= 0; maximize f: (x + 3*y)/(1 + x + y); s.t. c: 3*y <= 2*x;", 1.8)]
    [InlineData("var x >= 0; var y >= 0; maximize f: x/(1 + x) + 2*y/(3 + y);", 3)]
    [InlineData("var x >= 0; var y >= 0, <= 3; maximize f: x/(1 + x) - (y^2 - 2)^2;", 1)]
    [InlineData("var x >= 0; var b binary; maximize f: (1 + b)*x/(1 + x) - 0.5*b;", 1.5)]
    [InlineData("var x >= 0, <= 1; minimize f: x + x/x;", 1)]
    [InlineData("var x >= 0, <= 1; minimize f: x; s.t. c: 1/x >= 1;", 0)]
    [InlineData("var x >= 0, <= 1; minimize f: 1/(1 + 1/x);", 0)]
    [InlineData("var x >= 0, <= 1; var y >= 0, <= 1; minimize f: x + y; s.t. c: x/(x + y) >= 0.5;", 0)]
    [InlineData("var x >= 0; maximize f: 1e6*x/(1e6 + x);", 1e6)]
    [InlineData("var x >= 1; minimize f: 1/sqrt(x);", 0)]
    [InlineData("var x <= -1; maximize f: 2 + 1/x;", 2)]
    [InlineData("var x; var y; minimize f: x^2 + (x*y - 1)^2;", 0)]
    [InlineData("var x >= 0; var y >= 0; maximize f: x/(x + y); s.t. c: y/x <= 3; s.t. d: x/y >= 0;", 1)]
    [InlineData("var x >= 0; var y >= 0; minimize f: 1/(1 + x) + 1/(1 + y); s.t. c: y = x^2;", 0)]
    [InlineData("var x >= -2, <= 2; var y >= 0.01, <= 0.1; maximize f: (y - x)*log(y - x) - (y - x);", 0)]
    public void A_bound_that_is_only_approached_is_not_attained(string text, double bound)
    {
        var solution = Solve(text);
        Assert.Equal(SolveStatus.NotAttained, solution.Status);
        AssertNear(bound, solution.Bound);
        AssertNear(bound, solution.Objective);
    }

    [Theory]
    [InlineData("var x >= 0; maximize f: x/(1 + x^2);", 0.5)]
    [InlineData("var x >= 1969, <= 2065; minimize f: 2.25*(x - 2019)/((x - 2019)/3600 + 1e-9); s.t. c: (x - 2019)/3600 >= 0;", 0)]
    [InlineData("var x >= 0; minimize f: x + 1/x;", 2)]
    [InlineData("var x >= 0; minimize f: x/1e6 + 1e6/x;", 2)]
    [InlineData("var x >= 0; maximize f: x/(1 + x); s.t. c: x <= 1e7;", 1)]
    [InlineData("var x >= 0; maximize f: x/(1 + x) - 1e-12*x;", 1)]
    [InlineData("var x >= 0; maximize f: min(x/(1 + x), 0.99999);", 0.99999)]
    [InlineData("var x >= 0; maximize f: max(x/(1 + x), 1 - (x - 3)^2);", 1)]
    [InlineData("var x >= 0; maximize f: max(x/(1 + x), 1 - abs(x - 700));", 1)]
    [InlineData("var x >= 0; var y >= 0, <= 1; minimize f: y/(1 + x);", 0)]
    [InlineData("var x >= 0; var y >= 0; maximize f: (1 + x + y)/(1 + x + 2*y);", 1)]
    [InlineData("var x >= 0; var b binary; maximize f: b + (1 - b)*x/(1 + x);", 1)]
    [InlineData("var x >= 0; var y >= 0; maximize f: x - y; s.t. c: x - y <= 4;", 4)]
    [InlineData("var x integer, >= -5, <= 5; minimize f: 1/x;", -1)]
    [InlineData("var x >= -1, <= 1; minimize f: 1/x; s.t. c: x^2 >= 0.01;", -10)]
    [InlineData("var r integer, >= 0; var n integer, >= 0; minimize f: 5*r+2*n; s.t. a: r/(r+n) >= 0.25; s.t. b: r+n >= 10;", 29)]
    [InlineData("var x >= 0; maximize f: 2e7*x/(1e14 + x^2);", 1)]
    [InlineData("var x integer, >= 0; maximize f: min(x/(1 + x), 0.999);", 0.999)]
    [InlineData("var x >= 0; maximize f: (x + 2)/(x + 1);", 2)]
    [InlineData("var x >= 0; var y; minimize f: (y^2 - 2)^2/(1 + x);", 0)]
    [InlineData("var x; var y; minimize f: (x - y)^2 + 3;", 3)]
    [InlineData("var x >= 0; var y >= 0; minimize f: x + y; s.t. c: x*y >= 4;", 4)]
    public void An_optimum_that_is_attained_stays_optimal(string text, double optimum) => AssertOptimal(text, optimum);

    [Theory]
    [InlineData("var u >= 0; var v >= 0; maximize f: 2*u/(3*v); s.t. a: 5*u/(4*v) <= 1; s.t. b: 2*u/(3*v) <= 1;", 8.0 / 15)]
    [InlineData("var x >= 0; var y >= 0; maximize f: x*y/(x^2 + y^2);", 0.5)]
    [InlineData("var x; var y; minimize f: x*y/(x^2 + 4*y^2);", -0.25)]
    [InlineData("var x >= 0, <= 2; var y >= 0, <= 0.001; maximize f: (3*x + y)/(x + y); s.t. c: x <= 4*y;", 2.6)]
    [InlineData("var x >= 0; var y >= 0; minimize f: x/y + 4*y/x;", 4)]
    [InlineData("var x >= 0; var y >= 0; maximize f: (3*x + 4*y)/sqrt(x^2 + y^2); s.t. c: x + 2*y <= 7;", 5)]
    [InlineData("var x >= 0; var y >= 0; var t; maximize f: t; s.t. a: t <= x/(x + y); s.t. b: t <= 3*y/(x + y);", 0.75)]
    [InlineData("var x >= 0; var y >= 0; var p >= 0; var q >= 0; minimize f: x/y + y/x + p/q + 9*q/p;", 8)]
    [InlineData("var x >= 0; var y >= 0; var b binary; maximize f: (x + 3*b*y)/(x + y) - b;", 2)]
    public void A_model_whose_solutions_scale_is_solved(string text, double optimum) => AssertOptimal(text, optimum);

    [Theory]
    [InlineData("var x >= -1, <= 1; minimize f: 1/x; s.t. c: x^2 <= 0;")]
    [InlineData("var x >= 0; var y >= 0; maximize f: x/(x + y); s.t. a: x >= 2*y; s.t. b: y >= 2*x;")]
    [InlineData("var x; var y; var z; maximize f: z; s.t. a: x - y >= 1; s.t. b: y - x >= 1;")]
    [InlineData("var x integer, >= 0, <= 9; var z; maximize f: z; s.t. c: 2*x = 3;")]
    [InlineData("var x >= 0; maximize f: x; s.t. c: x/(1 + x) >= 1;")]
    public void A_model_without_a_point_is_infeasible_whatever_its_objective(string text) =>
        Assert.Equal(SolveStatus.Infeasible, Solve(text).Status);

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void A_large_linear_model_with_a_planted_ray_is_unbounded(bool hasIntegers, bool hasEquations)
    {
        // The last variable of each row makes its coefficients sum to zero or less, so (1, ..., 1) is a ray.
        var (random, model) = (new Random(3), new Model());
        var x = Enumerable.Range(0, 200)
            .Select(j => hasIntegers && j < 60 ? model.AddInteger(null, 0) : model.AddContinuous(null, 0)).ToArray();
        for (int i = 0; i < 80; i++)
        {
            var body = Enumerable.Range(0, 12).Select(_ => random.Next(-99, 100) / 7.0 * (x[random.Next(120)] - x[120 + i]))
                .Aggregate((left, right) => left + right);
            model.Add(hasEquations && i % 3 == 0 ? body == random.NextDouble() : body - x[120 + i] <= random.NextDouble());
        }

        model.Maximize(x.Aggregate((Expression)0, (sum, variable) => sum + random.Next(1, 9) * variable));
        Assert.Equal(SolveStatus.Unbounded, model.Solve().Status);
    }

    [Fact]
    public void A_variable_that_needs_a_bound_is_named_with_its_place()
    {
        // The solutions of Pell's equation grow exponentially, so no curve holds them.
        var error = Assert.Throws<ModelException>(() =>
            Solve("var b binary;\nvar x integer, >= 1; var y integer, >= 1; maximize f: x + b; s.t. c: x^2 - 2*y^2 = 1;"));
        Assert.Matches("'[xy]' has no upper bound", error.Cause);
        Assert.Equal(2, error.Location!.Line);
    }

    private static Solution Solve(string text) => ModelFile.Parse(text).Solve(new SolveOptions { NodeLimit = 20_000 });

    private static void AssertNear(double expected, double? actual) =>
        Assert.Equal(expected, actual ?? double.NaN, Math.Max(2e-6, 1.01e-4 * Math.Abs(expected)));

    private static void AssertOptimal(string text, double optimum)
    {
        var solution = Solve(text);
        Assert.Equal(SolveStatus.Optimal, solution.Status);
        AssertNear(optimum, solution.Objective);
        AssertNear(optimum, solution.Bound);
    }
}
