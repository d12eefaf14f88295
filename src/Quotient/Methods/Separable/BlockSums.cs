using Quotient.Engine;

namespace Quotient.Methods.Separable;

/// <summary>
/// Forms that are sums over disjoint blocks of variables, as both sides of a logit model's ratios are over its products or nests.
/// A weighted sum of them has its maximum block by block.
/// </summary>
internal sealed class BlockSums
{
    /// <summary>The kinds of block, in the order in which they are tried.</summary>
    private static readonly BlockReader[] Readers = [CurveBlock.Read, Nests.NestReader.Read];

    private BlockSums(LinearForm[] forms, IBlock[] blocks) => (Forms, Blocks, Maxima, Parts) =
        (forms, blocks, new double[blocks.Length], Array.ConvertAll(blocks, _ => new double[forms.Length]));

    public LinearForm[] Forms { get; }

    public IBlock[] Blocks { get; }

    /// <summary>By block, its share of the last bound.</summary>
    public double[] Maxima { get; }

    /// <summary>By block, what its last point adds to each form.</summary>
    public double[][] Parts { get; }

    /// <summary>Null unless there is a nonlinear term, and every block is of a known kind.</summary>
    public static BlockSums? Of(ExpressionGraph graph, LinearForm[] forms)
    {
        int[] leaders = Leaders(graph, forms);
        var terms = forms.SelectMany((form, i) => form.Terms.Select(term => (Form: i, term.Column, term.Coefficient)));
        var variables = Enumerable.Range(0, graph.Variables).ToLookup(j => leaders[j]);
        var rows = graph.Rows.Where(row => row.Form.Length > 0 && graph.IsAffine(row.Form)
            && Array.TrueForAll(row.Form.Columns, j => leaders[j] == leaders[row.Form.Columns[0]]))
                .ToLookup(row => leaders[row.Form.Columns[0]]);
        var blocks = new List<IBlock>();
        foreach (var group in forms.All(graph.IsAffine) ? [] : terms.GroupBy(term => leaders[term.Column]))
        {
            var byForm = group.ToLookup(term => term.Form);
            LinearForm[] parts =
            [
                .. forms.Select((_, i) =>
                    new LinearForm([.. byForm[i].Select(term => term.Column)], [.. byForm[i].Select(term => term.Coefficient)],
                        0)),
            ];
            if (Readers.Select(read => read(graph, [.. variables[group.Key]], parts, [.. rows[group.Key]]))
                .FirstOrDefault(found => found is not null) is not { } block)
            {
                return null;
            }

            blocks.Add(block);
        }

        return blocks.Count > 0 ? new BlockSums(forms, [.. blocks]) : null;
    }

    public BlockSums ForThread() => new(Forms, Array.ConvertAll(Blocks, block => block.ForThread()));

    /// <summary>
    /// A proved upper bound on the weighted sum of the forms over a box, and the forms' values at the best point.
    /// </summary>
    /// <param name="weights">By form, of any sign.</param>
    /// <param name="box">The ranges, by variable.</param>
    /// <param name="tolerance">How far the bound may exceed the value of the point.</param>
    /// <param name="point">Receives the point, by variable.</param>
    /// <param name="values">Receives the values.</param>
    /// <param name="isQuick">Whether blocks of several variables are asked for a good point only.</param>
    public double Maximize(
        ReadOnlySpan<double> weights, Domain box, double tolerance, Span<double> point, Span<double> values, bool isQuick = false)
    {
        double bound = 0, size = 0;
        for (int i = 0; i < Forms.Length; i++)
        {
            values[i] = Forms[i].Constant;
            (bound, size) = (bound + weights[i] * values[i], size + Math.Abs(weights[i] * values[i]));
        }

        for (int j = 0; j < Blocks.Length; j++)
        {
            CancellationScope.Pass(500);
            Array.Clear(Parts[j]);
            double share = isQuick && Blocks[j].Variables.Length > 1 ? double.PositiveInfinity : tolerance / Blocks.Length;
            double most = Maxima[j] = Blocks[j].Maximize(weights, box, share, point, Parts[j]);
            if (double.IsNegativeInfinity(most))
            {
                return most;
            }

            (bound, size) = (bound + most, size + Math.Abs(most));
            for (int i = 0; i < Forms.Length; i++)
            {
                values[i] += Parts[j][i];
            }
        }

        bound += Rounding.OfSum(Forms.Length + Blocks.Length) * size;
        return double.IsNaN(bound) ? double.PositiveInfinity : bound;
    }

    /// <summary>A rough range of one form on a box.</summary>
    public Interval Range(int form, Domain box)
    {
        return new(-Most(-1), Most(1));

        double Most(double sign) => Maximize(
            [.. Forms.Select((_, i) => i == form ? sign : 0)], box, double.MaxValue, new double[box.Count],
                new double[Forms.Length]);
    }

    /// <summary>
    /// After <see cref="Maximize"/> with the same weights: where the weighted sum is within a slack of its bound, so is each
    /// block.
    /// </summary>
    public void Narrow(ReadOnlySpan<double> weights, double slack, Domain box)
    {
        for (int j = 0; j < Blocks.Length && double.IsFinite(slack) && !box.IsEmpty; j++)
        {
            Blocks[j].Narrow(weights, Rounding.Down(Maxima[j] - Rounding.Up(slack)), box);
        }
    }

    /// <summary>
    /// By column, a column that stands for its block. An atom under the forms joins the blocks of its arguments.
    /// </summary>
    private static int[] Leaders(ExpressionGraph graph, LinearForm[] forms)
    {
        var blocks = new DisjointSets(graph.Columns);
        var isUnder = new bool[graph.Columns];
        Array.ForEach(forms, form => Array.ForEach(form.Columns, column => isUnder[column] = true));
        for (int column = graph.Columns - 1; column >= graph.Variables; column--)
        {
            foreach (var argument in isUnder[column] ? graph.AtomOf(column)!.Arguments : [])
            {
                CancellationScope.Pass(argument.Length);
                foreach (int inner in argument.Columns)
                {
                    isUnder[inner] = true;
                    blocks.Join(column, inner);
                }
            }
        }

        return [.. Enumerable.Range(0, graph.Columns).Select(blocks.Find)];
    }
}
