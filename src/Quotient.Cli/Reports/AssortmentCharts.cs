using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;
using Quotient.Cli.Output;

namespace Quotient.Cli.Reports;

/// <summary>Margin by product, and the best profit by the size of the assortment.</summary>
internal static class AssortmentCharts
{
    private const int MostBars = 25, BarHeight = 24, WidestLabel = 40, MostMarkers = 60;

    public static Chart Margins(Assortment best, Func<double, string> money)
    {
        ProductSales[] shown = [.. best.Products.OrderByDescending(sales => sales.Revenue).Take(MostBars)];
        string caption = shown.Length == best.Products.Count
            ? "Margin by product"
            : $"Margin by product: the top {shown.Length} of {best.Products.Count}, "
                + $"which earn {money(shown.Sum(sales => sales.Revenue))} of {money(best.Revenue)}";
        var chart = new Chart(caption, Chart.Wide, 50 + (BarHeight * shown.Length))
        {
            HasNarrowForm = shown.All(sales => TextTable.Width(sales.Product.Name) <= 2 * WidestLabel / 3),
        };
        chart.AddAxisFromZero(AxisPosition.Bottom, null, [.. shown.Select(sales => sales.Revenue)], 0.3);
        var names = new CategoryAxis { StartPosition = 1, EndPosition = 0, GapWidth = 0.4 };
        names.Labels.AddRange(shown.Select(sales => Label(sales.Product.Name)));
        (names.Position, names.TickStyle, names.AxisTickToLabelDistance) = (AxisPosition.Left, TickStyle.None, 8);
        chart.Plot.Axes.Add(names);
        var bars = new BarSeries { FillColor = Chart.Blue };
        bars.Items.AddRange(shown.Select(sales => new BarItem(sales.Revenue)));
        chart.Plot.Series.Add(bars);
        foreach (var (place, sales) in shown.Index())
        {
            chart.AddText(money(sales.Revenue), new DataPoint(Math.Max(0, sales.Revenue), place));
        }

        return chart;
    }

    /// <summary>Needs a size with an assortment. The line breaks at sizes without one.</summary>
    public static Chart Frontier(IReadOnlyList<FrontierPoint> frontier, AssortmentResult result)
    {
        FrontierPoint[] found = [.. frontier.Where(point => point.Best is not null)];
        var sizes = frontier.Take(found[^1].Size + 1).ToArray();
        var chart = new Chart("The best profit for each number of products", Chart.Wide, 320) { HasNarrowForm = true };
        int today = result.Current?.Products.Count ?? 0;
        var axis = chart.AddAxisFromZero(AxisPosition.Bottom, "products", [found[^1].Size, today], 0.03);
        (axis.MinimumMajorStep, axis.Minimum) = (1, -0.01 * axis.Maximum);
        chart.AddLegend();

        var line = new LineSeries { Title = "best profit", Color = Chart.Blue, MarkerFill = Chart.Blue };
        line.MarkerType = found.Length <= MostMarkers ? MarkerType.Circle : MarkerType.None;
        line.Points.AddRange(sizes.Select(point => At(point.Size, point.Status == SolveStatus.Optimal ? point.Best : null)));
        double size = found.Length <= MostMarkers ? 3 : 1.2;
        var unproved = Chart.Markers("best found, not proved", MarkerType.Circle, Chart.Grey, size);
        unproved.Points.AddRange(found.Where(point => point.Status != SolveStatus.Optimal).Select(point => At(point.Best)));
        var baseline = Chart.Markers(result.Current is null ? "highest margins" : "today", MarkerType.Square, Chart.Grey, 4);
        baseline.Points.Add(At(result.Current ?? result.HighestPriced));
        var chosen = Chart.Markers("chosen", MarkerType.Diamond, Chart.Orange, 6);
        chosen.Points.Add(At(result.Best));

        LineSeries[] drawn = [.. new[] { line, unproved, baseline, chosen }.Where(series => series.Points.Any(IsDefined))];
        Array.ForEach(drawn, chart.Plot.Series.Add);
        double[] profits = [.. drawn.SelectMany(series => series.Points).Where(IsDefined).Select(point => point.Y)];
        var profit = chart.AddAxisFromZero(AxisPosition.Left, "profit", profits, 0.08);
        profit.Minimum -= 0.02 * (profit.Maximum - profit.Minimum);
        return chart;
    }

    private static bool IsDefined(DataPoint point) => point.IsDefined();

    private static DataPoint At(Assortment? assortment) => At(assortment?.Offered.Count() ?? 0, assortment);

    private static DataPoint At(int size, Assortment? assortment) =>
        assortment is null ? DataPoint.Undefined : new DataPoint(size, assortment.Profit);

    /// <summary>A long name loses its middle, since related products often differ only at the end, as in their size.</summary>
    private static string Label(string name)
    {
        string text = Page.Printable(name);
        if (TextTable.Width(text) <= WidestLabel)
        {
            return text;
        }

        var info = new StringInfo(text);
        string[] letters = [.. Enumerable.Range(0, info.LengthInTextElements).Select(k => info.SubstringByTextElements(k, 1))];
        return string.Concat(Fit(letters, 26)) + "…" + string.Concat(Fit(letters.Reverse(), WidestLabel - 27).Reverse());

        static string[] Fit(IEnumerable<string> letters, int room) =>
            [.. letters.TakeWhile(letter => (room -= TextTable.Width(letter)) >= 0)];
    }
}
