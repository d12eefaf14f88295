namespace Quotient.Methods.Presolve;

/// <summary>Lowers a copy of the model without the rows and variables that <see cref="LinearReductions"/> removes.</summary>
internal static class LinearPresolve
{
    /// <summary>The share of the variables that short rows must promise to remove, and of the model that must then go.</summary>
    private const double LeastShare = 0.05;

    private const int ShortRow = 4;

    public static ExpressionGraph Presolve(ExpressionGraph graph, Deadline deadline)
    {
        int promising = graph.Rows.Count(row =>
            graph.IsAffine(row.Form) && row.Form.Length <= (row.Lower == row.Upper ? ShortRow : 1));
        if (promising < 2 + LeastShare * graph.Variables)
        {
            return graph;
        }

        var (model, reductions) = (graph.Model, new LinearReductions(graph.Model));
        if (!reductions.Run() || reductions.Removed.Count == graph.Variables || reductions.Removed.Count
            + reductions.Rows.Count(row => row is { IsRemoved: true }) < LeastShare * (graph.Variables + graph.Rows.Count))
        {
            return graph;
        }

        try
        {
            return GraphBuilder.Lower(Reduced(model, reductions));
        }
        catch (Exception fault) when (fault is ModelException or ArgumentException)
        {
            // An expression has become undefined everywhere. The model as written has the right message or status.
            return graph;
        }
    }

    private static Model Reduced(Model model, LinearReductions reductions)
    {
        var (variables, removed) = (model.Variables, Enumerable.Reverse(reductions.Removed).ToArray());
        var copy = new ModelCopy(
            model, variables.Except(removed.Select(step => variables[step.Variable])), x => reductions.Ranges[x.Index]);
        foreach (var (variable, value) in removed)
        {
            copy[variables[variable]] = Copied(value.Terms, value.Constant);
        }

        copy.SetObjective(model.Objective);
        foreach (var (constraint, row) in model.Constraints.Zip(reductions.Rows))
        {
            if (row is null)
            {
                copy.Add(constraint);
            }
            else if (!row.IsRemoved)
            {
                var body = Copied(row.Weights.Select(term => (term.Key, term.Value)), 0);
                copy.Model.AddAt(new Constraint(body, row.Sides.Lower, row.Sides.Upper), constraint.Name, constraint.Location);
            }
        }

        var map = new PointMap(Postsolve, copy.Project);
        copy.Model.Source = (model.Source?.Model ?? model, model.Source?.Map.Then(map) ?? map);
        return copy.Model;

        Expression Copied(IEnumerable<(int Variable, double Weight)> terms, double constant) =>
            terms.ToArray() is var all && all is [(int only, 1)] && constant == 0 ? copy[variables[only]]
            : Expression.Dot([.. all.Select(term => term.Weight)], [.. all.Select(term => copy[variables[term.Variable]])])
                + constant;

        double[] Postsolve(double[] reduced)
        {
            var point = new double[variables.Count];
            for (int k = 0; k < copy.Kept.Length; k++)
            {
                point[copy.Kept[k].Index] = reduced[k];
            }

            foreach (var (j, value) in removed)
            {
                point[j] = Math.Clamp(value.At(point), variables[j].Lower, variables[j].Upper) + 0.0;
            }

            return point;
        }
    }
}
