namespace Quotient.Convex;

/// <summary>How a simplex run ended.</summary>
internal enum SimplexStatus
{
    Optimal,

    /// <summary>The dual objective fell below the cutoff. The duals are usable; the point need not be feasible.</summary>
    CutOff,

    /// <summary>
    /// The duals hold a ray: as multipliers for a zero objective they give a negative bound. They are zero if bounds cross.
    /// </summary>
    Infeasible,

    Unbounded,

    /// <summary>The deadline passed or the caller cancelled.</summary>
    Stopped,

    Failed,
}

/// <summary>The implementations of <see cref="ISimplex"/>.</summary>
internal enum SimplexMethod
{
    Dense,
    Sparse,
    Highs,
}

/// <summary>Where a column, or a row's activity, stands in a basis.</summary>
internal enum BasisStatus : byte
{
    AtLower,
    Basic,
    AtUpper,
}

/// <summary>
/// A linear program that is changed and solved again many times: maximize c·x subject to
/// lower ≤ Ax ≤ upper and bounds on x. The caller scales it. One thread uses an instance at a time.
/// </summary>
internal interface ISimplex : IDisposable
{
    /// <summary>The columns' values after a solve.</summary>
    ReadOnlySpan<double> Primal { get; }

    /// <summary>
    /// The rows' multipliers y, with reduced costs c − Aᵀy: positive where a row's upper side binds, negative at its lower.
    /// </summary>
    ReadOnlySpan<double> Duals { get; }

    /// <summary>The pivots made by all solves of this instance.</summary>
    long Iterations { get; }

    /// <summary>A running count of steps, each of which takes about as long as a multiplication in a sparse matrix.</summary>
    long Work { get; }

    /// <summary>Starts a new program with these columns and no rows, keeping the memory of the last one.</summary>
    void Reset(ReadOnlySpan<double> costs, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper);

    /// <summary>Appends a row, whose slack is basic. No column occurs twice; either side may be infinite.</summary>
    void AddRow(ReadOnlySpan<int> columns, ReadOnlySpan<double> values, double lower, double upper);

    /// <summary>Removes the marked rows, whose slacks are basic. The others keep their order.</summary>
    void RemoveRows(ReadOnlySpan<bool> marked);

    void SetColumnBounds(int column, double lower, double upper);

    void SetRowBounds(int row, double lower, double upper);

    void SetCosts(ReadOnlySpan<double> costs);

    void GetBasis(Span<BasisStatus> columns, Span<BasisStatus> rows);

    /// <summary>Suggests a start. It may be singular or have the wrong number of basic members.</summary>
    void SetBasis(ReadOnlySpan<BasisStatus> columns, ReadOnlySpan<BasisStatus> rows);

    /// <summary>
    /// After a solve, the multipliers that combine the rows to 1 on this column and 0 on the other basic ones.
    /// False unless the column is basic.
    /// </summary>
    bool BasisRow(int column, Span<double> multipliers);

    /// <summary>Solves from the current basis, and may stop once the optimum is known to lie below the cutoff.</summary>
    SimplexStatus Solve(double cutoff, Deadline deadline);
}
