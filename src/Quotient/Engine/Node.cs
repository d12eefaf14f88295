namespace Quotient.Engine;

/// <summary>The range of one slot.</summary>
internal readonly record struct SlotRange(int Slot, double Lower, double Upper);

/// <summary>The rows of a solved relaxation that are worth keeping, with its basis.</summary>
internal sealed record WarmStart(Row[] Rows, Basis Basis);

/// <summary>A split of one slot's range.</summary>
/// <param name="Range">What is left of the range in this child.</param>
/// <param name="IsUp">Whether that is the upper part.</param>
/// <param name="Distance">How far the split moves the relaxation's point, in the unit of the slot's pseudocost.</param>
/// <param name="IsFallback">Whether no violated handler asked for the split.</param>
internal readonly record struct Branch(SlotRange Range, bool IsUp, double Distance, bool IsFallback = false);

/// <summary>An open part of the search, as plain immutable data. Siblings share their ranges and their warm start.</summary>
/// <param name="Bound">No point in the part is better.</param>
/// <param name="Depth">Zero for the root.</param>
/// <param name="Ranges">The parent's ranges, where they differ from the root's.</param>
/// <param name="Start">The parent's relaxation.</param>
/// <param name="Branch">What sets this part off from its parent.</param>
internal sealed record Node(double Bound, int Depth, SlotRange[] Ranges, WarmStart? Start, Branch? Branch)
{
    public static Node Root { get; } = new(double.PositiveInfinity, 0, [], null, null);

    /// <summary>The fallback splits above the parent.</summary>
    public int Fallbacks { get; init; }

    /// <summary>An upper estimate of the memory that the node keeps alive.</summary>
    public long Bytes { get; } = 200 + 24L * Ranges.Length + (Start is null ? 0 : BytesOf(Start));

    private static long BytesOf(WarmStart start)
    {
        long bytes = start.Basis.Columns.Length;
        foreach (var row in start.Rows)
        {
            bytes += row.IsCut ? 140 + 12L * row.Form.Length : 9;
        }

        return bytes;
    }
}
