namespace Quotient.Planning.Assortments;

/// <summary>
/// A segment's weights in a range that arithmetic can hold, with a positive weight of buying nothing. Going up from that
/// weight, a step to the next larger one of more than a factor F is shortened to F. The larger then still takes all but 1/F
/// from each smaller one, so no probability moves by more than their count over F. A weight of zero for buying nothing is
/// the longest such step, which gives 0/0 the value 0.
/// </summary>
internal sealed record Attraction(double[] Weights, double NoPurchase)
{
    public const string Remedy = "Check their scale: a difference of 5 in utility already makes a product 150 times as likely.";

    /// <summary>F.</summary>
    private const double LongestStep = 1e12;

    /// <summary>The most orders of magnitude from buying nothing to a weight, after the steps are shortened.</summary>
    private const int WidestSpan = 602;

    /// <summary>A weight below this share of that of buying nothing sells nothing.</summary>
    private const double Faintest = 1e-100;

    /// <summary>Null for plain logit. Under nests, weights compare only within a nest.</summary>
    public Nesting? Nesting { get; init; }

    public static string TooWide(string segment) =>
        $"the weights of segment '{segment}' climb in short steps through more than 600 orders of magnitude (1381 in utility)";

    /// <summary>Weights of an ordinary size stay as they are. Null if they are spread too widely.</summary>
    public static Attraction? OfWeights(double[] weights, double noPurchase) =>
        noPurchase is >= 1e-6 and <= 1e6 && AreWithin(weights, Faintest * noPurchase, LongestStep * noPurchase)
            ? new Attraction(weights, noPurchase)
            : OfUtilities(Array.ConvertAll(weights, Math.Log), Math.Log(noPurchase));

    /// <summary>Negative infinity is the utility of a zero weight. Null if they are spread too widely.</summary>
    public static Attraction? OfUtilities(double[] utilities, double noPurchase)
    {
        // Without a long step, the order does not matter.
        if (double.IsFinite(noPurchase) && Array.TrueForAll(utilities, utility => utility - noPurchase <= Math.Log(LongestStep)))
        {
            return new Attraction(Array.ConvertAll(utilities, utility => WeightAt(utility - noPurchase, 0)), 1);
        }

        int[] order = [.. Enumerable.Range(0, utilities.Length)];
        Array.Sort([.. utilities], order);
        double[] heights = [.. utilities];

        // Each height is taken from the foot of its run of short steps, so that rounding does not add up along the run.
        var (foot, footHeight, previous, top) = (noPurchase, 0.0, noPurchase, 0.0);
        foreach (int j in order.Where(j => double.IsFinite(utilities[j])))
        {
            if (utilities[j] - previous > Math.Log(LongestStep))
            {
                (foot, footHeight) = (utilities[j], top + Math.Log(LongestStep));
            }

            heights[j] = footHeight + (utilities[j] - foot);
            if (utilities[j] > noPurchase)
            {
                (previous, top) = (utilities[j], heights[j]);
            }
        }

        // A long climb is centred on 1, so that both its ends fit a double.
        double centre = top > Math.Log(1 / Faintest) ? top / 2 : 0;
        double[] weights = Array.ConvertAll(heights, height => WeightAt(height, centre));
        return top <= WidestSpan * Math.Log(10) ? new Attraction(weights, Math.Exp(-centre)) : null;
    }

    /// <summary>Writes the probability of buying each offered product, and returns that of buying any.</summary>
    public double Choose(ReadOnlySpan<int> offered, Span<double> chances)
    {
        if (Nesting is not null)
        {
            return Nesting.Choose(offered, chances);
        }

        double attraction = 0;
        foreach (int j in offered)
        {
            attraction += Weights[j];
        }

        for (int k = 0; k < offered.Length; k++)
        {
            chances[k] = Weights[offered[k]] / (NoPurchase + attraction);
        }

        return attraction / (NoPurchase + attraction);
    }

    private static bool AreWithin(double[] weights, double least, double most)
    {
        foreach (double weight in weights)
        {
            if (weight > most || (weight < least && weight != 0))
            {
                return false;
            }
        }

        return true;
    }

    private static double WeightAt(double height, double centre) => height < Math.Log(Faintest) ? 0 : Math.Exp(height - centre);
}
