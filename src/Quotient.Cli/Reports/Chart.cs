using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;
using Quotient.Cli.Output;

namespace Quotient.Cli.Reports;

/// <summary>A plot in the report's style, and its SVG.</summary>
internal sealed class Chart(string caption, int width, int height)
{
    public const int Wide = 914, Half = 438;

    public static readonly OxyColor Blue = OxyColor.FromRgb(0x1f, 0x6f, 0xb2);
    public static readonly OxyColor Orange = OxyColor.FromRgb(0xd9, 0x73, 0x0d);
    public static readonly OxyColor Grey = OxyColor.FromRgb(0x5b, 0x68, 0x76);
    private static readonly OxyColor Rule = OxyColor.FromRgb(0xe6, 0xea, 0xef);

    public string Caption => caption;

    public int Width => width;

    /// <summary>Whether a wide chart is drawn a second time for a narrow window, where it would otherwise scroll.</summary>
    public bool HasNarrowForm { get; init; }

    public PlotModel Plot { get; } = new()
    {
        DefaultFont = "Helvetica",
        TextColor = Grey,
        PlotAreaBorderColor = Grey,
        PlotAreaBorderThickness = new OxyThickness(0, 0, 0, 1),
        Padding = new OxyThickness(6, 10, 18, 6),
    };

    /// <summary>Points without a line between them.</summary>
    public static LineSeries Markers(string? title, MarkerType shape, OxyColor colour, double size) => new()
    {
        Title = title,
        Color = colour,
        LineStyle = LineStyle.None,
        MarkerType = shape,
        MarkerFill = colour,
        MarkerSize = size,
    };

    /// <summary>Writes to the right of a point.</summary>
    public void AddText(string text, DataPoint place) => Plot.Annotations.Add(new TextAnnotation
    {
        Text = text,
        TextPosition = place,
        Offset = new ScreenVector(6, 1),
        TextHorizontalAlignment = HorizontalAlignment.Left,
        TextVerticalAlignment = VerticalAlignment.Middle,
        StrokeThickness = 0,
    });

    /// <summary>An axis of numbers from zero, or from below it, with room past the largest.</summary>
    public LinearAxis AddAxisFromZero(AxisPosition position, string? title, IReadOnlyCollection<double> values, double room)
    {
        double least = Math.Min(0, values.Min()), most = Math.Max(0, values.Max());
        double margin = most > least ? room * (most - least) : 1;
        return AddAxis(new LinearAxis { Minimum = least < 0 ? least - margin : 0, Maximum = most + margin }, position, title);
    }

    public T AddAxis<T>(T axis, AxisPosition position, string? title)
        where T : Axis
    {
        (axis.Position, axis.Title, axis.AxisTitleDistance) = (position, title, 8);
        (axis.TickStyle, axis.MajorGridlineStyle, axis.MajorGridlineColor) = (TickStyle.None, LineStyle.Solid, Rule);
        axis.IntervalLength = position == AxisPosition.Bottom ? 70 : 40;

        // Ticks are sums of steps, so the one at zero may be a rounding error away from it.
        axis.LabelFormatter ??= value => Figures.Grouped.Number(Math.Abs(value) < 1e-6 * axis.ActualMajorStep ? 0 : value);
        Plot.Axes.Add(axis);
        return axis;
    }

    public void AddLegend() => Plot.Legends.Add(new Legend
    {
        LegendPlacement = LegendPlacement.Outside,
        LegendPosition = LegendPosition.TopRight,
        LegendOrientation = LegendOrientation.Horizontal,
        LegendMargin = 2,
        LegendPadding = 2,
    });

    /// <summary>
    /// The chart as an element that scales with the page. The exporter escapes text, so each pattern that begins with
    /// <c>&lt;</c> matches only its markup. It numbers every chart's clip paths from 1, and a page needs them distinct.
    /// </summary>
    public string ToSvg(string id, string escapedLabel, bool isNarrow = false)
    {
        int drawn = isNarrow ? Half : width;
        string form = isNarrow ? " class=\"narrow\"" : HasNarrowForm && width == Wide ? " class=\"broad\"" : "";
        string svg = SvgExporter.ExportToString(Plot, drawn, height, isDocument: false, new Ruler());
        string content = svg[(svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal)) + 1)..]
            .Replace("<clipPath id=\"", $"<clipPath id=\"{id}-", StringComparison.Ordinal)
            .Replace("<g clip-path=\"url(#", $"<g clip-path=\"url(#{id}-", StringComparison.Ordinal);
        return $"""<svg{form} viewBox="0 0 {drawn} {height}" role="img" aria-label="{escapedLabel}">{content}""";
    }

    /// <summary>Allows text a generous width, since the reader's fonts are unknown and a legend cuts off what overruns.</summary>
    private sealed class Ruler() : PdfRenderContext(1, 1, OxyColors.White), IRenderContext
    {
        OxySize IRenderContext.MeasureText(string text, string? fontFamily, double fontSize, double fontWeight) =>
            new(fontSize * ((0.6 * TextTable.Width(text)) + (0.35 * text.Count(char.IsUpper))), 1.15 * fontSize);
    }
}
