using Quotient.Engine;
using Quotient.Methods.Convexity;
using Quotient.Methods.Elementary;
using Quotient.Search;

namespace Quotient.Solving.Asymptotics;

/// <summary>
/// Settles what a search cannot see: whether the objective grows without end, or only approaches its bound, as variables leave
/// for infinity or denominators vanish.
/// </summary>
internal sealed class AsymptoticAnalysis(ExpressionGraph graph, Lazy<NormalForm> form, SolveContext context)
{
    /// <summary>A point reaches a limit if it is short by no more than this share of the objective's scale.</summary>
    private const double Reach = 1e-9;

    /// <summary>A point that passes a limit by this share shows that the limit is not the supremum.</summary>
    private const double Beyond = 1e-12;

    private const double LargestRadius = 3e6;

    /// <summary>Before the main search, a region gets as many nodes as this work pays rounds of cuts, and at most 20.</summary>
    private const long TrialWork = 400_000;

    private readonly Deadline _deadline = context.Deadline;

    private Domain Root => field ??= form.Value.Narrowed();

    private int[] Unbounded => field ??= [.. Enumerable.Range(0, graph.Variables).Where(j => !Root[j].IsFinite)];

    private CurveSearch Curves => field ??= new CurveSearch(graph, Unbounded, _deadline);

    private TruncatedSearch Truncated => field ??= new TruncatedSearch(graph, Root, context);

    /// <summary>
    /// A search would never end on an unbounded model, so a root without a finite bound is first tried for that.
    /// </summary>
    public Outcome TryRoot(Outcome outcome)
    {
        if (outcome.Stop != StopReason.None || graph.IsCompact || Root.IsEmpty
            || double.IsFinite(Math.Min(outcome.State.Bound, Root.Upper[form.Value.Objective])))
        {
            return outcome;
        }

        // The search does its root again, so the costly methods run here only if plain cuts give no bound.
        var oneNode = context with { Options = context.Options with { NodeLimit = 1 } };
        var plain = context.Methods with { Propagators = [], Separators = [], Heuristics = [], Subsearches = [] };
        var first = new BranchAndCut(form.Value, oneNode with { Methods = plain }).Run(outcome.State);
        outcome = first.State.Bound < double.PositiveInfinity ? first : new BranchAndCut(form.Value, oneNode).Run(outcome.State);
        if (double.IsPositiveInfinity(outcome.State.Bound))
        {
            try
            {
                Explore(outcome.State.Point, largestRadius: 5e3, Math.Clamp(TrialWork / form.Value.RoundWork, 1, 20),
                    double.PositiveInfinity);
            }
            catch (OperationCanceledException) when (_deadline.HasPassed)
            {
                // The root's point outlives the deadline.
                return outcome with { Stop = StopReason.Deadline };
            }
        }

        return outcome.Stop == StopReason.Closed ? outcome
            : Curves.IsUnbounded ? Ended(outcome.State, StopReason.Unbounded)
            : new Outcome(outcome.State with { Nodes = 0, Tree = null }, StopReason.None);
    }

    /// <summary>The final outcome, given that of the search.</summary>
    /// <exception cref="ModelException">The gap is open because of a variable that needs a bound.</exception>
    public Outcome Conclude(Outcome outcome)
    {
        var (state, stop, _) = outcome;
        if (stop == StopReason.Unbounded || double.IsNegativeInfinity(state.Bound) || graph.IsCompact)
        {
            return stop == StopReason.Unresolved ? Explained(outcome) : outcome;
        }

        if (stop is StopReason.Deadline or StopReason.NodeLimit)
        {
            return outcome with { Note = Causes.MissingBounds(graph, Root) };
        }

        var tolerances = Tolerances.Of(context.Options, graph.Range(graph.Objective));
        if (!Tolerances.IsClosed(context.Options, graph, state))
        {
            Explore(state.Point, LargestRadius, nodes: 200, state.Bound);
        }
        else if (IsPolyhedral() || (form.IsValueCreated ? IsCompactFrom(state.Value) : IsPlain(state))
            || (state.Bound - state.Value <= 1e-7 * Math.Abs(state.Value) && IsConvex() && IsClearOfPoles(state.Point!, 1e-6)))
        {
            return outcome;
        }
        else
        {
            Curves.From(state.Point!);
            if (tolerances.Cutoff(Curves.Limit) < state.Bound && IsRemote(state.Point!) && !IsConvex())
            {
                Explore(null, LargestRadius, nodes: 50, state.Bound);
            }
        }

        outcome = Curves.IsUnbounded ? Ended(state, StopReason.Unbounded)
            : tolerances.Cutoff(Curves.Limit) >= state.Bound ? Approach(outcome, tolerances) : outcome;

        // A search for curves that was cut short does not show that an optimum is attained.
        return outcome.Stop is StopReason.Unbounded or StopReason.Approached ? outcome
            : _deadline.HasPassed ? outcome with { Stop = StopReason.Deadline }
            : Tolerances.IsClosed(context.Options, graph, outcome.State) || IsLinearFractional(graph) ? outcome
            : Culprit(outcome.State) is { } error ? throw error : Explained(outcome);
    }

