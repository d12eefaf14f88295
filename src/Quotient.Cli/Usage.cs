using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Quotient.Modeling;

namespace Quotient.Cli;

/// <summary>Options that check their range, and the wording of usage errors.</summary>
internal static class Usage
{
    /// <summary>Read it with <see cref="Duration"/>.</summary>
    public static Option<string> TimeLimitOption(string description) =>
        Checked("--time-limit", OptionRange.Number("SECONDS"), description);

    /// <summary>An option whose value is a whole number in a range. Read it with <see cref="Whole"/>.</summary>
    public static Option<string> WholeOption(string name, long least, long most, string description) =>
        Checked(name, OptionRange.Whole(least, most), description);

    /// <summary>An argument that names an input. The parser would also give it a misspelt option.</summary>
    public static void RequireFile(Argument<string> argument) => argument.Validators.Add(result =>
    {
        if (result.Tokens is [{ Value: var path }] && (path == "" || (LooksLikeOption(path) && !File.Exists(path))))
        {
            result.AddError(argument.Name + " needs the name of a file");
        }
    });

    public static Argument<string> TableArgument(string name, string description)
    {
        var argument = new Argument<string>(name) { Description = description };
        RequireFile(argument);
        return argument;
    }

    public static Option<string> OutputOption(string description, bool isRequired = false) =>
        new("--output", "-o") { HelpName = "FILE", Description = description, Required = isRequired };

    public static Option<bool> JsonOption() => new("--json") { Description = "Write the result as one JSON object" };

    public static Option<bool> QuietOption() => new("--quiet", "-q") { Description = "Show no progress" };

    public static TimeSpan? Duration(this ParseResult result, Option<string> option) =>
        result.GetValue(option) is { } text ? OptionRange.Duration(double.Parse(text, CultureInfo.InvariantCulture)) : null;

    public static long? Whole(this ParseResult result, Option<string> option) =>
        result.GetValue(option) is { } text ? long.Parse(text, CultureInfo.InvariantCulture) : null;

    public static string PathOf(Command command) =>
        command.Parents.FirstOrDefault() is Command parent ? $"{PathOf(parent)} {command.Name}" : command.Name;

    /// <summary>The first cause of a failed parse.</summary>
    public static string Explain(ParseResult parsed)
    {
        // The parser takes an unknown option for an argument, and would blame the word after it.
        var words = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens);
        if (words.Select(word => word.Value).Concat(parsed.UnmatchedTokens).FirstOrDefault(LooksLikeOption) is { } option)
        {
            return $"unknown option '{option}'";
        }

        var command = parsed.CommandResult.Command;
        if (command.Subcommands.Count > 0)
        {
            string cause = parsed.UnmatchedTokens is [var word, ..] ? $"unknown command '{word}'" : "a command is needed";
            return $"{cause}; choose from {string.Join(", ", command.Subcommands.Select(choice => choice.Name))}";
        }

        return parsed.Errors[0].SymbolResult is ArgumentResult { Tokens.Count: 0, Parent: CommandResult } missing
            ? $"{missing.Argument.Name} is missing"
            : parsed.Errors[0].Message;
    }

    private static bool LooksLikeOption(string word) => word.Length > 1 && word[0] == '-';

    /// <summary>Values stay text until read: an option of a value type has code to compile at every start.</summary>
    public static Option<string> Checked(string name, OptionRange range, string description)
    {
        var option = new Option<string>(name) { HelpName = range.Placeholder, Description = description };
        option.Validators.Add(result =>
        {
            if (result.Tokens is [var token] && range.Parse(token.Value) is null)
            {
                result.AddError($"{name} needs {range.Wanted}, not '{token.Value}'");
            }
        });
        return option;
    }
}
