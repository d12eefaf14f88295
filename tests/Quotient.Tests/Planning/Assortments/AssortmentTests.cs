using Quotient.Geometry;

namespace Quotient.Tests.Planning.Assortments;

public class AssortmentTests
{
    private static readonly SolveOptions Exact = new() { Gap = 0, AbsoluteGap = 1e-6 };

    [Theory]
    [InlineData(0, false)]
    [InlineData(0, true)]
    [InlineData(10, false)]
    [InlineData(100, false)]
    [InlineData(800, false)]
    public void Every_combination_of_rules_gives_the_optimum_that_enumeration_finds(double spread, bool captive)
    {
        foreach (var shop in Shops(64, spread, captive).Where(shop => shop.Allowed.Length > 0))
        {
            var result = shop.Problem.Solve(Exact);
            double best = shop.Allowed.Max(shop.Profit);
            int chosen = SmallShop.SetOf(result.Best);
            Assert.Equal(SolveStatus.Optimal, result.Solution.Status);
            Assert.Contains(chosen, shop.Allowed);
            Assert.Equal(best, shop.Profit(chosen), 1e-6);
            Assert.Equal(shop.Profit(chosen), result.Best.Profit, 1e-7);
            Assert.True(result.Solution.Bound >= best - 1e-7);
            Assert.Equal(SmallShop.Members(chosen), result.Solution.Values.Index().Where(x => x.Item == 1).Select(x => x.Index));
        }
    }

    [Fact]
    public void Purchases_and_captured_shares_follow_the_choice_probabilities()
    {
        foreach (var shop in Shops(8, captive: true).Where(shop => shop.Allowed.Length > 0))
        {
            var best = shop.Problem.Solve().Best;
            int set = SmallShop.SetOf(best);
            Assert.All(SmallShop.Members(set).Zip(best.Products), pair =>
                Assert.Equal(shop.Purchases(set, pair.First), pair.Second.Purchases, 1e-8));
            Assert.All(best.Segments, (sales, s) =>
                Assert.Equal(SmallShop.Members(set).Sum(j => shop.Probability(set, s, j)), sales.Captured, 1e-10));
            Assert.Equal(best.Revenue, best.Segments.Sum(sales => sales.Revenue), 1e-8);
            Assert.Equal(best.Profit, best.Revenue - best.ListingCost, 1e-8);
        }
    }

    [Fact]
    public void The_frontier_has_the_best_of_each_size_and_is_the_same_on_any_number_of_threads()
    {
        foreach (var shop in Shops(64).Where(shop => shop.Allowed.Length > 0))
        {
            var frontier = shop.Problem.SolveFrontier(Exact with { Threads = 4 }).Frontier;
            var bySize = shop.Allowed.ToLookup(int.PopCount);
            Assert.Equal(Enumerable.Range(0, SmallShop.Size + 1), frontier.Select(point => point.Size));
            foreach (var point in frontier)
            {
                Assert.Equal(bySize.Contains(point.Size) ? SolveStatus.Optimal : SolveStatus.Infeasible, point.Status);
                Assert.Equal(bySize.Contains(point.Size), point.Best is not null);
                if (point.Best is not null)
                {
                    Assert.Contains(SmallShop.SetOf(point.Best), bySize[point.Size]);
                    Assert.Equal(bySize[point.Size].Max(shop.Profit), point.Best.Profit, 1e-6);
                }
            }

            var alone = shop.Problem.SolveFrontier(Exact with { Threads = 1 }).Frontier;
            Assert.Equal(frontier.Select(point => (point.Best?.Profit, point.Bound)),
                alone.Select(point => (point.Best?.Profit, point.Bound)));
        }
    }

    [Fact]
    public void Impossible_rules_are_explained_by_a_minimal_set_of_them()
    {
        var shops = Shops(400).Where(shop => shop.Allowed.Length == 0).ToList();
        Assert.True(shops.Count >= 20);
        foreach (var shop in shops)
        {
            string cause = Assert.Throws<ModelException>(() => shop.Problem.Solve()).Cause;
            var named = shop.Rules.Where(rule => cause.Contains(rule.Rule.ToString(), StringComparison.Ordinal)).ToList();
            Assert.Empty(SmallShop.Satisfying(named));
            Assert.All(named, dropped => Assert.NotEmpty(SmallShop.Satisfying(named.Where(rule => rule != dropped))));
        }
    }

    [Fact]
    public void The_highest_priced_assortment_obeys_the_rules_and_never_beats_the_best()
    {
        foreach (var shop in Shops(128).Where(shop => shop.Allowed.Length > 0))
        {
            if (shop.Problem.Solve(new SolveOptions { Gap = 0.5 }) is { HighestPriced: { } plain } result)
            {
                Assert.Contains(SmallShop.SetOf(plain), shop.Allowed);
                Assert.Equal(shop.Profit(SmallShop.SetOf(plain)), plain.Profit, 1e-8);
                Assert.True(result.Gain >= 0);
            }
        }
    }

    [Fact]
    public void Going_by_price_leaves_room_for_the_least_size()
    {
        var market = new Market(
            [new("big", 9), new("small", 5), new("tiny", 2)], [new("all", 1, [1, 1, 1])]).WithColumn("space", [3, 2, 1]);
        var result = new AssortmentProblem(market, AssortmentRule.Limit("space", 3), AssortmentRule.MinProducts(2)).Solve();
        Assert.Equal(["small", "tiny"], result.HighestPriced.Offered.Select(product => product.Name));
    }

