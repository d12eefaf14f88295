using System.Numerics;

namespace Quotient.Tests.Planning.Chains;

public class ChainProblemTests
{
    private const int Products = 8, Today = 0b0010_0101;

    private static readonly SolveOptions Exact = new() { Gap = 1e-7, Threads = 1 };

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 40)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void PlansAndEveryBoundOnTheWayAgreeWithEnumeration(int seed)
    {
        var chain = new RandomChain(seed);
        int? range = seed % 8 == 7 ? null : 1 + seed % 7;
        double best = chain.Optimum(range);
        var (problem, bounds) = (new ChainProblem(chain.Market, chain.Rules, range), new Bounds());
        if (double.IsNegativeInfinity(best))
        {
            Assert.Contains(
                "in store", Assert.Throws<ModelException>(() => problem.Solve(Exact)).Message, StringComparison.Ordinal);
            return;
        }

        var result = problem.Solve(Exact, bounds);
        Assert.Equal(SolveStatus.Optimal, result.Solution.Status);
        Assert.Equal(best, result.Solution.Objective!.Value, 2e-6 + 2e-7 * Math.Abs(best));
        Assert.Equal(
            result.Solution.Objective.Value, result.Stores.Sum(store => store.Best.Revenue - store.Best.ListingCost), 1e-4);
        Assert.True(result.Products.Count <= (range ?? Products));
        Assert.All(bounds, bound => Assert.True(bound >= best - 1e-8 * Math.Abs(best)));
    }

    [Fact]
    public void TheRangeCostsWhatFreeStoresWouldGain()
    {
        var chain = new RandomChain(0);
        var problem = new ChainProblem(chain.Market, [], 2);
        var cost = Assert.Single(problem.RuleCosts(problem.Solve(Exact), Exact));
        Assert.Null(cost.Rule);
        Assert.Equal(chain.Optimum(null) - chain.Optimum(2), cost.Cost!.Value, 1e-3);
    }

    [Fact]
    public void ThreadsDoNotChangeThePlan()
    {
        var problem = new ChainProblem(new RandomChain(2).Market, [AssortmentRule.MaxProducts(2)], 4);
        Assert.Equal(problem.Solve(Exact).Solution.Values, problem.Solve(Exact with { Threads = 3 }).Solution.Values);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(3)]
    public void ACancelledSolveGivesAPlanAndAValidBound(int? range)
    {
        var chain = new RandomChain(0);
        var solution =
            new ChainProblem(chain.Market, [], range).Solve(null, null, new CancellationToken(canceled: true)).Solution;
        Assert.Equal(SolveStatus.Interrupted, solution.Status);
        Assert.InRange(chain.Optimum(range), solution.Objective!.Value - 1e-9, solution.Bound!.Value);
    }

    [Theory]
    [InlineData(0.4, "in stores 'north' and 'south', --min-share 0.4 and --range 1 conflict")]
    [InlineData(0.6, "in store 'south', no assortment satisfies --min-share 0.6")]
    public void AConflictNamesItsStoresAndRules(double share, string message)
    {
        var market = new Market(
            [new("tea", 1), new("coffee", 1)],
            [
                new Segment("all", 1, [9, 9]).InStore("east"), new Segment("all", 1, [9, 0]).InStore("north"),
                new Segment("all", 1, [0, 1]).InStore("south"),
            ]);
        var problem = new ChainProblem(market, [AssortmentRule.MaxProducts(2), AssortmentRule.MinShare(share)], 1);
        Assert.Contains(message, Assert.Throws<ModelException>(() => problem.Solve()).Message, StringComparison.Ordinal);
    }

    private sealed class Bounds : List<double>, IProgress<SolveProgress>
    {
        public void Report(SolveProgress value) => Add(value.Bound!.Value);
    }

    /// <summary>A chain under a random choice of rules. An assortment is a set of bits.</summary>
    private sealed class RandomChain
    {
        private readonly double[] _prices, _costs;
        private readonly (double Share, double[] Weights)[][] _stores;
        private readonly List<Func<int, double, bool>> _tests = [];
        private readonly double _dissimilarity;

        public RandomChain(int seed)
        {
            var random = new Random(seed);
            double[] Draw(Func<double, double> of) => [.. Enumerable.Range(0, Products).Select(_ => of(random.NextDouble()))];
            (_prices, _costs) = (Draw(u => 2 + 10 * u), Draw(u => seed % 3 == 1 ? 60 * u : 0));
            _stores = [.. Enumerable.Range(0, 2 + seed % 4).Select(_ => Enumerable.Range(0, 2).Select(_ =>
                (10 + 90 * random.NextDouble(), Draw(u => u < 0.15 ? 0 : Math.Exp(5 * u - 4)))).ToArray())];
            _dissimilarity = seed % 5 == 4 ? 0.6 : 1;
            Market = new Market(
                _prices.Select((price, j) => new Product($"p{j}", price, _costs[j])),
                _stores.SelectMany((store, s) =>
                    store.Select((one, k) => new Segment($"s{k}", one.Share, one.Weights).InStore($"t{s}"))))
                .WithColumn("today", Enumerable.Range(0, Products).Select(j => (double)(Today >> j & 1)));
            Market = _dissimilarity == 1 ? Market
                : Market.WithNests(new ProductNest("first", _dissimilarity, ["p0", "p1", "p2", "p3"]));
            Maybe((set, _) => Count(set) <= 3, AssortmentRule.MaxProducts(3));
            Maybe((set, _) => Count(set) >= 2, AssortmentRule.MinProducts(2));
            Maybe((set, _) => (set & 2) != 0, AssortmentRule.Require("p1"));
            Maybe((set, _) => Count(set ^ Today) <= 3, AssortmentRule.Current("today"), AssortmentRule.MaxChanges(3));
            Maybe((_, share) => share >= 0.55, AssortmentRule.MinShare(0.55));

            void Maybe(Func<int, double, bool> test, params AssortmentRule[] rules)
            {
                if (seed > 0 && random.Next(3) == 0)
                {
                    _tests.Add(test);
                    Rules.AddRange(rules);
                }
            }
        }

        public Market Market { get; }

        public List<AssortmentRule> Rules { get; } = [];

        public double Optimum(int? range)
        {
            int[] sets = [.. Enumerable.Range(0, 1 << Products)];
            double[][] profits = [.. _stores.Select(store => Array.ConvertAll(sets, set => Profit(store, set)))];
            return sets.Where(all => Count(all) == (range ?? Products))
                .Max(all => profits.Sum(store => sets.Where(set => (set & ~all) == 0).Max(set => store[set])));
        }

        private static int Count(int set) => BitOperations.PopCount((uint)set);

        private double Profit((double Share, double[] Weights)[] store, int set)
        {
            int[] offered = [.. Enumerable.Range(0, Products).Where(j => (set >> j & 1) == 1)];
            var (profit, buyers) = (-offered.Sum(j => _costs[j]), 0.0);
            foreach (var (share, weights) in store)
            {
                double nest = offered.Where(j => j < 4).Sum(j => weights[j]);
                double[] pulls =
                    [.. offered.Select(j => weights[j] * (j < 4 && nest > 0 ? Math.Pow(nest, _dissimilarity - 1) : 1))];
                profit += share * offered.Zip(pulls, (j, pull) => _prices[j] * pull).Sum() / (1 + pulls.Sum());
                buyers += share * pulls.Sum() / (1 + pulls.Sum());
            }

            return _tests.TrueForAll(test => test(set, buyers / store.Sum(one => one.Share))) ? profit : double.NegativeInfinity;
        }
    }
}
