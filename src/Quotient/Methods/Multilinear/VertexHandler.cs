using Quotient.Engine;

namespace Quotient.Methods.Multilinear;

/// <summary>
/// Restricts a multilinear ratio over a box to its vertices. A range between neighbouring integers becomes integer.
/// </summary>
internal sealed class VertexDetector : IDetector
{
    public void Detect(NormalFormBuilder builder)
    {
        var (graph, slots) = (builder.Graph, builder.Slots);
        if (graph.Rows.Count > 0 || graph.Denominators.Count > 0 || BoxRatio.Read(graph).Ratio is not { IsDefinedByBottom: true })
        {
            return;
        }

        for (int j = 0; j < graph.Variables; j++)
        {
            if (graph.Range(j) is { Width: 1 } unit && double.IsInteger(unit.Lower) && double.IsInteger(unit.Upper))
            {
                slots.MakeInteger(j);
            }
            else
            {
                builder.Add(new VertexHandler(j, graph.Range(j)));
            }
        }

        builder.Map = builder.Map.Then(new(null, point => NoWorseVertex(graph, point)));
    }

    private static double[] NoWorseVertex(ExpressionGraph graph, double[] point)
    {
        for (int j = 0; j < graph.Variables; j++)
        {
            double[][] ends = [[.. point], [.. point]];
            (ends[0][j], ends[1][j]) = graph.Range(j);
            point = ends.MaxBy(end => graph.Objective.At(graph.Completed(end)))!;
        }

        return point;
    }
}

/// <summary>
/// Keeps a variable at the ends of its range: once it loses one end, it takes the other. A multilinear ratio whose denominator
/// keeps its sign is monotone in each variable, so over a box with no rows some vertex is optimal.
/// </summary>
internal sealed class VertexHandler(int variable, Interval range) : Handler
{
    public override int[] Watched => [variable];

    public override void Propagate(Domain domain) => domain.Restrict(
        variable,
        domain.Lower[variable] > range.Lower ? range.Upper : double.NaN,
        domain.Upper[variable] < range.Upper ? range.Lower : double.NaN);
}
