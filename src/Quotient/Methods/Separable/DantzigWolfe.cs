using Quotient.Engine;

namespace Quotient.Methods.Separable;

/// <summary>
/// Bounds a block model at a node by column generation, and narrows its ratios and denominators over the same relaxation. Their
/// ranges decide the error of McCormick's rows, so only points that beat the cutoff are kept.
/// </summary>
internal sealed class DantzigWolfe(INode node, BlockModel model) : IPropagator
{
    private const int RootPasses = 20, NodePasses = 3;

    /// <summary>
    /// The least shares of the gap that a pass, and of a range that one of its programs, must promise to remove.
    /// </summary>
    private const double PassGain = 0.3, RangeGain = 0.05;

    private readonly Domain _domain = node.Domain;
    private readonly BlockAscent _ascent = new(node, model);
    private readonly int[] _slots = [.. model.Ratios.SelectMany(ratio => (int[])[ratio.Result, ratio.Bottom]).Distinct()];

    public BlockModel Model => model;

    public BlockRanges Ranges { get; } = new(model, node.Domain);

    public ColumnGeneration Generation { get; } = new(model, node.Domain, node.Context.Deadline);

    public static DantzigWolfe? For(INode node) => node.Handlers.OfType<BlockHandler>().FirstOrDefault() is { } handler
        ? handler.Relaxation = new DantzigWolfe(node, handler.Model) : null;

    public bool Run()
    {
        Ranges.Run();
        bool isOpen = Bound();
        for (int pass = 0; isOpen && pass < (node.Depth == 0 ? RootPasses : NodePasses); pass++)
        {
            double gap = node.Gap;
            Tighten();
            isOpen = Bound();
            if (!(node.Gap < (1 - PassGain) * gap))
            {
                break;
            }
        }

        return isOpen;
    }

    private bool Bound()
    {
        if (!KeepBetter())
        {
            return false;
        }

        double level = node.Incumbent.Cutoff;
        double bound = Generation.Load(level) ? Generation.Maximize(model.Objective, level) : double.NegativeInfinity;
        _domain.Restrict(node.Form.Objective, double.NaN, bound);
        if (bound > level && Generation.HasSolution)
        {
            Generation.FixByReducedCost(level);
            _ascent.Offer(Generation.Master);
        }

        return KeepBetter();
    }

    private bool KeepBetter()
    {
        node.Discard(node.Incumbent.Cutoff);
        _domain.Restrict(node.Form.Objective, node.Incumbent.Cutoff, double.NaN);
        return node.Propagate();
    }

    private void Tighten()
    {
        for (int end = 0; end < 2 * _slots.Length && !_domain.IsEmpty; end++)
        {
            var (slot, sign) = (_slots[end % _slots.Length], end < _slots.Length ? 1 : -1);
            var range = sign > 0 ? _domain[slot] : -_domain[slot];
            double most = Generation.Maximize(
                LinearForm.OfColumn(slot).Times(sign), range.Lower, range.Upper - RangeGain * range.Width);
            _domain.Cap(slot, sign, most);
        }
    }
}
