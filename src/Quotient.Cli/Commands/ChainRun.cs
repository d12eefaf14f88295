using System.CommandLine;
using System.Diagnostics;
using Quotient.Cli.Output;
using Quotient.Cli.Reports;

namespace Quotient.Cli.Commands;

/// <summary>One run of <c>assort --stores</c>: its solves, which share the time limit, and its outputs.</summary>
internal sealed class ChainRun(ChainProblem problem, bool withCosts, SolverOptions solver, ParseResult result, Terminal terminal)
{
    /// <summary>The longest that a report waits for the rules' costs, if they were not asked for.</summary>
    private static readonly TimeSpan VolunteeredTime = TimeSpan.FromSeconds(8);

    private readonly Stopwatch _clock = Stopwatch.StartNew();

    public void Run(string name, Categories? categories, string? csv, ReportFile? report)
    {
        foreach (string note in problem.Notes)
        {
            terminal.Log(TextTable.Printable(note));
        }

        var findings = solver.Solve(Solve, result, terminal, report?.History) with { Categories = categories };
        if (result.GetValue(solver.Json))
        {
            ChainJson.Write(findings, terminal.Output);
        }
        else
        {
            ChainSummary.Write(findings, terminal.Out);
        }

        // A file that cannot be written must not cost the result.
        terminal.Out.Flush();
        var solution = findings.Result.Solution;
        if (csv is not null && solution.HasPoint)
        {
            // Ctrl-C must not end the process while there is a temporary file.
            using var interrupt = new Interrupt(terminal.Cancellation);
            ChainCsv.Write(findings.Result, csv);
        }
        else if (csv is not null)
        {
            terminal.Log($"quotient: no plan was found, so {csv} was not written");
        }

        report?.Write(terminal, () => ChainPage.Of(
            name, solver.Solve((options, _, cancellation) => Volunteer(findings, options, cancellation), result, terminal, null),
            new Proof(solution, report.History, solver.Read(result))));
    }

    private ChainFindings Solve(SolveOptions options, IProgressDisplay? display, CancellationToken cancellation)
    {
        var plan = problem.Solve(options with { TimeLimit = options.TimeLimit / (withCosts ? 2 : 1) }, display, cancellation);
        return new ChainFindings(problem, plan)
        {
            RuleCosts = withCosts ? problem.RuleCosts(plan, options with { TimeLimit = Left(options) }, cancellation) : null,
        };
    }

    /// <summary>The costs take a solve for each rule, so a report volunteers them only after a quick one.</summary>
    private ChainFindings Volunteer(ChainFindings findings, SolveOptions options, CancellationToken cancellation)
    {
        var (solution, market) = (findings.Result.Solution, problem.Market);
        var time = Left(options) is { } left && left < VolunteeredTime ? left : VolunteeredTime;
        time = solution.Status == SolveStatus.Optimal && 3 * solution.Elapsed < time ? time : TimeSpan.Zero;
        return findings with
        {
            RuleCosts = findings.RuleCosts ?? problem.RuleCosts(findings.Result, options with { TimeLimit = time }, cancellation),
            Categories = findings.Categories ?? Categories.Guess(new AssortmentProblem(market.ByStore()[0], problem.Rules)),
        };
    }

    private TimeSpan? Left(SolveOptions options) =>
        options.TimeLimit - _clock.Elapsed is var left && left < TimeSpan.Zero ? TimeSpan.Zero : left;
}
