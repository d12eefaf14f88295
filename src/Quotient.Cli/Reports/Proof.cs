using Quotient.Cli.Output;

namespace Quotient.Cli.Reports;

/// <summary>The parts of every report that tell how the solve ended, and how it got there.</summary>
internal sealed class Proof(Solution solution, History history, SolveOptions options)
{
    /// <summary>The gap as a page shows it, without what is mere rounding error.</summary>
    public string? Gap => solution.Gap is null ? null : solution.Gap > GapCharts.LeastGap ? Wording.Gap(solution) : "0%";

    /// <summary>For the top of a plan's page, which speaks of the solve there only if the plan is not proved best.</summary>
    public void AddWarning(Page page)
    {
        if (solution.Status == SolveStatus.Optimal)
        {
            return;
        }

        string cause = solution.Status switch
        {
            SolveStatus.TimeLimit => "The search reached its time limit.",
            SolveStatus.NodeLimit => "The search reached its node limit.",
            SolveStatus.Interrupted => "The search was interrupted.",
            SolveStatus.Infeasible => "The rules cannot all be met.",
            SolveStatus.NumericalTrouble => "Rounding errors stopped the search.",
            _ => "No plan is the best.",
        };
        string room = !solution.HasPoint ? ""
            : solution is { Gap: not null, IsGapAbsolute: false } ? $" Another plan may be better, by at most {Gap}."
            : " Another plan may be better.";
        string name = solution.HasPoint ? "Not proved best" : "No plan";
        page.Status(name, $"{cause}{room} {solution.Note}".TrimEnd(), isProved: false);
    }

    /// <summary>The last section of a plan's page: status, bound, gap and the charts of the search.</summary>
    public void AddSearch(Page page, Func<double, string> objective)
    {
        page.Heading("How sure is this?");
        AddStatus(page);
        page.Cards(
            ("Best found", solution.Objective is { } value ? objective(value) : null),
            ("Bound", solution.Bound is { } bound ? objective(bound) : null),
            ("Gap", Gap));
        AddCharts(page);
    }

    public void AddStatus(Page page)
    {
        string found = solution.HasPoint ? "This is the best solution found, not proved optimal." : "No solution was found.";
        var (name, meaning) = solution.Status switch
        {
            SolveStatus.Optimal => ("Optimal", solution.Gap > GapCharts.LeastGap
                ? $"It is proved that no solution is better by more than {Gap}."
                : "It is proved that no solution is better, within the solver's tolerances."),
            SolveStatus.Infeasible => ("Infeasible", "No solution satisfies every constraint."),
            SolveStatus.Unbounded => ("Unbounded", "The objective improves without end."),
            SolveStatus.NotAttained => ("Not attained", "The bound is approached but never reached."),
            SolveStatus.TimeLimit => ("Time limit", found),
            SolveStatus.NodeLimit => ("Node limit", found),
            SolveStatus.Interrupted => ("Interrupted", found),
            _ => ("Numerical trouble", "Rounding errors keep the gap open. " + found),
        };
        page.Status(name, $"{meaning} {solution.Note}".TrimEnd(), solution.Status == SolveStatus.Optimal);
    }

    public void AddProgress(Page page)
    {
        page.Heading("Closing the gap");
        AddCharts(page);
    }

    private void AddCharts(Page page)
    {
        var steps = history.EndingWith(solution);
        var charts = GapCharts.Of(steps, options.Gap);
        page.Paragraph(Story(steps) + (charts.Length == 0
            ? " It had no value or bound to plot."
            : " No solution can beat the bound; the gap is its distance from the best value, as a share of that value."));
        if (charts.Length > 0)
        {
            page.Charts(charts);
        }
    }

    private string Story(IReadOnlyList<SolveProgress> steps)
    {
        string time = Wording.Seconds(solution.Elapsed);
        string work = solution.Nodes > 1
            ? $"The search took {time} s and {Figures.Grouped.Count(solution.Nodes)} nodes."
            : $"The solve ended at the root after {time} s, without branching.";
        return steps.FirstOrDefault(step => step.Source is not null && step.Objective == solution.Objective) is { } best
            ? $"{work} The best solution was found after {Wording.Seconds(best.Elapsed)} s."
            : work;
    }
}
