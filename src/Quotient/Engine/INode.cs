namespace Quotient.Engine;

/// <summary>
/// The node that one worker has at hand, as the methods see it. The arrays and the domain last from node to node.
/// </summary>
internal interface INode
{
    NormalForm Form { get; }

    SolveContext Context { get; }

    /// <summary>The form's handlers, for this thread.</summary>
    Handler[] Handlers { get; }

    Incumbent Incumbent { get; }

    BranchingCandidates Candidates { get; }

    Pseudocosts Costs { get; }

    Domain Domain { get; }

    /// <summary>The relaxation's solution by slot; while a node without one is split, the middle of its ranges.</summary>
    double[] Point { get; }

    /// <summary>Whether the relaxation was solved.</summary>
    bool HasPoint { get; }

    /// <summary>No point of the node is better.</summary>
    double Bound { get; }

    /// <summary>The rows of the relaxation. Those of the model that have long been slack are left out.</summary>
    IReadOnlyList<Row> Rows { get; }

    /// <summary>Those of the last solve, by slot. A row's is its multiplier.</summary>
    double[] ReducedCosts { get; }

    /// <summary>Roughly, the multiplications that this worker's nodes have taken, of which methods may spend a share.</summary>
    long Work { get; }

    int Depth { get; }

    /// <summary>The splits on the way here that no violated handler asked for.</summary>
    int Fallbacks { get; }

    /// <summary>How far the bound must still fall; a guess while no point is known.</summary>
    double Gap { get; }

    /// <summary>
    /// The multiples of <see cref="Rows"/> whose sum is a column's row in the simplex tableau. False if the column is not basic.
    /// </summary>
    bool BasisRow(int column, Span<double> multipliers);

    /// <summary>A copy of the node as it stands, once it has a relaxation. It lasts until the next call.</summary>
    IFork Fork();

    /// <summary>Drops slack rows, and holds the objective above the best value, before other objectives are maximized.</summary>
    void PrepareProbe();

    /// <summary>A proved upper bound on a form over the relaxation, and whether <see cref="Point"/> has moved there.</summary>
    (double Bound, bool HasPoint) Maximize(LinearForm objective);

    /// <summary>One round of cuts at that point. False if there are none.</summary>
    /// <param name="negligible">The share of the gap that the errors left uncut may add up to.</param>
    bool CutProbe(double negligible);

    /// <summary>Narrows integers by the reduced costs at that point, given a least value of the form.</summary>
    void FixByProbe(double least);

    /// <summary>Gives up points whose objective is at most a level, which is no higher than the cutoff.</summary>
    void Discard(double level);

    /// <summary>Draws the consequences of changes to the domain. False if the node is closed.</summary>
    bool Propagate();

    /// <summary>Solves and cuts with the model's objective again. False if the node is closed.</summary>
    bool Resolve();
}

/// <summary>Finds cuts that strengthen the relaxation, but that no handler needs. The search keeps the best of them.</summary>
internal interface ISeparator
{
    /// <summary>Called in each round of a node's cuts in which some integer is fractional.</summary>
    void Separate(Separation separation, int round);
}

/// <summary>Narrows a node's ranges once its cuts are done.</summary>
internal interface IPropagator
{
    /// <summary>False if the node is closed.</summary>
    bool Run();
}

/// <summary>Chooses how to split a node. The first rule that has a split decides.</summary>
internal interface IBranchingRule
{
    /// <summary>The two children's branches, the more promising first; null to leave it to the next rule.</summary>
    (Branch First, Branch Second)? Choose();
}

/// <summary>Hears of each step that excludes points, with its reason.</summary>
internal interface ISearchObserver
{
    /// <summary>The domain now holds a new node's ranges.</summary>
    void OnNode();

    void OnNarrowed(string reason);

    void OnCut(Row cut);

    /// <summary>No point of the node is better; it is pruned if this is within the gap.</summary>
    void OnBound(double bound);
}
