namespace Quotient.Solving.Asymptotics;

/// <summary>Keeps the feasible curve along which the objective rises to the highest limit.</summary>
internal sealed class CurveSearch(ExpressionGraph graph, int[] unbounded, Deadline deadline)
{
    /// <summary>About this many coefficients are evaluated for one list of guesses.</summary>
    private const long Work = 300_000;

    /// <summary>And at most about this many atoms, whose series cost far more.</summary>
    private const long AtomWork = 20_000;

    private readonly CurveCandidates _candidates = new(graph, unbounded, deadline);
    private readonly CurveProof _proof = new(graph);
    private readonly PointChecker _checker = graph.NewChecker();
    private readonly long _checks = Math.Min(
        Math.Clamp(Work / (1 + graph.Columns + graph.Rows.Sum(row => (long)row.Form.Length)), 40, 2000),
        8 + AtomWork / (1 + graph.Atoms.Count));

    public Curve? Best { get; private set; }

    /// <summary>The limit along the best curve; negative infinity while there is none.</summary>
    public double Limit { get; private set; } = double.NegativeInfinity;

    public bool IsUnbounded => double.IsPositiveInfinity(Limit);

    public void From(double[] point)
    {
        double[] simple = _candidates.Snap(point, 1e-4);
        Try(_candidates.From(simple));
        if (!simple.SequenceEqual(point))
        {
            Try(_candidates.From(point));
        }
    }

    public void Through(double[] near, double[] far, double factor) => Try(_candidates.Through(near, far, factor));

    /// <summary>
    /// The best value at a point, or at its simple neighbour, once the rows hold exactly and not only within their tolerance.
    /// Null if they cannot be made to, or if rounding leaves the value there unknown.
    /// </summary>
    public double? ExactValue(double[] point) => new[] { point, _candidates.Snap(point, 1e-4) }
        .SelectMany(start => _proof.Complete(_candidates.Constant(start)).Take(4))
        .Where(curve => point.Index().All(x => Math.Abs(curve[x.Index].Limit - x.Item) <= 1e-2 * Math.Max(1, Math.Abs(x.Item))))
        .Max(curve => double.IsNaN(curve.Objective.Limit) ? null : (double?)curve.Objective.Limit);

    /// <summary>The points of a curve that the user's model accepts, with their values, as s falls.</summary>
    public IEnumerable<(double[] Point, double Value)> Points(Curve curve) =>
        from k in Enumerable.Range(0, 64)
        let point = curve.At(Math.ScaleB(1, -k))
        let value = graph.Sign * _checker.Objective(point)
        where !double.IsNaN(value)
        select (point, value);

    private void Try(IEnumerable<Guess> guesses)
    {
        long end = _proof.Checks + _checks;
        using var next = guesses.GetEnumerator();
        while (!IsUnbounded && _proof.Checks < end && !deadline.HasPassed && next.MoveNext())
        {
            foreach (var curve in _proof.Complete(next.Current.Curve, next.Current.Driver))
            {
                double limit = curve.Objective.Limit;

                // A curve that neither leaves for infinity nor meets a pole ends at a feasible point, which attains its limit.
                if (limit > Limit && (double.IsInfinity(limit) || curve.Objective.Moving.Sign < 0)
                    && (curve.Escaping.Any() || curve.Vanishing.Any()) && Points(curve).Any()
                    && Recession.Holds(graph, curve))
                {
                    (Best, Limit) = (curve, limit);
                }
            }
        }
    }
}
