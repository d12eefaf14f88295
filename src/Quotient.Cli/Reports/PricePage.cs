using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;
using Quotient.Cli.Output;

namespace Quotient.Cli.Reports;

/// <summary>The report of <c>price</c>: the decision, what each price is worth, who buys, and last the proof.</summary>
internal sealed class PricePage(Page page, PriceResult result, PricePlan best)
{
    private const int MostCharts = 24, CurvePoints = 120, MostRungs = 40;

    private readonly PriceTables _tables = new(best, result.Current, Figures.Grouped);

    public static Page Of(string file, PriceProblem problem, PriceResult result, Proof proof)
    {
        var figures = Figures.Grouped;
        string products = figures.Count(problem.Products.Count, "product");
        var page = new Page($"Prices for {file}", $"{products}, {figures.Count(problem.Segments.Count, "segment")} of customers");
        proof.AddWarning(page);
        var money = figures.Amounts(result.Solution.Bound ?? 0);
        if (result.Best is { } best)
        {
            var parts = new PricePage(page, result, best);
            parts.AddDecision();
            parts.AddCurves();
            parts.AddSegments();
            money = parts._tables.Money;
        }

        proof.AddSearch(page, money);
        return page;
    }

    private static string Capital(string text) => text == "" ? "" : char.ToUpperInvariant(text[0]) + text[1..];

    private void AddDecision()
    {
        var (money, today) = (_tables.Money, result.Current);
        string? part = result.RelativeGain is { } share ? Figures.Signed(value => Figures.Share(value))(share) : null;
        page.Lead(today is null
            ? $"Charge the prices below, for an expected profit of {money(best.Profit)}."
            : $"{Capital(_tables.Changes())}. " + (money(best.Profit) == money(today.Profit)
                ? $"The expected profit stays at {money(best.Profit)}."
                : $"The expected profit {(result.Gain > 0 ? "rises" : "falls")} from {money(today.Profit)} to "
                    + $"{money(best.Profit)}{(part is null ? "" : $" ({part})")}."));
        page.Cards(
            ("Gain over today", result.Gain is { } gain ? Figures.Signed(money)(gain) : null),
            ("Profit", money(best.Profit)),
            (Label("Revenue", today?.Revenue, money), money(best.Revenue)),
            (Label("Purchases", today?.Purchases, _tables.Units), _tables.Units(best.Purchases)));
        if (today?.Products.Count(sales => !sales.Product.Allows(sales.Price)) is > 0 and int count)
        {
            page.Paragraph($"Today's price is not an allowed one for {Figures.Grouped.Count(count, "product")}.");
        }

        page.Heading("The prices");
        page.Paragraph("A margin is the price less the cost, and a product's profit is its margin times its purchases.");
        AddTable(_tables.Products(), "products");

        static string Label(string name, double? before, Func<double, string> format) =>
            before is { } value ? $"{name} (today {format(value)})" : name;
    }

    private void AddCurves()
    {
        int[] open =
            [.. _tables.Order.Where(j => best.Products[j].Product is var product && product.MinPrice < product.MaxPrice)];
        if (open.Length == 0)
        {
            return;
        }

        page.Heading("Profit against each price");
        page.Paragraph("Each curve is the profit of all products together as one price moves and the others stay as recommended. "
            + "Where it is flat, a rounder price costs little. All charts have the same scale of profit."
            + (open.Length > MostCharts ? $" These are the first {MostCharts} products of the table." : ""));
        var curves = open.Take(MostCharts).Select(j => (Product: j, Profit: best.ProfitAgainst(j)))
            .Select(curve => (curve.Product, curve.Profit, Points: Sample(curve.Product, curve.Profit))).ToArray();

        // A far price may lose everything, and would squeeze the part that matters into a line.
        double[] profits = [.. curves.SelectMany(curve => curve.Points).Select(point => point.Y)];
        double lowest =
            curves.Min(curve => result.Current is { } today ? curve.Profit(today.Products[curve.Product].Price) : best.Profit);
        double most = profits.Max();
        double least = Math.Min(lowest, Math.Max(profits.Min(), best.Profit - 0.25 * Math.Abs(best.Profit)));
        double room = 0.08 * Math.Max(most - least, 1e-4 * Math.Abs(most) + 1e-12);
        page.Charts([.. curves.Select(curve => Draw(curve.Product, curve.Profit, curve.Points, least - room, most + room))]);
    }

    /// <summary>
    /// Over the range and out to today's price. The points lie closer near the chosen price, where a peak may be sharp.
    /// </summary>
    private DataPoint[] Sample(int product, Func<double, double> profit)
    {
        var sales = best.Products[product];
        double today = (result.Current ?? best).Products[product].Price;
        double[] ends = [Math.Min(sales.Product.MinPrice, today), Math.Max(sales.Product.MaxPrice, today)];
        var prices = from end in ends
                     from k in Enumerable.Range(0, CurvePoints / 2 + 1)
                     select sales.Price + (end - sales.Price) * Math.Pow(2.0 * k / CurvePoints, 1.5);
        return [.. prices.Append(today).Distinct().Order().Select(price => new DataPoint(price, profit(price)))];
    }

    private Chart Draw(int product, Func<double, double> profit, DataPoint[] points, double least, double most)
    {
        var sales = best.Products[product];
        var chart = new Chart($"{sales.Product.Name}: {_tables.Price(sales.Price)}", Chart.Half, 230);
        chart.AddAxis(new LinearAxis { MinimumPadding = 0.03, MaximumPadding = 0.03 }, AxisPosition.Bottom, "price");
        chart.AddAxis(new LinearAxis { Minimum = least, Maximum = most }, AxisPosition.Left, "profit");
        var line = new LineSeries { Color = Chart.Blue };
        line.Points.AddRange(points);
        chart.Plot.Series.Add(line);
        Mark("allowed", MarkerType.Circle, Chart.Grey, 2.5, sales.Product.Ladder.Count <= MostRungs ? sales.Product.Ladder : []);
        Mark("recommended", MarkerType.Circle, Chart.Blue, 5, [sales.Price]);
        Mark("today", MarkerType.Diamond, Chart.Orange, 4.5, result.Current is { } today ? [today.Products[product].Price] : []);
        chart.AddLegend();
        return chart;

        void Mark(string title, MarkerType shape, OxyColor colour, double size, IReadOnlyList<double> prices)
        {
            var markers = Chart.Markers(prices.Count > 0 ? title : null, shape, colour, size);
            markers.Points.AddRange(prices.Select(price => new DataPoint(price, profit(price))));
            chart.Plot.Series.Add(markers);
        }
    }

    private void AddSegments()
    {
        page.Heading("Who buys");
        page.Paragraph("The part of each segment that buys something at the recommended prices, and the profit that it brings.");
        AddTable(_tables.Segments(), "segments");
    }

    private void AddTable(string[][] table, string plural)
    {
        int width = table[0].Length - (table.All(row => row[^1] == "") ? 1 : 0);
        Column[] columns = [.. table[0][..width].Select((heading, k) =>
            new Column(heading == "" ? "Limit" : Capital(heading), IsNumber: k > 0 && heading != ""))];
        page.LongTable(columns, [.. table[1..^1].Select(row => row[..width])], plural, ["Total", .. table[^1][1..width]]);
    }
}
