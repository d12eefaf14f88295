using Quotient.Engine;
using Quotient.Methods.Elementary;

namespace Quotient.Methods.Tightening;

/// <summary>
/// Optimization-based bound tightening. It narrows the slots that the envelopes depend on, by maximizing and minimizing each over
/// the relaxation with the objective held above the best value. An end that some solution already touches is passed over.
/// </summary>
internal sealed class Obbt(INode node) : IPropagator
{
    /// <summary>
    /// Where integers alone would close the gap, ranges are narrowed only if their error explains this share of it.
    /// </summary>
    private const double TightenFrom = 0.6;

    /// <summary>Among urgent handlers a probe would get dozens of dense cuts. Errors of this share of the gap are left.</summary>
    private const double Negligible = 0.2;

    /// <summary>The work that one node may take, and ten times as much once a tenth of its gap has gone.</summary>
    private const long NodeWork = 300_000_000;

    private readonly int[] _slots = [.. node.Handlers.Where(handler => !IsConvex(handler, node.Domain))
        .SelectMany(handler => handler.Splittable).Distinct()];

    private readonly Handler[] _urgent = Array.FindAll(node.Handlers, handler => handler.SplitsBeforeIntegers);
    private readonly Dictionary<int, RatioHandler> _ratios =
        node.Handlers.OfType<RatioHandler>().ToDictionary(ratio => ratio.Result);
    private readonly bool _isOptional =
        Array.TrueForAll(node.Handlers, handler => handler.SplitsBeforeIntegers || handler.Splittable.Length == 0);

    /// <summary>For each slot that urgent handlers only watch, the slots that they split in its place.</summary>
    private readonly ILookup<int, int> _proxies =
        (from handler in node.Handlers
         where handler.SplitsBeforeIntegers
         from slot in handler.Watched.Except(handler.Splittable)
         select (slot, proxy: handler.Splittable[0])).ToLookup(pair => pair.slot, pair => pair.proxy);

    private readonly Domain _domain = node.Domain;
    private bool[] _isTouched = [];
    private long _work, _lastWork;

    /// <summary>The mean share of their gaps that recent nodes lost here.</summary>
    private double _gain = 0.5;

    /// <summary>The fewer slots there are and the more it gains, the more often it runs.</summary>
    public bool Run()
    {
        int depth = node.Depth, others = _slots.Count(slot => !_proxies.Contains(slot)) - _urgent.Length;
        int period = _gain > 0.4 && others <= 100 ? 1 : 1 + Math.Clamp(others, 0, 100) / 20;
        bool isDue = _slots.Length > 0 && node.HasPoint && (depth == 0
            || (depth % period == 0 && _work <= Share * (node.Work - _work)
                && !(_isOptional && node.Candidates.UrgentShare(_urgent, node.Gap) < TightenFrom)));
        if (!isDue)
        {
            return true;
        }

        var (start, bound, gap, isOpen) = (node.Work, node.Bound, node.Gap, true);
        _lastWork = start + NodeWork;
        for (int pass = 0; isDue && isOpen && pass < (depth == 0 ? 20 : 3) && node.HasPoint && !IsOver; pass++)
        {
            isDue = !(Sweep(depth) < 0.15);
            isOpen = node.Resolve();
            _lastWork = start + (bound - node.Bound > 0.1 * gap ? 10 : 1) * NodeWork;
        }

        _work += depth == 0 ? 0 : node.Work - start;
        double gain = !isOpen ? 1 : double.IsFinite(gap) ? Math.Clamp((bound - node.Bound) / gap, 0, 1) : _gain;
        _gain += 0.1 * (gain - _gain);
        return isOpen;
    }

    /// <summary>The multiple of the other work that it may take below the root.</summary>
    private double Share => Math.Max(0.1, 200 * _gain * _gain);

    private bool IsOver => node.Work > _lastWork || node.Context.Deadline.HasPassed;

    private static bool IsConvex(Handler handler, Domain domain) => handler is ScalarHandler atom && atom.IsConvexOn(domain);

