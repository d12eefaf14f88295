using Quotient.Engine;

namespace Quotient.Methods.Branching;

/// <summary>
/// Splits a fractional integer, chosen by pseudocosts, unless the error of some handlers explains most of the gap.
/// </summary>
internal sealed class PseudocostBranching(INode node) : IBranchingRule
{
    /// <summary>The share of the gap from which an error is split before the integers.</summary>
    private const double UrgentFrom = 0.75;

    private readonly Handler[] _urgent = Array.FindAll(node.Handlers, handler => handler.SplitsBeforeIntegers);
    private readonly StrongBranching _strong = new(node);

    public (Branch, Branch)? Choose()
    {
        // An error that explains most of the gap stays whichever integer is split, unless that should close the node anyway.
        var splits = Fractional();
        double fall = splits.Count > 0 ? splits.Max(split => split.Score) : -1;
        if (!node.HasPoint || !(
            node.Candidates.UrgentShare(_urgent, Math.Max(node.Gap, node.Costs.IsEmpty ? 0 : 2 * fall)) > UrgentFrom))
        {
            return splits.Count > 0 ? _strong.Best(splits).Ordered : null;
        }

        int best = Array.IndexOf(node.Candidates.Scores, node.Candidates.Scores.Max());
        double place = _urgent.First(handler => handler.Splittable.Contains(best))
            .SplitPlace(node.Domain[best], node.Point[best]);
        return node.Split(best, double.IsNaN(place) ? node.Place(best) : place);
    }

    private List<ScoredSplit> Fractional()
    {
        var splits = new List<ScoredSplit>();
        for (int slot = 0; slot < node.Form.Variables; slot++)
        {
            double floor = Math.Floor(node.Point[slot]), share = node.Point[slot] - floor;
            if (!node.Domain.IsInteger[slot] || share < Domain.Integrality || share > 1 - Domain.Integrality
                || floor < node.Domain.Lower[slot] || floor >= node.Domain.Upper[slot])
            {
                continue;
            }

            var down = new Branch(new SlotRange(slot, node.Domain.Lower[slot], floor), false, share);
            var up = new Branch(new SlotRange(slot, floor + 1, node.Domain.Upper[slot]), true, 1 - share);
            splits.Add(new ScoredSplit(down, up, node.Costs.Fall(down), node.Costs.Fall(up)));
        }

        return splits;
    }
}
