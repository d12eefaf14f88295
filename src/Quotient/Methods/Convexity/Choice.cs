namespace Quotient.Methods.Convexity;

/// <summary>Binaries of which a row allows at most one, or exactly one, to be 1.</summary>
internal sealed record Choice(int[] Options, bool IsForced)
{
    /// <summary>For each binary that is in a choice, the longest one.</summary>
    public static Dictionary<int, Choice> Of(ExpressionGraph graph)
    {
        var choices = new Dictionary<int, Choice>();
        foreach (var row in graph.Rows)
        {
            var form = row.Form;
            if (form is not { Length: > 1, Values: [(1 or -1) and var sign, ..] }
                || form.Values.AsSpan().ContainsAnyExcept(sign) || !Array.TrueForAll(form.Columns, graph.IsBinary))
            {
                continue;
            }

            var (least, most) = sign > 0 ? new Interval(row.Lower, row.Upper) : (-row.Upper, -row.Lower);
            var choice = new Choice(form.Columns, least - sign * form.Constant == 1);
            foreach (int option in most - sign * form.Constant == 1 ? form.Columns : [])
            {
                choices[option] = choices.GetValueOrDefault(option) is { } known && known.Options.Length >= form.Length
                    ? known : choice;
            }
        }

        return choices;
    }
}
