using System.Diagnostics;
using Quotient.Benchmarks.Measuring;
using Quotient.Convex;

namespace Quotient.Benchmarks.Suites;

/// <summary>
/// Chains with 6 segments in each store, as stores x products. Without a range, the chain is timed beside its stores one after
/// another. With one, the table gives the time to a gap of 0.1%. A first solve of up to 2 s warms the code.
/// </summary>
internal static class StoresSuite
{
    private const int Segments = 6, Traits = 3;
    private const double Near = 1e-3;

    public static bool Run(Settings settings)
    {
        (string Name, int Stores, int Products, bool IsAlike, int Shelf, int? Range)[] cases =
        [
            ("apart-200x300", 200, 300, true, 20, null),
            ("range-alike-shelf-4", 20, 120, true, 4, 12),
            ("range-alike-shelf-8", 20, 120, true, 8, 12),
            ("range-alike-shelf-12", 20, 120, true, 12, 12),
            ("range-unlike-shelf-8", 20, 120, false, 8, 12),
            ("range-unlike-shelf-12", 20, 120, false, 12, 12),
        ];
        var table = new Table(22, "case", "profit", "gap", "seconds", "seconds to 0.1%", "seconds one by one");
        var options = new SolveOptions { Gap = settings.Gap, TimeLimit = TimeSpan.FromSeconds(settings.Limit), Threads = 1 };
        bool agree = true;
        foreach (var item in settings.Choose(cases, item => item.Name))
        {
            var (market, rule) = (Chain(item.Stores, item.Products, item.IsAlike), AssortmentRule.MaxProducts(item.Shelf));
            new ChainProblem(market, [rule], item.Range).Solve(options with { TimeLimit = TimeSpan.FromSeconds(2) });
            var (watch, clock) = (new Watch(), Stopwatch.StartNew());
            var solution = new ChainProblem(market, [rule], item.Range).Solve(options, watch).Solution;
            var (seconds, parts) = (clock.Elapsed.TotalSeconds, "");
            if (item.Range is null)
            {
                clock.Restart();
                double? sum = market.ByStore().Sum(store => new AssortmentProblem(store, rule).Solve(options).Best?.Profit);
                parts = Table.Digits(clock.Elapsed.TotalSeconds);
                agree &= sum <= solution.Bound * (1 + 1e-12);
            }

            table.Add(
                item.Name, $"{solution.Objective:N0}", $"{100 * solution.Gap:F3}%", Table.Digits(seconds),
                watch.Near is { } near ? Table.Digits(near.TotalSeconds) : "", parts);
        }

        return agree;
    }

    /// <summary>
    /// Where products are alike, a utility is a taste times the product's traits, less a multiple of its price, and a store's
    /// segments have related tastes. Otherwise all utilities are independent.
    /// </summary>
    private static Market Chain(int stores, int count, bool isAlike)
    {
        var random = new SplitMix(1);
        double[] prices = random.Uniform(2, 12, count);
        double[][] traits = Array.ConvertAll(prices, _ => random.Uniform(-1.7, 1.7, Traits));
        var segments = new List<Segment>();
        for (int store = 0; store < stores; store++)
        {
            double[] local = random.Uniform(-0.9, 0.9, Traits);
            foreach (var (k, share) in random.Uniform(100, 600, Segments).Index())
            {
                double[] taste = [.. local.Zip(random.Uniform(-0.7, 0.7, Traits), (common, own) => common + own)];
                double thrift = random.Uniform(0.05, 0.3, 1)[0];
                var utilities = random.Uniform(-1, 1, count).Select((noise, j) =>
                    isAlike ? taste.Zip(traits[j], (t, x) => t * x).Sum() - thrift * prices[j] + noise / 2 : 1.5 * noise);
                segments.Add(Segment.FromUtilities($"s{k}", share, utilities, 1).InStore($"store{store}"));
            }
        }

        return new Market(prices.Select((price, j) => new Product($"p{j}", price)), segments);
    }

    private sealed class Watch : IProgress<SolveProgress>
    {
        public TimeSpan? Near { get; private set; }

        public void Report(SolveProgress value) => Near ??= value.Gap <= StoresSuite.Near ? value.Elapsed : null;
    }
}
