using Quotient.Planning.Assortments;

namespace Quotient.Tests.Planning.Assortments;

public class ExactLimitTests
{
    [Theory]
    [InlineData(new[] { 10000.01, 20000.01 }, 30000, false)]
    [InlineData(new[] { 1e13, 2e13 + 1 }, 3e13, false)]
    [InlineData(new[] { 1e11, 0.01 }, 1e11, false)]
    [InlineData(new[] { 1e17, -1e17, 1000 }, 0, false)]
    [InlineData(new[] { 0.1, 0.2 }, 0.3, true)]
    [InlineData(new[] { -0.3, 0.1, 0.2 }, 0, true)]
    [InlineData(new[] { -1000000.1, 1000000.3 }, 0.2, true)]
    public void The_highest_priced_products_hold_a_limit_as_decimals_do(double[] amounts, double most, bool fits)
    {
        var products = amounts.Select((_, j) => new Product($"p{j}", 10 - j));
        var market = new Market(products, [new Segment("all", 1, amounts.Select(_ => 1.0))]).WithColumn("cost", amounts);
        var rules = RuleSet.Of(market, [AssortmentRule.Limit("cost", most)]);
        Assert.Equal(fits, PriceOrder.Walk(rules, new Budget(new SolveOptions(), default))[^1] is not null);
    }
}
