using System.CommandLine;
using System.Globalization;
using Quotient.Cli.Output;
using Quotient.Cli.Reports;
using Quotient.Modeling;

namespace Quotient.Cli.Commands;

/// <summary><c>quotient locate SITES CUSTOMERS</c>.</summary>
internal sealed class LocateCommand : Command
{
    private readonly Terminal _terminal;
    private readonly SolverOptions _solver;

    private readonly Argument<string> _sites = new("SITES")
    {
        Description = "A table with site, coordinates, and optionally owner (candidate, ours, rival), attraction and cost",
    };

    private readonly Argument<string> _customers = new("CUSTOMERS")
    {
        Description = "A table with customer, coordinates (x and y, or latitude and longitude) and demand",
    };

    private readonly Option<string> _distances = new("--distances")
    {
        HelpName = "FILE",
        Description = "A table with customer, site and distance, or a matrix, in place of the coordinates",
    };

    private readonly Option<string> _decay = Amount("--decay", "B", "A site's weight is attraction * exp(-B * distance)");
    private readonly Option<string> _huff = Amount("--huff", "P", "A site's weight is attraction / distance^P");
    private readonly Option<string> _open = Usage.WholeOption("--open", 0, int.MaxValue, "Open at most this many new sites");
    private readonly Option<string> _budget = Amount("--budget", "V", "The new sites cost at most this much");

    private readonly Option<string> _share = Usage.Checked(
        "--min-share", new OptionRange("S", "a share from 0 to 1, as in 0.4", Most: 1),
        "Find the cheapest new sites with which we win this share of all demand");

    private readonly Option<string> _output =
        Usage.OutputOption("Write the open sites to a .csv file, or the sites and customers to a .geojson file");

    public LocateCommand(Terminal terminal)
        : base("locate", "Choose the new sites that win the most demand from rivals, from two tables (CSV, TSV or xlsx)")
    {
        _terminal = terminal;
        foreach (var argument in new[] { _sites, _customers })
        {
            Usage.RequireFile(argument);
            Add(argument);
        }

        Array.ForEach([_decay, _huff, _open, _budget, _share, _distances, _output], Add);
        _solver = new SolverOptions(this);
        SetAction(Run);
    }

    private static Option<string> Amount(string name, string placeholder, string description) =>
        Usage.Checked(name, new OptionRange(placeholder, "a number from 0 to 1e30", Most: 1e30), description);

    private static double? Number(ParseResult result, Option<string> option) =>
        result.GetValue(option) is { } text ? double.Parse(text, CultureInfo.InvariantCulture) : null;

    private void Run(ParseResult result)
    {
        var decay = (Number(result, _decay), Number(result, _huff)) switch
        {
            ({ } rate, null) => DistanceDecay.Exponential(rate),
            (null, { } power) => DistanceDecay.Huff(power),
            _ => throw new ModelException(
                "quotient: locate needs either --decay or --huff, to tell how a site's pull falls with distance",
                "Give one of them. With --decay 0.3 the pull halves every 2.3 units of distance; --huff 2 is the gravity model."),
        };
        var (sites, customers) = (result.GetRequiredValue(_sites), result.GetRequiredValue(_customers));
        string? distances = result.GetValue(_distances);
        if (distances is not null && string.IsNullOrWhiteSpace(distances))
        {
            throw new ModelException("quotient: --distances needs the name of a file", "Name a table of distances.");
        }

        var file = result.GetValue(_output) is { } path ? new LocationFile(path) : null;
        var report = _solver.Report(result);
        CommandFiles.Check(distances is null ? [sites, customers] : [sites, customers, distances], file?.Path, report?.Path);
        var territory = Territory.Read(sites, customers, distances);
        foreach (string note in territory.Notes)
        {
            _terminal.Log(TextTable.Printable(note));
        }

        var problem = new LocationProblem(territory, decay, new LocationRules
        {
            Open = (int?)result.Whole(_open),
            Budget = Number(result, _budget),
            MinShare = Number(result, _share),
        });
        var answer = _solver.Solve(problem.Solve, result, _terminal, report?.History);
        if (result.GetValue(_solver.Json))
        {
            LocationJson.Write(problem, answer, _terminal.Output);
        }
        else
        {
            LocationSummary.Write(problem, answer, _terminal.Out);
        }

        file?.Write(_terminal, territory, answer.Best);
        report?.Write(_terminal, () => LocationPage.Of(
            Path.GetFileName(sites), Path.GetFileName(distances), problem, answer,
            new Proof(answer.Solution, report.History, _solver.Read(result))));
    }
}
