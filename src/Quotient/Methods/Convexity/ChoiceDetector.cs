using Quotient.Engine;

namespace Quotient.Methods.Convexity;

/// <summary>
/// States the atoms that depend only on one <see cref="Choice"/> as rows. With x = 2y + 5z and y + z = 1, 1/x is y/2 + z/5.
/// </summary>
internal sealed class ChoiceDetector : IDetector
{
    private const int MostOptions = 256;

    /// <summary>A row with larger values would trouble the simplex method more than it helps.</summary>
    private const double Largest = 1e9;

    public void Detect(NormalFormBuilder builder)
    {
        var graph = builder.Graph;
        var choices = builder.Atoms.Count == 0 ? [] : Choice.Of(graph);
        if (choices.Count == 0)
        {
            return;
        }

        var tables = new Dictionary<int, Table>();
        foreach (var row in graph.Rows.Where(row => row.Lower == row.Upper && graph.IsAffine(row.Form)))
        {
            if (row.Form.Terms.Where(term => !choices.ContainsKey(term.Column)).Take(2).ToList() is [var (variable, weight)]
                && Tabulate(row.Form.Plus(graph.FormOf(variable), -weight)) is { } rest)
            {
                tables[variable] = rest with
                {
                    Values = Array.ConvertAll(rest.Values, value => Jet.Sum((row.Lower, row.Lower), -value) / (weight, weight)),
                };
            }
        }

        for (int column = graph.Variables; column < graph.Columns; column++)
        {
            var atom = graph.AtomOf(column)!;
            var parts = Array.ConvertAll(atom.Arguments, Tabulate);
            if (Array.Find(parts, part => part is not null) is not { } first || !Enumerable.Range(0, parts.Length)
                .All(k => atom.Arguments[k].Length == 0 || ReferenceEquals(parts[k]?.Choice, first.Choice)))
            {
                continue;
            }

            Interval[] values =
            [
                .. first.Values.Select((_, option) => atom.Fold(
                    atom.Operator.Range, k => parts[k]?.Values[option] ?? graph.Range(atom.Arguments[k]))),
            ];
            if (Array.TrueForAll(values, value => value.Width >= 0 && value.Magnitude < Largest))
            {
                tables[column] = first with { Values = values };
                if (builder.Atoms.TryGetValue(column, out int slot))
                {
                    State(builder.Slots, slot, tables[column]);
                }
            }
        }

        Table? Tabulate(LinearForm form)
        {
            if (form.Length == 0 || ChoiceOf(form.Columns[0]) is not { Options.Length: <= MostOptions } choice
                || !Array.TrueForAll(form.Columns, column => ReferenceEquals(ChoiceOf(column), choice)))
            {
                return null;
            }

            var values = new Interval[choice.Options.Length + (choice.IsForced ? 0 : 1)];
            Array.Fill(values, (form.Constant, form.Constant));
            foreach (var (column, weight) in form.Terms)
            {
                var inner = tables.GetValueOrDefault(column)?.Values;
                for (int k = 0; k < values.Length; k++)
                {
                    values[k] = inner is not null ? Jet.Sum(values[k], Jet.Scaled(weight, inner[k]))
                        : k < choice.Options.Length && choice.Options[k] == column ? Jet.Sum(values[k], (weight, weight))
                        : values[k];
                }
            }

            return new Table(choice, values);
        }

        Choice? ChoiceOf(int column) => tables.GetValueOrDefault(column)?.Choice ?? choices.GetValueOrDefault(column);
    }

    /// <summary>The row's range holds whatever each option leaves of the atom, so rounded coefficients do no harm.</summary>
    private static void State(SlotTable slots, int atom, Table table)
    {
        var (options, row) = (table.Choice.Options, new FormBuilder());
        var rest = table.Choice.IsForced ? default : table.Values[^1];
        double none = rest.Lower;
        for (int k = 0; k < options.Length; k++)
        {
            double step = table.Values[k].Lower - none;
            var left = Jet.Sum(table.Values[k], (-step, -step));
            rest = (Math.Min(rest.Lower, left.Lower), Math.Max(rest.Upper, left.Upper));
            row.Add(options[k], -step);
        }

        slots.Restrict(slots.SlotOf(row.Add(atom, 1).Build()), rest.Lower, rest.Upper);
    }

    /// <summary>A column's value under each option, and last under none if that is allowed.</summary>
    private sealed record Table(Choice Choice, Interval[] Values);
}
