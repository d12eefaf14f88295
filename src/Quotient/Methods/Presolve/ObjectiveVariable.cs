namespace Quotient.Methods.Presolve;

/// <summary>
/// Replaces a free variable that only names the objective, as z does in "minimize z subject to z = f(x)". The equation would lock
/// every term of f in both directions, and the objective locks each in one.
/// </summary>
internal static class ObjectiveVariable
{
    /// <summary>It serves the models that <see cref="DefinedVariables"/> has left alone.</summary>
    public static ExpressionGraph Presolve(ExpressionGraph graph, Deadline deadline)
    {
        var model = graph.Model;
        if (model.Source is not null || graph.Objective.Columns is not [int j] || j >= graph.Variables || graph.IsInteger(j)
            || graph.Range(j) != Interval.Whole || graph.Variables == 1)
        {
            return graph;
        }

        int[] rows = [.. Enumerable.Range(0, model.Constraints.Count).Where(r => Holds(model.Constraints[r].Body)).Take(2)];
        try
        {
            return rows is [int row] && model.Constraints[row].Lower == model.Constraints[row].Upper
                && Definition.Of(model, row, model.Variables[j]) is { Factor: Constant { Value: not 0 } } definition
                ? GraphBuilder.Lower(new ReducedModel(model, [definition]).Finish([Interval.Whole])) : graph;
        }
        catch (Exception fault) when (fault is ModelException or ArgumentException)
        {
            // The definition overflows.
            return graph;
        }

        bool Holds(Expression body)
        {
            var tape = new Tape();
            tape.Add(body);
            return tape.Nodes.SelectMany(node => node.Operands.ToArray()).Append(body).Contains(model.Variables[j]);
        }
    }
}
