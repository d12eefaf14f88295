using Quotient.Engine;

namespace Quotient.Methods.Branching;

/// <summary>
/// Splits the slot that the violated handlers name most. Sides that nothing locks count only if no other is violated.
/// </summary>
internal sealed class SpatialBranching(INode node) : IBranchingRule
{
    private long _splits;

    public (Branch, Branch)? Choose() => ++_splits > PointsLeft() ? null : Named(Locks.None) ?? Named(Locks.Both);

    private (Branch, Branch)? Named(Locks extra)
    {
        node.Candidates.Start(node.Gap, extra);
        foreach (var handler in node.Handlers)
        {
            handler.Suggest(node.Candidates);
        }

        int best = -1;
        for (int slot = 0; slot < node.Domain.Count; slot++)
        {
            best = node.Candidates.Scores[slot] > (best < 0 ? 0 : node.Candidates.Scores[best]) ? slot : best;
        }

        if (best < 0 || node.Candidates.AtZero[best])
        {
            return best < 0 ? null : node.Split(best, 0);
        }

        // Chasing a pole or a tiny error through ever finer ranges is wasted while an integer under it is still open.
        bool isChase = !node.Domain.IsInteger[best]
            && (node.Candidates.Openness(best) is < 1e-3 or > 1 || !double.IsFinite(node.Gap));
        bool isFarOut = !node.Domain[best].IsFinite && Math.Max(node.Domain.Lower[best], -node.Domain.Upper[best]) > 100;
        int integer = isChase ? node.Form.OpenIntegerUnder(isFarOut ? node.Form.Objective : best, node.Domain) : -1;
        return integer >= 0 ? node.Split(integer, node.Place(integer)) : node.Split(best, Place(best));
    }

    private double Place(int slot) => node.Handlers
        .Where(handler => !handler.SplitsBeforeIntegers && handler.Splittable is [int only] && only == slot)
        .Select(handler => handler.SplitPlace(node.Domain[slot], node.Point[slot]))
        .FirstOrDefault(place => place > node.Domain.Lower[slot] && place < node.Domain.Upper[slot], node.Place(slot));

    /// <summary>Once ranges have been split more often than a node has points, listing those points is the cheaper way.</summary>
    private double PointsLeft() => Enumerable.Range(0, node.Form.Variables).Aggregate(
        1.0, (count, j) => count
            * (node.Domain.IsInteger[j] || node.Domain.IsFixed(j) ? node.Domain.Width(j) + 1 : double.PositiveInfinity));
}
