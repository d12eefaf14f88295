using System.CommandLine;
using Quotient.Cli.Output;
using Quotient.Cli.Reports;

namespace Quotient.Cli.Commands;

/// <summary><c>quotient price PRODUCTS SEGMENTS</c>.</summary>
internal sealed class PriceCommand : Command
{
    private readonly Terminal _terminal;
    private readonly SolverOptions _solver;

    private readonly Argument<string> _products = Usage.TableArgument(
        "PRODUCTS", "A table with product, cost, min_price, max_price, and a column of utilities for each segment");

    private readonly Argument<string> _segments =
        Usage.TableArgument("SEGMENTS", "A table with segment, share and price_sensitivity");

    private readonly Option<string> _ladder = new("--ladder")
    {
        HelpName = "FILE",
        Description = "A table of product and price; each product in it takes one of its listed prices",
    };

    private readonly Option<string> _current = new("--current")
    {
        HelpName = "COLUMN",
        Description = "The column of PRODUCTS with today's prices; the result leads with the changes and the gain",
    };

    private readonly Option<string> _output = Usage.OutputOption("Write the prices to this CSV file");

    public PriceCommand(Terminal terminal)
        : base("price", "Choose the most profitable prices, from two tables (CSV, TSV or xlsx)")
    {
        _terminal = terminal;
        Add(_products);
        Add(_segments);
        Add(_ladder);
        Add(_current);
        Add(_output);
        _solver = new SolverOptions(this);
        SetAction(Run);
    }

    private void Run(ParseResult result)
    {
        var (products, segments) = (result.GetRequiredValue(_products), result.GetRequiredValue(_segments));
        var (ladder, csv, report) = (result.GetValue(_ladder), result.GetValue(_output), _solver.Report(result));
        if (csv is not null)
        {
            CsvFile.CheckName(csv);
        }

        CommandFiles.Check(ladder is null ? [products, segments] : [products, segments, ladder], csv, report?.Path);
        var problem = PriceProblem.Read(products, segments, ladder, result.GetValue(_current));
        foreach (string note in problem.Notes)
        {
            _terminal.Log(TextTable.Printable(note));
        }

        var answer = _solver.Solve(problem.Solve, result, _terminal, report?.History);
        if (result.GetValue(_solver.Json))
        {
            PriceJson.Write(answer, _terminal.Output);
        }
        else
        {
            PriceSummary.Write(answer, _terminal.Out);
        }

        // A file that cannot be written must not cost the result.
        _terminal.Out.Flush();
        if (csv is not null && answer.Best is { } best)
        {
            // Ctrl-C must not end the process while there is a temporary file.
            using var interrupt = new Interrupt(_terminal.Cancellation);
            PriceCsv.Write(best, answer.Current, csv);
        }
        else if (csv is not null)
        {
            _terminal.Log($"quotient: no prices were found, so {csv} was not written");
        }

        report?.Write(_terminal, () => PricePage.Of(
            Path.GetFileName(products), problem, answer, new Proof(answer.Solution, report.History, _solver.Read(result))));
    }
}
