using Quotient.Geometry;

namespace Quotient.Tests.Differential;

/// <summary>A model of <see cref="ModelClasses"/>, and the check of its solve against a survey.</summary>
internal sealed class SurveyTrial : Trial
{
    public SurveyTrial(int seed)
        : base(seed, ClassOf(seed).Name, new Problem(seed))
    {
        ClassOf(seed).Draw(Problem);
        Options = DrawOptions(Problem.IsFinite ? 1e-9 : 1e-5, Problem.FitsThePaper) with
        {
            NodeLimit = Problem.IsWellPosed ? 20_000 : 500,
            TimeLimit = Patience,
        };
    }

    public Problem Problem => (Problem)Sampler;

    /// <summary>Another solver's point, if there is one.</summary>
    public double[]? Hint { get; set; }

    protected override double Sign => Problem.Sign;

    protected override string Known => $"known: {Sign * Survey.Value} at [{string.Join(", ", Survey.Best ?? [])}]";

    private Survey Survey => field ??= new Survey(Problem, Hint);

    public static (string Name, Action<Problem> Draw) ClassOf(int seed) => ModelClasses.All[seed % ModelClasses.All.Count];

    public override void Write(TextWriter writer) => ModelFile.Write(Problem.Model, writer);

    protected override Solution Solve() =>
        Problem.Model.Solve(Options with { DebugSolution = Options.Method == SolveMethod.Auto ? Survey.Best : null });

    protected override bool MayRefuse(bool asUndefined) => asUndefined ? Survey.Best is null : !Problem.IsWellPosed;

    protected override string? Judge(Solution solution)
    {
        double? objective = Sign * solution.Objective, bound = Sign * solution.Bound;
        if (solution.HasPoint && Problem.Evaluate([.. solution.Values], RowTolerance) is var (value, error)
            && !(Math.Abs(value - objective!.Value) <= 4 * error + 1e-9 * (1 + Math.Abs(value))))
        {
            return "wrong point";
        }

        if (solution.HasPoint && LeansOnTolerance([.. solution.Values], objective!.Value))
        {
            return "wrong point";
        }

        return bound < Survey.Value - 1e-9 * Math.Abs(Survey.Value) - 1e-12 ? "wrong bound" : solution.Status switch
        {
            SolveStatus.Infeasible when Survey.Best is not null => "wrong status",
            SolveStatus.Unbounded or SolveStatus.NotAttained when Problem.IsWellPosed => "wrong status",
            SolveStatus.Unbounded when IsBounded() => "wrong status",
            SolveStatus.NotAttained when Survey.Value >= bound && Survey.Best!.All(x => Math.Abs(x) < 100) => "wrong status",
            SolveStatus.NumericalTrouble or SolveStatus.NodeLimit when Problem.IsWellPosed => "gave up",
            _ => null,
        };
    }

    private bool IsBounded() => Problem.GrowsSlowly
        ? IsOutOfReach(Survey.Value + 0.5) && !Survey.RisesAtAnEdge() : IsOutOfReach(1000 + Math.Max(0, Survey.Value));

    /// <summary>Whether the solver, asked for a point of that value, proves that there is none or gives a wrong one.</summary>
    private bool IsOutOfReach(double value)
    {
        var copy = new SurveyTrial(Seed).Problem;
        copy.Demand(value);
        try
        {
            var solution = copy.Model.Solve(new SolveOptions { NodeLimit = 100 });
            return solution.HasPoint
                ? double.IsNaN(copy.Evaluate([.. solution.Values], RowTolerance).Value)
                : solution.Status == SolveStatus.Infeasible;
        }
        catch (ModelException)
        {
            return false;
        }
    }

    /// <summary>
    /// Whether a point near the origin beats the survey only since the tolerance is large beside its values. It does not if the
    /// origin itself, which the survey may have missed, meets every row and is as good.
    /// </summary>
    private bool LeansOnTolerance(double[] point, double objective) =>
        objective > Survey.Value + 0.01 && point.Append(0).Max(Math.Abs) is > 0 and < 1e-6 and var size
        && double.IsNaN(Problem.Evaluate(point, 0.01 * size).Value)
        && !(Sign * Problem.Evaluate(new double[point.Length], 0).Value >= objective - 0.01);
}
