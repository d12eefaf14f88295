using Quotient.Engine;

namespace Quotient.Methods.Mip;

/// <summary>
/// Chooses combinations of the relaxation's rows for <see cref="MixedIntegerRounding"/>: paths of tight rows along which
/// continuous columns cancel, and the rows of the simplex tableau, which give Gomory's cuts. They pay where integers carry costs.
/// Where integers only choose among big-M rows, as in a layout, they mislead the branching, and are used only if the gap is small
/// already.
/// </summary>
internal sealed class RoundingSeparator(INode node, Implications implications) : ISeparator
{
    private const int LongestPath = 6, MostTableauRows = 50;

    /// <summary>Gomory's cuts from later rounds rest on each other, and grow dense.</summary>
    private const int TableauRounds = 5;

    private const double Near = 1e-6, SmallGap = 0.05;

    private readonly bool _hasCosts = HasCosts(node.Form);

    /// <summary>Where the paths of the next round start, since a round's budget may not reach every row.</summary>
    private int _next;

    public static ISeparator? For(INode node) =>
        Implications.Of(node.Handlers) is { } found ? new RoundingSeparator(node, found) : null;

    public void Separate(Separation separation, int round)
    {
        if (separation.Depth > 0 || !(_hasCosts || node.Bound - node.Incumbent.Value <= SmallGap * Math.Abs(node.Bound)))
        {
            return;
        }

        var form = new SlackForm(separation, node.Rows, implications);
        var (rounding, sum) = (new MixedIntegerRounding(form, separation), new RoundedSum(form.Count));
        long budget = 200_000 + 5 * node.Form.RoundWork;
        FollowPaths(form, rounding, sum, budget);
        if (round < TableauRounds)
        {
            ReadTableau(form, rounding, sum, rounding.Work + budget);
        }
    }

    /// <summary>Whether an integer is under the objective, or in an equation with one of the objective's own columns.</summary>
    private static bool HasCosts(NormalForm form)
    {
        var (graph, own) = (form.Graph, form.Graph.Objective.Columns.ToHashSet());
        var equations = graph.Rows.Where(row => row.Lower == row.Upper && Array.Exists(row.Form.Columns, own.Contains));
        return graph.ColumnsUnder([graph.Objective, .. equations.Select(row => row.Form)]).Any(graph.IsInteger);
    }

    /// <summary>The distance of the point from a side of a row.</summary>
    private static double Slack(SlackForm form, int row, bool isUpper) =>
        form.Simple(form.Slots + row, isUpper).Distance / form.Norms[form.Slots + row];

    private static bool IsTight(SlackForm form, int row) => Math.Min(Slack(form, row, true), Slack(form, row, false)) <= Near;

    /// <summary>For each continuous column strictly within its bounds, the tight rows that hold it.</summary>
    private static List<int>?[] TightRows(SlackForm form)
    {
        var rows = new List<int>?[form.Slots];
        for (int r = 0; r < form.Rows.Length; r++)
        {
            foreach (int column in IsTight(form, r) ? form.Rows[r].Form.Columns : [])
            {
                if (!form.IsInteger[column] && form.Distance(column) > Near)
                {
                    (rows[column] ??= []).Add(r);
                }
            }
        }

        return rows;
    }

    /// <summary>Cancels the column that is farthest from its bounds, by a short row that is not on the path yet.</summary>
    private static bool Extend(SlackForm form, RoundedSum sum, List<int>?[] tightRows, List<int> path)
    {
        var (farthest, next, multiplier) = (0.0, -1, 0.0);
        foreach (int column in sum.Variables)
        {
            if (column >= form.Slots || tightRows[column] is not { } rows || Math.Abs(sum[column]) <= 1e3 * sum.Error(column)
                || Math.Abs(sum[column]) * form.Distance(column) is var distance && distance <= farthest)
            {
                continue;
            }

            int least = int.MaxValue;
            foreach (int r in rows)
            {
                var row = form.Rows[r].Form;
                double factor = -sum[column] / row.Values[Array.BinarySearch(row.Columns, column)];

                // A row that is added the wrong way round leaves its slack in the cut.
                int cost = row.Length + (Slack(form, r, factor > 0) <= Near ? 0 : 1000);
                if (cost < least && Math.Abs(factor) is > 1e-6 and < 1e6 && !path.Contains(r))
                {
                    (least, farthest, next, multiplier) = (cost, distance, r, factor);
                }
            }
        }

        if (next >= 0)
        {
            path.Add(next);
            form.AddRow(sum, next, multiplier);
        }

        return next >= 0;
    }

    private void FollowPaths(SlackForm form, MixedIntegerRounding rounding, RoundedSum sum, long budget)
    {
        var (tightRows, path) = (TightRows(form), new List<int>());
        for (int step = 0; step < 2 * form.Rows.Length && rounding.Work < budget; step++)
        {
            _next = (_next + 1) % (2 * form.Rows.Length);
            var (row, isUpper) = (_next / 2, _next % 2 == 0);
            if (!(Slack(form, row, isUpper) <= Near))
            {
                continue;
            }

            sum.Clear();
            path.Clear();
            path.Add(row);
            form.AddRow(sum, row, isUpper ? 1 : -1);
            while (!(rounding.Separate(sum, 1, "rounding cut") | rounding.Separate(sum, -1, "rounding cut"))
                && path.Count < LongestPath && Extend(form, sum, tightRows, path))
            {
            }
        }
    }

    private void ReadTableau(SlackForm form, MixedIntegerRounding rounding, RoundedSum sum, long budget)
    {
        var multipliers = new double[form.Rows.Length];
        int[] columns = Array.FindAll(node.Form.Columns, j => form.IsInteger[j] && Fraction(j) > 0.01);
        Array.Sort(Array.ConvertAll(columns, j => -Fraction(j)), columns);
        foreach (int column in columns.AsSpan(0, Math.Min(columns.Length, MostTableauRows)))
        {
            if (rounding.Work >= budget || !node.BasisRow(column, multipliers))
            {
                continue;
            }

            sum.Clear();
            for (int r = 0; r < multipliers.Length; r++)
            {
                if (Math.Abs(multipliers[r]) * form.Norms[form.Slots + r] > 1e-10)
                {
                    form.AddRow(sum, r, multipliers[r]);
                    budget -= 5 * form.Rows[r].Form.Length;
                }
            }

            rounding.Separate(sum, 1, "Gomory cut");
            rounding.Separate(sum, -1, "Gomory cut");
        }

        double Fraction(int j) => Math.Abs(form.Point[j] - Math.Round(form.Point[j]));
    }
}
