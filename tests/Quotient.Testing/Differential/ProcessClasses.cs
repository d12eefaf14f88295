using static Quotient.Tests.Differential.ModelClasses;

namespace Quotient.Tests.Differential;

/// <summary>
/// The classes of random models that resemble designs of plants: switched units, sizes to choose from, mixtures.
/// </summary>
internal static class ProcessClasses
{
    private const double Infinity = double.PositiveInfinity;

    public static IReadOnlyList<(string Name, Action<Problem> Draw)> All { get; } =
    [
        ("process-switches", Switched),
        ("process-mixtures", Mixtures),
    ];

    private static Formula Curve(Problem p, Formula t) => p.Random.Next(7) switch
    {
        0 => t / (1 + t),
        1 => (1 + t).Log(),
        2 => (t + p.Pick(0, 1)).Sqrt(),
        3 => -1 / (t + 0.5),
        4 => -(t - p.Pick(0, 1)).Pow(2),
        5 => -(0.5 * t).Exp(),
        _ => (9 - t).Log(),
    };

    /// <summary>
    /// A choice among units, which carry loads on a shared curve, have curves of their own, or set a size or a limit.
    /// </summary>
    private static void Switched(Problem p)
    {
        var on = Enumerable.Range(0, p.Random.Next(2, 4)).Select(k => p.Add(0, 1, true, inside: k == 0 ? 1 : 0)).ToArray();
        p.Require(p.Pick(0, 1), Formula.Sum(on), p.Pick(1, 1, 1, 2));
        var (t, gain, kind) = (p.Add(0, 4, inside: 1), (Formula)0, p.Random.Next(4));
        var shared = Curve(p, t);
        if (kind == 0)
        {
            var size = Formula.Sum(on.Select((z, k) => (k == 0 ? 1 : p.Number(0, 4)) * z));
            p.Require(0, t - size, 0);
            gain = p.Number(-3, 3) * shared + p.Number(-3, 3) * Curve(p, size);
        }

        foreach (var z in kind == 0 ? [] : on)
        {
            var load = p.Add(0, 3, inside: 0);
            p.Require(-Infinity, load - p.Pick(1, 2, 3) * z, 0);
            gain += kind == 1 ? p.Number(1, 3) * Curve(p, load)
                : kind == 2 ? p.Number(1, 3) * load : p.Number(-3, 3) * load / (p.Pick(-0.5, -2, 4.5) - t);
            if (kind > 1)
            {
                p.Require(-Infinity, kind == 2 ? load - shared - p.Pick(0, 1, 2) : p.Number(1, 3) - t - 4 * (1 - z), 0);
            }
        }

        p.Optimize(gain + 0.5 * p.Affine(), p.Chance(0.85));
        p.AddLinearRows(1);
    }

    /// <summary>Gibbs energies of one or two phases, whose logarithms mostly cancel. Some are not homogeneous.</summary>
    private static void Mixtures(Problem p)
    {
        int phases = p.Random.Next(1, 3), parts = phases == 1 ? p.Random.Next(2, 4) : 2;
        double[][] weights = [.. Enumerable.Range(0, parts + 1).Select(_ =>
            Enumerable.Range(0, parts).Select(_ => p.Number(1, 4) * p.Pick(0.125, 0.5, 1)).ToArray())];
        var (own, drift, least) = (p.Pick(-2.0, -1, 2), p.Pick(0, 0, 0.25), p.Pick(1.0 / 1024, 0.125));
        var energy = Sum(phases, () =>
        {
            var x = Enumerable.Range(0, parts).Select(_ => p.Add(least, 1, inside: 0.25)).ToArray();
            Formula Mean(int k) => Formula.Sum(x.Select((amount, j) => weights[k][j] * amount));
            return Formula.Sum(x.Select((amount, j) => own * amount * (amount / Mean(j)).Log()
                + (1 - own + drift) * amount * amount.Log() - (1 - own) * amount * Mean(parts).Log()));
        });
        p.Optimize(energy + 0.25 * p.Affine(), p.Chance(0.15));
        for (int j = 0; j < parts && phases == 2; j++)
        {
            p.Require(0.5, p.Variables[j] + p.Variables[parts + j], 0.5);
        }

        p.AddLinearRows(2 - phases);
    }
}
