using Quotient.Modeling;
using Quotient.Planning.Assortments;
using Rule = (Quotient.AssortmentRule Rule, System.Predicate<int> Holds);

namespace Quotient.Tests.Planning.Assortments;

public class RuleTests
{
    private static readonly SolveOptions Exact = new() { Gap = 1e-9, Threads = 1 };

    /// <summary>Each kind of rule alone, then mixed with each other and with the shop's own.</summary>
    public static IEnumerable<object[]> Mixes => Enumerable.Range(0, 7).Select(kind => new object[] { 64 * kind, 1 << kind })
        .Concat(Enumerable.Range(1, 24).Select(seed => new object[] { seed * 64 + (1 << seed % 7), seed * 37 % 128 }));

    [Theory]
    [MemberData(nameof(Mixes))]
    public void Every_answer_agrees_with_enumeration(int seed, int kinds)
    {
        var (shop, problem, rules, today) = Draw(seed, kinds);
        int[] allowed = SmallShop.Satisfying(rules);
        if (allowed is [])
        {
            string cause = Assert.Throws<ModelException>(() => problem.Solve(Exact)).Cause;
            var named = Array.FindAll(rules, rule => cause.Contains($"{rule.Rule}", StringComparison.Ordinal));
            Assert.Empty(SmallShop.Satisfying(named));
            Assert.All(named, rule => Assert.NotEmpty(SmallShop.Satisfying(named.Except([rule]))));
            return;
        }

        int differ = 1 + seed / 64 % 4;
        var result = problem.WithAlternatives(problem.SolveFrontier(Exact), 3, differ, Exact);
        int best = SmallShop.SetOf(result.Best!);
        Assert.Equal(allowed.Max(shop.Profit), result.Best!.Profit, 1e-6);
        Assert.False(double.IsNaN(new PointChecker(problem.Model).Value([.. result.Solution.Values])));
        Assert.Contains(result.HighestPriced is { } dear ? SmallShop.SetOf(dear) : best, allowed);

        Assert.Equal(shop.Profit(best) - shop.Profit(today), result.GainOverCurrent!.Value, 1e-6);
        Assert.Equal(SmallShop.Members(best & ~today).Select(j => $"p{j}"), result.Added.Select(product => product.Name));
        Assert.Equal(SmallShop.Members(today & ~best).Select(j => $"p{j}"), result.Dropped.Select(product => product.Name));
        Assert.Equal(rules.Where(rule => !rule.Holds(today)).Select(rule => $"{rule.Rule}"),
            result.BrokenByCurrent.Select(rule => $"{rule}"));

        foreach (var point in result.Frontier)
        {
            double? expected = allowed.Where(set => int.PopCount(set) == point.Size).Max(set => (double?)shop.Profit(set));
            Assert.Equal(expected is null ? SolveStatus.Infeasible : SolveStatus.Optimal, point.Status);
            Assert.Equal(expected ?? 0, point.Best?.Profit ?? 0, 1e-6);
        }

        var left = allowed.ToList();
        foreach (var alternative in result.Alternatives)
        {
            int set = SmallShop.SetOf(alternative.Assortment);
            Assert.Contains(set, left);
            Assert.Equal(left.Max(shop.Profit), alternative.Assortment.Profit, 1e-6);
            left.RemoveAll(other => int.PopCount(other ^ set) < differ);
        }

        Assert.True(result.Alternatives.Count == 3 || (left is [] && result.AlternativesStop == SolveStatus.Infeasible));

        var costs = problem.RuleCosts(result, Exact);
        Assert.Equal(rules.Length, costs.Count);
        foreach (var (cost, rule) in costs.Zip(rules))
        {
            Assert.Equal(SolveStatus.Optimal, cost.Status);
            Assert.Equal(SmallShop.Satisfying(rules.Except([rule])).Max(shop.Profit) - shop.Profit(best), cost.Cost!.Value, 1e-6);
            Assert.False(cost.Used < cost.Least - 1e-6 || cost.Used > cost.Most + 1e-6);
        }
    }

