namespace Quotient.Planning.Assortments;

/// <summary>A nest as one segment sees it. Its weights have a unit of their own, which the factor makes up for.</summary>
/// <param name="Liked">Its products of positive weight.</param>
/// <param name="Exponent">The dissimilarity.</param>
/// <param name="NoPurchase">The weight of buying nothing within it.</param>
/// <param name="Factor">At the size V, the nest pulls with Factor·V^Exponent, against 1 for buying nothing at all.</param>
internal sealed record NestPull(int[] Liked, double Exponent, double NoPurchase, double Factor)
{
    public double At(double size) => Factor * Math.Pow(size, Exponent);
}

/// <summary>How one segment chooses under nested logit.</summary>
/// <param name="Weights">By product, in the unit of its nest.</param>
/// <param name="NestOf">By product.</param>
/// <param name="Nests">The last holds the products of no nest, and has the exponent 1.</param>
internal sealed record Nesting(double[] Weights, int[] NestOf, NestPull[] Nests)
{
    public const string Remedy = "Check their scale and the dissimilarities: a utility is divided by that of its nest.";

    /// <summary>The logarithm of the widest ratio of two weights in a nest, and of a nest's pull to buying nothing.</summary>
    private const double WidestSpan = 500;

    /// <summary>The logarithm of a pull that sells nothing beside buying nothing.</summary>
    private const double Faintest = -35;

    /// <summary>Buying nothing weighs at least 1e-12 of the least pull, which gives 0/0 the value 0.</summary>
    private const double LongestStep = 27.7;

    public static string TooWide(string segment) =>
        $"under the nests, the weights of segment '{segment}' span more than 200 orders of magnitude";

    /// <summary>Null if the weights are spread too widely.</summary>
    /// <param name="taste">The segment's numbers.</param>
    /// <param name="nests">The market's nests.</param>
    /// <param name="nestOf">By product, the place of its nest, or the number of nests if it has none.</param>
    public static Attraction? Of(Taste taste, IReadOnlyList<ProductNest> nests, int[] nestOf)
    {
        double[] exponents = [.. nests.Select(nest => nest.Dissimilarity), 1];
        double[] stays = [.. nests.Select(nest => nest.LogNoPurchase), double.NegativeInfinity];
        double[] logs = [.. nestOf.Select((k, j) => taste.LogWeight(j, exponents[k]))];
        if (exponents.All(exponent => exponent == 1))
        {
            return Attraction.OfUtilities(logs, stays.Aggregate(taste.LogNoPurchase, LogSum));
        }

        // Up to the exponent 1, a weight w adds at most w^γ to the pull of its nest, and sells no more than that.
        double outside = taste.LogNoPurchase;
        bool Counts(double log, int k) => log > double.NegativeInfinity
            && (exponents[k] > 1 || exponents[k] * log - outside > Faintest);
        var liked = Enumerable.Range(0, logs.Length).Where(j => Counts(logs[j], nestOf[j])).ToLookup(j => nestOf[j]);
        double[][] present = [.. stays.Select((stay, k) => (double[])
            [.. liked[k].Select(j => logs[j]), .. Counts(stay, k) ? [stay] : Array.Empty<double>()])];
        outside = Math.Max(
            outside,
            present.SelectMany((some, k) => some.Select(log => exponents[k] * log)).DefaultIfEmpty().Min() - LongestStep);

        var (weights, pulls) = (new double[logs.Length], new NestPull[exponents.Length]);
        for (int k = 0; k < pulls.Length; k++)
        {
            if (present[k].Length == 0)
            {
                pulls[k] = new([], 1, 0, 0);
                continue;
            }

            var (unit, most, exponent) = (present[k].Min(), present[k].Max(), exponents[k]);
            if (!(Math.Max(1, exponent) * (most - unit) <= WidestSpan && exponent * most - outside <= WidestSpan))
            {
                return null;
            }

            foreach (int j in liked[k])
            {
                weights[j] = Math.Exp(logs[j] - unit);
            }

            double stay = Counts(stays[k], k) ? Math.Exp(stays[k] - unit) : 0;
            pulls[k] = new([.. liked[k]], exponent, stay, Math.Exp(exponent * unit - outside));
        }

        return new Attraction(weights, 1) { Nesting = new(weights, nestOf, pulls) };
    }

