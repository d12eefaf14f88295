using Quotient.Convex;
using Quotient.Engine;
using Quotient.Lowering;
using Quotient.Methods.Mip;
using Quotient.Search;
using Quotient.Solving;
using Quotient.Tests.Differential;

namespace Quotient.Tests.Methods.Mip;

public class IntegerCutTests
{
    /// <summary>The rows are tight at a point of the box, and the cut is evaluated there without rounding.</summary>
    [Fact]
    public void Rounding_any_combination_of_rows_keeps_every_point_exactly()
    {
        int cuts = 0;
        for (int seed = 0; seed < 4000; seed++)
        {
            var random = new Sampler(seed);
            bool[] isInteger = [true, true, true, true, false, false];
            double[] lower = [0, 0, random.Pick(0, -2, 1000), 0, random.Pick(0, -0.1), 0];
            double[] upper =
                [1, 1, lower[2] + 3, random.Pick(2, double.PositiveInfinity), 2.7, random.Pick(5, double.PositiveInfinity)];
            double[] kept = [.. lower.Select((low, j) => Math.Min(upper[j], low + random.Random.Next(4)))];
            double[] point = [.. kept.Select((value, j) => Math.Clamp(value + random.Pick(0, 0, 0.4, -0.3), lower[j], upper[j]))];
            var implications = new Implications(6);
            implications.Add(new Literal(0, kept[0] == 1), 4, isUpper: true, kept[4]);
            implications.Add(new Literal(1, kept[1] == 0), 5, random.Chance(0.5), 1.3);
            Row[] rows = [.. Enumerable.Range(0, 3).Select(_ => TightAt(kept, random))];
            var separation = new Separation(new Domain(lower, upper, isInteger), new LinearForm?[6], point, new double[6]);
            var form = new SlackForm(separation, rows, implications);
            var sum = new RoundedSum(form.Count);
            for (int r = random.Random.Next(3); r < 3; r++)
            {
                form.AddRow(sum, r, random.Pick(1, 1, -1, 0.1, 1 / 3.0, 700));
            }

            new MixedIntegerRounding(form, separation).Separate(sum, 1, "cut");
            cuts += separation.Found.Count;
            Assert.All(separation.Found, cut => Assert.True(Exactly(cut.Form, kept).Sign <= 0, $"seed {seed}"));
        }

        Assert.InRange(cuts, 500, 4000);
    }

    /// <summary>Each of many feasible points is a debug solution, of a search that probes before its first node.</summary>
    [Fact]
    public void Presolve_probing_and_cuts_keep_the_feasible_points_of_a_grid()
    {
        var sources = new Sources();
        for (int seed = 0; seed < 100; seed++)
        {
            var problem = new Problem(seed);
            MixedIntegerClasses.BigM(problem);
            var points = Enumerable.Range(0, 3000).Select(_ => Walk(problem)).Where(x => double.IsFinite(problem.Assured(x)));
            var options = new SolveOptions { UsesHeuristics = false, UsesRootSolvers = false, NodeLimit = 3, Threads = 1 };
            var methods = DefaultMethods.For(options) with
            {
                Observers =
                [
                    _ => sources,
                    .. points.Take(60).Select(x => (Func<INode, ISearchObserver>)(node => new DebugSolution(node, x))),
                ],
            };
            new Solver(problem.Model, new(options, default, methods)).Run(SearchState.Unknown with { Restart = new(null) });
        }

        Assert.Superset(new HashSet<string> { "implied-bound cut", "rounding cut", "Gomory cut" }, sources);
    }

    [Fact]
    public void Probing_sees_through_nonlinear_rows()
    {
        // a = 1 needs x ≥ 4 and so 8/x ≤ 2. Either value of b leaves z at least 3.
        var graph = GraphBuilder.Lower(ModelFile.Parse("""
            var a binary; var b binary; var x >= 1, <= 5; var y >= 0, <= 9; var z >= 0, <= 9; minimize f: x + y + z;
            s.t. c: x >= 4*a; s.t. d: y <= 8/x; s.t. e: y >= 3*a; s.t. g: z >= 3*b; s.t. h: z >= 5 - 5*b;
            """));
        var context = DefaultMethods.Context();
        var form = NormalFormBuilder.Reinforce(NormalFormBuilder.Detect(graph, context), context, new(null));
        Assert.Equal(0, form.Domain.Upper[0]);
        Assert.Equal(3, form.Domain.Lower[4], 1e-12);
    }

    private static Rational Exactly(LinearForm form, double[] point) =>
        form.Terms.Aggregate((Rational)form.Constant, (sum, term) => sum + (Rational)term.Coefficient * point[term.Column]);

    private static Row TightAt(double[] point, Sampler random)
    {
        var form =
            LinearForm.Sum(point.Select((_, j) => random.Pick(0, 1, 1, 0.1, 30) * random.Number(-3, 3) * LinearForm.OfColumn(j)));
        for (form = form.Plus(-Exactly(form, point).ToDouble()); Exactly(form, point).Sign > 0;)
        {
            form = new LinearForm(form.Columns, form.Values, Math.BitDecrement(form.Constant));
        }

        return new Row(form, "row");
    }

    /// <summary>The point that the rows were drawn for, with some variables moved to other multiples of a half.</summary>
    private static double[] Walk(Problem problem) => [.. problem.Model.Variables.Select(x => problem.Chance(0.6)
        ? problem.Inside[x.Index] : x.Lower + Math.Floor(problem.Random.NextDouble() * (2 * (x.Upper - x.Lower) + 1)) / 2)];

    private sealed class Sources : HashSet<string>, ISearchObserver
    {
        public void OnCut(Row cut) => Add(cut.Source);

        public void OnNode()
        {
        }

        public void OnNarrowed(string reason)
        {
        }

        public void OnBound(double bound)
        {
        }
    }
}
