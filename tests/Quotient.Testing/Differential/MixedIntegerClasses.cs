namespace Quotient.Tests.Differential;

/// <summary>
/// Models with the rows of mixed-integer programs, which reach the linear presolve, probing and the integer cuts.
/// </summary>
internal static class MixedIntegerClasses
{
    private const double Infinity = double.PositiveInfinity;

    public static IReadOnlyList<(string Name, Action<Problem> Draw)> All { get; } =
        [("mip-big-m", BigM), ("mip-balances", Balances)];

    /// <summary>
    /// Flows that binaries switch on, with knapsacks, a partition, copies of variables and a ratio or two. The rows hold at
    /// <see cref="Problem.Inside"/>.
    /// </summary>
    public static void BigM(Problem p)
    {
        int chosen = p.Random.Next(3);
        Formula[] switches = [.. Enumerable.Range(0, p.Random.Next(4, 8))
            .Select(k => p.Add(0, 1, isInteger: true, k < 3 ? k == chosen ? 1 : 0 : null))];
        Formula[] flows = [.. Enumerable.Range(0, p.Random.Next(2, 5))
            .Select(k => p.Add(0, p.Random.Next(2, 5), k > 0 && p.Chance(0.25), inside: 0))];
        p.Require(p.Chance(0.5) ? 1 : -Infinity, Formula.Sum(switches[..3]), 1);
        foreach (var flow in flows)
        {
            p.Require(-Infinity, flow - p.Pick(1.5, 3, 10, 1000) * p.Pick(switches), 0);
        }

        for (int rows = p.Random.Next(1, 4); rows > 0; rows--)
        {
            AtMost(p, p.Affine([0, .. p.Weights(p.Pick(0, -3), 5)]), p.Number(1, 6));
            AtMost(p, p.Pick(flows) - p.Pick(flows) + p.Pick(1, 8, -8) * p.Pick(switches), p.Number(0, 2));
        }

        var ratios = ModelClasses.Sum(p.Random.Next(1, 3), () => p.Affine() / p.Positive());
        var objective = ratios + p.Affine([0, .. p.Weights(0, 3)]);
        for (int copies = p.Random.Next(4); copies > 0; copies--)
        {
            var (source, factor, shift) = (p.Pick(p.Variables), p.Pick(1, 1, -1, 2, 0.5), p.Random.Next(2));
            double inside = factor * source.At(p.Inside).Value + shift;
            var copy =
                p.Add(inside - p.Random.Next(4), inside + p.Random.Next(4), double.IsInteger(inside) && p.Chance(0.3), inside);
            p.Require(shift, copy - factor * source, p.Chance(0.7) ? shift : Infinity);
            objective += p.Pick(0, 1, -1) * copy;
        }

        p.Optimize(objective, p.Chance(0.85));
    }

    /// <summary>Short equations, bounds written as rows and repeated rows, in few enough integers to be enumerated.</summary>
    public static void Balances(Problem p)
    {
        double integers = p.Pick(1, 1, 0.5, 0);
        p.AddBox(2, integers);
        var ratio = p.Affine() / p.Positive();
        ModelClasses.AddAll(p, p.Random.Next(3, 6), () => p.Add(p.Pick(0, 0, -1), p.Random.Next(1, 3), p.Chance(integers)));
        for (int rows = p.Random.Next(4, 8); rows > 0; rows--)
        {
            var body =
                ModelClasses.Sum(p.Pick(1, 1, 2, 2, 2, 3), () => p.Pick(1, 1, 1, -1, -1, 2, -0.5, 3) * p.Pick(p.Variables));
            double value = body.At(p.Inside).Value;
            var (below, above) = p.Pick<(double, double)>((0, 0), (0, 0), (0, Infinity), (Infinity, 1), (0.5, 1.5));
            p.Require(value - below, body, value + above);
            if (p.Chance(0.2))
            {
                p.Require(-value - p.Random.Next(2), -body, Infinity);
            }
        }

        p.Optimize(ratio + p.Affine());
    }

    private static void AtMost(Problem p, Formula body, double room) =>
        p.Require(-Infinity, body, Math.Ceiling(body.At(p.Inside).Value) + room);
}
