using Quotient.Engine;
using Quotient.Lowering;
using Quotient.Methods.Subsearches;
using Quotient.Solving;

namespace Quotient.Tests.Methods.Subsearches;

public class MultistartTests
{
    // With k units open, a load of 12 costs 4k + 144/k, which is least at k = 6.
    [Fact]
    public void Dives_open_the_right_number_of_units()
    {
        var model = new Model();
        var open = Enumerable.Range(0, 15).Select(j => model.AddBinary($"b{j}")).ToArray();
        var load = Enumerable.Range(0, 15).Select(j => model.AddContinuous($"x{j}", 0, 100)).ToArray();
        Array.ForEach([.. open.Zip(load)], unit => model.Add(unit.Second <= 5 * unit.First));
        model.Add(Expression.Sum(load) == 12);
        model.Minimize(Expression.Sum(open.Zip(load, (b, x) => 4 * b + x * x)));

        Assert.Equal(48, Best(model), 1e-6);
    }

    // Each term is zero at x = 3 and has a local minimum near x = −1, to which the middle of the range leads.
    [Fact]
    public void New_starts_leave_a_local_optimum()
    {
        var model = new Model();
        var x = Enumerable.Range(0, 3).Select(j => model.AddContinuous($"x{j}", -4, 4)).ToArray();
        model.Minimize(Expression.Sum(x.Select(v => (v - 3) * (v - 3) * ((v + 1) * (v + 1) + 0.1))));

        Assert.Equal(0, Best(model), 1e-6);
    }

    // The relaxation is unbounded, and the logarithm is undefined near zero. The optimum is at x − y = 51 and y = 21.
    [Fact]
    public void The_root_finds_a_point_without_a_relaxation()
    {
        var model = ModelFile.Parse(
            "var x; var y; var t; maximize f: t; s.t. c: t = log(x*x/(x + y) - y*y/(x + y) - 50) + log(y - 20) - x;");

        Assert.Equal(-72, model.Solve(new SolveOptions { NodeLimit = 1 }).Objective!.Value, 1e-4);
    }

    private static double Best(Model model)
    {
        var context = DefaultMethods.Context();
        var form = NormalFormBuilder.Detect(GraphBuilder.Lower(model), context);
        var incumbent = new Incumbent(form, new Tolerances(1e-6, 1e-9), _ => { });
        using var search = new Multistart(form, incumbent, context);
        for (int run = 0; run < 100; run++)
        {
            search.Run(new double[form.Variables], StartKind.Node, workLimit: 300_000);
        }

        return form.Sign * incumbent.Value;
    }
}
