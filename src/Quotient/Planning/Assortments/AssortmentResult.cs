using Quotient.Planning.Assortments;

namespace Quotient;

/// <summary>The best assortment of exactly one size. Immutable.</summary>
public sealed class FrontierPoint
{
    internal FrontierPoint(int size, SolveStatus status, Assortment? best, double? bound) =>
        (Size, Status, Best, Bound) = (size, status, best, bound);

    /// <summary>The number of products.</summary>
    public int Size { get; }

    /// <summary>How the solve for this size ended. <see cref="SolveStatus.Infeasible"/> means that the rules forbid it.</summary>
    public SolveStatus Status { get; }

    /// <summary>The best assortment found of this size, if any.</summary>
    public Assortment? Best { get; }

    /// <summary>A profit that no assortment of this size beats, if one is known.</summary>
    public double? Bound { get; }
}

/// <summary>The immutable result of solving an <see cref="AssortmentProblem"/>.</summary>
public sealed class AssortmentResult
{
    internal AssortmentResult(
        Solution solution, Assortment? best, Assortment? highestPriced, IReadOnlyList<FrontierPoint> frontier) =>
        (Solution, Best, HighestPriced, Frontier) = (solution, best, highestPriced, frontier);

    /// <summary>The status, bound, gap and effort, and the point in terms of <see cref="AssortmentProblem.Model"/>.</summary>
    public Solution Solution { get; }

    /// <summary>The best assortment found; null only if the solve was stopped before it had one.</summary>
    public Assortment? Best { get; }

    /// <summary>
    /// What going by price alone achieves under the same rules: starting from the required products, add the others from the
    /// highest price down, pass over any that the rules exclude, and stop where the profit is greatest. Null if no point on
    /// that way satisfies the rules.
    /// </summary>
    public Assortment? HighestPriced { get; }

    /// <summary>The profit of <see cref="Best"/> less that of <see cref="HighestPriced"/>; never negative.</summary>
    public double? Gain => Best?.Profit - HighestPriced?.Profit;

    /// <summary>The gain as a share of the profit of <see cref="HighestPriced"/>, where that is positive.</summary>
    public double? RelativeGain => HighestPriced?.Profit > 0 ? Gain / HighestPriced.Profit : null;

    /// <summary>
    /// After <see cref="AssortmentProblem.SolveFrontier"/>, a point for each size from 0 to the number of products, in that
    /// order. Otherwise empty.
    /// </summary>
    public IReadOnlyList<FrontierPoint> Frontier { get; }

    /// <summary>Today's assortment, if <see cref="AssortmentRule.Current"/> marks it. It may break the rules.</summary>
    public Assortment? Current { get; internal init; }

    /// <summary>The rules that <see cref="Current"/> breaks.</summary>
    public IReadOnlyList<AssortmentRule> BrokenByCurrent { get; internal init; } = [];

    /// <summary>The products of <see cref="Best"/> that are not in <see cref="Current"/>; empty if either is null.</summary>
    public IReadOnlyList<Product> Added => Best is null || Current is null ? [] : [.. Best.Offered.Except(Current.Offered)];

    /// <summary>The products of <see cref="Current"/> that are not in <see cref="Best"/>; empty if either is null.</summary>
    public IReadOnlyList<Product> Dropped => Best is null || Current is null ? [] : [.. Current.Offered.Except(Best.Offered)];

    /// <summary>
    /// The profit of <see cref="Best"/> less that of <see cref="Current"/>; negative only if that breaks a rule.
    /// </summary>
    public double? GainOverCurrent =>
        Best is null || Current is null ? null : Added.Count + Dropped.Count == 0 ? 0 : Best.Profit - Current.Profit;

    /// <summary>The gain as a share of the profit of <see cref="Current"/>, where that is positive.</summary>
    public double? RelativeGainOverCurrent => Current?.Profit > 0 ? GainOverCurrent / Current.Profit : null;

    /// <summary>
    /// After <see cref="AssortmentProblem.SolveTop"/>, the ranked assortments, with <see cref="Best"/> as the first. Otherwise
    /// empty.
    /// </summary>
    public IReadOnlyList<AssortmentAlternative> Alternatives { get; internal init; } = [];

    /// <summary>
    /// Why there are fewer <see cref="Alternatives"/> than were asked for: <see cref="SolveStatus.Infeasible"/> if no more exist,
    /// or else the limit that ended the search. Null if none is missing.
    /// </summary>
    public SolveStatus? AlternativesStop { get; internal init; }

    /// <summary>The rules under which it was found.</summary>
    internal RuleSet? Rules { get; init; }
}