    [Fact]
    public void A_spent_limit_leaves_the_use_of_each_rule_and_an_open_cost()
    {
        var problem = Tea(AssortmentRule.Current("today"), AssortmentRule.MaxChanges(1), AssortmentRule.Per("brand", 2));
        var result = problem.SolveTop(2);
        var costs = problem.RuleCosts(result, new SolveOptions { TimeLimit = TimeSpan.Zero });
        Assert.Equal(
            [("At most 1 product added or dropped", 1, 1), ("At most 2 products for each brand", 1, 2)],
            costs.Select(cost => (cost.Rule.Description, cost.Used!.Value, cost.Most!.Value)));
        Assert.All(costs, cost => Assert.Equal((SolveStatus.TimeLimit, 0, null), (cost.Status, cost.Cost!.Value, cost.Bound)));
        Assert.Throws<ArgumentException>(() => Tea().RuleCosts(result));
    }

    [Fact]
    public void A_cost_is_not_proved_unless_the_profit_it_is_counted_from_is()
    {
        var problem = Tea(AssortmentRule.MaxProducts(1));
        var stopped = problem.Solve(null, null, new CancellationToken(canceled: true));
        Assert.Equal(SolveStatus.Interrupted, Assert.Single(problem.RuleCosts(stopped)).Status);
    }

    [Fact]
    public void The_highest_priced_products_first_meet_a_minimum_and_bring_what_they_need()
    {
        Assert.Equal("green mint", Dearest(AssortmentRule.MaxProducts(2), AssortmentRule.Group(("brand", "b"), least: 1)));
        Assert.Equal("green black", Dearest(AssortmentRule.Needs("needs")));

        static string Dearest(params AssortmentRule[] rules) => string.Join(' ', Tea(rules).Solve().HighestPriced!.Offered);
    }

    [Fact]
    public void Customers_who_always_buy_reach_a_share_of_one()
    {
        var market = new Market([new("a", 5), new("b", 1, 9)], [new("s", 1, [1, 0], 0), new("t", 1, [0, 1], 0)]);
        Assert.Equal(2, new AssortmentProblem(market, AssortmentRule.MinShare(1)).Solve().Best!.Products.Count);
    }

    [Fact]
    public void A_rule_that_is_the_sum_of_those_above_it_is_no_row_of_totals() => Assert.Equal(
        ["At most 2 products with brand a", "Between 1 and 3 products with brand b", "Between 1 and 5 products"],
        Table("where,total,min,max\nbrand=a,,,2\nbrand=b,,1,3\n,,1,5").Select(rule => rule.Description));

    [Theory]
    [InlineData("where,max\nbrand,2", "r.csv:2:1: 'brand' is not a column and a value")]
    [InlineData("where,max\nbrnd=a,2", "r.csv:2:1: the market has no column 'brnd'")]
    [InlineData("where,max\nbrand=z,2", "r.csv:2:1: no product has 'z' as its brand")]
    [InlineData("where,total,max\n,room,2", "r.csv:2:2: the market has no column 'room'")]
    [InlineData("where,max\nbrand=a,30%", "r.csv:2:2: '30%' is not a number of products")]
    [InlineData("where,min,max\nbrand=a,3,2", "r.csv:2:2: the min is above the max")]
    [InlineData("where,min,max\nbrand=a,,", "r.csv:2:2: the rule has no limit")]
    [InlineData("where,min,maximum\nbrand=a,1,2", "r.csv:1:3: the header 'maximum' is nearly 'max'")]
    [InlineData(
        "where,min,max\nbrand=a,2,\nbrand=b,,1\n,,1",
        "r.csv row 2 (at least 2 products with brand a) and r.csv row 4 (at most 1 product) conflict")]
    public void A_fault_in_a_table_of_rules_names_its_place(string table, string message) =>
        Assert.StartsWith(
            message, Assert.Throws<ModelException>(() => Tea(Table(table)).Solve()).Message, StringComparison.Ordinal);

