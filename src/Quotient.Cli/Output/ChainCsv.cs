using System.Text;

namespace Quotient.Cli.Output;

/// <summary>A chain's plan as CSV: the rows of <see cref="AssortmentCsv"/>, each after the name of its store.</summary>
internal static class ChainCsv
{
    public static void Write(ChainResult result, string path) => OutputFile.Write(path, stream =>
    {
        using var csv = new StreamWriter(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: true)) { NewLine = "\r\n" };
        csv.WriteLine(
            "store,product,price,purchases,revenue,listing_cost,profit" + (result.CurrentProfit is null ? "" : ",change,gain"));
        foreach (var store in result.Stores)
        {
            var today = store.Current?.Products.ToDictionary(sales => sales.Product, sales => sales.Profit);
            foreach (var sales in store.Best.Products)
            {
                var product = sales.Product;
                string change = today?.ContainsKey(product) == true ? "keep" : "add";
                WriteRow(product, change, [sales.Purchases, sales.Revenue, product.ListingCost, sales.Profit]);
            }

            foreach (var product in store.Dropped)
            {
                WriteRow(product, "drop", [0, 0, 0, 0]);
            }

            void WriteRow(Product product, string change, double[] figures) => csv.WriteLine(string.Join(',', (string[])
            [
                CsvFile.Text(store.Store), CsvFile.Text(product.Name),
                    .. figures.Prepend(product.Price).Select(Exact),
                .. today is null ? [] : new[] { change, Exact(figures[^1] - today.GetValueOrDefault(product)) },
            ]));
        }
    });

    private static string Exact(double figure) => Wording.Format(figure, "R");
}
