namespace Quotient.Cli.Output;

/// <summary>What the CSV files of all commands share.</summary>
internal static class CsvFile
{
    public static void CheckName(string path)
    {
        if (string.IsNullOrWhiteSpace(path) || path == "-")
        {
            throw new ModelException("quotient: --output needs the name of a file", "Name a .csv file.");
        }

        if (Path.GetExtension(path).ToUpperInvariant() is ".XLSX" or ".XLS" or ".ODS" or ".TSV")
        {
            throw new ModelException($"{path}: --output writes CSV", "Name a .csv file; spreadsheets open it.");
        }
    }

    /// <summary>
    /// Quotes keep a name in one cell whichever separator the spreadsheet expects. They do not stop it from being computed or
    /// converted; an apostrophe in front does.
    /// </summary>
    public static string Text(string name)
    {
        string text = string.Join('\n', name.ReplaceLineEndings("\n").Split('\n').Select(TextTable.Printable));
        string mark = SpreadsheetText.WouldChange(text.Trim()) ? "'" : "";
        return $"\"{mark}{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
    }
}
