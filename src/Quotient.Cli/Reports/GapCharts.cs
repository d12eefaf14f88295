using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;
using Quotient.Cli.Output;

namespace Quotient.Cli.Reports;

/// <summary>How a solve closed its gap: the best value and the bound over time, and their gap on a logarithmic scale.</summary>
internal static class GapCharts
{
    private const int Height = 280;

    /// <summary>A smaller gap is rounding error. A logarithmic scale ends here, or a decade below the target.</summary>
    public const double LeastGap = 1e-9;

    /// <summary>No chart if there never was a value or a bound, and none of the gap if it never had a size.</summary>
    public static Chart[] Of(IReadOnlyList<SolveProgress> steps, double target) =>
        steps.All(step => step is { Objective: null, Bound: null }) ? []
        : steps.SkipLast(1).Any(step => step.Gap > LeastGap) ? [Values(steps, Chart.Half), Gaps(steps, target)]
        : [Values(steps, Chart.Wide)];

    private static Chart Values(IReadOnlyList<SolveProgress> steps, int width)
    {
        var chart = OverTime("Best value and bound", width, steps);
        double[] values = [.. steps.SelectMany(step => new[] { step.Objective, step.Bound }).OfType<double>()];
        double least = values.Min(), most = values.Max(), size = Math.Max(Math.Abs(least), Math.Abs(most));
        double margin = most - least > 1e-7 * size ? 0.08 * (most - least) : size > 0 ? 0.05 * size : 1;
        chart.AddAxis(new LinearAxis { Minimum = least - margin, Maximum = most + margin }, AxisPosition.Left, null);

        // The bound's marker is the larger, so that both show where they meet.
        AddSteps(chart, "bound", Chart.Orange, 6, steps, step => step.Bound);
        AddSteps(chart, "best value", Chart.Blue, 3.5, steps, step => step.Objective);
        return chart;
    }

    private static Chart Gaps(IReadOnlyList<SolveProgress> steps, double target)
    {
        var chart = OverTime("Gap", Chart.Half, steps);
        double[] gaps = [.. steps.Select(step => step.Gap).OfType<double>()];
        double floor = Math.Pow(10, Math.Floor(Math.Log10(Math.Max(LeastGap, Math.Min(target / 10, gaps.Max() / 10)))));
        double ceiling = Math.Pow(10, Math.Ceiling(Math.Log10(1.2 * Math.Max(gaps.Max(), target))));
        var axis = new LogarithmicAxis
        {
            Minimum = floor / 1.5,
            Maximum = ceiling,
            LabelFormatter = gap => (gap < 1.01 * floor ? "≤ " : "") + Wording.Percent(gap),
        };
        chart.AddAxis(axis, AxisPosition.Left, null).IntervalLength = 30;
        if (target >= floor)
        {
            var line = new LineSeries { Title = "target", Color = Chart.Grey, LineStyle = LineStyle.Dash, StrokeThickness = 1 };
            line.Points.AddRange([new(0, target), new(2 * steps[^1].Elapsed.TotalSeconds, target)]);
            chart.Plot.Series.Add(line);
        }

        AddSteps(chart, "gap", Chart.Blue, 3.5, steps, step => step.Gap is { } gap ? Math.Max(gap, floor) : null);
        return chart;
    }

    private static Chart OverTime(string caption, int width, IReadOnlyList<SolveProgress> steps)
    {
        var chart = new Chart(caption, width, Height) { HasNarrowForm = true };
        chart.AddAxisFromZero(AxisPosition.Bottom, "seconds", [steps[^1].Elapsed.TotalSeconds], 0.04);
        chart.AddLegend();
        return chart;
    }

    /// <summary>A value holds until the next, and the last has a marker, which is all that shows of a single one.</summary>
    private static void AddSteps(
        Chart chart, string title, OxyColor colour, double marker, IEnumerable<SolveProgress> steps,
        Func<SolveProgress, double?> of)
    {
        var line = new LineSeries { Title = title, Color = colour };
        foreach (var step in steps)
        {
            if (of(step) is { } value)
            {
                double time = step.Elapsed.TotalSeconds;
                line.Points.AddRange(line.Points is [.., var last] ? [new(time, last.Y), new(time, value)] : [new(time, value)]);
            }
        }

        if (line.Points is [.., var end])
        {
            chart.Plot.Series.Add(line);
            var dot = Chart.Markers(null, MarkerType.Circle, colour, marker);
            dot.Points.Add(end);
            chart.Plot.Series.Add(dot);
        }
    }
}
