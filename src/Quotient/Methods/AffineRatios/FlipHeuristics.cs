using Quotient.Engine;

namespace Quotient.Methods.AffineRatios;

/// <summary>Climbs from each start by flips and swaps.</summary>
internal sealed class FlipHeuristic(INode node) : IHeuristic
{
    private readonly FlipSearch _flips = new(node.Form.Plain, node.Context.Deadline);

    public long Work => _flips.Work;

    public static FlipHeuristic? For(INode node) => FlipSearch.Suits(node.Form.Plain) ? new(node) : null;

    public void Run(double[] start, StartKind kind, long workLimit)
    {
        if (kind != StartKind.Random && _flips.Improve(start))
        {
            node.Incumbent.Offer(start, kind == StartKind.First ? "greedy" : "local search");
        }
    }
}

/// <summary>
/// Where one ratio is far above its usual value, the sum can have a peak that no swap leads to. Once a search has lasted a few
/// nodes, this climbs from each ratio's own best corner, which Dinkelbach steps find.
/// </summary>
internal sealed class PeakHeuristic(INode node) : IHeuristic
{
    private const int StartsBefore = 16, MostPeaks = 32;

    private int _starts;

    public long Work => 0;

    /// <summary>A concave ratio has no such peak.</summary>
    public static PeakHeuristic? For(INode node) => FlipSearch.Suits(node.Form.Plain)
        && node.Form.Plain.Handlers.OfType<RatioSumHandler>().SelectMany(handler => handler.Bundles)
            .Any(bundle => Array.Exists(bundle.Layers, layer => !layer.IsConcave)) ? new(node) : null;

    public void Run(double[] start, StartKind kind, long workLimit)
    {
        if (kind != StartKind.Node || ++_starts != StartsBefore)
        {
            return;
        }

        var (form, climb) = (node.Form.Plain, new FlipHeuristic(node));
        var ratios = RatioSumHandler.SumsIn(form.Handlers).Take(MostPeaks).Select(sum => sum.Ratios[0]);
        foreach (var (top, bottom, _) in ratios.TakeWhile(_ => !node.Context.Deadline.HasPassed))
        {
            Array.Copy(form.Domain.Lower, start, form.Variables);
            for (int step = 0; step < 8; step++)
            {
                foreach (var (j, gain) in top.Plus(bottom, -top.At(start) / bottom.At(start)).Terms)
                {
                    start[j] = gain > 0 ? form.Domain.Upper[j] : form.Domain.Lower[j];
                }
            }

            climb.Run(start, kind, workLimit);
        }
    }
}
