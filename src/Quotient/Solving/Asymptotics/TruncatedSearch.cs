using Quotient.Engine;
using Quotient.Search;

namespace Quotient.Solving.Asymptotics;

/// <summary>
/// Searches the part of a model where each unbounded variable is within a radius r of its value nearest zero, and each
/// denominator is at least 1/r of its largest coefficient. These limits are artificial: only the points found mean anything.
/// </summary>
internal sealed class TruncatedSearch(ExpressionGraph graph, Domain root, SolveContext context)
{
    public long Nodes { get; private set; }

    /// <summary>The best point that a short search finds, to an absolute gap or else a loose relative one.</summary>
    public SearchState Search(double radius, long nodes, double? gap = null)
    {
        // The points must be in the graph's variables, and a second reduction could remove more of them.
        var part = (context with { Methods = context.Methods with { Reducers = [] } }).Presolve(GraphBuilder.Lower(graph.Model));
        for (int j = 0; j < part.Variables; j++)
        {
            if (!root[j].IsFinite)
            {
                double centre = Math.Clamp(0, root.Lower[j], root.Upper[j]);
                part.Narrow(j, new Interval(centre - radius, centre + radius));
            }
        }

        int first = part.Rows.Count;
        foreach (var denominator in part.Poles.ToArray())
        {
            var unit = denominator.Times(1 / denominator.Values.Max(Math.Abs));
            var range = part.DenominatorRange(unit);
            var size = range.Lower >= 0 ? unit : new GraphAlgebra(part).Abs(unit);
            part.Rows.Add(new GraphRow(Math.Min(1, range.Magnitude) / radius, size, double.PositiveInfinity));
        }

        var brief = context with
        {
            Options = context.Options with { NodeLimit = nodes, Gap = gap is null ? 1e-5 : 0, AbsoluteGap = gap, Threads = 1 },
            Methods = context.Methods with { RestartDetectors = [], Subsearches = [], Observers = [] },
        };
        var state = new BranchAndCut(NormalFormBuilder.Detect(part, brief), brief).Run(SearchState.Unknown).State;
        Nodes += state.Nodes;

        // The user's model judges points, and knows nothing of these limits: it may accept one that is at a pole.
        return state.Point is { } point && part.Completed(point) is var columns
            && part.Rows.Skip(first).Any(row => row.Form.At(columns) < 1e-3 * row.Lower) ? SearchState.Unknown : state;
    }
}
