using Quotient.Engine;
using Quotient.Methods.Branching;

namespace Quotient.Planning.Prices;

/// <summary>
/// Plug-ins that bound the profit on each node's box of prices, for a model without added rules. The default methods' tree grows
/// with the segments and needs weights that a double holds. This one grows with the products instead, and takes any weights.
/// </summary>
internal sealed class PriceBoxes(INode node) : IPropagator, IBranchingRule
{
    private const int MostAscents = 100, MostHalvings = 6;

    private readonly ProfitHandler _profit = node.Handlers.OfType<ProfitHandler>().Single();

    /// <summary>
    /// Whether these are likely to beat the default methods, and the utilities keep enough digits for the bounds.
    /// </summary>
    public static bool Suits(IReadOnlyList<PricedProduct> products, IReadOnlyList<PriceSegment> segments)
    {
        PriceSegment[] present = [.. segments.Where(segment => segment.Share > 0)];
        int open = products.Count(product => product.Reach.Width > 0);
        bool isSteep = present.Any(segment => PriceModel.Span(products, segment) > PriceModel.WidestSpan);
        return open > 0 && (isSteep || present.Length > Math.Clamp(2 * open, 4, 40))
            && Array.TrueForAll(present, segment => Enumerable.Range(0, products.Count).Where(segment.CanBuy).All(j =>
                Math.Abs(segment.Utilities[j]) < 1e9 && segment.UtilityAt(j, products[j].MinPrice) < 1e9));
    }

    /// <summary>No presolver runs, so that the variables stay those of the <see cref="PriceModel"/>.</summary>
    public static MethodSet Methods(IReadOnlyList<PricedProduct> products, IReadOnlyList<PriceSegment> segments) => new()
    {
        Detectors = [new ProfitDetector(products, segments)],
        Propagators = [node => new PriceBoxes(node)],
        BranchingRules = [node => new PriceBoxes(node)],
    };

    public bool Run()
    {
        for (bool isNarrowed = true; isNarrowed;)
        {
            var box = _profit.Box(node.Domain);
            double[] centre = [.. box.Select((range, j) => _profit.Products[j].Nearest(range.Lower / 2 + range.Upper / 2))];
            var (value, bound, peaks, stakes) = _profit.Bounds.On(box, centre);
            if (value > node.Incumbent.Value)
            {
                node.Incumbent.Offer(_profit.PointOf(Ascend(centre)), "ascent", screen: false);
            }

            (_profit.Stakes, isNarrowed) = (stakes, false);
            node.Domain.Cap(_profit.Column, 1, bound);
            foreach (var (variable, j) in _profit.Open.Index())
            {
                isNarrowed |= KeepPeak(variable, _profit.Products[j], box[j], peaks[j], centre[j]);
            }

            if (!node.Propagate())
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Halves the range that moves the profit most.</summary>
    public (Branch, Branch)? Choose()
    {
        int best = Enumerable.Range(0, _profit.Open.Length).Where(variable => node.Candidates.Openness(variable) > 0)
            .OrderByDescending(variable => _profit.Stakes[_profit.Open[variable]]).FirstOrDefault(-1);
        return best < 0 ? null : node.Split(best, node.Domain.Lower[best] / 2 + node.Domain.Upper[best] / 2);
    }

    /// <summary>
    /// Narrows a price to where the profit may peak, and tells whether that halved its range. An optimum of a continuous price is
    /// at a peak or at an end of its whole range.
    /// </summary>
    private bool KeepPeak(int variable, PricedProduct product, Interval range, Interval peak, double centre)
    {
        var (lower, upper) = range;
        bool isBought = peak.Lower <= peak.Upper;
        if (isBought && product.Ladder.Count == 0
            && ((peak.Upper < lower && lower > product.MinPrice) || (peak.Lower > upper && upper < product.MaxPrice)))
        {
            node.Domain.MakeEmpty();
            return false;
        }

        Interval kept = !isBought ? (centre, centre)
            : (product.Below(Math.Clamp(peak.Lower, lower, upper)), product.Above(Math.Clamp(peak.Upper, lower, upper)));
        node.Domain.Restrict(variable, ProfitHandler.ValueOf(product, kept.Lower), ProfitHandler.ValueOf(product, kept.Upper));
        return kept.Width < range.Width / 2;
    }

    /// <summary>Moves prices towards their targets while that pays.</summary>
    private double[] Ascend(double[] best)
    {
        var (products, targets, next) = (_profit.Products, new double[best.Length], new double[best.Length]);
        double most = _profit.Bounds.Profit(best, targets);
        for (int step = 0, halvings =
            0; step < MostAscents && halvings < MostHalvings && !node.Context.Deadline.HasPassed; step++)
        {
            double[] trial = [.. best.Select((price, j) => products[j].Nearest(
                price + Math.ScaleB(Math.Clamp(targets[j], products[j].MinPrice, products[j].MaxPrice) - price, -halvings)))];
            double value = _profit.Bounds.Profit(trial, next);
            halvings = value > most ? 0 : halvings + 1;
            (best, most, targets, next) = value > most ? (trial, value, next, targets) : (best, most, targets, next);
        }

        return best;
    }
}