    [Fact]
    public void Rules_that_cannot_be_looked_up_or_met_say_why()
    {
        Assert.Contains("today's assortment is not given", Fault(AssortmentRule.MaxChanges(1)), StringComparison.Ordinal);
        Assert.Contains("for 'green', 'a' does not say", Fault(AssortmentRule.Current("brand")), StringComparison.Ordinal);
        Assert.Contains("there is no product 'a'", Fault(AssortmentRule.Needs("brand")), StringComparison.Ordinal);
        Assert.Contains("No more than 75", Fault(AssortmentRule.MinShare(0.8)), StringComparison.Ordinal);

        static string Fault(AssortmentRule rule) => Assert.Throws<ModelException>(() => Tea(rule).Solve()).Message;
    }

    private static AssortmentRule[] Table(string text) => RuleTable.Read(System.Text.Encoding.UTF8.GetBytes(text), "r.csv");

    private static AssortmentProblem Tea(params AssortmentRule[] rules) => new(
        new Market([new("green", 10), new("black", 6), new("mint", 1)], [new("all", 1, [1, 1, 1])])
            .WithColumn("brand", ["a", "A", "b"]).WithColumn("today", ["no", "", "x"]).WithColumn("needs", ["black", "", ""]),
        rules);

    /// <summary>The bits of <paramref name="kinds"/> choose the rules.</summary>
    private static (SmallShop Shop, AssortmentProblem Problem, Rule[] Rules, int Today) Draw(int seed, int kinds)
    {
        var (shop, random) = (new SmallShop(seed), new Random(seed));
        var (today, changes, share) = (random.Next(1 << SmallShop.Size), random.Next(1, 5), 0.55 + 0.3 * random.NextDouble());
        int[] all = [.. Enumerable.Range(0, SmallShop.Size)];
        int[] needs = Array.ConvertAll(all, j => random.Next(2) == 0 ? j : random.Next(SmallShop.Size));
        string[] yes = ["1", "Yes", "x", "TRUE"], no = ["0", "no", "", "false"];
        var market = shop.Market
            .WithColumn("today", all.Select(j => Has(today, j) ? yes[j % 4] : no[j % 4]))
            .WithColumn("needs", all.Select(j => needs[j] == j ? "" : $"P{needs[j]}"))
            .WithColumn("parity", all.Select(j => j % 2.0)).WithColumn("place", all.Select(j => (double)j));
        double customers = market.Segments.Sum(segment => segment.Share);
        Rule[] kindsOfRules =
        [
            (AssortmentRule.MaxChanges(changes), set => int.PopCount(set ^ today) <= changes),
            (AssortmentRule.Needs("needs"), set => SmallShop.Members(set).All(j => Has(set, needs[j]))),
            (AssortmentRule.MinShare(share), set => SmallShop.Members(set).Sum(j => shop.Purchases(set, j)) >= share * customers),
            (Table("where,total,min,max\nparity=1.0,place,4,9")[0], set =>
                SmallShop.Members(set).Sum(j => j % 2 * j) is >= 4 and <= 9),
            (AssortmentRule.Custom("not both", x => [x["p0"] * x[1] <= 0, x[2] >= x[3]]), set =>
                (set & 3) != 3 && (set & 12) != 8),
            (AssortmentRule.Custom("pairs", x => [Expression.Sum(x) == 2 * x.Model.AddInteger("pairs", 0, 9)]),
                set => int.PopCount(set) % 2 == 0),
        ];
        Rule[] rules = [.. shop.Rules, .. kindsOfRules.Where((_, kind) => Has(kinds, kind))];
        var problem = new AssortmentProblem(market, [.. rules.Select(rule => rule.Rule), AssortmentRule.Current("today")]);
        if (Has(kinds, 6))
        {
            var (x, slack) = (problem.Model.Variables, problem.Model.AddContinuous("slack", 1, 2));
            problem.Model.Add(x[4] + x[5] + x[6] + slack == 3, "added");
            rules = [.. rules, (AssortmentRule.Custom("added", _ => []), set => int.PopCount(set & 0x70) is 1 or 2)];
        }

        return (shop, problem, rules, today);

        static bool Has(int set, int j) => ((set >> j) & 1) == 1;
    }
}
