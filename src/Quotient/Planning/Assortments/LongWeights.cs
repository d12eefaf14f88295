using Quotient.Formats.Tables;

namespace Quotient.Planning.Assortments;

/// <summary>Reads a table with a row for each product that a segment may buy.</summary>
internal static class LongWeights
{
    private const string Weight = "weight", Utility = "utility";

    /// <summary>By segment, a number for each product, and whether these are utilities. Tells of segments without rows.</summary>
    public static (double[][] Values, bool AreUtilities) Read(
        Table table, SegmentRows rows, NameList products, bool utilities, Action<int> onMissing)
    {
        int productColumn = table.Find(MarketReader.ProductName), segmentColumn = table.Find(MarketReader.SegmentName);
        var (weight, utility) = (table.Find(Weight), table.Find(Utility));
        if ((weight < 0) == (utility < 0))
        {
            throw weight < 0
                ? table.Fault(-1, segmentColumn, $"there is no column '{Weight}' or '{Utility}' beside this one", "Name one so.")
                : table.Fault(-1, utility, $"the table has both '{Weight}' and '{Utility}'", "Rename or delete one of them.");
        }

        MarketReader.Names(table, MarketReader.SegmentName, distinct: false);
        utilities |= utility >= 0;
        double[] numbers = MarketReader.Weights(table, Math.Max(weight, utility), utilities);
        int[] places = [.. Enumerable.Range(0, table.RowCount).Select(row => products.Find(table, row, productColumn))];
        return (rows.Read((s, groups) =>
        {
            if (groups.Length == 0)
            {
                onMissing(s);
            }

            var values = new double[products.Count];
            Array.Fill(values, utilities ? double.NegativeInfinity : 0);
            foreach (var group in groups)
            {
                var seen = new Dictionary<int, int>();
                foreach (int row in group)
                {
                    values[places[row]] = seen.TryAdd(places[row], row) ? numbers[row] : throw rows.Repeated(
                        row, seen[places[row]], productColumn,
                        $"product {Table.Quote(products[places[row]])} of segment {Table.Quote(table.Text(row, segmentColumn))}");
                }
            }

            return values;
        }), utilities);
    }
}