    /// <summary>
    /// Returns the mean share of their ranges that the slots lost. Below the root, one with a proxy is left alone, unless the
    /// proxy may be negative: only then do its handler's cuts depend on other ranges.
    /// </summary>
    private double Sweep(int depth)
    {
        _isTouched = new bool[2 * _slots.Length];
        bool[] isLeft = Array.ConvertAll(_slots, slot => depth > 0 && _proxies[slot].Any(proxy => _domain.Lower[proxy] >= 0));
        double lost = 0;
        for (int end = 0; end < _isTouched.Length && !IsOver; end++)
        {
            if (isLeft[end % _slots.Length])
            {
                continue;
            }

            Touch();
            int slot = _slots[end % _slots.Length];
            double sign = end < _slots.Length ? 1 : -1, width = _domain.Width(slot);
            if ((_isTouched[end] && !(depth == 0 && _ratios.ContainsKey(slot))) || width == 0 || _domain.IsBinary(slot))
            {
                continue;
            }

            // Each direction binds other rows, which would pile up.
            node.PrepareProbe();
            double most = double.PositiveInfinity;
            bool isRatio = _ratios.TryGetValue(slot, out var ratio) && !_domain[ratio.Bottom].HasZero;
            bool byRatio = isRatio && (depth == 0 || sign > 0);
            if (byRatio)
            {
                most = MostOfRatio(ratio!, sign, depth == 0 ? 5 : 1);
            }

            if (!byRatio || depth == 0)
            {
                most = Math.Min(most, Probe(FormOf(slot).Times(sign), sign > 0 ? _domain.Lower[slot] : -_domain.Upper[slot]));
            }

            _domain.Cap(slot, sign, most);
            lost += double.IsFinite(width) ? 1 - _domain.Width(slot) / width : _domain[slot].IsFinite ? 1 : 0;
            if (!node.Propagate())
            {
                break;
            }
        }

        return lost / Math.Max(1, isLeft.Count(left => !left));
    }

    /// <summary>Maximizes a form, with one round of cuts. Its least value lets the reduced costs fix integers.</summary>
    private double Probe(LinearForm form, double least = double.NegativeInfinity)
    {
        var first = node.Maximize(form);
        var last = first.HasPoint && node.CutProbe(_urgent.Length > 0 ? Negligible : 0) ? node.Maximize(form) : first;
        if (last.HasPoint && _urgent.Length > 0 && double.IsFinite(least))
        {
            node.FixByProbe(least);
        }

        return Math.Min(first.Bound, last.Bound);
    }

    private LinearForm FormOf(int slot) => node.Form.Definitions[slot] ?? LinearForm.OfColumn(slot);

    /// <summary>
    /// Dinkelbach steps: if N − θD ≤ v on the relaxation then N/D ≤ θ + v/D. They reach the bound of the rows homogenized by 1/D,
    /// without a copy of the rows for each ratio.
    /// </summary>
    private double MostOfRatio(RatioHandler ratio, double sign, int steps)
    {
        double side = _domain.Lower[ratio.Bottom] > 0 ? 1 : -1, most = double.PositiveInfinity;
        var (top, bottom, range) =
            (FormOf(ratio.Top).Times(sign * side), FormOf(ratio.Bottom).Times(side), _domain[ratio.Result]);
        double shift = steps > 1
            ? sign * node.Point[ratio.Top] / node.Point[ratio.Bottom]
            : sign * ((sign > 0 ? range.Upper : range.Lower) - sign * 0.25 * range.Width);
        for (int step = 0; step < steps && double.IsFinite(shift); step++)
        {
            double excess = Probe(top.Plus(bottom, -shift));
            var (topSize, bottomSize) = (Size(top), Size(bottom));
            excess += Rounding.Step * (topSize + Math.Abs(shift) * bottomSize);
            double rise = (new Interval(excess, excess) / (side > 0 ? _domain[ratio.Bottom] : -_domain[ratio.Bottom])).Upper;
            most = Math.Min(most, double.IsFinite(excess) ? Rounding.Up(shift + rise) : excess);
            shift = top.At(node.Point) / bottom.At(node.Point);
            if (!(most - shift > 0.02 * Math.Min(range.Width, Math.Abs(shift))))
            {
                break;
            }
        }

        return most;
    }

    /// <summary>The sum of the sizes of a form's terms, which bounds the rounding of its coefficients.</summary>
    private double Size(LinearForm sum)
    {
        double size = Math.Abs(sum.Constant);
        for (int k = 0; k < sum.Length; k++)
        {
            size += Math.Abs(sum.Values[k]) * _domain[sum.Columns[k]].Magnitude;
        }

        return size;
    }

    private void Touch()
    {
        for (int k = 0; k < _slots.Length; k++)
        {
            var (range, value) = (_domain[_slots[k]], node.Point[_slots[k]]);
            double slack = range.IsFinite ? 0.02 * range.Width : 0;
            _isTouched[k] |= value >= range.Upper - slack;
            _isTouched[k + _slots.Length] |= value <= range.Lower + slack;
        }
    }
}
