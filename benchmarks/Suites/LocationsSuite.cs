namespace Quotient.Benchmarks.Suites;

/// <summary>New sites among rivals, as customers x candidates, the decay, the rule and a seed.</summary>
internal static class LocationsSuite
{
    private static readonly (string Name, DistanceDecay Decay)[] Decays =
        [("decay", DistanceDecay.Exponential(0.3)), ("huff", DistanceDecay.Huff(2))];

    private static readonly (string Name, LocationRules Rules)[] Rules =
    [
        ("budget75", new() { Budget = 75 }), ("budget150", new() { Budget = 150 }), ("share", new() { MinShare = 0.5 }),
        ("open", new() { Open = 10 }),
    ];

    public static bool Run(Settings settings) => Comparison.BesideScip(
        settings,
        from decay in Decays
        from rule in Rules
        from seed in Enumerable.Range(1, settings.Instances ?? 1)
        select new Case(
            $"sites-5000x300-{decay.Name}-{rule.Name}-{seed}",
            () => new LocationProblem(Region(5000, 300, seed), decay.Decay, rule.Rules).Model, WithPeers: false))
        .Agree;

    /// <summary>A square of 50 km with the candidates, 5 sites of ours and 20 of rivals, all placed at random.</summary>
    private static Territory Region(int customers, int candidates, int seed)
    {
        var random = new Random(seed);
        Position Anywhere() => new(50 * random.NextDouble(), 50 * random.NextDouble());
        return new Territory(
            Enumerable.Range(0, candidates + 25).Select(j => new Site(
                $"site{j + 1}", Anywhere(),
                j < candidates ? SiteOwner.Candidate : j < candidates + 5 ? SiteOwner.Ours : SiteOwner.Rival,
                random.Next(1, 4), random.Next(8, 21))),
            Enumerable.Range(0, customers).Select(i => new Customer($"zone{i + 1}", Anywhere(), random.Next(100, 1000))));
    }
}
