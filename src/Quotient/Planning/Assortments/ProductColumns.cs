using System.Globalization;
using Quotient.Formats.Tables;

namespace Quotient.Planning.Assortments;

/// <summary>The columns that rules can name: those of a table, read when asked for, and those given in code.</summary>
internal sealed record ProductColumns(Table? Table, ProductColumns.Column[] Given)
{
    private const int MostListed = 12;

    public static ProductColumns None { get; } = new(null, []);

    public ProductColumns With(string name, double[] numbers) =>
        this with { Given = [.. Given, new Column(name, numbers, null)] };

    public ProductColumns With(string name, string[] labels) => this with { Given = [.. Given, new Column(name, null, labels)] };

    public bool Has(string name) => Find(name) is not null || Table?.Find(name) >= 0;

    public double[] Numbers(string name, AssortmentRule rule)
    {
        if (Find(name) is { } given)
        {
            return given.Numbers
                ?? throw new ModelException($"{rule}: column '{name}' holds labels", "Limit a column of numbers.");
        }

        int column = InTable(name, rule);
        return MarketReader.Figures(Table!, column);
    }

    public string[] Labels(string name, AssortmentRule? rule)
    {
        if (Find(name) is { } given)
        {
            return given.Labels
                ?? Array.ConvertAll(given.Numbers!, number => (number + 0.0).ToString(CultureInfo.InvariantCulture));
        }

        int column = InTable(name, rule);
        return [.. Enumerable.Range(0, Table!.RowCount).Select(row => Table.Text(row, column))];
    }

    /// <summary>The words of the error for a column that is not there.</summary>
    public (string Cause, string Remedy) Missing(string name)
    {
        string[] known = [.. (Table?.Headers ?? []).Union(Given.Select(column => column.Name), StringComparer.OrdinalIgnoreCase)
            .Where(header => header != "")];
        return ($"{(Table is null ? "the market" : Table.Name)} has no column '{name}'",
            $"{Spelling.Suggest(name, known)}The columns are {Table.List(known, MostListed)}.");
    }

    private Column? Find(string name) =>
        Array.Find(Given, column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    private int InTable(string name, AssortmentRule? rule)
    {
        if (Table?.Find(name) is >= 0 and int found)
        {
            return found;
        }

        var (cause, remedy) = Missing(name);
        throw new ModelException(rule is null ? cause : $"{rule}: {cause}", remedy);
    }

    /// <summary>Holds numbers or labels.</summary>
    internal sealed record Column(string Name, double[]? Numbers, string[]? Labels);
}
