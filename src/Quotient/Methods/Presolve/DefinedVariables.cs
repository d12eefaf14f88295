namespace Quotient.Methods.Presolve;

/// <summary>
/// Undoes the modeller's names for quantities: t = N/D, t·D = N, y·D = 1, d = 1 + Σ a·x, or t ≤ N/D with t maximized. It is all
/// or nothing. Where nonlinear equations would be left, the names and their bounds help the search more than they hide.
/// </summary>
internal static class DefinedVariables
{
    private const int MostRounds = 3;

    /// <summary>More signs than this are worth their linear programs only if no nonlinear equation would be left.</summary>
    private const int FewSigns = 8;

    /// <summary>How much larger than its variable the terms of a definition may be.</summary>
    private const double MostCancellation = 1e5;

    /// <summary>It must come first, since it lowers another model.</summary>
    public static ExpressionGraph Presolve(ExpressionGraph graph, Deadline deadline)
    {
        if (graph.Model.Source is not null || graph.Atoms.Count == 0 || Enumerable.Range(0, graph.Variables).All(graph.IsInteger)
            || graph.Rows.TrueForAll(row => row.Lower != row.Upper && graph.IsAffine(row.Form)))
        {
            return graph;
        }

        // One ratio of continuous variables under linear rows is a linear program as it stands.
        if (graph is { Atoms: [{ Operator: RatioOperator }], Objective.Columns: [int only], HasOnlyLinearRows: true }
            && only == graph.Variables && !Enumerable.Range(0, graph.Variables).Any(graph.IsInteger))
        {
            return graph;
        }

        var (finder, refused) = (new DefinitionFinder(graph), new HashSet<Variable>());
        try
        {
            for (int round = 0; round < MostRounds && finder.Find(refused) is [_, ..] definitions; round++)
            {
                var reduced = new ReducedModel(graph.Model, definitions);
                if (Sides(graph, reduced.Copy, definitions, deadline) is not { } sides)
                {
                    return graph;
                }

                if (Array.TrueForAll(sides, side => side is not null))
                {
                    var result = GraphBuilder.Lower(reduced.Finish(Array.ConvertAll(sides, side => side!.Value)));
                    return IsSimpler(result, graph) ? result : graph;
                }

                refused.UnionWith(definitions.Where((_, k) => sides[k] is null).Select(definition => definition.Variable));
            }
        }
        catch (Exception fault) when (fault is ModelException or ArgumentException)
        {
            // A definition overflows, or is undefined everywhere. The model as written has the right message or status.
        }

        return graph;
    }

    private static bool IsSimpler(ExpressionGraph result, ExpressionGraph graph) =>
        HasOnlyLinearEquations(result) && result.Atoms.Any(atom => atom.Operator is RatioOperator)
        && result.Atoms.Count <= 2 * (graph.Atoms.Count + graph.Variables);

    private static bool HasOnlyLinearEquations(ExpressionGraph graph) =>
        graph.Rows.TrueForAll(row => row.Lower != row.Upper || graph.IsAffine(row.Form));

    /// <summary>
    /// For each definition, the bounds of its variable that it may break, or null if it cannot be used. Null if none is worth it.
    /// </summary>
    private static Interval?[]? Sides(ExpressionGraph graph, ModelCopy copy, List<Definition> definitions, Deadline deadline)
    {
        // The value of a free variable has no bound to break, so it is not lowered.
        var (box, forms) = GraphBuilder.LowerOnBox(copy.Model, [.. definitions.SelectMany(d => (Expression[])
            [new Interval(d.Variable.Lower, d.Variable.Upper) == Interval.Whole ? 0 : copy[d.Variable], copy.Of(d.Factor)])]);
        bool isHopeless = definitions.Where((_, k) => box.Range(forms[2 * k + 1]).HasZero).Count() > FewSigns
            && !HasOnlyLinearEquations(GraphBuilder.Lower(
                new ReducedModel(graph.Model, definitions).Finish([.. definitions.Select(_ => Interval.Whole)])));
        return isHopeless ? null
            : [.. definitions.Select((definition, k) => SidesOf(definition, forms[2 * k], box.Range(forms[2 * k + 1])))];

        Interval? SidesOf(Definition definition, LinearForm value, Interval factor)
        {
            var (lower, upper) = (definition.Variable.Lower, definition.Variable.Upper);
            int sign = !factor.HasZero ? Math.Sign(factor.Lower) : SignUnderRows(graph, definition.Factor, deadline);
            bool keepsLower = IsAtMost(box, -value, -lower), keepsUpper = IsAtMost(box, value, upper);

            // A nonzero constant keeps the factor from zero. An inequality must stop the variable before its bound does.
            bool isSound = definition.Pressure == 0
                ? sign != 0 || (definition.Offset is Constant offset && offset.Value != definition.Side)
                : sign * definition.Pressure == (double.IsFinite(graph.Model.Constraints[definition.Row].Upper) ? 1 : -1)
                    && (definition.Pressure > 0 ? keepsUpper : keepsLower);
            bool losesRange = box.IsAffine(value) && !(keepsLower && keepsUpper) && double.IsFinite(upper - lower);
            return !isSound || losesRange || Cancels(box, value, (lower, upper)) ? null
                : new Interval(keepsLower ? double.NegativeInfinity : lower, keepsUpper ? double.PositiveInfinity : upper);
        }
    }

    /// <summary>
    /// Whether two terms are far larger than their sum's range, as in t = 1e8·(x − y) with t in [0, 1]. The variable then has
    /// digits that the others cannot give it. Only weights count as large, since a wide range may never be reached.
    /// </summary>
    private static bool Cancels(ExpressionGraph box, LinearForm value, Interval range) => value.Terms.Count(term =>
        Math.Abs(term.Coefficient) * Math.Min(1, box.Range(term.Column).Magnitude) > MostCancellation * range.Magnitude) > 1;

    /// <summary>On the whole box. One ratio is multiplied out, which gives its exact range.</summary>
    private static bool IsAtMost(ExpressionGraph box, LinearForm form, double side) => box.Range(form).Upper <= side
        || (form is { Columns: [int column], Values: [(1 or -1) and var sign], Constant: 0 }
            && box.AtomOf(column) is { Operator: RatioOperator, Arguments: [var top, var bottom] } && box.Range(bottom).Lower > 0
            && box.Range(top.Times(sign).Plus(bottom, -side)).Upper <= 0);

    /// <summary>The sign that the linear rows give an affine expression; zero if they give it none.</summary>
    private static int SignUnderRows(ExpressionGraph graph, Expression factor, Deadline deadline)
    {
        var (box, forms) = GraphBuilder.LowerOnBox(graph.Model, [factor]);
        if (!box.IsAffine(forms[0]) || graph.LinearPart is not { IsCrossed: false } region)
        {
            return 0;
        }

        return Array.Find([1, -1], sign =>
        {
            using var program = region.Maximize(forms[0].Times(-sign));
            return program.Solve(deadline) == SimplexStatus.Optimal && program.Bound < 0;
        });
    }
}
