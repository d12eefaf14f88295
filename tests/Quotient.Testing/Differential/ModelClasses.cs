using Quotient.Tests.Search;

namespace Quotient.Tests.Differential;

/// <summary>The classes of random models. Each is drawn so that it reaches a part of the solver of its own.</summary>
internal static class ModelClasses
{
    private const double Infinity = double.PositiveInfinity;

    public static IReadOnlyList<(string Name, Action<Problem> Draw)> All { get; } =
    [
        ("binary-sum", BinarySum),
        ("repeated-columns", RepeatedColumns),
        ("wide-sum", WideSum),
        ("integer-sum", p => SumOfRatios(p, integers: 1)),
        ("mixed-sum", p => SumOfRatios(p, integers: 0.5)),
        ("continuous-sum", p => SumOfRatios(p, integers: 0)),
        ("ratio-rows", RatioRows),
        ("smallest-ratio", SmallestRatio),
        ("nested-integer", p => Nested(p, integers: 1, hasPoles: p.Chance(0.6))),
        ("nested-mixed", p => Nested(p, integers: p.Pick(0, 0.4), hasPoles: false)),
        ("nested-poles", p => Nested(p, integers: 0.3, hasPoles: true)),
        ("signed-denominators", SignedDenominators),
        ("homogeneous", Homogeneous),
        ("unbounded-variables", UnboundedVariables),
        ("one-ratio", OneRatio),
        ("multilinear", Multilinear),
        ("ball", Ball),
        ("polytope", Polytope),
        ("sharpe", Sharpe),
        ("bivariate", Bivariate),
        ("one-variable", OneVariable),
        ("zero-over-zero", ZeroOverZero),
        .. FunctionClasses.All,
        .. MixedIntegerClasses.All,
        .. ProcessClasses.All,
    ];

    public static Formula Sum(int count, Func<Formula> term) => Formula.Sum(Enumerable.Range(0, count).Select(_ => term()));

    public static void AddAll(Problem p, int count, Func<Formula> add) => _ = Sum(count, add);

    private static Formula Ratio(Problem p) => p.Affine() / (p.Chance(0.2) ? -p.Positive() : p.Positive());

    private static Formula Quadratic(Problem p) => p.Affine()
        + Sum(p.Random.Next(1, 2 * p.Variables.Count + 1), () => p.Number(-3, 3) * p.Pick(p.Variables) * p.Pick(p.Variables));

    private static Formula Squares(Problem p) =>
        Formula.Sum(p.Variables.Select(x => p.Number(1, 3) * x.Pow(2))) + p.Affine([0, .. p.Weights(-1, 1)]).Pow(2);

    private static void BinarySum(Problem p)
    {
        double decades = p.Pick(0, 0, 1, 3, 8);
        var numbers = new BinaryRatios(p.Random.Next(), decades);
        AddAll(p, numbers.Count, () => p.Add(0, 1, isInteger: true));
        var ratios = numbers.Ratios.Select(ratio => p.Affine(ratio.Top) / p.Affine(ratio.Bottom));
        p.Optimize(p.Affine(numbers.Linear) + Formula.Sum(ratios), numbers.Sign > 0);
        numbers.Rows.ForEach(row => p.Require(row.Lower, p.Affine(row.Row), row.Upper));
        p.FitsThePaper = decades <= 1 && numbers.Count * numbers.Ratios.Count <= 24;
    }

