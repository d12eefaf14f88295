using Quotient.Engine;

namespace Quotient.Solving;

/// <summary>
/// Solves the independent parts of a model apart, since one tree over all of them would have the product of their trees' sizes.
/// The parts take turns with growing budgets of nodes, so that each has a point early and a hard one cannot starve the others.
/// </summary>
internal sealed class ComponentSolver : IRootSolver
{
    private const int FirstNodes = 50;

    public string Name => "parts";

    public RootResult? Run(ExpressionGraph graph, SolveOptions options, Deadline deadline) =>
        Steps(graph, options, deadline).LastOrDefault();

    public IEnumerable<RootResult> Steps(ExpressionGraph graph, SolveOptions options, Deadline deadline)
    {
        var parts = graph.Atoms.Count < 2 ? [] : Array.ConvertAll(new Components(graph.Model).Split(), copy => new Part(copy));
        if (parts.Length == 0)
        {
            yield break;
        }

        // A deadline in a large part must not leave the small ones without a point.
        parts = [.. parts.OrderBy(part => part.Copy.Model.Variables.Count)];
        double[]? debug = options.DebugSolution is { } known ? graph.Model.Source?.Map.FromModel(known) ?? known : null;
        var (tolerances, own) = (Tolerances.Of(options, graph.Range(graph.Objective)), options);
        long limit = options.NodeLimit ?? long.MaxValue;
        for (long step = FirstNodes, tightenings = 0; !deadline.HasPassed; step += step / 2)
        {
            // Small parts go first: there is no point until each part has had a turn, and a large one's may outlast the deadline.
            foreach (var part in parts.Where(part => part.IsOpen).OrderBy(part => part.Copy.Model.Variables.Count))
            {
                long nodes = Math.Max(1, part.Nodes + Math.Min(step, limit - Nodes(parts)));
                if (!part.GoOn(
                    own with { NodeLimit = nodes, DebugSolution = debug is null ? null : part.Copy.Project(debug) }, deadline))
                {
                    yield break;
                }

                if (double.IsNegativeInfinity(part.State.Bound))
                {
                    yield return new RootResult(null, double.NegativeInfinity) { Nodes = Nodes(parts) };
                    yield break;
                }
            }

            yield return Total(graph, parts);
            if (Nodes(parts) >= limit || (!Array.Exists(parts, part => part.IsOpen) && ++tightenings > 1))
            {
                yield break;
            }

            // The parts are closed and the whole is not, as their values cancel. Each now gets its share of the whole's gap.
            if (!Array.Exists(parts, part => part.IsOpen))
            {
                double value = Constant(graph) + parts.Sum(part => part.State.Value);
                double share = 0.9 * (tolerances.Cutoff(value) - value) / parts.Length;
                own = options with { Gap = 0, AbsoluteGap = share > 0 ? share : 0 };
                Array.ForEach(parts, part => part.Reopen(share));
            }
        }
    }

    private static double Constant(ExpressionGraph graph) => graph.Sign * ((WeightedSum)graph.Model.Objective).Offset;

    /// <summary>The parts' roots count as one node.</summary>
    private static long Nodes(Part[] parts) => 1 + parts.Sum(part => Math.Max(0, part.Nodes - 1));

    private static RootResult Total(ExpressionGraph graph, Part[] parts)
    {
        double[]? point = Array.TrueForAll(parts, part => part.Point is not null) ? new double[graph.Variables] : null;
        foreach (var part in point is null ? [] : parts)
        {
            foreach (var (variable, value) in part.Copy.Kept.Zip(part.Point!))
            {
                point![variable.Index] = value - graph.Origin(variable.Index);
            }
        }

        double bound = parts.Aggregate(Constant(graph), (sum, part) => Rounding.Up(sum + part.State.Bound));
        return new RootResult(point, bound) { Nodes = Nodes(parts) };
    }

    private sealed class Part(ModelCopy copy)
    {
        private bool _isStarted;

        public ModelCopy Copy => copy;

        public SearchState State { get; private set; } = SearchState.Unknown;

        public long Nodes => State.Nodes;

        /// <summary>In the copy's variables.</summary>
        public double[]? Point { get; private set; }

        public bool IsOpen { get; private set; } = true;

        public void Reopen(double gap) => IsOpen = State.Bound - State.Value > gap;

        /// <summary>False if the part has no optimum, or needs a bound. That is for the whole model to explain.</summary>
        public bool GoOn(SolveOptions options, Deadline deadline)
        {
            var solver = new Solver(copy.Model, new SolveContext(options, deadline, DefaultMethods.For(options)));
            try
            {
                var solution = solver.Run(_isStarted ? State : null);
                Point = solution.Objective is null ? Point : [.. copy.Model.Variables.Select(variable => solution[variable])];
                (State, IsOpen, _isStarted) = (solver.State, solution.Status == SolveStatus.NodeLimit, true);
                return solution.Status is not (SolveStatus.Unbounded or SolveStatus.NotAttained);
            }
            catch (ModelException)
            {
                return false;
            }
        }
    }
}
