using System.Globalization;
using Quotient.Formats.Tables;

namespace Quotient.Planning.Assortments;

/// <summary>Makes the error for a name that a market does not have, which is that of the total or of the selection.</summary>
internal delegate ModelException LimitFault(bool isTotal, string cause, string remedy);

/// <summary>A limit on the offered products that have some value in a column.</summary>
/// <param name="Where">The column and the value; null for all products.</param>
/// <param name="Total">The column to add up; null to count the products.</param>
/// <param name="Least">The least total, or negative infinity.</param>
/// <param name="Most">The greatest total, or infinity.</param>
internal sealed record GroupLimit((string Column, string Value)? Where, string? Total, double Least, double Most)
{
    public static string Number(double value) => Math.Abs(value) is 0 or (>= 1e-6 and < 1e15)
        ? (value + 0.0).ToString("#,0.###############", CultureInfo.InvariantCulture)
        : value.ToString(CultureInfo.InvariantCulture);

    public static string Products(double count) => count == 1 ? "product" : "products";

    public string Words(bool capital = true)
    {
        string range = Least == Most ? $"exactly {Number(Most)}"
            : double.IsInfinity(Least) ? $"at most {Number(Most)}"
            : double.IsInfinity(Most) ? $"at least {Number(Least)}"
            : $"between {Number(Least)} and {Number(Most)}";
        string with = Where is var (column, value) ? value == "" ? $" with no {column}" : $" with {column} {value}" : "";
        string? product = Where is { } only && NamesProducts(only.Column) ? only.Value : null;
        string words = Total is not null ? $"total {Total} of {range}{(Where is null ? "" : $" for products{with}")}"
            : product is not null && Least == 1 ? $"offer {product}"
            : product is not null && Most == 0 ? $"do not offer {product}"
            : $"{range} {Products(double.IsInfinity(Most) ? Least : Most)}{with}";
        return capital ? char.ToUpperInvariant(words[0]) + words[1..] : words;
    }

    public RuleRow In(Market market, AssortmentRule rule, LimitFault fault)
    {
        int[] products = Where is var (column, value) ? Select(column, value) : [.. Enumerable.Range(0, market.Products.Count)];
        var row =
            RuleRow.Count(string.Join('_', new[] { Total ?? "count", Where?.Column, Where?.Value }.OfType<string>()), products);
        double[]? amounts = Total is null ? null : market.Columns.Numbers(Known(Total, isTotal: true), rule);
        row = amounts is null ? row : row with { Amounts = Array.ConvertAll(products, j => amounts[j]) };
        return row with { Least = Least, Most = Most };

        string Known(string name, bool isTotal) => market.Columns.Has(name)
            ? name
            : throw fault(isTotal, market.Columns.Missing(name).Cause, market.Columns.Missing(name).Remedy);

        // A value that no product has is far likelier a slip than a rule that is meant to do nothing.
        int[] Select(string column, string value)
        {
            string[] labels = !market.Columns.Has(column) && NamesProducts(column)
                ? [.. market.Products.Select(product => product.Name)]
                : market.Columns.Labels(Known(column, isTotal: false), rule);
            int[] same = Matching(label => label.Trim().Equals(value, StringComparison.OrdinalIgnoreCase));
            same = same is [] && Parse(value) is { } number ? Matching(label => Parse(label) == number) : same;
            string[] values = same is [] ? [.. labels.Where(label => label != "").Distinct()] : [];
            return same is not [] ? same : throw fault(
                false, $"no product has {Table.Quote(value)} as its {column}",
                $"{Spelling.Suggest(value, values)}The values are {Table.List(values, 12)}.");

            int[] Matching(Predicate<string> matches) => [.. Enumerable.Range(0, labels.Length).Where(j => matches(labels[j]))];
        }
    }

    private static bool NamesProducts(string column) => HeaderRow.Key(column) == HeaderRow.Key(MarketReader.ProductName);

    private static decimal? Parse(string text) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number) ? number : null;
}
