using System.CommandLine;
using Quotient.Cli.Output;
using Quotient.Cli.Reports;

namespace Quotient.Cli.Commands;

/// <summary><c>quotient assort PRODUCTS SEGMENTS</c>.</summary>
internal sealed class AssortCommand : Command
{
    /// <summary>The longest that a report waits for a frontier that was not asked for.</summary>
    private static readonly TimeSpan FrontierTime = TimeSpan.FromSeconds(5);

    private readonly Terminal _terminal;
    private readonly MarketOptions _market;
    private readonly RuleOptions _rules;
    private readonly SolverOptions _solver;

    private readonly Argument<string> _products = TableArgument(
        "PRODUCTS", "A table with product, price, optionally listing_cost, and a column of weights for each segment");

    private readonly Argument<string> _segments =
        TableArgument("SEGMENTS", "A table with segment, share and optionally no_purchase");

    private readonly Option<bool> _frontier =
        new("--frontier") { Description = "Also find the best profit for each number of products" };

    private readonly Option<string> _output = Usage.OutputOption("Write the chosen products to this CSV file");

    public AssortCommand(Terminal terminal)
        : base("assort", "Choose the most profitable products to offer, from two tables (CSV, TSV or xlsx)")
    {
        _terminal = terminal;
        Add(_products);
        Add(_segments);
        _rules = new RuleOptions(this);
        _market = new MarketOptions(this);
        Add(_frontier);
        Add(_output);
        _solver = new SolverOptions(this);
        SetAction(Run);
    }

    private static Argument<string> TableArgument(string name, string description)
    {
        var argument = new Argument<string>(name) { Description = description };
        Usage.RequireFile(argument);
        return argument;
    }

    private void Run(ParseResult result)
    {
        var (products, segments) = (result.GetRequiredValue(_products), result.GetRequiredValue(_segments));
        string? csv = result.GetValue(_output);
        if (csv is not null)
        {
            AssortmentCsv.CheckName(csv);
        }

        var report = _solver.Report(result);
        CommandFiles.Check([products, segments, .. _market.Files(result)], csv, report?.Path);
        var market = _market.Read(products, segments, result);
        var problem = new AssortmentProblem(market, _rules.Read(result));
        foreach (string note in problem.Notes)
        {
            _terminal.Log(TextTable.Printable(note));
        }

        var answer = _solver.Solve(
            (options, display, cancellation) => result.GetValue(_frontier)
                ? problem.SolveFrontier(options, display, display is null ? null : new FrontierLog(display), cancellation)
                : problem.Solve(options, display, cancellation),
            result, _terminal, report?.History);
        if (result.GetValue(_solver.Json))
        {
            AssortmentJson.Write(problem, answer, _terminal.Output);
        }
        else
        {
            AssortmentSummary.Write(problem, answer, _terminal.Out);
        }

        // A file that cannot be written must not cost the result.
        _terminal.Out.Flush();
        if (csv is not null && answer.Best is { } best)
        {
            // Ctrl-C must not end the process while there is a temporary file.
            using var interrupt = new Interrupt(_terminal.Cancellation);
            AssortmentCsv.Write(best, csv);
        }
        else if (csv is not null)
        {
            _terminal.Log($"quotient: no assortment was found, so {csv} was not written");
        }

        report?.Write(_terminal, () => AssortmentPage.Of(
            Path.GetFileName(products), problem, answer, FrontierForReport(problem, answer, result),
            new Proof(answer.Solution, report.History, _solver.Read(result))));
    }

    /// <summary>A frontier takes many solves, so it is volunteered only after a quick one, and within the user's limit.</summary>
    private IReadOnlyList<FrontierPoint> FrontierForReport(AssortmentProblem problem, AssortmentResult answer, ParseResult result)
    {
        var spent = answer.Solution.Elapsed;
        var time = _solver.Read(result).TimeLimit - spent is { } left && left < FrontierTime ? left : FrontierTime;
        if (answer.Frontier.Count > 0 || answer.Solution.Status != SolveStatus.Optimal || 3 * spent > time)
        {
            return answer.Frontier;
        }

        return _solver.Solve(
            (options, display, cancellation) => problem.SolveFrontier(
                options with { TimeLimit = time }, null, display is null ? null : new FrontierLog(display), cancellation),
            result, _terminal, null).Frontier;
    }
}
