using Quotient.Modeling;
using Quotient.Planning.Assortments;

namespace Quotient;

/// <summary>A household, zone or town that divides its demand among the open sites. Immutable.</summary>
public sealed class Customer
{
    /// <summary>Describes a customer.</summary>
    /// <param name="name">What results call it.</param>
    /// <param name="position">Where it is; may be null if the territory is given the distances.</param>
    /// <param name="demand">What it spends or buys in all, in any unit.</param>
    /// <exception cref="ArgumentException">The name is empty, or the demand is NaN, negative or beyond 1e30.</exception>
    public Customer(string name, Position? position, double demand)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        (Name, Position, Demand) = (name, position, Figure.Checked(Guard.NotNegative(demand), nameof(demand)));
    }

    /// <summary>What results call it.</summary>
    public string Name { get; }

    /// <summary>Where it is, if that is known.</summary>
    public Position? Position { get; }

    /// <summary>What it spends or buys in all.</summary>
    public double Demand { get; }

    /// <summary>The name.</summary>
    public override string ToString() => Name;
}
