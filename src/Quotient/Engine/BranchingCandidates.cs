namespace Quotient.Engine;

/// <summary>The slots whose ranges the violated handlers would have split, each with a score.</summary>
/// <param name="domain">The node's ranges.</param>
/// <param name="point">The relaxation's solution.</param>
/// <param name="weights">By column, how strongly the relaxation's multipliers pull on it.</param>
internal sealed class BranchingCandidates(Domain domain, double[] point, double[] weights)
{
    /// <summary>An error of this share of a value is rounding.</summary>
    private const double Noise = 1e-11;

    /// <summary>
    /// A range this much narrower than its numbers or its size at the root, or this far out, is not split again.
    /// </summary>
    private const double Finest = 1e-11;

    /// <summary>Nor is one this narrow, whose middle may be one of its ends.</summary>
    private const double Narrowest = 1e-315;

    /// <summary>A positive range whose ends differ by this factor at the root is measured in orders of magnitude.</summary>
    private const double Orders = 1e13;

    public Domain Domain => domain;

    public double[] Point => point;

    /// <summary>The ranges that widths are measured against.</summary>
    public required Domain Root { get; set; }

    public double[] Scores { get; } = new double[domain.Count];

    /// <summary>Whether to split at zero, where a handler has a kink or a pole.</summary>
    public bool[] AtZero { get; } = new bool[domain.Count];

    private double Gap { get; set; }

    private Locks Extra { get; set; }

    /// <param name="gap">How far the bound must still fall.</param>
    /// <param name="extra">Sides to count beside those that each handler needs.</param>
    public void Start(double gap, Locks extra)
    {
        Array.Clear(Scores);
        Array.Clear(AtZero);
        (Gap, Extra) = (gap, extra);
    }

    /// <summary>
    /// How much it matters that a result misses its true value: mostly the share of the gap that the error explains.
    /// </summary>
    public double Error(int result, double value, Locks locks)
    {
        double excess = point[result] - value, error = Math.Abs(excess), size = Math.Abs(point[result]);
        if (!double.IsFinite(excess))
        {
            return 1;
        }

        if (((locks | Extra) & (excess > 0 ? Locks.Down : Locks.Up)) == 0 || error <= Noise * size)
        {
            return 0;
        }

        // A tiny error still counts if a huge weight makes it a part of the gap.
        double scale = Math.Min(Root.Width(result), 1 + size + Math.Abs(value)), share = error * weights[result] / Gap;
        return error <= 1e-3 * Noise * scale && !(share > 1e-3 && weights[result] > Orders)
            ? 0 : Math.Min(10, share) + 0.01 * Math.Min(1, error / scale);
    }

    /// <summary>What the relaxation's multipliers charge for moving a column to a value.</summary>
    public double Pull(int column, double value) => weights[column] * Math.Abs(point[column] - value);

    /// <summary>
    /// Shares a handler's error among the slots that could remove it, in favour of the one that has been narrowed least.
    /// </summary>
    public void Add(double error, params ReadOnlySpan<int> slots)
    {
        double total = 0;
        foreach (int slot in error > 0 ? slots : [])
        {
            total += Openness(slot);
        }

        foreach (int slot in total > 0 ? slots : [])
        {
            Scores[slot] += error * Openness(slot) / total;
        }
    }

    /// <summary>
    /// The share of a gap that the errors of the handlers that come before integers explain. It sets their scores.
    /// </summary>
    public double UrgentShare(Handler[] urgent, double gap)
    {
        if (urgent.Length == 0)
        {
            return 0;
        }

        Start(gap, Locks.None);
        Array.ForEach(urgent, handler => handler.Suggest(this));

        // A column's weight counts the pull on it twice: the objective's, and that of the rows against it.
        return Scores.Sum() / 2;
    }

    public void AddAtZero(double error, int slot)
    {
        if (error > 0)
        {
            Scores[slot] += error;
            AtZero[slot] = true;
        }
    }

    /// <summary>The share of its range that a slot has left: high if it is unbounded, zero if it cannot be split.</summary>
    public double Openness(int slot)
    {
        var range = domain[slot];
        double whole = Root.Width(slot);
        if (!range.IsFinite)
        {
            return Nearest(range) * Finest > 1 + Nearest(Root[slot]) || Nearest(range) > 1e300 ? 0 : 100;
        }

        if (IsLogarithmic(slot))
        {
            return range.Width > Finest * range.Upper ? Span(range) / Span(Root[slot]) : 0;
        }

        whole = double.IsFinite(whole) ? whole : 1 + range.Magnitude;
        bool canSplit = domain.IsInteger[slot]
            ? range.Width >= 1 && range.Magnitude < 1e15
            : range.Width > Finest * Math.Max(range.Magnitude, 1e-3 * Math.Min(whole, 1)) + Narrowest;
        return canSplit ? range.Width / whole : 0;

        static double Nearest(Interval range) => Math.Max(0, Math.Max(range.Lower, -range.Upper));

        static double Span(Interval range) => Math.Log(range.Upper) - Math.Log(range.Lower);
    }

    /// <summary>Whether a slot is measured in orders of magnitude, and has several of them left.</summary>
    public bool SpansOrders(int slot) => IsLogarithmic(slot) && domain.Upper[slot] > 1e3 * domain.Lower[slot];

    /// <summary>Whether only a slot's relative size counts, as for a sum of exponentials over a wide range.</summary>
    private bool IsLogarithmic(int slot) =>
        Root[slot] is { Lower: > Rounding.LeastSize, IsFinite: true } range && range.Upper > Orders * range.Lower
        && !domain.IsInteger[slot];
}
