using Quotient.Engine;

namespace Quotient.Methods.Branching;

/// <summary>
/// Splits the slot that the violated handlers name most. Sides that nothing locks count only if no other is violated.
/// </summary>
internal sealed class SpatialBranching(INode node) : IBranchingRule
{
    /// <summary>By slot, the handlers that have no other to split, and so may know the best place.</summary>
    private readonly ILookup<int, Handler> _placers = node.Handlers
        .Where(handler => !handler.SplitsBeforeIntegers && handler.Splittable.Length == 1).ToLookup(handler => handler.Splittable[0]);

    private long _splits;

    public (Branch, Branch)? Choose() => ++_splits > PointsLeft() ? null : Named(Locks.None) ?? Named(Locks.Both);

    private (Branch, Branch)? Named(Locks extra)
    {
        node.Candidates.Start(node.Gap, extra);
        foreach (var handler in node.Handlers)
        {
            handler.Suggest(node.Candidates);
        }

        int best = Best();
        if (best < 0 || node.Candidates.AtZero[best])
        {
            return best < 0 ? null : node.Split(best, 0);
        }

        // Chasing a pole or a tiny error through ever finer ranges is wasted while an integer under it is still open.
        bool isChase = !node.Domain.IsInteger[best]
            && (node.Candidates.Openness(best) is < 1e-3 or > 1 || !double.IsFinite(node.Gap));
        bool isFarOut = !node.Domain[best].IsFinite && Math.Max(node.Domain.Lower[best], -node.Domain.Upper[best]) > 100;
        int integer = isChase ? node.Form.OpenIntegerUnder(isFarOut ? node.Form.Objective : best, node.Domain) : -1;
        return integer >= 0 ? node.Split(integer, node.Place(integer)) : Measured(best);
    }

    /// <summary>Among the slots with high scores, the one whose splits have kept their promise best.</summary>
    private int Best()
    {
        double[] scores = node.Candidates.Scores;
        double most = scores.Max();
        int top = most > 0 ? Array.IndexOf(scores, most) : -1;
        if (top < 0 || node.Candidates.AtZero[top] || !(node.HasPoint && double.IsFinite(node.Gap)))
        {
            return top;
        }

        var splits = new List<ScoredSplit>();
        for (int slot = 0; slot < scores.Length; slot++)
        {
            if (scores[slot] >= 0.05 * most && !node.Candidates.AtZero[slot])
            {
                var (first, second) = Measured(slot);
                var (down, up) = first.IsUp ? (second, first) : (first, second);
                splits.Add(new ScoredSplit(down, up, node.Costs.Fall(down), node.Costs.Fall(up)));
            }
        }

        var best = splits.MaxBy(split => split.Score);
        return best.Score > 1e-6 * node.Gap ? best.Down.Range.Slot : top;
    }

    private (Branch, Branch) Measured(int slot)
    {
        var (first, second) = node.Split(slot, Place(slot));
        double distance = double.IsFinite(node.Gap) ? node.Gap * Math.Min(1, node.Candidates.Scores[slot]) : 0;
        return (first with { Distance = distance, IsSpatial = true }, second with { Distance = distance, IsSpatial = true });
    }

    private double Place(int slot) => _placers[slot]
        .Select(handler => handler.SplitPlace(node.Domain[slot], node.Point[slot]))
        .FirstOrDefault(place => place > node.Domain.Lower[slot] && place < node.Domain.Upper[slot], node.Place(slot));

    /// <summary>Once ranges have been split more often than a node has points, listing those points is the cheaper way.</summary>
    private double PointsLeft() => Enumerable.Range(0, node.Form.Variables).Aggregate(
        1.0, (count, j) => count
            * (node.Domain.IsInteger[j] || node.Domain.IsFixed(j) ? node.Domain.Width(j) + 1 : double.PositiveInfinity));
}
