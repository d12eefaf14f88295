namespace Quotient.Engine;

/// <summary>
/// Turns a graph into one with the same optimum, and extends its <see cref="ExpressionGraph.Map"/> if points change. It may
/// return the graph that it was given, changed or not.
/// </summary>
internal delegate ExpressionGraph Presolver(ExpressionGraph graph, Deadline deadline);

/// <summary>
/// The plug-ins of a solve, each list in the order of its use. Those that work on nodes are made once for each thread.
/// </summary>
internal sealed record MethodSet
{
    /// <summary>The presolvers that lower a model with fewer variables. They come first, and run once in a solve.</summary>
    public Presolver[] Reducers { get; init; } = [];

    /// <summary>They keep the number and the order of the variables.</summary>
    public Presolver[] Presolvers { get; init; } = [];

    public IRootSolver[] RootSolvers { get; init; } = [];

    public IDetector[] Detectors { get; init; } = [];

    /// <summary>They add to the normal form of a search that has proved not to be short, which then starts again.</summary>
    public IDetector[] RestartDetectors { get; init; } = [];

    /// <summary>Each gives null for a model that it does not suit.</summary>
    public Func<INode, IPropagator?>[] Propagators { get; init; } = [];

    /// <inheritdoc cref="Propagators"/>
    public Func<INode, ISeparator?>[] Separators { get; init; } = [];

    /// <inheritdoc cref="Propagators"/>
    public Func<INode, IHeuristic?>[] Heuristics { get; init; } = [];

    /// <summary>Heuristics that solve many relaxations each. They are made once the search has proved not to be short.</summary>
    public Func<INode, IHeuristic?>[] Subsearches { get; init; } = [];

    public Func<INode, IBranchingRule>[] BranchingRules { get; init; } = [];

    public Func<INode, ISearchObserver>[] Observers { get; init; } = [];
}

/// <summary>What every step of one solve works under.</summary>
internal sealed record SolveContext(SolveOptions Options, Deadline Deadline, MethodSet Methods)
{
    public ExpressionGraph Presolve(ExpressionGraph graph) =>
        Methods.Reducers.Concat(Methods.Presolvers).Aggregate(graph, (last, presolver) => presolver(last, Deadline));
}
