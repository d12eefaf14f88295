using System.CommandLine;

namespace Quotient.Cli;

/// <summary>The end of each help page. The examples run as they stand in the repository's folder.</summary>
internal static class Examples
{
    private const string AmplMode = """
        As an AMPL solver:
          quotient STUB -AMPL [key=value ...]
          Reads STUB.nl and writes STUB.sol. Pyomo, JuMP and AMPL call it this way: name the solver "quotient".
          quotient -= lists the keys.
        """;

    private static readonly string[] Lines =
    [
        "quotient solve examples/coffee-shelf.mod",
        "quotient solve examples/parcel-lockers.mod --time-limit 60 --report lockers.html",
        "quotient assort examples/products.csv examples/segments.csv --max-products 12",
        "quotient assort examples/products.csv examples/segments.csv --limit shelf_cm=150 -o chosen.csv --report shop.html",
        "quotient locate examples/sites.csv examples/customers.csv --decay 0.5 --open 3",
        "quotient locate examples/sites.csv examples/customers.csv --huff 2 --min-share 0.5 -o map.geojson --report sites.html",
        "quotient price examples/menu.csv examples/guests.csv --current today",
        "quotient price examples/menu.csv examples/guests.csv --ladder examples/ladder.csv -o prices.csv --report menu.html",
        "quotient bound examples/coffee-shelf.mod --relaxation cef",
        "quotient compare examples/coffee-shelf.mod",
        "quotient export examples/coffee-shelf.mod --relaxation lef -o shelf.lp",
        "quotient generate assortment --products 50 --segments 5 -o shop.mod",
        "quotient generate uniform -n 20 -m 3 | quotient solve -",
        "quotient generate process --poles 5 --seed 2 -o process.mod",
    ];

    /// <summary>A command shows all of its own examples, or the first of each of its subcommands.</summary>
    public static void Write(Command command, TextWriter output)
    {
        output.WriteLine("Examples:");
        foreach (string line in command.Subcommands.Count > 0 ? command.Subcommands.SelectMany(c => Of(c).Take(1)) : Of(command))
        {
            output.WriteLine("  " + line);
        }

        if (!command.Parents.Any())
        {
            output.WriteLine();
            output.WriteLine(AmplMode);
        }
    }

    private static IEnumerable<string> Of(Command command) =>
        Lines.Where(line => line.StartsWith(Usage.PathOf(command) + " ", StringComparison.Ordinal));
}
