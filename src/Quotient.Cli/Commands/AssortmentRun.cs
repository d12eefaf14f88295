using System.Diagnostics;
using Quotient.Cli.Output;

namespace Quotient.Cli.Commands;

/// <summary>The solves of one run of <c>assort</c>, which share its time limit.</summary>
/// <param name="problem">The problem.</param>
/// <param name="withFrontier">Whether the best profit for each size was asked for.</param>
/// <param name="top">How many assortments to rank, and in how many products they differ; null for none.</param>
/// <param name="withCosts">Whether the rules' costs were asked for.</param>
internal sealed class AssortmentRun(AssortmentProblem problem, bool withFrontier, (int Count, int Differ)? top, bool withCosts)
{
    /// <summary>With the best one.</summary>
    private const int VolunteeredRanks = 4;

    /// <summary>The longest that a report waits for all that was not asked for.</summary>
    private static readonly TimeSpan VolunteeredTime = TimeSpan.FromSeconds(8);

    private readonly Stopwatch _clock = new();

    /// <summary>Finds what was asked for. Each step that another follows gets half of the time that is left.</summary>
    public AssortmentFindings Solve(SolveOptions options, IProgressDisplay? display, CancellationToken cancellation)
    {
        _clock.Restart();
        var first = Part(options, options.TimeLimit, top?.Count > 1 || withCosts ? 2 : 1);
        var result = withFrontier
            ? problem.SolveFrontier(first, display, Log(display), cancellation)
            : problem.Solve(first, display, cancellation);
        if (top is var (count, differ))
        {
            var ranking = Part(options, options.TimeLimit, withCosts ? 2 : 1);
            result = problem.WithAlternatives(result, count, differ, ranking, cancellation);
        }

        return new AssortmentFindings(problem, result)
        {
            RuleCosts = withCosts ? problem.RuleCosts(result, Part(options, options.TimeLimit, 1), cancellation) : null,
        };
    }

    /// <summary>
    /// Adds the rules' costs, alternatives and the frontier for a report. Each takes many solves, so they are volunteered only
    /// after a quick one, and within the user's limit. What the assortment uses of each rule takes none.
    /// </summary>
    public AssortmentFindings Volunteer(
        AssortmentFindings findings, SolveOptions options, IProgressDisplay? display, CancellationToken cancellation)
    {
        var (result, end) = (findings.Result, _clock.Elapsed + VolunteeredTime);
        end = options.TimeLimit < end ? options.TimeLimit.Value : end;
        if (result.Solution.Status != SolveStatus.Optimal || 3 * result.Solution.Elapsed > end - _clock.Elapsed)
        {
            var atOnce = options with { TimeLimit = TimeSpan.Zero };
            return findings with { RuleCosts = findings.RuleCosts ?? problem.RuleCosts(result, atOnce, cancellation) };
        }

        var costs = findings.RuleCosts ?? problem.RuleCosts(result, Part(options, end, 2), cancellation);
        var ranked = top is null
            ? problem.WithAlternatives(result, VolunteeredRanks, 1, Part(options, end, 3), cancellation)
            : result;
        var sized = withFrontier ? result : problem.SolveFrontier(Part(options, end, 1), null, Log(display), cancellation);

        // Within the gap, ranking may find a better assortment than the one already given as the result.
        bool agrees = ranked.Best!.Offered.SequenceEqual(result.Best!.Offered);
        return findings with { RuleCosts = costs, Alternatives = agrees ? ranked.Alternatives : [], Frontier = sized.Frontier };
    }

    private static FrontierLog? Log(IProgressDisplay? display) => display is null ? null : new FrontierLog(display);

    /// <summary>The options with one of so many equal parts of the time from now to the end.</summary>
    private SolveOptions Part(SolveOptions options, TimeSpan? end, int parts) =>
        options with { TimeLimit = end < _clock.Elapsed ? TimeSpan.Zero : (end - _clock.Elapsed) / parts };
}
