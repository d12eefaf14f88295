namespace Quotient;

/// <summary>The immutable result of solving a <see cref="PriceProblem"/>.</summary>
public sealed class PriceResult
{
    internal PriceResult(Solution solution, PricePlan? best, PricePlan? current) =>
        (Solution, Best, Current) = (solution, best, current);

    /// <summary>The status, bound, gap and effort, and the point in terms of <see cref="PriceProblem.Model"/>.</summary>
    public Solution Solution { get; }

    /// <summary>
    /// The best prices found; null only if added rules allow none, or the solve was stopped before it met them.
    /// </summary>
    public PricePlan? Best { get; }

    /// <summary>Today's prices and what they sell, if they were given.</summary>
    public PricePlan? Current { get; }

    /// <summary>The profit of <see cref="Best"/> less today's. It may be negative if today's prices break a rule.</summary>
    public double? Gain => Best?.Profit - Current?.Profit;

    /// <summary>The gain as a share of today's profit, where that is positive.</summary>
    public double? RelativeGain => Current?.Profit > 0 ? Gain / Current.Profit : null;
}
