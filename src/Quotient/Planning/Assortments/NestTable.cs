using Quotient.Formats.Tables;

namespace Quotient.Planning.Assortments;

/// <summary>Reads the table of nests, and each product's nest.</summary>
internal static class NestTable
{
    public const string Nest = "nest", Dissimilarity = "dissimilarity";

    public static ProductNest[] Read(Table nests, Table products, bool utilities)
    {
        string[] names = MarketReader.Names(nests, Nest), productNames = MarketReader.Names(products, MarketReader.ProductName);
        int column = nests.Find(Dissimilarity), stayColumn = nests.FindOptional(MarketReader.NoPurchase);
        int own = products.Find(Nest);
        double[] exponents = MarketReader.Require(
            nests, column, nests.Numbers(column), exponent => exponent is > 0 and <= ProductNest.MostDissimilar,
            "is not above 0 and at most 10", "1 is plain logit, and less makes the products of a nest more alike.");
        double none = utilities ? double.NegativeInfinity : 0;
        double[] stays = stayColumn < 0 ? [.. names.Select(_ => none)] : MarketReader.Weights(nests, stayColumn, utilities, none);
        var known = new NameList(Nest, nests.Name, names);
        var members = Enumerable.Range(0, products.RowCount).Where(j => products.Text(j, own) != "")
            .ToLookup(j => known.Find(products, j, own), j => productNames[j]);
        return [.. names.Select((name, k) => new ProductNest(name, exponents[k], members[k])
        {
            LogNoPurchase = utilities ? stays[k] / exponents[k] : Math.Log(stays[k]),
        })];
    }
}
