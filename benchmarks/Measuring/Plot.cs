using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Quotient.Benchmarks.Measuring;

/// <summary>A plot of lines and marks for the docs, written as SVG.</summary>
internal sealed class Plot
{
    /// <summary>Okabe and Ito's colours, which stay distinct to colour-blind readers.</summary>
    private static readonly string[] Colours = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"];

    private readonly PlotModel _model = new()
    {
        Background = OxyColors.White,
        DefaultFont = "Arial",
        DefaultFontSize = 14,
        DefaultColors = [.. Colours.Select(OxyColor.Parse)],
        Padding = new OxyThickness(16),
        Legends = { new WideLegend { LegendLineSpacing = 4, LegendBackground = OxyColors.White } },
    };

    /// <summary>A time scale is logarithmic.</summary>
    public Plot(
        (string Title, double Least, double Most) x, (string Title, double Least, double Most) y, bool isTimeScale = false)
    {
        _model.Legends[0].LegendPosition = isTimeScale ? LegendPosition.TopLeft : LegendPosition.BottomRight;
        foreach (var ((title, least, most), position) in new[] { (x, AxisPosition.Bottom), (y, AxisPosition.Left) })
        {
            Axis axis = isTimeScale && position == AxisPosition.Bottom ? new LogarithmicAxis() : new LinearAxis();
            (axis.Title, axis.Minimum, axis.Maximum, axis.Position) = (title, least, most, position);
            (axis.AxisTitleDistance, axis.MajorGridlineStyle) = (12, LineStyle.Solid);
            _model.Axes.Add(axis);
        }
    }

    /// <summary>Writes, for each solver, how many instances it has proved within each time.</summary>
    public static void ProvedAgainstTime(
        string path, (double Least, double Most) span, int instances,
            IEnumerable<(string Name, IEnumerable<double> Times)> solvers)
    {
        var plot = new Plot(("Seconds", span.Least, span.Most), ("Instances proved", 0, instances + 1), isTimeScale: true);
        foreach (var (name, times) in solvers)
        {
            (double, double)[] steps = [.. times.Order().Select((time, done) => (Math.Max(time, span.Least), done + 1.0))];
            plot.AddSteps(name, [(span.Least, 0), .. steps, (span.Most, steps.Length)]);
        }

        plot.Write(path);
    }

    /// <summary>A line that keeps each point's height up to the next point.</summary>
    public void AddSteps(string title, IEnumerable<(double X, double Y)> points)
    {
        var series = new StairStepSeries { Title = title };
        series.Points.AddRange(points.Select(point => new DataPoint(point.X, point.Y)));
        _model.Series.Add(series);
    }

    public void AddMarks(string title, IEnumerable<(double X, double Y)> points)
    {
        var series = new ScatterSeries { Title = title, MarkerType = MarkerType.Diamond, MarkerFill = OxyColors.Black };
        series.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
        _model.Series.Add(series);
    }

    public void Write(string path) => OutputFile.Write(path, stream =>
    {
        using var writer = new StreamWriter(stream, leaveOpen: true);
        writer.Write(SvgExporter.ExportToString(_model, 720, 440, isDocument: false).ReplaceLineEndings("\n"));
    });

    /// <summary>Viewers set text wider than OxyPlot measures it, and the legend's edge would cut it off.</summary>
    private sealed class WideLegend : Legend
    {
        public override OxySize GetLegendSize(IRenderContext rc, OxySize availableLegendArea)
        {
            var size = base.GetLegendSize(rc, availableLegendArea);
            return new OxySize(1.5 * size.Width, size.Height);
        }
    }
}
