using System.Text;

namespace Quotient.Cli.Output;

/// <summary>The prices as CSV for a spreadsheet, in the order of the user's table.</summary>
internal static class PriceCsv
{
    public static void Write(PricePlan best, PricePlan? today, string path) => OutputFile.Write(path, stream =>
    {
        using var csv = new StreamWriter(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: true)) { NewLine = "\r\n" };
        csv.WriteLine("product,price,cost,margin,purchases,revenue,profit"
            + (today is null ? "" : ",current_price,change,current_purchases,current_profit"));
        foreach (var (j, sales) in best.Products.Index())
        {
            double[] figures = [sales.Price, sales.Product.Cost, sales.Margin, sales.Purchases, sales.Revenue, sales.Profit];
            double[] before =
                today?.Products[j] is { } old ? [old.Price, sales.Price - old.Price, old.Purchases, old.Profit] : [];
            var cells = figures.Concat(before).Select(figure => Wording.Format(figure, "R"));
            csv.WriteLine(string.Join(',', [CsvFile.Text(sales.Product.Name), .. cells]));
        }
    });
}