    /// <summary>Assortments in which several products have the same weights, and may differ in price, cost or size.</summary>
    private static void RepeatedColumns(Problem p)
    {
        int count = p.Random.Next(8, 12), kinds = p.Random.Next(2, count + 1), mostPrice = p.Pick(1, 3, 9);
        AddAll(p, count, () => p.Add(0, 1, isInteger: true));
        int[] kindOf = [.. p.Variables.Select(_ => p.Random.Next(kinds))];
        double[] prices = [.. p.Variables.Select(_ => p.Number(1, mostPrice))];
        bool isShared = p.Chance(0.5);
        var revenue = Sum(p.Random.Next(1, 6), () =>
        {
            double[] byKind = [.. Enumerable.Range(0, kinds).Select(_ => p.Number(0, 3) * p.Pick(0.125, 1, 1, 8))];
            double[] weights = [.. kindOf.Select(kind => byKind[kind])];
            double[] top = [.. weights.Select((weight, j) => isShared ? weight * prices[j] : p.Number(-1, 3))];
            return p.Affine([0, .. top]) / (p.Pick(1, 1, 1, -1) * p.Affine([p.Number(1, 5), .. weights]));
        });
        p.Optimize(p.Chance(0.3) ? revenue - 0.125 * p.Affine([0, .. p.Weights(0, 1)]) : revenue, p.Chance(0.8));
        p.AddLinearRows(2);
    }

    /// <summary>Ratios of enough variables for shortfall cuts, and of a kind that the root seldom settles.</summary>
    private static void WideSum(Problem p)
    {
        double integers = p.Pick(1, 1, 1, 0.5, 0);
        AddAll(p, p.Random.Next(8, 11), () => p.Add(0, p.Chance(0.03) ? 2 : 1, p.Chance(integers)));
        int kinds = p.Pick(4, p.Variables.Count), cheapest = p.Pick(-3, 1, 1);
        p.Optimize(Sum(p.Random.Next(2, integers < 1 ? 4 : 7), () =>
        {
            double[] byKind = [.. Enumerable.Range(0, kinds).Select(_ => p.Number(1, 4) * p.Pick(0.25, 1, 4))];
            double[] weights = [.. p.Variables.Select((_, j) => byKind[j % kinds])];
            double[] top = [.. weights.Select((weight, j) => weight * (j < kinds || p.Chance(0.3) ? p.Number(cheapest, 5) : 2))];
            return p.Affine([0, .. top]) / p.Affine([p.Pick(0.25, 1, 4), .. weights]);
        }), p.Chance(0.85));
        p.AddLinearRows(2);
    }

    private static void SumOfRatios(Problem p, double integers)
    {
        p.AddBox(p.Random.Next(1, 5), integers, isSigned: p.Chance(0.5));
        p.Optimize(Sum(p.Random.Next(2, 5), () => Ratio(p)) + (p.Chance(0.3) ? 0.125 * p.Affine() : 0));
        p.AddLinearRows(2);
    }

    private static void RatioRows(Problem p)
    {
        if (p.Chance(0.3))
        {
            AddAll(p, p.Random.Next(3, 10), () => p.Add(0, 1, isInteger: true));
        }
        else
        {
            p.AddBox(p.Random.Next(1, 4), p.Pick(0, 0.5, 1));
        }

        p.Optimize(p.Chance(0.5) ? p.Affine() : Sum(p.Random.Next(1, 3), () => Ratio(p)));
        for (int rows = p.Random.Next(1, 3); rows > 0; rows--)
        {
            p.Restrict(Sum(p.Random.Next(1, 4), () => Ratio(p)));
        }
    }

    private static void SmallestRatio(Problem p)
    {
        p.AddBox(p.Random.Next(1, 5), p.Pick(0, 0, 0.5));
        var ratios = Enumerable.Range(0, p.Random.Next(2, 5)).Select(_ => p.Chance(0.1) ? Ratio(p).Abs() : Ratio(p));
        bool isSmallest = p.Chance(0.5);
        p.Optimize(ratios.Aggregate((a, b) => isSmallest ? Formula.Min(a, b) : Formula.Max(a, b)), isSmallest == p.Chance(0.8));
        p.AddLinearRows(3);
    }

    private static void Nested(Problem p, double integers, bool hasPoles)
    {
        p.AddBox(p.Random.Next(1, integers < 1 ? 4 : 5), integers);
        new RationalModel(p, hasPoles).Fill(p.Chance(integers < 1 ? 0.2 : 0.6) ? 3 : 2);
    }

