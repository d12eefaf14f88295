using System.Text;

namespace Quotient.Cli.Output;

/// <summary>The chosen products as CSV for a spreadsheet, which needs the byte-order mark to read it as UTF-8.</summary>
internal static class AssortmentCsv
{
    /// <summary>Beside today's assortment, the added and dropped products come first, and a dropped one sells nothing.</summary>
    public static void Write(AssortmentFindings findings, string path) => OutputFile.Write(path, stream =>
    {
        using var csv = new StreamWriter(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: true)) { NewLine = "\r\n" };
        var today = findings.Result.Current?.Products.ToDictionary(sales => sales.Product, sales => sales.Profit);
        csv.WriteLine("product,price,purchases,revenue,listing_cost,profit" + (today is null ? "" : ",change,gain"));
        WriteRows(findings.Added, "add", isOffered: true);
        WriteRows(findings.Dropped, "drop", isOffered: false);
        WriteRows(findings.Result.Best!.Products.Except(findings.Added), "keep", isOffered: true);

        void WriteRows(IEnumerable<ProductSales> rows, string change, bool isOffered)
        {
            foreach (var sales in rows)
            {
                var product = sales.Product;
                double[] figures = isOffered ? [sales.Purchases, sales.Revenue, product.ListingCost, sales.Profit] : [0, 0, 0, 0];
                string gain = today is null ? "" : $",{change},{Exact(figures[^1] - today.GetValueOrDefault(product))}";
                csv.WriteLine(
                    $"{CsvFile.Text(product.Name)},{Exact(product.Price)},{string.Join(',', figures.Select(Exact))}{gain}");
            }
        }

        static string Exact(double figure) => Wording.Format(figure, "R");
    });
}