    [Fact]
    public void The_gain_is_over_the_best_number_of_highest_priced_products()
    {
        var market = new Market([new("dear", 10, 4), new("fair", 8), new("cheap", 1)], [new("all", 2, [1, 1, 1])]);
        var result = new AssortmentProblem(market, AssortmentRule.Forbid("FAIR"), AssortmentRule.MinProducts(1)).Solve();
        Assert.Equal((6, 0), (result.HighestPriced.Profit, result.Gain));

        market = new Market([new("dear", 10, 9), new("fair", 8), new("cheap", 1)], [new("all", 2, [1, 1, 1])]);
        result = new AssortmentProblem(market).Solve();
        Assert.Equal((8, 3, 5), (result.Best.Profit, result.HighestPriced.Profit, result.Gain));
    }

    [Theory]
    [InlineData(true, SolveStatus.Interrupted)]
    [InlineData(false, SolveStatus.TimeLimit)]
    public void A_stopped_frontier_says_so_and_keeps_valid_points(bool cancelled, SolveStatus status)
    {
        var shop = new SmallShop(0);
        var options = new SolveOptions { TimeLimit = cancelled ? null : TimeSpan.Zero };
        var result = shop.Problem.SolveFrontier(options, cancellation: new CancellationToken(cancelled));
        Assert.Equal(status, result.Solution.Status);
        Assert.All(result.Frontier, point =>
        {
            Assert.Equal(status, point.Status);
            Assert.Equal(shop.Profit(SmallShop.SetOf(point.Best)), point.Best.Profit, 1e-8);
            Assert.False(point.Bound < shop.Allowed.Where(set => int.PopCount(set) == point.Size).Max(shop.Profit));
        });
    }

    [Fact]
    public void A_segment_that_always_buys_brings_nothing_when_nothing_is_offered()
    {
        var best = new AssortmentProblem(new Market([new("only", 2, 50)], [new("captive", 10, [1], 0)])).Solve().Best;
        Assert.Equal((0, 0, 0), (best.Products.Count, best.Profit, best.Segments[0].Captured));
    }

    [Theory]
    [InlineData(800, 0, 10)]
    [InlineData(800, 800, 7.5)]
    [InlineData(-800, -800, 7.5)]
    [InlineData(-800, 0, 0)]
    [InlineData(1e308, -1e308, 10)]
    public void Only_differences_of_utility_matter(double utility, double noPurchase, double profit)
    {
        Product[] products = [new("a", 10), new("b", 10), new("c", 10)];
        var market = new Market(products, [Segment.FromUtilities("all", 1, [utility, utility, utility], noPurchase)]);
        Assert.Equal(profit, new AssortmentProblem(market).Solve().Best.Profit, 1e-9);
    }

    [Fact]
    public void Utilities_that_no_double_can_hold_together_are_refused() => Assert.Contains(
        "'all'",
        Assert.Throws<ModelException>(() =>
            Segment.FromUtilities("all", 1, Enumerable.Range(0, 100).Select(k => 20.0 * k))).Cause);

    [Theory]
    [InlineData(SolveMethod.Lef)]
    [InlineData(SolveMethod.OneTermConic)]
    public void A_named_method_solves_ordinary_and_widely_spread_weights(SolveMethod method) =>
        Assert.All([new SmallShop(4), new SmallShop(1020, 100), new SmallShop(5, 800)], shop =>
        {
            var solution = shop.Problem.Solve(Exact with { Method = method }).Solution;
            Assert.Equal(SolveStatus.Optimal, solution.Status);
            Assert.Equal(shop.Allowed.Max(shop.Profit), solution.Objective!.Value, 1e-6);
        });

    [Fact]
    public void A_model_with_another_objective_is_not_solved_as_if_it_were_the_problem()
    {
        var problem = new SmallShop(0).Problem;
        problem.Model.Maximize(problem.Model.Variables[0]);
        Assert.Throws<InvalidOperationException>(() => problem.Solve());
    }

    [Fact]
    public void Faulty_arguments_are_refused_where_they_are_given()
    {
        Product[] products = [new("a", 1), new("b", 2)];
        Segment[] segments = [new("all", 1, [1, 1])];
        Assert.ThrowsAny<ArgumentException>(() => new Product("a", double.NaN));
        Assert.ThrowsAny<ArgumentException>(() => new Segment("all", 1, [1, -1]));
        Assert.ThrowsAny<ArgumentException>(() => new Market([products[0], products[0]], segments));
        Assert.ThrowsAny<ArgumentException>(() => new Market(products[..1], segments));
        Assert.ThrowsAny<ArgumentException>(() => new Market(products, segments).WithColumn("space", [1.0]));
        Assert.ThrowsAny<ArgumentException>(() => new Market(products, segments).WithColumn("Price", [1.0, 2]));
    }

    private static IEnumerable<SmallShop> Shops(int count, double spread = 0, bool captive = false) =>
        Enumerable.Range(0, count).Select(seed => new SmallShop(seed, spread, captive));
}
