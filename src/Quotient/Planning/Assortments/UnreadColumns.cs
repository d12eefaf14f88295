using Quotient.Formats.Tables;

namespace Quotient.Planning.Assortments;

/// <summary>A remark on how a table was read.</summary>
/// <param name="Text">The remark, with its place.</param>
/// <param name="Column">The column of the products that it calls unread, or -1.</param>
internal sealed record TableNote(string Text, int Column = -1);

/// <summary>Finds the columns that a market does not read, but that were probably meant to count.</summary>
internal static class UnreadColumns
{
    /// <summary>Words in the headers of what rules limit, and of other facts about a product.</summary>
    private static readonly string[] Facts =
        ("SPACE SHELF FACINGS WIDTH HEIGHT DEPTH LENGTH SIZE VOLUME CM MM KG ML COST COSTS PRICE MARGIN VAT TAX STOCK UNITS "
        + "SALES RANK RATING YEAR ID SKU EAN UPC CODE CATEGORY BRAND CURRENT TODAY TOTAL").Split(' ');

    /// <summary>Other names for a listing cost.</summary>
    private static readonly string[] Fees = ["LISTING", "LISTCOST", "FIXEDCOST", "SLOTTING"];

    /// <param name="products">The table.</param>
    /// <param name="read">The columns that the market reads.</param>
    /// <param name="weights">The numbers of those that hold weights, by column.</param>
    /// <param name="segmentsFile">The file that lists the segments.</param>
    public static IEnumerable<TableNote> OfProducts(
        Table products, int[] read, Dictionary<int, double[]> weights, string segmentsFile)
    {
        var all = weights.Values.SelectMany(values => values).Where(double.IsFinite).DefaultIfEmpty();
        var scale = new Lazy<(double Least, double Most, bool Whole)>(() =>
            (all.Where(weight => weight != 0).DefaultIfEmpty().Min(Math.Abs), all.Max(Math.Abs), all.All(double.IsInteger)));
        foreach (var (column, values) in Numeric(products, read))
        {
            string header = products.Headers[column];
            if (products.Find(MarketReader.ListingCost) < 0 && Fees.Any(HeaderRow.Key(header).Contains))
            {
                yield return Unread(products, column, $"if it is the cost of listing, name it '{MarketReader.ListingCost}'");
            }
            else if (weights.Count > 0 && !HeaderRow.WordsOf(header).Any(Facts.Contains) && LooksLikeWeights(column, values))
            {
                yield return Unread(products, column, $"it looks like weights, but {segmentsFile} has no such segment");
            }
        }

        bool LooksLikeWeights(int column, double[] values)
        {
            double typical = values.Where(value => value != 0).Average(Math.Abs);
            bool among = weights.Keys.Min() < column && column < weights.Keys.Max();
            return among || (typical >= scale.Value.Least / 10 && typical <= 10 * scale.Value.Most
                && (scale.Value.Whole || column > weights.Keys.Max() || !values.All(double.IsInteger)));
        }
    }

    /// <summary>No rule reads the segments, so other numbers there may be the missing weights of buying nothing.</summary>
    public static IEnumerable<TableNote> OfSegments(Table segments, int[] read) =>
        from unread in Numeric(segments, read)
        where segments.Find(MarketReader.NoPurchase) < 0
        select Unread(segments, unread.Column, $"if it is for buying nothing, name it '{MarketReader.NoPurchase}'") with
        {
            Column = -1,
        };

    private static TableNote Unread(Table table, int column, string remark) =>
        new(table.Note(-1, column, $"column {Table.Quote(table.Headers[column])} is not read: {remark}"), column);

    /// <summary>The other named columns that hold mostly numbers, not all zero.</summary>
    private static IEnumerable<(int Column, double[] Values)> Numeric(Table table, int[] read) =>
        from column in Enumerable.Range(0, table.Headers.Count).Except(read)
        where table.Headers[column] != "" && table.IsMostlyNumbers(column)
        let values = table.Estimates(column)
        where values.Any(value => value != 0)
        select (column, values);
}
