namespace Quotient;

/// <summary>
/// Products that replace each other more readily than they replace others. In a segment the nest has the size
/// V = no_purchase + Σ w_j x_j. It is chosen with probability V^γ / (w_0 + Σ V^γ), and product j within it with w_j / V. A
/// utility u gives the weight exp(u/γ). Immutable.
/// </summary>
public sealed class ProductNest
{
    /// <summary>The greatest dissimilarity.</summary>
    internal const double MostDissimilar = 10;

    /// <summary>Describes a nest.</summary>
    /// <param name="name">What messages call it.</param>
    /// <param name="dissimilarity">γ, above 0 and at most 10: 1 is plain logit, and less makes the products more alike.</param>
    /// <param name="products">The names of its products.</param>
    /// <param name="noPurchase">The weight of choosing the nest and then buying nothing.</param>
    /// <exception cref="ArgumentException">The name is empty, or a number is out of range.</exception>
    public ProductNest(string name, double dissimilarity, IEnumerable<string> products, double noPurchase = 0)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(products);
        (Name, Products, LogNoPurchase) = (name, [.. products], Math.Log(Guard.NotNegative(noPurchase)));
        Dissimilarity = dissimilarity is > 0 and <= MostDissimilar ? dissimilarity
            : throw new ArgumentOutOfRangeException(nameof(dissimilarity), dissimilarity, "It must be above 0 and at most 10.");
    }

    /// <summary>What messages call it.</summary>
    public string Name { get; }

    /// <summary>The exponent γ.</summary>
    public double Dissimilarity { get; }

    /// <summary>The names of its products.</summary>
    public IReadOnlyList<string> Products { get; }

    /// <summary>The weight of choosing the nest and then buying nothing.</summary>
    public double NoPurchase => Math.Exp(LogNoPurchase);

    internal double LogNoPurchase { get; init; }

    /// <summary>The name.</summary>
    public override string ToString() => Name;
}
