using System.CommandLine;
using System.Globalization;

namespace Quotient.Cli.Commands;

/// <summary>The options that restrict an assortment, and those that ask for alternatives and for what the rules cost.</summary>
internal sealed class RuleOptions
{
    private readonly Option<string> _most =
        Usage.WholeOption("--max-products", 0, int.MaxValue, "Offer at most this many products");
    private readonly Option<string> _fewest =
        Usage.WholeOption("--min-products", 0, int.MaxValue, "Offer at least this many products");

    private readonly Option<string[]> _limits = Repeatable(
        "--limit", "COLUMN=V", "The offered products' total in the column is at most V",
        "a column and a number, as in space=12.5", Limit);

    private readonly Option<string[]> _groups = Repeatable(
        "--per", "COLUMN=K", "Offer at most K products for each value in the column",
        "a column and a whole number, as in brand=2", Per);

    private readonly Option<string[]> _required = Repeatable(
        "--require", "NAME", "Offer this product", "a product's name",
        name => IsBlank(name) ? null : AssortmentRule.Require(name));

    private readonly Option<string[]> _forbidden = Repeatable(
        "--forbid", "NAME", "Do not offer this product", "a product's name",
        name => IsBlank(name) ? null : AssortmentRule.Forbid(name));

    private readonly Option<string> _current = Single(
        "--current", "COLUMN", "The column that marks today's products; the result says what to add and drop", "a column",
        column => !IsBlank(column));

    private readonly Option<string> _changes =
        Usage.WholeOption("--max-changes", 0, int.MaxValue, "Add or drop at most this many of today's products");

    private readonly Option<string[]> _tables = Repeatable(
        "--rules", "FILE", "A table of rules with where, total, min and max", "the name of a file",
        path => path == "" ? null : path);

    private readonly Option<string[]> _needs = Repeatable(
        "--needs", "COLUMN", "Offer a product only with the one named in the column", "a column",
        column => IsBlank(column) ? null : column);

    private readonly Option<string> _share = Single(
        "--min-share", "S", "At least this part of all customers buys", "a number from 0 to 1, or a percentage such as 80%",
        text => Share(text) is not null);

    private readonly Option<string> _top =
        Usage.WholeOption("--top", 1, int.MaxValue, "Rank this many assortments, from the best down");

    private readonly Option<string> _differ =
        Usage.WholeOption("--differ", 1, int.MaxValue, "Ranked assortments differ in at least this many products (default 1)");

    private readonly Option<bool> _costs =
        new("--rule-costs") { Description = "Also find the profit that dropping each rule would bring" };

    public RuleOptions(Command command)
    {
        Option[] options =
        [
            _most, _fewest, _limits, _groups, _required, _forbidden, _tables, _needs, _share, _current, _changes,
            _top, _differ, _costs,
        ];
        foreach (var option in options)
        {
            command.Add(option);
        }

        command.Validators.Add(result =>
        {
            if (result.GetResult(_changes) is not null && result.GetResult(_current) is null)
            {
                result.AddError("--max-changes needs --current COLUMN, which marks today's products");
            }
            else if (result.GetResult(_differ) is not null && result.GetResult(_top) is null)
            {
                result.AddError("--differ needs --top N, the number of assortments to rank");
            }
        });
    }

    /// <summary>The tables of rules, which no output may replace.</summary>
    public string[] Files(ParseResult result) => result.GetValue(_tables) ?? [];

    /// <summary>How many assortments to rank, and in how many products they differ; null if none were asked for.</summary>
    public (int Count, int Differ)? Top(ParseResult result) =>
        result.Whole(_top) is { } count ? ((int)count, (int)(result.Whole(_differ) ?? 1)) : null;

    public bool AsksForCosts(ParseResult result) => result.GetValue(_costs);

    public List<AssortmentRule> Read(ParseResult result)
    {
        var rules = new List<AssortmentRule>();
        if (result.Whole(_most) is { } most)
        {
            rules.Add(AssortmentRule.MaxProducts((int)most));
        }

        if (result.Whole(_fewest) is { } fewest)
        {
            rules.Add(AssortmentRule.MinProducts((int)fewest));
        }

        rules.AddRange(Values(_limits).Select(text => Limit(text)!));
        rules.AddRange(Values(_groups).Select(text => Per(text)!));
        rules.AddRange(Values(_required).Select(AssortmentRule.Require));
        rules.AddRange(Values(_forbidden).Select(AssortmentRule.Forbid));
        rules.AddRange(Files(result).SelectMany(AssortmentRule.Read));
        rules.AddRange(Values(_needs).Select(AssortmentRule.Needs));
        if (result.GetValue(_share) is { } share)
        {
            rules.Add(AssortmentRule.MinShare(Share(share)!.Value));
        }

        if (result.GetValue(_current) is { } current)
        {
            rules.Add(AssortmentRule.Current(current));
        }

        if (result.Whole(_changes) is { } changes)
        {
            rules.Add(AssortmentRule.MaxChanges((int)changes));
        }

        return rules;

        string[] Values(Option<string[]> option) => result.GetValue(option) ?? [];
    }

    private static bool IsBlank(string text) => string.IsNullOrWhiteSpace(text);

    private static AssortmentRule? Limit(string text) => Split(text) is var (column, value)
        && double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double most) && double.IsFinite(most)
            ? AssortmentRule.Limit(column, most) : null;

    private static AssortmentRule? Per(string text) => Split(text) is var (column, value)
        && int.TryParse(value, NumberStyles.Integer, CultureInfo.InvariantCulture, out int most) && most >= 0
            ? AssortmentRule.Per(column, most) : null;

    /// <summary>The exponent keeps 82.9% the same number as 0.829.</summary>
    private static double? Share(string text) =>
        double.TryParse(text.Replace("%", "e-2"), NumberStyles.Float, CultureInfo.InvariantCulture, out double share)
        && share is >= 0 and <= 1 && (!text.Contains('%') || text.EndsWith('%')) ? share : null;

    /// <summary>At the last equals sign, since a header may hold one.</summary>
    private static (string Column, string Value)? Split(string text) =>
        text.LastIndexOf('=') is > 0 and int at && !IsBlank(text[..at]) ? (text[..at].Trim(), text[(at + 1)..]) : null;

    private static Option<string> Single(
        string name, string placeholder, string description, string wanted, Predicate<string> isValid)
    {
        var option = new Option<string>(name) { HelpName = placeholder, Description = description };
        option.Validators.Add(result =>
        {
            if (result.Tokens is [var token] && !isValid(token.Value))
            {
                result.AddError($"{name} needs {wanted}, not '{Output.TextTable.Printable(token.Value)}'");
            }
        });
        return option;
    }

    private static Option<string[]> Repeatable(
        string name, string placeholder, string description, string wanted, Func<string, object?> parse)
    {
        var option = new Option<string[]>(name) { HelpName = placeholder, Description = description + " (may be repeated)" };
        option.Validators.Add(result =>
        {
            if (result.Tokens.FirstOrDefault(token => parse(token.Value) is null) is { } token)
            {
                result.AddError($"{name} needs {wanted}, not '{Output.TextTable.Printable(token.Value)}'");
            }
            else if (result.Tokens.Count < result.IdentifierTokenCount)
            {
                result.AddError($"{name} needs {wanted}");
            }
        });
        return option;
    }
}
