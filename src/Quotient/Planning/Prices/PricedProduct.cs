using Quotient.Planning.Assortments;

namespace Quotient;

/// <summary>A product whose price is to be chosen, from a range or from a ladder. Immutable.</summary>
public sealed class PricedProduct
{
    /// <summary>Describes a product that may have any price in a range. Equal ends fix the price.</summary>
    /// <param name="name">What results call it.</param>
    /// <param name="cost">What each unit sold costs.</param>
    /// <param name="minPrice">The lowest price allowed.</param>
    /// <param name="maxPrice">The highest price allowed.</param>
    /// <exception cref="ArgumentException">The name or the range is empty, or a number is NaN or beyond ±1e30.</exception>
    public PricedProduct(string name, double cost, double minPrice, double maxPrice)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        (Name, Cost, MinPrice, MaxPrice) = (name, Figure.Checked(cost), Figure.Checked(minPrice), Figure.Checked(maxPrice));
        ArgumentOutOfRangeException.ThrowIfLessThan(maxPrice, minPrice);
    }

    /// <summary>What results call it.</summary>
    public string Name { get; }

    /// <summary>What each unit sold costs.</summary>
    public double Cost { get; }

    /// <summary>The lowest price allowed.</summary>
    public double MinPrice { get; }

    /// <summary>The highest price allowed.</summary>
    public double MaxPrice { get; }

    /// <summary>The only prices allowed, rising and within the range. Empty if all of the range is allowed.</summary>
    public IReadOnlyList<double> Ladder { get; private init; } = [];

    /// <summary>The lowest and the highest price that both the range and the ladder allow.</summary>
    internal Interval Reach => Ladder.Count > 0 ? (Ladder[0], Ladder[^1]) : (MinPrice, MaxPrice);

    /// <summary>Whether a price lies within the range, and on the ladder if there is one.</summary>
    public bool Allows(double price) => price >= MinPrice && price <= MaxPrice && (Ladder.Count == 0 || Ladder.Contains(price));

    /// <summary>This product with only those of some prices that it allows. Their order does not matter.</summary>
    /// <exception cref="ArgumentException">A price is not finite, or none is allowed.</exception>
    public PricedProduct WithLadder(params IEnumerable<double> prices)
    {
        ArgumentNullException.ThrowIfNull(prices);
        double[] rungs = [.. prices.Select(price => Guard.Finite(price, nameof(prices))).Where(Allows).Distinct().Order()];
        return rungs.Length > 0
            ? new PricedProduct(Name, Cost, MinPrice, MaxPrice) { Ladder = Array.AsReadOnly(rungs) }
            : throw new ArgumentException($"'{Name}' allows none of the prices.", nameof(prices));
    }

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    /// <summary>The highest allowed price up to one within reach.</summary>
    internal double Below(double price) => Ladder.Count > 0 ? Ladder.Last(rung => rung <= price) : price;

    /// <summary>The lowest allowed price from one within reach.</summary>
    internal double Above(double price) => Ladder.Count > 0 ? Ladder.First(rung => rung >= price) : price;

    /// <summary>The allowed price that is nearest to some price.</summary>
    internal double Nearest(double price) =>
        Ladder.Count > 0 ? Ladder.MinBy(rung => Math.Abs(rung - price)) : Math.Clamp(price, MinPrice, MaxPrice);
}
