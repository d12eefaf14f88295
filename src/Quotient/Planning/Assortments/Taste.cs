namespace Quotient.Planning.Assortments;

/// <summary>A segment's weights or utilities as given. Under nests, their scale and their kind matter.</summary>
internal sealed record Taste(double[] Values, double NoPurchase, bool AreUtilities)
{
    public double LogNoPurchase => AreUtilities ? NoPurchase : Math.Log(NoPurchase);

    /// <summary>Without nests. Null if the weights are spread too widely.</summary>
    public Attraction? Plain() =>
        AreUtilities ? Attraction.OfUtilities(Values, NoPurchase) : Attraction.OfWeights(Values, NoPurchase);

    public double LogWeight(int product, double dissimilarity) =>
        AreUtilities ? Values[product] / dissimilarity : Math.Log(Values[product]);
}