    private Outcome Explained(Outcome outcome) => Tolerances.IsClosed(context.Options, graph, outcome.State)
        ? outcome : outcome with { Note = Causes.NearPoles(graph) ?? Causes.WideExponentials(graph) };

    /// <summary>
    /// Whether a root solver's optimum is exact at a point of moderate size, so that no limit can lie above it.
    /// </summary>
    private bool IsPlain(SearchState state) =>
        state.Bound - state.Value <= Reach * Math.Abs(state.Value) && state.Point!.All(value => Math.Abs(value) < 1e5)
        && IsClearOfPoles(state.Point!, 1e-5);

    /// <summary>Whether the points that reach a value are bounded and clear of poles, so that one of them is the best.</summary>
    private bool IsCompactFrom(double value)
    {
        var ranges = Root.Copy();
        ranges.Restrict(form.Value.Objective, value - 1e-6 * (1 + Math.Abs(value)), double.NaN);
        ranges = form.Value.Narrowed(ranges);
        return !ranges.IsEmpty && ranges.Ranges().All(range => range.Magnitude < 1e15)
            && form.Value.Handlers.OfType<NonZeroHandler>().All(pole =>
                ranges[pole.Watched[0]] is { Lower: > Reach } or { Upper: < -Reach });
    }

    private bool IsClearOfPoles(double[] point, double distance) => graph.Completed(point) is var columns
        && graph.Poles.All(pole => Math.Abs(pole.At(columns)) > distance * pole.Values.Max(Math.Abs));

    /// <summary>A bounded convex program has no limit to look for, other than one beside its best point.</summary>
    private bool IsConvex() => form.IsValueCreated && Unbounded.Length == 0 && OuterApproximation.IsConvex(form.Value, Root);

    /// <summary>
    /// Whether the model is a linear program, or one affine ratio under linear rows. That needs no bounds, so a gap that stays
    /// open is owed to rounding.
    /// </summary>
    private static bool IsLinearFractional(ExpressionGraph graph) =>
        graph.HasOnlyLinearRows && !graph.Poles.Any()
        && Enumerable.Range(0, graph.Variables).All(j => !graph.IsInteger(j) || graph.Range(j).IsFinite)
        && (graph.IsAffine(graph.Objective) || (graph.Objective.Length == 1
            && graph.AtomOf(graph.Objective.Columns[0]) is { Operator: RatioOperator } ratio
                && ratio.Arguments.All(graph.IsAffine)));

    /// <summary>A piecewise linear function that is bounded on a closed, piecewise linear set attains its bound.</summary>
    private bool IsPolyhedral() =>
        graph.Denominators.Count == 0
            && graph.Atoms.All(atom => atom.Operator is MaxOperator or IdentityOperator);

    private bool IsRemote(double[] point)
    {
        var columns = graph.Completed(point);
        return Unbounded.Any(j => Math.Abs(point[j]) > 300)
            || graph.Poles.Any(pole => Math.Abs(pole.At(columns)) < 3e-3 * pole.Values.Max(Math.Abs));
    }

    private Outcome Ended(SearchState state, StopReason stop) => new(
        state with { Nodes = state.Nodes + Truncated.Nodes }, stop,
        $"The {(stop == StopReason.Unbounded ? "objective improves without end" : "bound is approached")} as "
            + $"{Causes.Along(graph, Curves.Best!)}.");

    /// <summary>Looks for curves from a point and from the best points of growing regions, until one meets a bound.</summary>
    private void Explore(double[]? start, double largestRadius, long nodes, double bound)
    {
        const double Growth = 16;
        Curves.From(start
            ?? [.. Enumerable.Range(0, graph.Variables).Select(j => Math.Clamp(1, Root.Lower[j], Root.Upper[j]))]);
        double[]? last = null;
        for (double radius = Growth; radius <= largestRadius && !_deadline.HasPassed; radius *= Growth)
        {
            if (Tolerances.Of(context.Options, Interval.Whole).Cutoff(Curves.Limit) >= bound)
            {
                return;
            }

            double[]? point = Truncated.Search(radius, nodes).Point;
            if (point is not null && last is not null)
            {
                Curves.Through(last, point, Growth);
            }

            if (point is not null && (last is null || !point.SequenceEqual(last)))
            {
                Curves.From(point);
            }

            last = point;
        }
    }

