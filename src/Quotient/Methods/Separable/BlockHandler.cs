using Quotient.Engine;
using Quotient.Methods.Elementary;

namespace Quotient.Methods.Separable;

/// <summary>States a <see cref="BlockModel"/> by its sums and ratios alone.</summary>
internal sealed class BlockDetector : IDetector
{
    public bool StatesModel(NormalFormBuilder builder)
    {
        var (graph, slots) = (builder.Graph, builder.Slots);
        if (BlockModel.Read(graph) is not { } model)
        {
            return false;
        }

        Interval[] ranges = [.. model.Sums.Forms.Select((form, i) => graph.Range(form) is { IsFinite: true } range
            ? range : model.Sums.Range(i, slots.ToDomain()))];
        if (!Array.TrueForAll(ranges, range => range.IsFinite))
        {
            return false;
        }

        Array.ForEach(ranges, range => slots.AddColumn(range));
        Array.ForEach(model.Ratios, _ => slots.AddColumn(Interval.Whole));
        builder.Add(new BlockHandler(graph, model));
        foreach (var (row, stated) in graph.Rows.Zip(model.Rows))
        {
            slots.Restrict(slots.SlotOf(graph.IsAffine(row.Form) ? row.Form : stated.Form), row.Lower, row.Upper);
        }

        graph.Denominators.ForEach(form => builder.Add(new NonZeroHandler(slots.SlotOf(form), form)));
        builder.Objective = model.Objective;
        return true;
    }
}

/// <summary>Defines the sums and ratios of a block model. Its relaxation is <see cref="DantzigWolfe"/>'s.</summary>
internal sealed class BlockHandler(ExpressionGraph graph, BlockModel model) : Handler
{
    public BlockModel Model => model;

    /// <summary>This thread's relaxation, which the branching rule reads too.</summary>
    public DantzigWolfe? Relaxation { get; set; }

    public override int[] Watched => [.. Enumerable.Range(model.First, model.Count + model.Ratios.Length)];

    public override Handler ForThread() => new BlockHandler(graph, model with { Sums = model.Sums.ForThread() });

    public override void Evaluate(Span<double> point)
    {
        double[] columns = graph.Completed(point);
        for (int i = 0; i < model.Count; i++)
        {
            point[model.First + i] = model.Sums.Forms[i].At(columns);
        }

        model.Divide(point);
    }

    public override void Propagate(Domain domain)
    {
        foreach (var (result, top, bottom) in model.Ratios)
        {
            domain.Restrict(result, domain[top] / domain[bottom]);
            domain.Restrict(top, domain[result] * domain[bottom]);
            domain.RestrictToEither(bottom, RatioOperator.Instance.Preimage(1, domain[result], domain[top]));
        }
    }
}
