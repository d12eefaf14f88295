using System.CommandLine;
using Quotient.Cli.Output;
using Quotient.Cli.Reports;

namespace Quotient.Cli.Commands;

/// <summary><c>quotient assort PRODUCTS SEGMENTS</c>.</summary>
internal sealed class AssortCommand : Command
{
    private readonly Terminal _terminal;
    private readonly MarketOptions _market;
    private readonly RuleOptions _rules;
    private readonly ChainOptions _chain;
    private readonly SolverOptions _solver;

    private readonly Argument<string> _products = Usage.TableArgument(
        "PRODUCTS", "A table with product, price, optionally listing_cost, and a column of weights for each segment");

    private readonly Argument<string> _segments =
        Usage.TableArgument("SEGMENTS", "A table with segment, share and optionally no_purchase");

    private readonly Option<bool> _frontier =
        new("--frontier") { Description = "Also find the best profit for each number of products" };

    private readonly Option<string> _category = new("--category")
    {
        HelpName = "COLUMN",
        Description = "Total the sales for each value in this column of PRODUCTS",
    };

    private readonly Option<string> _output = Usage.OutputOption("Write the chosen products to this CSV file");

    public AssortCommand(Terminal terminal)
        : base("assort", "Choose the most profitable products to offer, from two tables (CSV, TSV or xlsx)")
    {
        _terminal = terminal;
        Add(_products);
        Add(_segments);
        _rules = new RuleOptions(this);
        _market = new MarketOptions(this);
        _chain = new ChainOptions(this);
        Add(_frontier);
        Add(_category);
        Add(_output);
        _solver = new SolverOptions(this);
        SetAction(Run);
    }

    private void Run(ParseResult result)
    {
        var (products, segments) = (result.GetRequiredValue(_products), result.GetRequiredValue(_segments));
        string? csv = result.GetValue(_output);
        if (csv is not null)
        {
            CsvFile.CheckName(csv);
        }

        var report = _solver.Report(result);
        CommandFiles.Check([products, segments, .. _market.Files(result), .. _rules.Files(result)], csv, report?.Path);
        var market = _market.Read(products, segments, result);
        var named = result.GetValue(_category) is { } column ? Categories.Named(market, column) : null;
        if (_chain.Read(market, _rules, result.GetValue(_frontier), result) is { } chain)
        {
            new ChainRun(chain, _rules.AsksForCosts(result), _solver, result, _terminal)
                .Run(Path.GetFileName(products), named, csv, report);
            return;
        }

        var problem = new AssortmentProblem(market, _rules.Read(result));
        foreach (string note in problem.Notes)
        {
            _terminal.Log(TextTable.Printable(note));
        }

        var run = new AssortmentRun(problem, result.GetValue(_frontier), _rules.Top(result), _rules.AsksForCosts(result));
        var findings = _solver.Solve(run.Solve, result, _terminal, report?.History) with { Categories = named };
        if (result.GetValue(_solver.Json))
        {
            AssortmentJson.Write(findings, _terminal.Output);
        }
        else
        {
            AssortmentSummary.Write(findings, _terminal.Out);
        }

        // A file that cannot be written must not cost the result.
        _terminal.Out.Flush();
        if (csv is not null && findings.Result.Best is not null)
        {
            // Ctrl-C must not end the process while there is a temporary file.
            using var interrupt = new Interrupt(_terminal.Cancellation);
            AssortmentCsv.Write(findings, csv);
        }
        else if (csv is not null)
        {
            _terminal.Log($"quotient: no assortment was found, so {csv} was not written");
        }

        report?.Write(_terminal, () =>
        {
            var all = _solver.Solve(
                (options, display, cancellation) => run.Volunteer(findings, options, display, cancellation),
                result, _terminal, null);
            return AssortmentPage.Of(
                Path.GetFileName(products), all with { Categories = named ?? Categories.Guess(problem) },
                new Proof(all.Result.Solution, report.History, _solver.Read(result)));
        });
    }
}
