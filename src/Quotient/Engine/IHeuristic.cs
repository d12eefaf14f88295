namespace Quotient.Engine;

/// <summary>Where the start of a heuristic comes from.</summary>
internal enum StartKind
{
    /// <summary>The user's start, or else zero, before the first relaxation.</summary>
    First,

    /// <summary>A new best point that another method found.</summary>
    Best,

    /// <summary>The rounded solution of a relaxation at the root.</summary>
    Root,

    /// <summary>That of a later node, rounded at random.</summary>
    Node,

    /// <summary>The point nearest zero in the ranges of a node whose relaxation has no solution.</summary>
    Ranges,

    Random,
}

/// <summary>Looks for points and offers them to the node's incumbent. The search's scheduler decides when.</summary>
internal interface IHeuristic
{
    /// <summary>Roughly, the multiplications of all runs so far.</summary>
    long Work { get; }

    /// <param name="start">The variables, within their ranges and whole where they must be. It may be overwritten.</param>
    /// <param name="kind">Its source.</param>
    /// <param name="workLimit">What this run may spend, if it can stop early.</param>
    void Run(double[] start, StartKind kind, long workLimit);
}