    private static void SignedDenominators(Problem p)
    {
        p.AddBox(p.Random.Next(1, 4), p.Pick(0, 0.5, 1));
        p.IsWellPosed = p.IsFinite;
        var bottom = p.Affine();
        p.Optimize(p.Affine() / bottom + (p.Chance(0.5) ? p.Affine() / p.Affine() : 0));
        p.AddLinearRows(2);
        if (p.Chance(0.5))
        {
            p.Restrict(p.Pick(bottom.Abs(), p.Affine() / bottom));
        }
    }

    private static void Homogeneous(Problem p)
    {
        bool isQuadratic = p.Chance(0.3);
        double upper = p.Pick(1, 4, Infinity), lower = isQuadratic && p.Chance(0.5) ? -upper : 0;
        AddAll(p, p.Random.Next(2, 4), () => p.Add(lower, upper));
        Formula Top() => p.Affine([0, .. p.Weights()]);
        Formula Bottom() => p.Affine([0, .. p.Variables.Select(_ => p.Number(1, 4))]);
        p.Optimize(isQuadratic ? Top() * Top() / Squares(p) : Sum(p.Random.Next(1, 3), () => Top() / Bottom()));
        for (int rows = p.Random.Next(3); rows > 0; rows--)
        {
            var (body, side) = p.Pick((Top(), 0), (Bottom(), 2), lower == 0 ? (Top() / Bottom(), 0.5) : (Top(), 0));
            p.Require(-Infinity, body, side);
        }
    }

    /// <summary>Ratios that stay bounded as their denominator vanishes, by a common factor or by rows that meet there.</summary>
    private static void ZeroOverZero(Problem p)
    {
        AddAll(p, p.Random.Next(1, 4), () => p.Add(0, p.Pick(1, 2)));
        p.IsWellPosed = false;
        var (x, y, root) = (p.Variables[0], p.Variables[^1], p.Number(0, 1));
        Formula Cone(int least) => p.Affine([0, .. p.Weights(least, 3)]);
        var bottom = Cone(0);
        var ratio = p.Random.Next(6) switch
        {
            0 => (x * x - root * root) / (x - root),
            1 => (x * x - y * y + 2 * y - 1) / (x + y - 1),
            2 => p.Affine() * bottom / bottom,
            _ => Cone(-3) / bottom,
        };
        p.Optimize(p.Number(-3, 3) * ratio + p.Affine());
        for (int rows = p.Random.Next(3); rows > 0; rows--)
        {
            p.Require(-Infinity, p.Pick(Cone(-3), Cone(-3), x * y - Cone(0), ratio - 1), 0);
        }
    }

    private static void UnboundedVariables(Problem p)
    {
        AddAll(p, p.Random.Next(1, 3), () => p.Add(p.Pick(0, 0, 1, -Infinity), p.Pick(3, Infinity, Infinity), p.Chance(0.2)));
        p.IsWellPosed = false;
        Formula Growing() => p.Affine([p.Number(1, 3), .. p.Weights(0, 3)]);
        p.Optimize(p.Random.Next(4) switch
        {
            0 => p.Affine() / Growing() + p.Affine() / Growing(),
            1 => p.Affine() / (1 + Squares(p)),
            2 => Quadratic(p) / p.Pick(Growing(), 1 + Squares(p)),
            _ => p.Affine() + p.Number(1, 3) / Growing(),
        });
        p.AddLinearRows(2);
    }

    private static void OneRatio(Problem p)
    {
        p.IsWellPosed = p.Chance(0.5);
        if (p.IsWellPosed)
        {
            p.AddBox(p.Random.Next(1, 6), p.Pick(0, 0, 0.5));
        }
        else
        {
            AddAll(p, p.Random.Next(1, 5), () => p.Add(0, p.Pick(2, Infinity)));
        }

        p.Optimize(p.IsWellPosed ? Ratio(p) : p.Affine() / p.Affine([p.Number(0, 2), .. p.Weights(0, 3)]));
        p.AddLinearRows(4);
    }

