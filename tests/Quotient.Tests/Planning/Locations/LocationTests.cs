namespace Quotient.Tests.Planning.Locations;

public sealed class LocationTests
{
    private static readonly SolveOptions Exact = new() { Gap = 1e-8, Threads = 1 };

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 96)];

    /// <summary>The seed's low bits choose the rules and the decay. A coarse grid puts customers at distance zero.</summary>
    [Theory]
    [MemberData(nameof(Seeds))]
    public void Every_combination_of_rules_agrees_with_enumeration(int seed)
    {
        var random = new Random(seed);
        var rules = new LocationRules
        {
            Open = (seed & 1) > 0 ? random.Next(5) : null,
            Budget = (seed & 2) > 0 ? random.Next(25) : null,
            MinShare = (seed & 4) > 0 ? random.Next(3, 11) / 10.0 : null,
        };
        var decay =
            (seed & 8) > 0 ? DistanceDecay.Huff(random.Next(4)) : DistanceDecay.Exponential(Math.Pow(10, random.Next(-1, 4)));
        var territory = RandomTerritory(random, hasCosts: rules.Budget is not null || random.Next(3) > 0);
        Site[] candidates = [.. territory.Sites.Where(site => site.Owner == SiteOwner.Candidate)];
        var allowed = (
            from mask in Enumerable.Range(0, 1 << candidates.Length)
            let opened = candidates.Where((_, k) => ((mask >> k) & 1) > 0).ToArray()
            let cost = opened.Sum(site => site.Cost ?? 1)
            let demand = Won(territory, decay, opened)
            where !(opened.Length > rules.Open || cost > rules.Budget || demand / territory.Demand < rules.MinShare - 1e-10)
            select (Cost: cost, Demand: demand)).ToArray();
        var problem = new LocationProblem(territory, decay, rules);
        if (allowed.Length == 0)
        {
            Assert.Contains("--min-share", Assert.Throws<ModelException>(() => Solve(problem)).Cause);
            return;
        }

        var result = Solve(problem);
        var (plan, cheapest) = (result.Best!, allowed.Min(choice => choice.Cost));
        double most = allowed.Where(choice => rules.MinShare is null || choice.Cost == cheapest).Max(choice => choice.Demand);
        Assert.Equal(SolveStatus.Optimal, result.Solution.Status);
        Assert.Equal(rules.MinShare is null ? most : cheapest, result.Solution.Objective!.Value, 1e-4);
        Assert.Equal(most, Won(territory, decay, plan.Opened), 1e-4);
        Assert.Equal(most, plan.Sites.Where(won => won.Site.Owner != SiteOwner.Rival).Sum(won => won.Demand), 1e-4);
        Assert.Equal(most - Won(territory, decay, []), plan.Gain, 1e-4);
        Assert.Equal(territory.Demand, plan.Sites.Sum(won => won.Demand) + plan.Unserved, 1e-8);
        Assert.False(plan.Opened.Count > rules.Open || plan.Cost > rules.Budget);
    }

    [Fact]
    public void A_rule_added_to_the_model_keeps_the_breakdown()
    {
        var problem = new LocationProblem(Street(), DistanceDecay.Exponential(0), new LocationRules { Open = 1 });
        Assert.Equal("large", Assert.Single(Solve(problem).Best!.Opened).Name);
        problem.Model.Add(problem.Opens("large") <= problem.Model.AddBinary("permit") - 1);
        var plan = Solve(problem).Best!;
        Assert.Equal([("small", 40.0), ("ours", 40), ("rival", 40)], plan.Sites.Select(won => (won.Site.Name, won.Demand)));
        Assert.Equal((20, 20), (plan.Gain, plan.Cannibalized));
        problem.Model.Add(problem.Demand >= 81, "target");
        Assert.Contains("'target'", Assert.Throws<ModelException>(() => Solve(problem)).Cause);
    }

    [Theory]
    [InlineData(null, null, 0.9, "satisfies --min-share 0.9: with every candidate open, the share is 0.8")]
    [InlineData(1, 9.0, 0.78, "--open 1 and --min-share 0.78 conflict", "possible is 0.75")]
    [InlineData(2, 3.0, 0.7, "--budget 3 and --min-share 0.7 conflict", "possible is 0.6666")]
    public void A_conflict_names_its_rules_and_the_best_share(int? open, double? budget, double share, params string[] parts)
    {
        var rules = new LocationRules { Open = open, Budget = budget, MinShare = share };
        var fault = Assert.Throws<ModelException>(() => Solve(new(Street(), DistanceDecay.Exponential(0), rules)));
        Assert.All(parts, part => Assert.Contains(part, fault.Cause));
    }

    [Fact]
    public void Without_a_rival_no_site_opens_in_vain()
    {
        var territory = new Territory(Street().Sites.SkipLast(1), Street().Customers);
        var plan = Solve(new(territory, DistanceDecay.Huff(2))).Best!;
        Assert.Equal((0, 1), (plan.Opened.Count, plan.Share));
    }

    [Theory]
    [InlineData(0, 0, 90, 17, 0.25)]
    [InlineData(0, 179, 0, -179, 2 / 360.0)]
    [InlineData(60, 0, 60, 180, 1 / 6.0)]
    [InlineData(30, 350, -30, 170, 0.5)]
    public void Distances_on_the_globe_follow_great_circles(
        double north, double east, double toNorth, double toEast, double turns) =>
        Assert.Equal(turns * Math.Tau * 6371, Position.OnGlobe(north, east).DistanceTo(Position.OnGlobe(toNorth, toEast)), 1e-3);

    private static LocationResult Solve(LocationProblem problem) => problem.Solve(Exact);

    private static Territory Street() => new(
        [
            new("small", new(1, 0), cost: 3), new("large", new(2, 0), attraction: 2, cost: 5),
            new("ours", new(3, 0), SiteOwner.Ours), new("rival", new(4, 0), SiteOwner.Rival),
        ],
        [new("town", new(0, 0), 120)]);

    private static Territory RandomTerritory(Random random, bool hasCosts)
    {
        Position Anywhere() => new(random.Next(5), random.Next(5));
        var (ours, rivals, missing) = (random.Next(3), random.Next(4), random.Next(3));
        return new Territory(
            Enumerable.Range(0, ours + rivals + 7).Select(j => new Site(
                $"s{j}", Anywhere(), j < ours ? SiteOwner.Ours : j < ours + rivals ? SiteOwner.Rival : SiteOwner.Candidate,
                random.Next(8) / 2.0, hasCosts ? random.Next(10) : null)),
            Enumerable.Range(0, 14).Select(i => new Customer($"c{i}", Anywhere(), random.Next(20))),
            missing == 0 ? null : (customer, site) =>
                random.Next(3) < missing ? double.PositiveInfinity : customer.Position!.Value.DistanceTo(site.Position!.Value));
    }

    /// <summary>The definition, with each weight divided by that of attraction 1 at the nearest open site.</summary>
    private static double Won(Territory territory, DistanceDecay decay, IReadOnlyList<Site> opened) =>
        territory.Customers.Select((customer, i) =>
        {
            var open = territory.Sites.Select((site, j) => (Site: site, Distance: territory.Distance(i, j)))
                .Where(pair => pair.Site.Owner != SiteOwner.Candidate || opened.Contains(pair.Site))
                .Where(pair => pair.Site.Attraction > 0 && double.IsFinite(pair.Distance)).ToArray();
            double nearest = open.Select(pair => pair.Distance).DefaultIfEmpty().Min();
            double Weight((Site Site, double Distance) pair) => pair.Site.Attraction * (pair.Distance == nearest ? 1
                : decay.IsHuff ? Math.Pow(nearest / pair.Distance, decay.Rate)
                    : Math.Exp(decay.Rate * (nearest - pair.Distance)));
            return open.Length == 0 ? 0
                : customer.Demand * open.Where(pair => pair.Site.Owner != SiteOwner.Rival).Sum(Weight) / open.Sum(Weight);
        }).Sum();
}
