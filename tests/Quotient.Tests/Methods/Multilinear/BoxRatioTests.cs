using Quotient.Convex;
using Quotient.Engine;
using Quotient.Geometry;
using Quotient.Lowering;
using Quotient.Methods.Multilinear;
using Quotient.Relaxations;
using Quotient.Solving;

namespace Quotient.Tests.Methods.Multilinear;

public class BoxRatioTests
{
    [Fact]
    public void A_debug_solution_inside_the_box_stands_for_a_vertex_that_is_no_worse()
    {
        var model = ModelFile.Parse(
            "var x >= 3.4, <= 4; var y >= -2, <= 0; maximize f: (0.5 - 0.25*y + 1.94*x*y)/(3.32 + 0.68*x + 1.5*y);");
        var solution = model.Solve(new() { UsesRootSolvers = false, UsesHeuristics = false, DebugSolution = [3.400001, 0] });
        Assert.Equal(0.5 / 5.632, solution.Objective!.Value, 1e-9);
    }

    [Fact]
    public void Odd_cycles_equal_enumeration_on_series_parallel_graphs()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 30; trial++)
        {
            var sample = new BoxSample(random, 9, BoxSample.SeriesParallel(random, 9), isBinary: trial % 3 == 0);
            var hull = BoxHull.Bilinear(sample.Box,
                sample.Products.Select(e => (e[1], e[0])), sample.Constant + Form(sample.Bottom));
            Assert.Equal(sample.Best, Bound(sample.Model, "odd-cycle"), 1e-6);
            Assert.Equal(sample.Best, hull.Maximize(Form(sample.Top).Shifted(1)).Objective, 1e-6);
        }
    }

    [Fact]
    public void Odd_cycles_leave_a_gap_on_a_complete_graph_that_the_search_closes()
    {
        // The maximum cut of five nodes has 6 edges, and every cycle allows two thirds of all 10.
        var model = new Model();
        var x = Enumerable.Range(0, 5).Select(_ => model.AddContinuous(null, 0, 1)).ToArray();
        model.Maximize(BoxSample.Complete(5).Select(e => x[e[0]] + x[e[1]] - 2 * x[e[0]] * x[e[1]]).Aggregate((a, b) => a + b));
        Assert.Equal(10, Bound(model, "multilinear"), 1e-6);
        Assert.Equal(20.0 / 3, Bound(model, "odd-cycle"), 1e-6);
        Assert.Equal(6, model.Solve(new SolveOptions { UsesRootSolvers = false }).Objective!.Value, 1e-6);
    }

    [Theory]
    [InlineData("odd-cycle")]
    [InlineData("multilinear")]
    public void Separated_and_listed_rows_give_one_bound_and_hold_at_every_point(string name)
    {
        var random = new Random(2);
        for (int trial = 0; trial < 12; trial++)
        {
            var products = name == "odd-cycle"
                ? BoxSample.Complete(7).FindAll(_ => random.Next(4) > 0) : BoxSample.Hyperedges(random, 5);
            var sample = new BoxSample(random, name == "odd-cycle" ? 7 : 5, products, trial % 2 == 0, hasRow: trial % 4 == 0);
            var subject = new ModelStructures(sample.Model);
            var formulation = Catalogue.Find(subject, name).Explicit.Build(subject, default);
            Assert.Equal(formulation.Program.Solve().Objective, Bound(sample.Model, name), 1e-6);
            double[] inside = [.. sample.Box.Select(range => range.Lower + random.NextDouble() * (range.Upper - range.Lower))];
            double[] point = formulation.Lift(trial % 2 == 0 ? sample.Vertex : inside);
            Assert.All(formulation.Program.Rows, row => Assert.True(LazyRows.Violation(row, point) < 1e-9));
            Assert.True(Bound(sample.Model, name) >= sample.Best - 1e-7);
        }
    }

    [Fact]
    public void A_flower_cuts_off_a_point_of_the_standard_linearization()
    {
        var hull = BoxHull.Multilinear([(0, 1), (0, 1), (0, 1), (0, 1)], [[0, 1, 2], [0, 1, 3]], 1);
        Assert.False(hull.Contains([1, 0.5, 0.5, 1, 1, 0, 0.5]));
        Assert.True(hull.Contains([1, 0.5, 0.5, 1, 1, 0.5, 0.5]));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Solve_agrees_with_enumeration_and_never_excludes_the_optimum(bool usesRootSolvers)
    {
        var random = new Random(3);
        for (int trial = 0; trial < 60; trial++)
        {
            var products = trial % 2 == 0 ? BoxSample.Complete(8) : BoxSample.Hyperedges(random, 8);
            var sample = new BoxSample(random, 8, products, isBinary: trial % 3 == 0, hasRow: trial % 3 == 0 && trial > 12);
            var solution = sample.Model.Solve(new SolveOptions
            {
                DebugSolution = sample.Vertex,
                UsesRootSolvers = usesRootSolvers,
                UsesHeuristics = usesRootSolvers,
                Gap = 1e-7,
            });
            Assert.Equal(SolveStatus.Optimal, solution.Status);
            Assert.Equal(sample.Best, solution.Objective!.Value, 1e-5);
            Assert.True(solution.Bound >= sample.Best - 1e-9);
        }
    }

    [Fact]
    public void Cuts_hold_throughout_random_parts_of_the_box()
    {
        var (random, sources) = (new Random(4), new HashSet<string>());
        for (int trial = 0; trial < 200; trial++)
        {
            var products = trial % 2 == 0 ? BoxSample.Complete(5) : BoxSample.Hyperedges(random, 5);
            var form = NormalFormBuilder.Detect(GraphBuilder.Lower(new BoxSample(random, 5, products).Model),
                DefaultMethods.Context());
            var (domain, point) = (form.Domain.Copy(), new double[form.Domain.Count]);
            for (int j = 0; j < 5; j++)
            {
                (domain.IsInteger[j], domain.Lower[j]) = (false, domain.Lower[j] + random.Next(2) * 0.3 * domain.Width(j));
            }

            Array.ForEach(form.Columns, j => point[j] = domain.Lower[j] + random.NextDouble() * domain.Width(j));
            var separation = new Separation(domain, form.Definitions, point, new double[domain.Count]);
            form.Handlers.OfType<MonomialHandler>().Single().Separate(separation);
            sources.UnionWith(separation.Found.Select(row => row.Source));
            for (int bits = 0; bits < 32; bits++)
            {
                Enumerable.Range(0, 5).ToList().ForEach(j => point[j] = (bits >> j & 1) == 0 ? domain.Lower[j] : domain.Upper[j]);
                form.Complete(point);
                Assert.All(separation.Found, row => Assert.True(row.Form.At(point) <= 1e-13, row.Source));
            }
        }

        Assert.Superset(new HashSet<string> { "odd cycle", "flower" }, sources);
    }

    [Fact]
    public void Enumeration_climbs_from_any_level_to_the_best_vertex()
    {
        var random = new Random(5);
        for (int trial = 0; trial < 20; trial++)
        {
            var sample = new BoxSample(random, 9, BoxSample.Complete(9), isBinary: true, hasRow: trial % 2 == 0);
            var ratio = BoxRatio.Read(GraphBuilder.Lower(sample.Model)).Ratio!;
            var search = new NestedEnumeration(ratio, default);
            double level = -10;
            while (search.Find(ratio.Top.Plus(ratio.Bottom, -level), 1e-9, _ => true) is { } vertex)
            {
                level = ratio.At(vertex);
            }

            Assert.Equal(sample.Best, level, 1e-8);
        }
    }

    [Fact]
    public void A_large_series_parallel_graph_ends_at_the_root_with_the_value_of_its_relaxation()
    {
        var (random, model) = (new Random(6), new Model());
        var x = Enumerable.Range(0, 80).Select(_ => model.AddContinuous(null, -1, 2)).ToArray();
        var products = BoxSample.SeriesParallel(random, 80).ConvertAll(e => x[e[0]] * x[e[1]]);
        model.Minimize(Sum(-1) / (400 + Sum(0)));
        var solution = model.Solve();
        Assert.Equal((SolveStatus.Optimal, 1), (solution.Status, solution.Nodes));
        Assert.Equal(Bound(model, "odd-cycle"), solution.Objective!.Value, 1e-6);

        Expression Sum(double least) =>
            products.Select(z => (least + (1 - least) * random.NextDouble()) * z).Aggregate((a, b) => a + b);
    }

    [Fact]
    public void A_hull_names_the_precondition_that_fails()
    {
        Fails("bounded", () => BoxHull.Bilinear([(0, 1), (0, double.PositiveInfinity)], [(0, 1)], 1));
        Fails("nonempty", () => BoxHull.Bilinear([(0, 1), (2, 1)], [(0, 1)], 1));
        Fails("positive", () => BoxHull.Bilinear([(0, 1), (-1, 1)], [(0, 1)], 1 + LinearForm.OfColumn(2)));
        Fails("repeats", () => BoxHull.Multilinear([(0, 1), (0, 1)], [[0, 1, 0]], 1));
        Fails("lacks", () => BoxHull.Multilinear([(0, 1), (0, 1)], [[0, 2]], 1));

        static void Fails(string word, Func<Hull> build) =>
            Assert.Contains(word, Assert.Throws<ArgumentException>(build).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("var z >= 0; maximize f: x*y/(1 + z);", "'z' has an infinite bound")]
    [InlineData("maximize f: x*y/(x - y);", "must be positive")]
    [InlineData("maximize f: x*x*y/(1 + y);", "multilinear")]
    [InlineData("maximize f: x*y/(1 + y); subject to c: x*y <= 0.5;", "not linear")]
    [InlineData("var z binary; maximize f: x*y*z/(1 + y);", "more than two")]
    public void A_relaxation_names_the_precondition_that_fails(string text, string cause)
    {
        var model = ModelFile.Parse("var x >= 0, <= 1; var y >= 0, <= 1; " + text);
        var error = Assert.Throws<ModelException>(() => Relaxation.Of(model, "odd-cycle"));
        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_pole_between_the_vertices_is_not_missed()
    {
        var model = ModelFile.Parse("var x >= 0, <= 1; var y >= 0, <= 1; maximize f: (1 + x*y)/(x + y - 0.5);");
        Assert.Equal(SolveStatus.Unbounded, model.Solve().Status);
    }

    private static double Bound(Model model, string name) => Relaxation.Of(model, name).Solve().Bound!.Value;

    private static LinearForm Form(double[] values) =>
        LinearForm.Sum(values.Select((value, k) => value * LinearForm.OfColumn(k)));
}
