using System.Text;

namespace Quotient.Cli.Output;

/// <summary>The chosen products as CSV for a spreadsheet, which needs the byte-order mark to read it as UTF-8.</summary>
internal static class AssortmentCsv
{
    public static void CheckName(string path)
    {
        if (string.IsNullOrWhiteSpace(path) || path == "-")
        {
            throw new ModelException("quotient: --output needs the name of a file", "Name a .csv file.");
        }

        if (Path.GetExtension(path).ToUpperInvariant() is ".XLSX" or ".XLS" or ".ODS" or ".TSV")
        {
            throw new ModelException($"{path}: --output writes CSV", "Name a .csv file; spreadsheets open it.");
        }
    }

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
                csv.WriteLine($"{Text(product.Name)},{Exact(product.Price)},{string.Join(',', figures.Select(Exact))}{gain}");
            }
        }

        static string Exact(double figure) => Wording.Format(figure, "R");
    });

    /// <summary>
    /// Quotes keep a name in one cell whichever separator the spreadsheet expects. They do not stop it from being computed or
    /// converted; an apostrophe in front does.
    /// </summary>
    public static string Text(string name)
    {
        string text = string.Join('\n', name.ReplaceLineEndings("\n").Split('\n').Select(TextTable.Printable));
        string mark = SpreadsheetText.WouldChange(text.Trim()) ? "'" : "";
        return $"\"{mark}{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
    }
}
