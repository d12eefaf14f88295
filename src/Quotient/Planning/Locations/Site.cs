using Quotient.Modeling;
using Quotient.Planning.Assortments;

namespace Quotient;

/// <summary>Whose a site is.</summary>
public enum SiteOwner
{
    /// <summary>A site that we may open.</summary>
    Candidate,

    /// <summary>A site of ours that is open and stays so.</summary>
    Ours,

    /// <summary>An open site of a competitor.</summary>
    Rival,
}

/// <summary>A shop, branch or locker that is open or could be. Immutable.</summary>
public sealed class Site
{
    /// <summary>Describes a site.</summary>
    /// <param name="name">What results call it.</param>
    /// <param name="position">Where it is; may be null if the territory is given the distances.</param>
    /// <param name="owner">Whose it is.</param>
    /// <param name="attraction">Its weight before distance counts, such as its floor area.</param>
    /// <param name="cost">What it costs to open, if that is known. Only a candidate's counts.</param>
    /// <exception cref="ArgumentException">The name is empty, or a number is NaN, negative or beyond 1e30.</exception>
    public Site(
        string name, Position? position, SiteOwner owner = SiteOwner.Candidate, double attraction = 1, double? cost = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        (Name, Position) = (name, position);
        Owner = Enum.IsDefined(owner) ? owner : throw new ArgumentOutOfRangeException(nameof(owner));
        Attraction = Figure.Checked(Guard.NotNegative(attraction), nameof(attraction));
        Cost = cost is { } known ? Figure.Checked(Guard.NotNegative(known, nameof(cost)), nameof(cost)) : null;
    }

    /// <summary>What results call it.</summary>
    public string Name { get; }

    /// <summary>Where it is, if that is known.</summary>
    public Position? Position { get; }

    /// <summary>Whose it is.</summary>
    public SiteOwner Owner { get; }

    /// <summary>Its weight before distance counts.</summary>
    public double Attraction { get; }

    /// <summary>What it costs to open, if that is known.</summary>
    public double? Cost { get; }

    /// <summary>The cell that holds the cost, or would.</summary>
    internal SourceLocation? CostLocation { get; init; }

    /// <summary>The name.</summary>
    public override string ToString() => Name;
}
