using System.CommandLine;

namespace Quotient.Cli.Commands;

/// <summary><c>--range</c>, and the options that do not go with stores.</summary>
internal sealed class ChainOptions
{
    private readonly Option<string> _range =
        Usage.WholeOption(
            "--range", 0, int.MaxValue, "With --stores, offer at most this many different products over all stores");

    public ChainOptions(Command command) => command.Add(_range);

    /// <summary>The chain's problem; null if the market has no stores.</summary>
    public ChainProblem? Read(Market market, RuleOptions rules, bool withFrontier, ParseResult result)
    {
        int? range = (int?)result.Whole(_range);
        if (market.Stores.Count == 0)
        {
            return range is null ? null : throw new ModelException(
                "quotient: --range limits the products over all stores, and needs --stores",
                "Name the column of stores with --stores, or limit one assortment with --max-products.");
        }

        return (withFrontier ? "--frontier" : rules.Top(result) is not null ? "--top" : null) is { } option
            ? throw new ModelException(
                $"quotient: {option} compares single assortments, and --stores gives each store its own",
                "Leave out --stores for one assortment in all stores, or give a table of one store's segments.")
            : new ChainProblem(market, rules.Read(result), range);
    }
}
