using Quotient.Engine;
using Quotient.Lowering;
using Quotient.Solving;

namespace Quotient.Tests.Methods.Convexity;

/// <summary>Curves under switches and choices, against points that are feasible by their make.</summary>
public class SwitchTests
{
    private static readonly (string Text, Func<double, double> At)[] Curves =
    [
        ("T/(1 + T)", t => t / (1 + t)), ("log(1 + 2*T)", t => Math.Log(1 + 2 * t)), ("sqrt(T + 0.1)", t => Math.Sqrt(t + 0.1)),
        ("(3 - 1/(T + 0.5))", t => 3 - 1 / (t + 0.5)), ("(8 - exp(T/2))", t => 8 - Math.Exp(t / 2)),
        ("(2 - 1/(5 - T))", t => 2 - 1 / (5 - t)), ("(17 - T^2)", t => 17 - t * t),
    ];

    public static TheoryData<int> Indices => [.. Enumerable.Range(0, Curves.Length)];

    [Theory]
    [MemberData(nameof(Indices))]
    public void No_perspective_cut_excludes_a_feasible_point(int index)
    {
        var ((text, at), random) = (Curves[index], new Random(index));
        string shared = text.Replace("T", "t", StringComparison.Ordinal), own = text.Replace("T", "u", StringComparison.Ordinal);
        var form = Detect($"""
            var t >= 0, <= 4; var u >= 0, <= 4; var v >= 0, <= 4; var y binary; var z binary;
            maximize f: {own} + v - t;
            subject to a: u <= 4*y; subject to b: v <= 4*z; subject to c: y + z <= 1;
            subject to d: 5*u <= {shared}; subject to e: {shared} - 7*v >= -0.25;
            """);
        var domain = form.Narrowed();
        double[][] feasible = [.. Enumerable.Range(0, 200).Select(k =>
        {
            double t = k % 10 == 0 ? 0 : k % 10 == 1 ? 4 : 4 * random.NextDouble(), use = Math.Min(1, 2 * random.NextDouble());
            var (y, z) = (k % 3 == 0 ? 1 : 0, k % 3 == 1 ? 1 : 0);
            return Completed(form, [t, y * use * at(t) / 5, z * use * (at(t) + 0.25) / 7, y, z]);
        })];
        var sources = new HashSet<string>();
        for (int trial = 0; trial < 200; trial++)
        {
            var (y, z) = (random.NextDouble() / 2, random.NextDouble() / 2);
            double[] point = Completed(
                form, [4 * random.NextDouble(), y * domain.Upper[1] * random.NextDouble(), z * random.NextDouble(), y, z]);
            var separation = new Separation(domain, form.Definitions, point, new double[point.Length]);
            Array.ForEach(form.Handlers, handler => handler.Separate(separation));
            foreach (var cut in separation.Found.Where(row => row.IsCut))
            {
                sources.Add(cut.Source);
                Assert.All(feasible, other => Assert.True(cut.Form.At(other) <= 1e-11, cut.Source));
            }
        }

        Assert.Contains("perspective cut", sources);
        Assert.Contains("perspective cut on loads", sources);
    }

    [Theory]
    [InlineData("=")]
    [InlineData("<=")]
    public void The_rows_of_a_choice_hold_under_each_option_and_close_the_root(string relation)
    {
        string text = $"""
            var x >= 0, <= 9; var a binary; var b binary; var c binary;
            minimize f: 12/(x + 1) + 3*sqrt(x) - log(1 + x^2) + 0.1*exp(a + 2*c);
            subject to size: 2*x = 2 + 4*a + 7*b + 16*c; subject to one: a + b + c {relation} 1;
            """;
        var form = Detect(text);
        double least = double.PositiveInfinity;
        double[][] options = [[3, 1, 0, 0], [4.5, 0, 1, 0], [9, 0, 0, 1], [1, 0, 0, 0]];
        foreach (double[] option in relation == "=" ? options[..3] : options)
        {
            double[] point = Completed(form, option);
            Assert.All(form.Forms, slot =>
                Assert.InRange(point[slot], form.Domain.Lower[slot] - 1e-13, form.Domain.Upper[slot] + 1e-13));
            least = Math.Min(least, -point[form.Objective]);
        }

        var solution = ModelFile.Parse(text).Solve(new SolveOptions { UsesRootSolvers = false });
        Assert.Equal(least, solution.Objective!.Value, 1e-6);
        Assert.InRange(solution.Nodes, 0, 1);
    }

    private static NormalForm Detect(string text) =>
        NormalFormBuilder.Detect(GraphBuilder.Lower(ModelFile.Parse(text)), DefaultMethods.Context());

    private static double[] Completed(NormalForm form, double[] variables)
    {
        var point = new double[form.Domain.Count];
        variables.CopyTo(point, 0);
        form.Complete(point);
        return point;
    }
}
