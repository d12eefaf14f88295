using System.Globalization;
using Quotient.Formats.Tables;

namespace Quotient.Planning.Assortments;

/// <summary>Reads today's assortment from a column of marks.</summary>
internal static class CurrentShelf
{
    /// <summary>Null if no rule marks it.</summary>
    public static Assortment? Of(Market market, IEnumerable<AssortmentRule> rules)
    {
        var marking = rules.Where(rule => rule.MarksCurrent).ToArray();
        if (marking is not [var rule])
        {
            return marking is [] ? null : throw new ModelException(
                $"{marking[0]} and {marking[1]} both mark today's assortment", "Give only one of them.");
        }

        string column = rule.Columns[0];
        int[] offered =
        [
            .. from mark in market.Columns.Labels(column, rule).Index()
               where IsOffered(mark.Item.Trim()) ?? throw rule.Fault(
                   market, mark.Index, $"{Table.Quote(mark.Item)} does not say whether the product is offered today",
                   "Write 1, yes, x or true if it is, and 0, no, false or nothing if it is not.")
               select mark.Index,
        ];
        var sales = new Assortment(market, offered, double.NaN);
        return new Assortment(market, offered, sales.Revenue - sales.ListingCost);
    }

    private static bool? IsOffered(string mark) => mark.ToUpperInvariant() switch
    {
        "YES" or "Y" or "X" or "TRUE" or "✓" or "✔" => true,
        "" or "NO" or "N" or "FALSE" or "-" or "–" => false,
        _ => double.TryParse(mark.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && number is 0 or 1 ? number == 1 : null,
    };
}
