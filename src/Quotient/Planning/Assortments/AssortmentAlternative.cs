namespace Quotient;

/// <summary>One of the best assortments that differ from each other. Immutable.</summary>
public sealed class AssortmentAlternative
{
    private readonly Assortment _best;

    internal AssortmentAlternative(int rank, SolveStatus status, Assortment assortment, double? bound, Assortment best) =>
        (Rank, Status, Assortment, Bound, _best) = (rank, status, assortment, bound, best);

    /// <summary>The place in the ranking, from 1 for the best assortment itself.</summary>
    public int Rank { get; }

    /// <summary>How the solve for this rank ended.</summary>
    public SolveStatus Status { get; }

    /// <summary>The products and their sales.</summary>
    public Assortment Assortment { get; }

    /// <summary>A profit that no assortment beats if it differs enough from those ranked above, if one is known.</summary>
    public double? Bound { get; }

    /// <summary>The profit of the best assortment less that of this one; never negative.</summary>
    public double Loss => Math.Max(0, _best.Profit - Assortment.Profit);

    /// <summary>The products that this one offers and the best does not, in the market's order.</summary>
    public IReadOnlyList<Product> Added => [.. Assortment.Offered.Except(_best.Offered)];

    /// <summary>The products that the best offers and this one does not, in the market's order.</summary>
    public IReadOnlyList<Product> Dropped => [.. _best.Offered.Except(Assortment.Offered)];
}
