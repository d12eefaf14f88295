using Quotient.Planning.Assortments;

namespace Quotient;

/// <summary>
/// Customers who choose alike: of the products on offer, they buy j with probability w_j / (w_0 + Σ_k w_k), where w_0 is the
/// weight of buying nothing. If nothing on offer attracts them they buy nothing, also where w_0 is zero. Immutable.
/// </summary>
public sealed class Segment
{
    /// <summary>Describes a segment by attraction weights, of which only the proportions matter.</summary>
    /// <param name="name">What results call it.</param>
    /// <param name="share">Its size, as a number of customers or a share of them. It is used as given.</param>
    /// <param name="weights">One for each product, in the products' order.</param>
    /// <param name="noPurchase">The weight of buying nothing.</param>
    /// <exception cref="ArgumentException">The name is empty, or a number is negative or not finite.</exception>
    /// <exception cref="ModelException">The weights climb through more orders of magnitude than can be solved.</exception>
    public Segment(string name, double share, IEnumerable<double> weights, double noPurchase = 1)
        : this(name, share, new Taste(All(weights, Guard.NotNegative, nameof(weights)), Guard.NotNegative(noPurchase), false))
    {
    }

    private Segment(string name, double share, Taste taste)
        : this(name, share, taste, taste.Plain())
    {
    }

    internal Segment(string name, double share, Taste taste, Attraction? attraction)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        (Name, Share, Taste) = (name, Figure.Checked(Guard.NotNegative(share), nameof(share)), taste);
        Attraction = attraction ?? throw new ModelException(Attraction.TooWide(name), Attraction.Remedy);
    }

    /// <summary>What results call it.</summary>
    public string Name { get; }

    /// <summary>Its size, as a number of customers or a share of them.</summary>
    public double Share { get; }

    /// <summary>The store where it shops; null if it has none.</summary>
    public string? Store { get; internal init; }

    internal Taste Taste { get; }

    internal Attraction Attraction { get; }

    private bool IsNested { get; init; }

    /// <summary>Describes a segment by utilities, the logarithms of weights. Only their differences matter.</summary>
    /// <param name="name">What results call it.</param>
    /// <param name="share">Its size, as a number of customers or a share of them. It is used as given.</param>
    /// <param name="utilities">One for each product, in the products' order. Negative infinity is never bought.</param>
    /// <param name="noPurchase">The utility of buying nothing.</param>
    /// <exception cref="ArgumentException">The name is empty, the share is negative, or another number is not finite.</exception>
    /// <exception cref="ModelException">The utilities climb through more orders of magnitude than can be solved.</exception>
    public static Segment FromUtilities(string name, double share, IEnumerable<double> utilities, double noPurchase = 0) =>
        new(name, share, new Taste(All(utilities, Utility, nameof(utilities)), Guard.Finite(noPurchase), true));

    /// <summary>These customers as those of one store of a chain.</summary>
    /// <exception cref="ArgumentException">The store's name is empty.</exception>
    public Segment InStore(string store)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(store);
        return new(Name, Share, Taste, Attraction) { Store = store, IsNested = IsNested };
    }

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    /// <summary>Nests belong to a market, so a segment that is taken from one leaves them behind.</summary>
    internal Segment WithoutNests() => IsNested ? new(Name, Share, Taste) { Store = Store } : this;

    internal Segment UnderNests(Attraction attraction) => new(Name, Share, Taste, attraction) { Store = Store, IsNested = true };

    private static double Utility(double value, string name) =>
        value == double.NegativeInfinity ? value : Guard.Finite(value, name);

    private static double[] All(IEnumerable<double> values, Func<double, string, double> check, string name) =>
        [.. (values ?? throw new ArgumentNullException(name)).Select(value => check(value, name))];
}
