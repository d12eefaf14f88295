using Quotient.Engine;
using Quotient.Lowering;
using Quotient.Methods.Univariate;
using Quotient.Solving;

namespace Quotient.Tests.Methods.Univariate;

public class ThresholdTests
{
    [Fact]
    public void Switched_rows_give_thresholds_and_orderings_hand_them_on()
    {
        var model = ModelFile.Parse("""
            var t >= 2, <= 4; var u >= 2, <= 4; var v >= 2, <= 4; var root >= 3.25, <= 3.25;
            var y binary; var z >= 0, <= 1; var flow >= 0, <= 9;
            maximize f: flow/(5 - t) + flow/(5 - u) + flow/(5 - v);
            subject to a: t >= root - 4*(1 - z + y); subject to b: u <= t + 4*y; subject to c: v + flow <= 3 + 4*y;
            """);
        var thresholds = Thresholds.Of(NormalFormBuilder.Detect(GraphBuilder.Lower(model), DefaultMethods.Context()), [0, 1, 2]);
        Assert.Equal([0, 1], thresholds.Keys.Order());
        Assert.All(thresholds.Values, places => Assert.Equal(3.25, Assert.Single(places), 1e-12));
    }
}