    private static void Multilinear(Problem p)
    {
        bool isBinary = p.Chance(0.6);
        int count = p.Random.Next(3, isBinary ? 9 : 6), degree = p.Pick(2, 2, 3, 4);
        AddAll(p, count, () => p.Add(0, isBinary ? 1 : p.Pick(1, 1, 2), isBinary || p.Chance(0.2)));
        Formula Product() =>
            p.Variables.OrderBy(_ => p.Random.Next()).Take(p.Random.Next(1, degree + 1)).Aggregate((a, b) => a * b);
        var top = p.Affine() + Sum(2 * count, () => p.Number(-3, 3) * Product());
        p.Optimize(top / (p.Positive() + Sum(p.Random.Next(1, count), () => p.Number(0, 2) * Product())));
        p.AddLinearRows(p.Pick(0, 2));
        if (p.Chance(0.15))
        {
            p.Restrict(Sum(count, () => p.Number(-3, 3) * Product()));
        }
    }

    private static void Ball(Problem p)
    {
        double reach = p.Pick(1, 4, Infinity), radius = p.Pick(1, 4);
        AddAll(p, p.Random.Next(2, 4), () => p.Add(-reach, reach, inside: p.Variables.Count == 0 ? Math.Sqrt(radius) : 0));
        var norm = p.Chance(0.6) ? Formula.Sum(p.Variables.Select(x => x.Pow(2))) : Squares(p);
        p.Require(p.Pick(-Infinity, -Infinity, radius), norm, radius);
        p.Optimize(Quadratic(p) / p.Pick(1 + Squares(p), p.Affine([5, .. p.Weights(-1, 1)])));
        p.AddLinearRows(p.Pick(0, 1));
    }

    private static void Polytope(Problem p)
    {
        bool isSimplex = p.Chance(0.5);
        AddAll(p, p.Random.Next(2, 5), () => isSimplex ? p.Add(0, 1, inside: p.Variables.Count < 2 ? 0.5 : 0) : p.Add(-1, 2));
        if (isSimplex)
        {
            p.Require(1, Formula.Sum(p.Variables), 1);
        }

        p.Optimize(Quadratic(p) / p.Pick(p.Positive(), 0.5 + Squares(p)));
        p.AddLinearRows(2);
    }

    private static void Sharpe(Problem p)
    {
        double lower = p.Pick(0, 0, -1), upper = p.Pick(0.5, 1, Infinity);
        AddAll(p, p.Random.Next(2, 5), () => p.Add(lower, upper, inside: p.Variables.Count < 2 ? 0.5 : 0));
        p.Require(1, Formula.Sum(p.Variables), 1);
        p.Optimize(p.Affine([-p.Number(0, 1), .. p.Weights(-1, 3)]) / (Squares(p) + p.Pick(0, 0, 0.25)).Sqrt(), p.Chance(0.9));
        p.AddLinearRows(1);
    }

    private static void Bivariate(Problem p)
    {
        p.AddBox(2, p.Pick(0, 0, 0.3));
        p.Optimize(Sum(p.Random.Next(1, 3), () => Quadratic(p) / (p.Pick(1, 1, -1) * p.Positive())));
        p.AddLinearRows(3);
        if (p.Chance(0.2))
        {
            p.Restrict(Quadratic(p) / p.Positive());
        }
    }

    private static void OneVariable(Problem p)
    {
        p.AddBox(p.Pick(1, 1, 2, 3), p.Pick(0, 0, 0.5));
        bool hasPoles = p.Chance(0.25);
        p.IsWellPosed = !hasPoles || p.IsFinite;
        p.Optimize(Sum(p.Random.Next(2, 7), () =>
        {
            var variable = p.Pick(p.Model.Variables);
            double offset = hasPoles && p.Chance(0.5) ? -p.Number(0, 1) : p.Pick(0.01, 0.25, 0.5, 1, 2);
            var (t, pole) = (p.Variables[variable.Index], p.Pick(variable.Lower - offset, variable.Upper + offset));
            return p.Number(-3, 3) * p.Pick(
                1 / (t - pole), t / (2 * pole - 2 * t), (t - pole).Pow(-2), 0.125 * t.Pow(p.Random.Next(1, 4)),
                (t * t - 1) / (t - pole), p.Pick(p.Variables) / (t - pole));
        }));
        p.AddLinearRows(1);
    }
}
