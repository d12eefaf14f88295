namespace Quotient;

/// <summary>The outcome of a <see cref="LocationProblem"/>. Immutable.</summary>
public sealed class LocationResult
{
    internal LocationResult(Solution solution, SitePlan? best) => (Solution, Best) = (solution, best);

    /// <summary>The status, objective and bound, and the point of <see cref="LocationProblem.Model"/>.</summary>
    public Solution Solution { get; }

    /// <summary>The best plan; null if a limit stopped the search before it found one.</summary>
    public SitePlan? Best { get; }
}
