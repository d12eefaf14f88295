namespace Quotient.Engine;

/// <summary>The ranges, rows and basis of a <see cref="IFork"/> at one moment.</summary>
internal sealed record ForkState(Domain Domain, WarmStart Start);

/// <summary>
/// A private copy of a node's ranges and relaxation, to try things in, as diving and strong branching do. Nothing that happens
/// in it changes the node.
/// </summary>
internal interface IFork
{
    /// <summary>Restrict it, and then solve.</summary>
    Domain Domain { get; }

    /// <summary>The last solution, by slot.</summary>
    double[] Point { get; }

    /// <summary>What the last solve proved of its objective; negative infinity if there is no point.</summary>
    double Bound { get; }

    /// <summary>Roughly, the multiplications so far.</summary>
    long Work { get; }

    /// <summary>Draws the consequences of changes to the domain. False if no better point than the incumbent is left.</summary>
    bool Propagate();

    /// <summary>Propagates and solves, with rounds of cuts. True if there is a point, which may beat the incumbent.</summary>
    /// <param name="rounds">The most rounds of cuts. Rows of the model that the point violates are always added.</param>
    /// <param name="objective">What to maximize in place of the model's objective.</param>
    bool Solve(int rounds = 0, LinearForm? objective = null);

    ForkState Save();

    void Restore(ForkState state);
}