    /// <inheritdoc cref="Attraction.Choose"/>
    public double Choose(ReadOnlySpan<int> offered, Span<double> chances)
    {
        double[] sizes = Sizes(offered), pulls = [.. Nests.Select((nest, k) => nest.At(sizes[k]))];
        double total = 1 + pulls.Sum(), captured = 0;
        for (int i = 0; i < offered.Length; i++)
        {
            var (weight, k) = (Weights[offered[i]], NestOf[offered[i]]);
            captured += chances[i] = weight > 0 ? pulls[k] / total * (weight / sizes[k]) : 0;
        }

        return Math.Min(captured, 1);
    }

    /// <summary>By nest.</summary>
    public double[] Sizes(ReadOnlySpan<int> offered)
    {
        double[] sizes = Array.ConvertAll(Nests, nest => nest.NoPurchase);
        foreach (int j in offered)
        {
            sizes[NestOf[j]] += Weights[j];
        }

        return sizes;
    }

    /// <summary>
    /// The part of a withdrawn product's buyers that chooses among all nests anew; the others stay in its nest. It is what the
    /// nest's pull loses over what the product had of it: (1 − (1 − s)^γ)/s, where s was the product's part of the nest.
    /// </summary>
    public double Leaving(int product, double[] sizes)
    {
        var (weight, rest, exponent) = (Weights[product], sizes[NestOf[product]], Nests[NestOf[product]].Exponent);
        double part = weight / (rest + weight);
        return part < 1e-6
            ? exponent * (1 + (1 - exponent) * part / 2) : (1 - Math.Pow(rest / (rest + weight), exponent)) / part;
    }

    /// <summary>Adds to profits[i + 1] what so many customers pay for the products up to order[i].</summary>
    public void AddRevenues(int[] order, double[] prices, double customers, double[] profits)
    {
        double[] sizes = Sizes([]), pulls = [.. Nests.Select((nest, k) => nest.At(sizes[k]))], means = new double[sizes.Length];
        for (int i = 0; i < prices.Length; i++)
        {
            if (Weights[order[i]] is > 0 and var weight)
            {
                int k = NestOf[order[i]];
                double before = sizes[k], after = sizes[k] += weight;
                (means[k], pulls[k]) = (means[k] * (before / after) + prices[i] * (weight / after), Nests[k].At(after));
            }

            double total = 1 + pulls.Sum();
            for (int k = 0; k < pulls.Length; k++)
            {
                profits[i + 1] += customers * (pulls[k] / total) * means[k];
            }
        }
    }

    /// <summary>What a customer pays: Σ V^γ·(R/V) / (1 + Σ V^γ), where R sums a nest's weights times prices.</summary>
    public Expression Paid(IReadOnlyList<Variable> x, double[] prices)
    {
        var (takings, pulls) = (new List<Expression>(), new List<Expression> { 1 });
        foreach (var nest in Nests)
        {
            var (liked, exponent, stay, factor) = nest;
            Expression Sum(Func<int, double> amount) => Expression.Dot(liked.Select(amount), liked.Select(j => x[j]));
            if (exponent == 1 || liked.Length == 0)
            {
                takings.Add(Sum(j => factor * Weights[j] * prices[j]));
                pulls.Add(nest.At(stay) + Sum(j => factor * Weights[j]));
            }
            else if (liked is [int only])
            {
                // A function of one binary is linear.
                double size = stay + Weights[only];
                takings.Add(nest.At(size) * (Weights[only] / size) * prices[only] * x[only]);
                pulls.Add(nest.At(stay) + (nest.At(size) - nest.At(stay)) * x[only]);
            }
            else
            {
                // The least weight is 1. The guard gives an empty nest the mean price 0, and not 0/0.
                var size = stay + Sum(j => Weights[j]);
                var pull = Expression.Pow(size, exponent);
                takings.Add(factor * (pull * (Sum(j => Weights[j] * prices[j]) / (stay == 0 ? size + 1e-8 : size))));
                pulls.Add(factor * pull);
            }
        }

        return Expression.Sum(takings) / Expression.Sum(pulls);
    }

    private static double LogSum(double a, double b) =>
        double.IsNegativeInfinity(b) ? a : Math.Max(a, b) + Math.Log(1 + Math.Exp(-Math.Abs(a - b)));
}