    /// <summary>A curve's limit meets the bound. It is not attained unless a point that stays put is as good.</summary>
    private Outcome Approach(Outcome outcome, Tolerances tolerances)
    {
        var (state, attained) = (outcome.State, Attain(outcome.State));
        if (Curves.IsUnbounded)
        {
            return Ended(state, StopReason.Unbounded);
        }

        double bound = Math.Max(state.Bound, attained?.Value ?? Curves.Limit);
        var points = attained is null ? Curves.Points(Curves.Best!).TakeWhile(_ => tolerances.Cutoff(state.Value) < bound) : [];
        foreach (var (point, value) in points)
        {
            state = value > state.Value && value <= bound ? state with { Point = point, Value = value } : state;
        }

        bool takesAttained = attained is not null && (attained.Value > state.Value || tolerances.Cutoff(attained.Value) >= bound);
        state = (takesAttained ? state with { Point = attained!.Point, Value = attained.Value } : state) with { Bound = bound };
        return attained is null && !_deadline.HasPassed && !Recession.PassesCloseBy(graph, Curves.Best!)
            ? Ended(state, StopReason.Approached) : outcome with { State = state with { Nodes = state.Nodes + Truncated.Nodes } };
    }

    /// <summary>
    /// A point that reaches the limit, or null. Along a curve the shortfall fades as the region grows, but it drops to nothing
    /// at once when the region takes in an optimum.
    /// </summary>
    private SearchState? Attain(SearchState state)
    {
        double scale = Math.Max(Math.Abs(Curves.Limit), Math.Min(1, graph.Objective.Values.Max(Math.Abs))), last = scale;

        // An exponential fades so fast that it would seem to drop, so it is followed in shorter steps.
        double slow = graph.Atoms.Any(atom => atom.Operator is ExpOperator) ? 1000 : 0;
        for (double radius = 2; radius <= LargestRadius && !_deadline.HasPassed && !Curves.IsUnbounded; radius *= radius < slow
            ? 1.4 : 4)
        {
            var found = Truncated.Search(radius, 200, 1e-3 * last);
            if (Curves.Limit - found.Value < 1e-2 * last)
            {
                var closer = Truncated.Search(radius, 400, 0.1 * Reach * scale);
                found = closer.Value > found.Value ? closer : found;
            }

            double shortfall = Shortfall(found, scale);
            if (shortfall <= Reach * scale)
            {
                if (shortfall <= 1e-6 * last && !Curves.IsUnbounded)
                {
                    return found;
                }

                break;
            }

            last = Math.Min(last, shortfall);
        }

        return Shortfall(state, scale) < -Beyond * Math.Abs(Curves.Limit) ? state : null;
    }

    /// <summary>
    /// How far a point is under the limit. One that comes close may lie on a better curve, which then sets the limit.
    /// </summary>
    private double Shortfall(SearchState found, double scale)
    {
        if (found.Point is null)
        {
            return double.PositiveInfinity;
        }

        double value = Curves.ExactValue(found.Point) ?? found.Value;
        if (value >= Curves.Limit - Reach * scale)
        {
            Curves.From(found.Point);
        }

        return Curves.Limit - value;
    }

    /// <summary>Names the variable that is farthest out where the search gave up, if one is unbounded or huge there.</summary>
    private ModelException? Culprit(SearchState state)
    {
        var part = state.Unresolved ?? Root.Ranges();
        int[] far = [.. Unbounded.Where(j => part[j].Magnitude > 1e8).Union(Unbounded.Intersect(UnderHugeExponentials(part)))];
        if (far.Length == 0 || (state.Unresolved is null && double.IsFinite(state.Bound)))
        {
            return null;
        }

        int index = far.MaxBy(j => (Math.Abs(Math.Clamp(0, part[j].Lower, part[j].Upper)), Math.Abs(state.Point?[j] ?? 0)));
        bool isUpper = double.IsInfinity(Root.Upper[index]) && part[index].Upper >= -part[index].Lower;
        var variable = graph.Model.Variables[index];
        return new ModelException(
            $"nothing can be proved while '{variable.Name}' has no {(isUpper ? "upper" : "lower")} bound",
            $"Give '{variable.Name}' a bound that every solution of interest meets, "
            + $"with '{(isUpper ? "<=" : ">=")}' where it is declared.",
            variable.Location);
    }

    /// <summary>An exponential is out of a search's reach long before its variables are.</summary>
    private IEnumerable<int> UnderHugeExponentials(Interval[] part)
    {
        var columns = graph.Completed([.. part.Take(graph.Variables).Select(range => Math.Clamp(0, range.Lower, range.Upper))]);
        return graph.Atoms.Where(atom => atom.Operator is ExpOperator && Math.Abs(atom.Arguments[0].At(columns)) > 18)
            .SelectMany(atom => graph.VariablesOf(atom.Arguments[0]));
    }
}
