namespace Quotient.Methods.Presolve;

/// <summary>A copy of a model in which each defined variable is replaced by its definition.</summary>
internal sealed class ReducedModel
{
    private readonly Model _original;
    private readonly List<Definition> _definitions;

    /// <param name="original">The user's model.</param>
    /// <param name="definitions">Each comes after those of the variables in it.</param>
    public ReducedModel(Model original, List<Definition> definitions)
    {
        (_original, _definitions) = (original, definitions);
        Copy = new ModelCopy(original, original.Variables.Except(definitions.Select(definition => definition.Variable)));
        definitions.ForEach(d => Copy[d.Variable] = (d.Side - Copy.Of(d.Offset)) / Copy.Of(d.Factor));
    }

    /// <summary>Its model has only variables until <see cref="Finish"/>.</summary>
    public ModelCopy Copy { get; }

    /// <summary>Adds the objective and the other rows, and for each definition the sides that it may break.</summary>
    public Model Finish(Interval[] sides)
    {
        var defining = _definitions.Select(definition => definition.Row).ToHashSet();
        Copy.SetObjective(_original.Objective);
        foreach (var row in _original.Constraints.Where((_, r) => !defining.Contains(r)))
        {
            Copy.Add(row);
        }

        // A definition that nothing uses stays as a row without sides, since it has a domain.
        foreach (var (definition, (lower, upper)) in _definitions.Zip(sides))
        {
            var (row, variable) = (_original.Constraints[definition.Row], definition.Variable);
            if (double.IsFinite(lower) || double.IsFinite(upper) || !Copy.HasMet(variable))
            {
                Copy.Add(new Constraint(variable, lower, upper, row.Name, row.Location));
            }
        }

        Copy.Model.Source = (_original, new PointMap(Postsolve(), Copy.Project));
        return Copy.Model;
    }

    /// <summary>
    /// Each definition sees the earlier ones as the user will: rounded, and moved into their bounds. Otherwise its row would miss
    /// by a multiple of each such move.
    /// </summary>
    private Func<double[], double[]> Postsolve()
    {
        var (kept, count) = (Copy.Kept, _original.Variables.Count);
        var steps = (from definition in _definitions
                     let value = (definition.Side - definition.Offset) / definition.Factor
                     select (definition.Variable, value, new Evaluator([value]))).ToArray();
        return reduced =>
        {
            var point = new double[count];
            for (int k = 0; k < kept.Length; k++)
            {
                Set(kept[k], reduced[k]);
            }

            lock (steps)
            {
                foreach (var (variable, value, evaluator) in steps)
                {
                    evaluator.MoveTo(point);
                    Set(variable, evaluator.Value(value, point));
                }
            }

            return point;

            void Set(Variable x, double value) => point[x.Index] = Math.Clamp(value, x.Lower, x.Upper) + 0.0;
        };
    }
}
