using Quotient.Planning.Assortments;

namespace Quotient;

/// <summary>
/// Customers who answer prices alike. Product j at the price p_j has the weight w_j = exp(u_j − β·p_j), and they buy it with
/// probability w_j / (1 + Σ_k w_k). Immutable.
/// </summary>
public sealed class PriceSegment
{
    /// <summary>Describes a segment.</summary>
    /// <param name="name">What results call it.</param>
    /// <param name="share">Its size, as a number of customers or a share of them. It is used as given.</param>
    /// <param name="priceSensitivity">β, the utility that one more unit of money takes away.</param>
    /// <param name="utilities">
    /// u, at a price of zero and in the products' order. Negative infinity marks a product that the segment cannot buy.
    /// </param>
    /// <exception cref="ArgumentException">
    /// The name is empty, the share or β is negative, or a number is beyond ±1e30.
    /// </exception>
    public PriceSegment(string name, double share, double priceSensitivity, IEnumerable<double> utilities)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(utilities);
        (Name, Share) = (name, Figure.Checked(Guard.NotNegative(share), nameof(share)));
        PriceSensitivity = Figure.Checked(Guard.NotNegative(priceSensitivity), nameof(priceSensitivity));
        Utilities = [.. utilities.Select(u => double.IsNegativeInfinity(u) ? u : Figure.Checked(u, nameof(utilities)))];
    }

    /// <summary>What results call it.</summary>
    public string Name { get; }

    /// <summary>Its size, as a number of customers or a share of them.</summary>
    public double Share { get; }

    /// <summary>The utility that one more unit of money takes away.</summary>
    public double PriceSensitivity { get; }

    /// <summary>By product, the utility at a price of zero; negative infinity if the segment cannot buy it.</summary>
    public IReadOnlyList<double> Utilities { get; }

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    internal bool CanBuy(int product) => double.IsFinite(Utilities[product]);

    /// <summary>The logarithm of a product's weight.</summary>
    internal double UtilityAt(int product, double price) => Utilities[product] - PriceSensitivity * price;
}
