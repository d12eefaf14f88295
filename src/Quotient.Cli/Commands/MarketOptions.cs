using System.CommandLine;

namespace Quotient.Cli.Commands;

/// <summary>The options that say how a market's tables are read.</summary>
internal sealed class MarketOptions
{
    /// <summary>In weights.</summary>
    private const int LargeTable = 2_000_000;

    private readonly Option<bool> _utilities = new("--utilities")
    {
        Description = "The weights and no_purchase are utilities, to be exponentiated",
    };

    private readonly Option<string> _weights = FileOption(
        "--weights", "A long table of product, segment and weight or utility; a missing pair never buys");

    private readonly Option<string> _coefficients = FileOption(
        "--coefficients", "A table of each segment's coefficients; a utility is their sum times the columns of PRODUCTS");

    private readonly Option<string> _nests = FileOption(
        "--nests", "Nested logit: a table of nest, dissimilarity and optionally no_purchase; PRODUCTS has nest");

    private readonly Option<string> _stores = new("--stores")
    {
        Description = "A column of SEGMENTS; each store gets its own assortment, under the same rules",
        HelpName = "COLUMN",
    };

    public MarketOptions(Command command)
    {
        command.Add(_utilities);
        command.Add(_weights);
        command.Add(_coefficients);
        command.Add(_nests);
        command.Add(_stores);
    }

    public MarketTables Tables(ParseResult result) => new()
    {
        Utilities = result.GetValue(_utilities),
        Weights = result.GetValue(_weights),
        Coefficients = result.GetValue(_coefficients),
        Nests = result.GetValue(_nests),
        Stores = result.GetValue(_stores),
    };

    /// <summary>The files that the options name, which no output may replace.</summary>
    public IEnumerable<string> Files(ParseResult result) =>
        new[] { _weights, _coefficients, _nests }.Select(result.GetValue).OfType<string>();

    public Market Read(string products, string segments, ParseResult result)
    {
        var market = Market.Read(products, segments, Tables(result));
        if ((long)market.Products.Count * market.Segments.Count >= LargeTable)
        {
            // The text was as large as the weights, and the collector would not give its memory back before the peak.
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }

        return market;
    }

    private static Option<string> FileOption(string name, string description) =>
        new(name) { Description = description, HelpName = "FILE" };
}
