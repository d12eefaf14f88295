using Quotient.Convex;
using Quotient.Planning.Prices;
using Quotient.Solving;

namespace Quotient.Tests.Planning.Prices;

public sealed class PriceTests
{
    private static readonly SolveOptions Options = new() { Threads = 1 };

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 8)];

    [Theory]
    [InlineData(0)]
    [InlineData(60)]
    [InlineData(5000)]
    public void One_segment_gives_every_product_the_same_margin(double lift)
    {
        double[] costs = [1, 2, 4], utilities = [2 + lift, 3.5 + lift, 3 + lift];
        var problem = new PriceProblem(
            costs.Select((cost, j) => new PricedProduct($"p{j}", cost, 0, 30 + 4 * lift)), [new("all", 10, 0.5, utilities)]);

        // The margin is (1 + W)/β and the profit W/β, where W + log W = log Σ exp(u − βc − 1).
        double target = lift + Math.Log(costs.Select((cost, j) => Math.Exp(utilities[j] - lift - 0.5 * cost - 1)).Sum()), w = 1;
        for (int step = 0; step < 50; step++)
        {
            w -= (w + Math.Log(w) - target) / (1 + 1 / w);
        }

        var result = problem.Solve(Options with { Gap = 1e-9 });
        AssertProves(10 * w / 0.5, result);
        Assert.All(result.Best!.Products, sales => Assert.Equal((1 + w) / 0.5, sales.Margin, 0.02));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Ladders_agree_with_enumeration(int seed)
    {
        var problem = Draw(new Random(seed), 4, 3, ladders: 4, steepness: seed % 3 == 0 ? 200 : 1);
        var result = problem.Solve(Options);
        AssertProves(Grid(problem, 0).Max(prices => Profit(problem, prices)), result);
        Assert.All(result.Best!.Products, sales => Assert.Contains(sales.Price, sales.Product.Ladder));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Boxes_and_the_default_methods_reach_a_grid_and_agree(int seed)
    {
        var problem = Draw(new Random(seed), 3, 3, ladders: seed % 3, steepness: 1);
        var methods = PriceBoxes.Methods(problem.Products, problem.Segments);
        var search = new Solver(problem.Model, new(Options with { Threads = 1 + seed % 2 }, default, methods)).Run();
        Assert.Equal(SolveStatus.Optimal, search.Status);
        var solution = problem.Model.Solve(Options);
        double grid = Grid(problem, 16).Max(prices => Profit(problem, prices)), boxes = search.Objective!.Value;
        Assert.Equal(SolveStatus.Optimal, solution.Status);
        Assert.True(search.Bound >= Math.Max(grid, solution.Objective!.Value) - 1e-9);
        Assert.True(solution.Bound >= Math.Max(grid, boxes) - 1e-9);
        Assert.Equal(boxes, solution.Objective.Value, 2e-4 * Math.Abs(boxes) + 1e-6);
    }

    [Fact]
    public void A_box_earns_no_more_than_its_bound_and_is_best_at_its_peaks()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 1000; trial++)
        {
            var problem =
                Draw(random, 1 + trial % 4, 1 + trial % 5, 0, steepness: trial % 7 == 0 ? 300 : trial % 7 == 1 ? 10 : 1);
            double width = Math.Pow(10, 1 - 3 * random.NextDouble());
            Interval[] box = [.. problem.Products.Select(_ => 12 * random.NextDouble())
                .Select(lower => new Interval(lower, lower + width * random.NextDouble()))];
            var known = new PriceBounds(problem.Products, problem.Segments).On(box, Inside());
            for (int sample = 0; sample < 20; sample++)
            {
                double[] prices = Inside();
                double profit = Profit(problem, prices);
                Assert.True(profit <= known.Bound, $"trial {trial}");
                int j = random.Next(box.Length);
                var (lower, upper) = known.Peaks[j];
                prices[j] = Math.Clamp(lower <= upper ? Math.Clamp(prices[j], lower, upper) : 0, box[j].Lower, box[j].Upper);
                Assert.True(Profit(problem, prices) >= profit - 1e-9, $"trial {trial}");
            }

            double[] Inside() => [.. box.Select(range =>
                Math.Clamp(range.Lower + range.Width * (2 * random.NextDouble() - 0.5), range.Lower, range.Upper))];
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Added_rules_hold_and_keep_the_breakdown(int seed)
    {
        var problem = Draw(new Random(seed), 3, 2, ladders: 3, steepness: 1);
        problem.Model.Add(problem.PriceOf("p0") <= problem.PriceOf("p1") + 0.505);
        problem.Model.Add(problem.PurchasesOf("p2") >= 2);
        double[] allowed = [.. Grid(problem, 0).Where(p => p[0] <= p[1] + 0.505 && problem.Evaluate(p).Products[2].Purchases >= 2)
            .Select(prices => Profit(problem, prices))];
        var result = problem.Solve(Options);
        if (allowed.Length == 0)
        {
            Assert.Equal((SolveStatus.Infeasible, null), (result.Solution.Status, result.Best));
            return;
        }

        AssertProves(allowed.Max(), result);
        Assert.Equal(result.Best!.Profit, result.Best.Segments.Sum(sales => sales.Profit), 1e-9);
    }

    [Fact]
    public void Many_segments_reach_a_grid()
    {
        var problem = Draw(new Random(2), 2, 300, ladders: 1, steepness: 1);
        var result = problem.Solve(Options);
        Assert.Equal(SolveStatus.Optimal, result.Solution.Status);
        Assert.True(result.Best!.Profit >= (1 - 1e-4) * Grid(problem, 60).Max(prices => Profit(problem, prices)));
        Assert.Equal(result.Best.Profit, result.Solution[problem.Model.Objective], 1e-6);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(300)]
    public void A_stopped_solve_still_has_prices(int segments)
    {
        var result = Draw(new Random(3), 5, segments, 0, 1).Solve(Options, null, new CancellationToken(canceled: true));
        Assert.Equal(SolveStatus.Interrupted, result.Solution.Status);
        Assert.All(result.Best!.Products, sales => Assert.True(sales.Product.Allows(sales.Price)));
    }

    [Fact]
    public void A_curve_is_the_profit_with_one_price_moved()
    {
        var problem = Draw(new Random(4), 3, 4, 0, steepness: 100);
        var curve = problem.Evaluate(3, 4, 5).ProfitAgainst(1);
        Assert.All([0, 3.9, 4, 50], price => Assert.Equal(Profit(problem, [3, price, 5]), curve(price), 1e-8));
    }

    private static void AssertProves(double best, PriceResult result)
    {
        Assert.Equal(SolveStatus.Optimal, result.Solution.Status);
        Assert.Equal(best, result.Best!.Profit, 1e-4 * Math.Abs(best) + 1e-6);
        Assert.Equal(result.Solution.Objective!.Value, result.Best.Profit, 1e-9 * Math.Abs(best) + 1e-9);
        Assert.True(result.Solution.Bound >= best - 1e-9 * Math.Abs(best));
    }

    /// <summary>With some fixed prices, prices under cost, insensitive segments and products that a segment cannot buy.</summary>
    private static PriceProblem Draw(Random random, int products, int segments, int ladders, double steepness) => new(
        Enumerable.Range(0, products).Select(j =>
        {
            var product = new PricedProduct($"p{j}", 3 * random.NextDouble(), 1, random.Next(8) == 0 ? 1 : 12);
            return j < ladders ? product.WithLadder([1, .. Enumerable.Range(0, 5).Select(_ => random.Next(1, 12) + 0.99)])
                : product;
        }),
        Enumerable.Range(0, segments).Select(s => new PriceSegment(
            $"s{s}", random.Next(1, 30), random.Next(10) == 0 ? 0 : steepness * (0.2 + random.NextDouble()),
            Enumerable.Range(0, products).Select(_ =>
                random.Next(6) == 0 ? double.NegativeInfinity : steepness * 5 * random.NextDouble()))));

    private static IEnumerable<double[]> Grid(PriceProblem problem, int steps) => problem.Products.Aggregate(
        (IEnumerable<double[]>)[[]],
        (heads, product) =>
            from head in heads
            from price in product.Ladder.Count > 0 ? product.Ladder
                : Enumerable.Range(0, steps + 1).Select(k => product.MinPrice + k * (product.MaxPrice - product.MinPrice) / steps)
            select (double[])[.. head, price]);

    private static double Profit(PriceProblem problem, double[] prices) => problem.Segments.Sum(segment =>
    {
        double[] v = [.. prices.Select((price, j) => segment.Utilities[j] - segment.PriceSensitivity * price)];
        return segment.Share * Enumerable.Range(0, v.Length).Where(j => double.IsFinite(v[j])).Sum(j =>
            (prices[j] - problem.Products[j].Cost) / (Math.Exp(-v[j]) + v.Sum(other => Math.Exp(other - v[j]))));
    });
}
