using Quotient.Engine;

namespace Quotient.Relaxations;

/// <summary>
/// Gives the search one of the paper's formulations as its normal form. They are exact only where every variable is binary.
/// Numbers whose products a formulation cannot hold get the default form.
/// </summary>
internal sealed class FormulationDetector(MethodSet defaults) : IDetector
{
    /// <summary>The same search and heuristics, on the formulation alone.</summary>
    public static MethodSet InPlaceOf(MethodSet defaults) =>
        defaults with
        {
            Reducers = [],
            Presolvers = [],
            RootSolvers = [],
            Detectors = [new FormulationDetector(defaults)],
            RestartDetectors = []
        };

    /// <exception cref="ModelException">The method does not apply.</exception>
    public void Detect(NormalFormBuilder builder)
    {
        var model = builder.Graph.Model;
        string name = SolveOption.Methods[(int)builder.Context.Options.Method];
        var structures = new ModelStructures(model);
        var other = model.Variables.FirstOrDefault(
            variable => variable is { Kind: VariableKind.Continuous } or { Lower: < 0 } or { Upper: > 1 });
        if (other is null && structures.NotRatios == RatioModel.TooWide)
        {
            Array.ForEach(defaults.Detectors, detector => detector.Claim(builder));
            Array.ForEach(defaults.Detectors, detector => detector.Detect(builder));
            return;
        }

        if ((other is null ? structures.NotRatios : $"the variable '{other.Name}' is not binary") is { } objection)
        {
            throw new ModelException(
                $"the method '{name}' does not apply: {objection}", "Use the method 'auto'.", other?.Location);
        }

        var formulation = Catalogue.Find(structures, name).Build(structures, builder.Context.Deadline);
        var (program, slots) = (formulation.Program, builder.Slots);
        foreach (var column in program.Columns.Skip(model.Variables.Count))
        {
            slots.AddColumn(Interval.Outward(column.Lower, column.Upper));
        }

        builder.Add(new FormulationHandler(formulation, model.Variables.Count));
        foreach (var row in program.Rows)
        {
            // The formulation's coefficients are rounded results, so a row that is tight at a point may miss it by that much.
            bool isLifted = row.Form.Length > 0 && row.Form.Columns[^1] >= model.Variables.Count;
            double slack = isLifted ? formulation.Slack(row.Form) : 0;
            slots.Restrict(slots.AddForm(row.Form), row.Lower - slack, row.Upper + slack);
        }

        builder.Objective = program.Objective.Times(program.IsMaximized ? 1 : -1);
        builder.Plain = NormalFormBuilder.Detect(builder.Graph, builder.Context with { Methods = defaults });
    }
}
