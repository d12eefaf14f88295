using Quotient.Formats.Tables;

namespace Quotient.Planning.Assortments;

/// <summary>Reads a table in which each row limits a count or a total over the products with some value in a column.</summary>
internal static class RuleTable
{
    private const string Where = "where", Total = "total", Min = "min", Max = "max";

    public static AssortmentRule[] Read(byte[] content, string name)
    {
        // A limit on all products is often the sum of those above it, and is a rule like them.
        var table = Table.Read(content, name, [Where], null, mayHaveTotals: false);
        int[] known = Array.ConvertAll([Where, Total, Min, Max], table.Find);
        var (where, total) = (known[0], table.FindOptional(Total, known));
        var (min, max) = (table.FindOptional(Min, known), table.FindOptional(Max, known));
        if (min < 0 && max < 0)
        {
            throw table.Fault(-1, where, $"there is no column '{Min}' or '{Max}'", "Name the columns where, total, min and max.");
        }

        var (least, most) = (Limits(min, double.NegativeInfinity), Limits(max, double.PositiveInfinity));
        return [.. Enumerable.Range(0, table.RowCount).Select(Rule)];

        double[] Limits(int column, double none) =>
            column < 0 ? [.. Enumerable.Repeat(none, table.RowCount)] : table.Numbers(column, none);

        AssortmentRule Rule(int row)
        {
            string? summed = total >= 0 && table.Text(row, total) is not "" and var text ? text : null;
            Check(row, min, least[row], summed is null);
            Check(row, max, most[row], summed is null);
            if (double.IsInfinity(least[row]) && double.IsInfinity(most[row]))
            {
                throw table.Fault(
                    row, min < 0 ? max : min, "the rule has no limit", "Give it a min or a max, or delete the row.");
            }

            if (least[row] > most[row])
            {
                throw table.Fault(row, min, "the min is above the max", "Exchange or correct them.");
            }

            var selection = table.Text(row, where).Split('=', 2, StringSplitOptions.TrimEntries) switch
            {
                [""] => default((string, string)?),
                [not "" and var column, var value] => (column, value),
                _ => throw table.Fault(
                    row, where, $"{Table.Quote(table.Text(row, where))} is not a column and a value",
                    "Write COLUMN=VALUE, as in brand=Acme, or leave the cell empty for all products."),
            };
            var limit = new GroupLimit(selection, summed, least[row], most[row]);
            string named = $"{name} row {table.Fault(row, where, "", "").Location!.Line} ({limit.Words(capital: false)})";
            return AssortmentRule.Of(
                limit, named, (isTotal, cause, remedy) => table.Fault(row, isTotal ? total : where, cause, remedy),
                row == 0 ? table.Notes : []);
        }

        void Check(int row, int column, double limit, bool isCount)
        {
            if (double.IsFinite(limit) && !(Figure.Fits(limit) && (!isCount || (limit >= 0 && double.IsInteger(limit)))))
            {
                throw table.Fault(
                    row, column,
                    $"{Table.Quote(table.Text(row, column))} is {(isCount ? "not a number of products" : "too large")}",
                    isCount ? "Write a whole number from 0 up, or name a column to add up under 'total'."
                        : "Write a number between -1e30 and 1e30, or leave the cell empty for no limit.");
            }
        }
    }
}
