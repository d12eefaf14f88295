using Quotient.Engine;

namespace Quotient.Methods.Separable;

/// <summary>The slots of a ratio and of its two sides.</summary>
internal readonly record struct BlockRatio(int Result, int Top, int Bottom);

/// <summary>
/// A model whose objective and rows are linear in sums over disjoint blocks and in ratios of such sums. The sums have
/// consecutive slots after the variables, and the ratios follow. No atom inside a block has a slot.
/// </summary>
/// <param name="Sums">The sums and their blocks.</param>
/// <param name="Ratios">Their denominators are positive.</param>
/// <param name="Objective">Over sums and ratios.</param>
/// <param name="Rows">Likewise.</param>
internal sealed record BlockModel(BlockSums Sums, BlockRatio[] Ratios, LinearForm Objective, ProgramRow[] Rows)
{
    /// <summary>The master program is dense in the sums and the blocks, so larger ones are left to the general methods.</summary>
    private const int MostSums = 200, MostBlocks = 2000;

    /// <summary>The slot of the first sum.</summary>
    public required int First { get; init; }

    public int Count => Sums.Forms.Length;

    /// <summary>
    /// A quick first test. Polynomials and their ratios have methods of their own, except where a denominator adds up powers of
    /// sums of binaries, as it does for nests with whole exponents.
    /// </summary>
    public static bool MaySuit(ExpressionGraph graph) => graph.Rows.Count <= MostSums && graph.Atoms.Any(atom =>
        atom.Operator is ExpOperator or LogOperator or RealPowerOperator or SqrtOperator
        || (atom is { Operator: RatioOperator, Arguments: [_, var bottom] } && !graph.IsAffine(bottom) && bottom.Columns.Count(
            column => graph.AtomOf(column) is { Operator: PowerOperator, Arguments: [var sum] } && graph.IsBinary(sum)) > 1));

    /// <summary>Null if the model is of another shape, or if most of its variables are outside the ratios.</summary>
    public static BlockModel? Read(ExpressionGraph graph)
    {
        if (!MaySuit(graph))
        {
            return null;
        }

        LinearForm[] forms = [graph.Objective, .. graph.Rows.Select(row => row.Form)];
        int[] outer = [.. forms.SelectMany(form => form.Columns).Distinct().Where(column => IsOuter(graph, column))];
        var (sums, rests) = (new Dictionary<LinearForm, int>(), Array.ConvertAll(forms, Rest));
        foreach (var form in outer.SelectMany(column => graph.AtomOf(column)!.Arguments).Concat(rests.Where(r => r.Length > 0)))
        {
            sums.TryAdd(form, graph.Variables + sums.Count);
        }

        if (outer.Length == 0 || sums.Count > MostSums || !HoldsEveryDomain(graph, [.. sums.Keys], outer)
            || 2 * graph.VariablesOf(LinearForm.Sum(outer.Select(LinearForm.OfColumn))).Length < graph.Variables
            || BlockSums.Of(graph, [.. sums.Keys]) is not { Blocks.Length: <= MostBlocks } blocks
            || (blocks.Blocks.Length == 1 && !Array.TrueForAll(outer, column => IsOverOneNest(graph, column))))
        {
            return null;
        }

        BlockRatio[] ratios = [.. outer.Select((column, s) => new BlockRatio(
            graph.Variables + sums.Count + s, sums[graph.AtomOf(column)!.Arguments[0]],
                sums[graph.AtomOf(column)!.Arguments[1]]))];
        ProgramRow[] rows = [.. graph.Rows.Select((row, r) => new ProgramRow(row.Lower, Translated(r + 1), row.Upper))];
        return new BlockModel(blocks, ratios, Translated(0), rows) { First = graph.Variables };

        LinearForm Rest(LinearForm form) => LinearForm.Sum(form.Terms.Where(term => !outer.Contains(term.Column))
            .Select(term => LinearForm.OfColumn(term.Column).Times(term.Coefficient)));

        LinearForm Translated(int f) => LinearForm.Sum(
        [
            forms[f].Constant,
            rests[f].Length == 0 ? 0 : LinearForm.OfColumn(sums[rests[f]]),
            .. forms[f].Terms.Where(term => outer.Contains(term.Column))
                .Select(term => LinearForm.OfColumn(ratios[Array.IndexOf(outer, term.Column)].Result).Times(term.Coefficient)),
        ]);
    }

    /// <summary>Sets the ratios from the sums, in a point by slot.</summary>
    public void Divide(Span<double> point)
    {
        foreach (var (result, top, bottom) in Ratios)
        {
            point[result] = point[top] / point[bottom];
        }
    }

    /// <summary>A ratio with a positive denominator that joins variables. One of a single variable stays in its block.</summary>
    /// <remarks>Where the denominator's ends are more than a double apart, the general search does better.</remarks>
    private static bool IsOuter(ExpressionGraph graph, int column) =>
        graph.AtomOf(column) is { Operator: RatioOperator, Arguments: [_, var bottom] }
        && graph.Range(bottom) is { Lower: > 0 } range && double.IsFinite(range.Upper / range.Lower)
        && graph.VariablesOf(LinearForm.OfColumn(column)).Length > 1;

    /// <summary>Takings over v + V^γ. Other models of one block gain nothing by being split.</summary>
    private static bool IsOverOneNest(ExpressionGraph graph, int column) =>
        graph.AtomOf(column)!.Arguments is [var top, { Columns: [var pull], Constant: > 0 }] && !graph.IsAffine(top)
        && graph.AtomOf(pull) is { Operator: RealPowerOperator or SqrtOperator, Arguments: [var size] } && graph.IsBinary(size);

    /// <summary>Whether no atom outside the blocks restricts the model, and each denominator that may vanish is affine.</summary>
    private static bool HoldsEveryDomain(ExpressionGraph graph, LinearForm[] sums, int[] outer)
    {
        var inside = graph.ColumnsUnder(sums);
        return graph.Denominators.TrueForAll(graph.IsAffine) && !outer.Any(inside.Contains)
            && Enumerable.Range(graph.Variables, graph.Atoms.Count).All(column => inside.Contains(column)
                || graph.Range(graph.AtomOf(column)!.Arguments[0]).Lower >= graph.AtomOf(column)!.Operator.Domain.Lower);
    }
}
