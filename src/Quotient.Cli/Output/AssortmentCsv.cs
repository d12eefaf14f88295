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

    public static void Write(Assortment assortment, string path) => OutputFile.Write(path, stream =>
    {
        using var csv = new StreamWriter(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: true)) { NewLine = "\r\n" };
        csv.WriteLine("product,price,purchases,revenue,listing_cost,profit");
        foreach (var sales in assortment.Products)
        {
            double[] figures = [sales.Product.Price, sales.Purchases, sales.Revenue, sales.Product.ListingCost, sales.Profit];
            var cells = figures.Select(figure => Wording.Format(figure, "R"));
            csv.WriteLine(Text(sales.Product.Name) + "," + string.Join(',', cells));
        }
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
