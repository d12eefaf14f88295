using Quotient.Lowering;
using Quotient.Methods.Presolve;

namespace Quotient.Tests.Methods.Presolve;

public class DefinedVariablesTests
{
    // The point leaves u 1e-8 under its bound, which is within the tolerance. A thousand times that is not.
    [Fact]
    public void A_definition_sees_an_earlier_one_within_its_bounds()
    {
        var graph = Presolved("""
            var x >= 0, <= 2; var y >= 0, <= 1; var u >= 0.5; var v; minimize f: v;
            s.t. a: v = 1000*u/(2 + y); s.t. b: u = x/(1 + y);
            """);

        Assert.Equal(2, graph.Variables);
        Assert.Equal(250, graph.NewChecker().Objective([0.5 - 1e-8, 0]), 1e-9);
    }

    [Theory]
    [InlineData("10", true)]
    [InlineData("1e8", false)]
    public void A_variable_stays_if_its_definition_would_cancel_its_digits(string weight, bool isReplaced)
    {
        var graph = Presolved($"""
            var x >= 1, <= 2; var y >= 1, <= 2; var t >= 0, <= 1; maximize f: t/(1 + x);
            s.t. a: t = {weight}*x^2 - {weight}*y^2;
            """);

        Assert.Equal(isReplaced ? 2 : 3, graph.Variables);
    }

    // Only the rows keep the denominators positive, and there are too many of them to ask without a first look at the result.
    [Theory]
    [InlineData("<=", 2)]
    [InlineData("=", 14)]
    public void Many_denominators_take_their_signs_from_the_rows(string relation, int variables)
    {
        var numbers = Enumerable.Range(1, 12).ToArray();
        var graph = Presolved($"""
            var x >= 0, <= 20; var y >= 0, <= 20; {string.Concat(numbers.Select(k => $"var t{k}; "))}
            maximize f: {string.Join(" + ", numbers.Select(k => $"t{k}"))};
            s.t. order: x >= y; s.t. circle: x^2 + y^2 {relation} 100;
            {string.Concat(numbers.Select(k => $"s.t. c{k}: t{k}*(x - y + {k}) = x; "))}
            """);

        Assert.Equal(variables, graph.Variables);
    }

    private static ExpressionGraph Presolved(string text) =>
        DefinedVariables.Presolve(GraphBuilder.Lower(ModelFile.Parse(text)), default);
}
