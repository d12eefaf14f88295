namespace Quotient.Benchmarks.Measuring;

internal enum Ending
{
    Optimal,
    Infeasible,
    Unbounded,
    OutOfTime,
    Failed,
}

/// <summary>What a solver achieved on a model.</summary>
/// <param name="Ending">Why it stopped.</param>
/// <param name="Seconds">The wall time of the solve, without building or reading the model.</param>
/// <param name="Objective">The model's own objective at the solver's point.</param>
/// <param name="Bound">The bound that the solver claims.</param>
/// <param name="Nodes">The nodes that it processed.</param>
internal sealed record Outcome(Ending Ending, double Seconds, double? Objective = null, double? Bound = null, long Nodes = 0)
{
    public bool IsProved => Ending is Ending.Optimal or Ending.Infeasible or Ending.Unbounded;

    /// <summary>Neither solver's point beats the other's bound. Two optimal values then agree within the gap.</summary>
    public bool AgreesWith(Outcome other, Sense sense, double tolerance = 1e-6) =>
        !Refutes(other, sense, tolerance) && !other.Refutes(this, sense, tolerance)
        && !(IsProved && other.IsProved && Ending != other.Ending);

    /// <summary>The time, or the gap that was left at the limit.</summary>
    public override string ToString() => Ending switch
    {
        Ending.Failed => "failed",
        Ending.OutOfTime when Solution.GapBetween(Objective, Bound) is { } gap => $"limit, gap {Table.Digits(100 * gap)}%",
        Ending.OutOfTime => "limit",
        _ => Table.Digits(Seconds),
    };

    private bool Refutes(Outcome other, Sense sense, double tolerance) =>
        Objective is { } value && (other.Ending == Ending.Infeasible || (other.Bound is { } bound
            && (sense == Sense.Maximize ? value - bound : bound - value) > tolerance * Math.Max(1, Math.Abs(value))));
}
