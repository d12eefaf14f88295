using System.Diagnostics;
using Quotient.Engine;

namespace Quotient.Planning.Prices;

/// <summary>
/// Branch and bound on boxes of prices, for a problem without added rules. The solver's tree grows with the segments and needs
/// weights that a double holds. This one grows with the products instead, and takes any weights.
/// </summary>
internal sealed class PriceSearch(
    IReadOnlyList<PricedProduct> products, IReadOnlyList<PriceSegment> segments, SolveOptions options,
    IProgress<SolveProgress>? progress, CancellationToken cancellation)
{
    private const int MostAscents = 100, MostHalvings = 6;

    private readonly PriceBounds _bounds = new(products, segments);
    private readonly PriorityQueue<(Interval[] Box, int Split), double> _open = new();
    private readonly Deadline _deadline = new(options.TimeLimit, cancellation);
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private double _value = double.NegativeInfinity, _closed = double.NegativeInfinity;
    private Tolerances _tolerances;
    private TimeSpan _reported;

    public double[] Best { get; private set; } = [];

    public long Nodes { get; private set; }

    public double Bound => Math.Max(Math.Max(_value, _closed), _open.TryPeek(out _, out double key) ? -key : _value);

    private double Cutoff => _tolerances.Cutoff(_value);

    /// <summary>
    /// Whether this search is likely to beat the solver's, and the utilities keep enough digits for its bounds.
    /// </summary>
    public static bool Suits(IReadOnlyList<PricedProduct> products, IReadOnlyList<PriceSegment> segments)
    {
        PriceSegment[] present = [.. segments.Where(segment => segment.Share > 0)];
        int open = products.Count(product => product.Reach.Width > 0);
        bool isSteep = present.Any(segment => PriceModel.Span(products, segment) > PriceModel.WidestSpan);
        return (isSteep || present.Length > Math.Clamp(2 * open, 4, 40))
            && Array.TrueForAll(present, segment => Enumerable.Range(0, products.Count).Where(segment.CanBuy).All(j =>
                Math.Abs(segment.Utilities[j]) < 1e9 && segment.UtilityAt(j, products[j].MinPrice) < 1e9));
    }

    /// <summary>Searches from allowed prices.</summary>
    public SolveStatus Run(double[] start)
    {
        Interval[] root = [.. products.Select(product => product.Reach)];
        _tolerances = Tolerances.Of(options, (0, Math.Abs(_bounds.On(root, start).Bound)));
        Ascend(start);
        Visit(root, double.PositiveInfinity);
        Report("ascent");
        while (_open.TryPeek(out var node, out double key) && -key > Cutoff)
        {
            if (_deadline.HasPassed || Nodes + 2 > options.NodeLimit)
            {
                return cancellation.IsCancellationRequested ? SolveStatus.Interrupted
                    : _deadline.HasPassed ? SolveStatus.TimeLimit : SolveStatus.NodeLimit;
            }

            _open.Dequeue();
            var (before, product, (lower, upper)) = (_value, products[node.Split], node.Box[node.Split]);
            double middle = lower / 2 + upper / 2;
            foreach (var half in (Interval[])[(lower, product.Below(middle)), (product.Above(middle, isStrict: true), upper)])
            {
                Interval[] box = [.. node.Box];
                box[node.Split] = half;
                Visit(box, -key);
            }

            if (_value > before || _clock.Elapsed - _reported > TimeSpan.FromSeconds(0.25))
            {
                Report(_value > before ? "ascent" : null);
            }
        }

        return Bound <= Cutoff ? SolveStatus.Optimal : SolveStatus.NumericalTrouble;
    }

    private void Visit(Interval[] box, double parent)
    {
        Nodes++;
        double[] centre = [.. box.Select((range, j) => products[j].Nearest(range.Lower / 2 + range.Upper / 2))];
        var (value, bound, peaks, stakes) = _bounds.On(box, centre);
        bound = double.MinNumber(bound, parent);
        if (value > _value)
        {
            Ascend(centre);
        }

        var (split, isNarrowed) = (-1, false);
        for (int j = 0; j < box.Length; j++)
        {
            // An optimum of a continuous price is at a peak or at an end of its whole range.
            var (product, peak, (lower, upper)) = (products[j], peaks[j], box[j]);
            bool isBought = peak.Lower <= peak.Upper;
            if (isBought && product.Ladder.Count == 0
                && ((peak.Upper < lower && lower > product.MinPrice) || (peak.Lower > upper && upper < product.MaxPrice)))
            {
                return;
            }

            box[j] = !isBought ? (centre[j], centre[j])
                : (product.Below(Math.Clamp(peak.Lower, lower, upper)),
                    product.Above(Math.Clamp(peak.Upper, lower, upper), false));
            isNarrowed |= box[j].Width < (upper - lower) / 2;
            split = box[j].Width > 1e-13 * box[j].Magnitude && (split < 0 || stakes[j] > stakes[split]) ? j : split;
        }

        if (bound > Cutoff && isNarrowed)
        {
            Nodes--;
            Visit(box, bound);
        }
        else if (bound > Cutoff && split >= 0)
        {
            _open.Enqueue((box, split), -bound);
        }
        else
        {
            _closed = Math.Max(_closed, bound);
        }
    }

    /// <summary>Takes better prices as the best, and moves them towards their targets while that pays.</summary>
    private void Ascend(double[] prices)
    {
        var (targets, next) = (new double[prices.Length], new double[prices.Length]);
        (Best, _value) = (prices, _bounds.Profit(prices, targets));
        for (int step = 0, halvings = 0; step < MostAscents && halvings < MostHalvings && !_deadline.HasPassed; step++)
        {
            double[] trial = [.. Best.Select((price, j) => products[j].Nearest(
                price + Math.ScaleB(Math.Clamp(targets[j], products[j].MinPrice, products[j].MaxPrice) - price, -halvings)))];
            double value = _bounds.Profit(trial, next);
            halvings = value > _value ? 0 : halvings + 1;
            (Best, _value, targets, next) = value > _value ? (trial, value, next, targets) : (Best, _value, targets, next);
        }
    }

    private void Report(string? source) =>
        progress?.Report(new SolveProgress(_reported = _clock.Elapsed, Nodes, _open.Count, _value, Bound, source));
}
