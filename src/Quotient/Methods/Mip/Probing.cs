using Quotient.Engine;

namespace Quotient.Methods.Mip;

/// <summary>
/// Probes a model whose rows link integers to continuous columns: at once if it has many such integers, and else at the restart.
/// </summary>
internal sealed class ProbingDetector : IDetector
{
    private const int ManyIntegers = 12;

    public void Detect(NormalFormBuilder builder)
    {
        var (graph, slots, linked) = (builder.Graph, builder.Slots, new HashSet<int>());
        foreach (var row in graph.Rows)
        {
            if (Array.Exists(row.Form.Columns, column => column < graph.Variables && !graph.IsInteger(column)))
            {
                linked.UnionWith(row.Form.Columns.Where(graph.IsInteger));
            }
        }

        // With many, a form that was not probed at once is one that another detector has stated in its own way.
        if (linked.Count == 0 || linked.Count >= ManyIntegers != (builder.Previous is null))
        {
            return;
        }

        var probing = new Probing(slots.ToDomain(), slots.Definitions, [.. slots.Handlers.Select(one => one.ForThread())]);
        builder.Add(probing.Run(graph.Variables, slots.Restrict));
    }
}

/// <summary>
/// Sets each 0-1 variable to either value and propagates through every handler. A value that leaves no point fixes the variable,
/// what both values imply narrows the ranges, and what only one implies is recorded.
/// </summary>
internal sealed class Probing(Domain domain, LinearForm?[] definitions, Handler[] handlers)
{
    private const long MostWork = 60_000_000;

    /// <summary>An implied bound is recorded if it takes this share off a range.</summary>
    private const double NotableShare = 1e-3;

    private readonly Propagator _propagator = new(handlers, domain.Count);
    private readonly Implications _found = new(domain.Count);
    private readonly Domain _stated = domain.Copy(), _zero = domain.Copy(), _one = domain.Copy();

    /// <summary>Probes the first slots, and reports each column that it has narrowed, with its range.</summary>
    public Implications Run(int variables, Action<int, double, double> restrict)
    {
        if (!_propagator.Run(domain, everything: true))
        {
            return _found;
        }

        var before = domain.Copy();
        long scans = 0;
        for (int j = 0; j < variables && _propagator.Work + scans < MostWork && !domain.IsEmpty; j++)
        {
            if (IsZeroOne(j))
            {
                Probe(j);
                scans += 20 * domain.Count;
                CancellationScope.Pass(domain.Count);
            }
        }

        // The ranges that were reached before no point was left still hold.
        for (int slot = 0; slot < domain.Count; slot++)
        {
            if (definitions[slot] is null && IsNotable(before, slot, before.Width(slot) - domain.Width(slot)))
            {
                restrict(slot, domain.Lower[slot], domain.Upper[slot]);
            }
        }

        return _found;
    }

    private static bool IsNotable(Domain ranges, int slot, double loss) =>
        loss > (ranges[slot].IsFinite ? NotableShare * ranges.Width(slot) + 1e-9 * ranges[slot].Magnitude : 0);

    private bool IsZeroOne(int slot) => domain.IsBinary(slot) && domain.Lower[slot] == 0 && definitions[slot] is null;

    private void Probe(int column)
    {
        var (hasZero, hasOne) = (Assume(_zero, column, 0), Assume(_one, column, 1));
        if (!hasZero || !hasOne)
        {
            domain.Restrict(column, hasOne ? 1 : 0, hasOne ? 1 : 0);
            _propagator.Run(domain);
            return;
        }

        for (int slot = 0; slot < domain.Count; slot++)
        {
            if (slot != column && (_zero.Lower[slot] != _one.Lower[slot] || _zero.Upper[slot] != _one.Upper[slot]
                || _one.Lower[slot] != domain.Lower[slot] || _one.Upper[slot] != domain.Upper[slot]))
            {
                domain.Restrict(
                    slot, Math.Min(_zero.Lower[slot], _one.Lower[slot]), Math.Max(_zero.Upper[slot], _one.Upper[slot]));
                Record(new Literal(column, false), _zero, slot);
                Record(new Literal(column, true), _one, slot);
            }
        }

        _propagator.Run(domain);
    }

    private bool Assume(Domain trial, int column, double value)
    {
        trial.Reset(domain);
        trial.Restrict(column, value, value);
        return _propagator.Run(trial);
    }

    /// <summary>Of a form, only the sides that the model states matter. The others follow from its columns.</summary>
    private void Record(Literal literal, Domain trial, int slot)
    {
        if (IsZeroOne(slot))
        {
            if (trial.IsFixed(slot))
            {
                _found.AddConflict(literal, new Literal(slot, trial.Lower[slot] == 0));
            }

            return;
        }

        bool isColumn = definitions[slot] is null;
        if ((isColumn || double.IsFinite(_stated.Upper[slot])) && IsNotable(domain, slot, domain.Upper[slot] - trial.Upper[slot]))
        {
            _found.Add(literal, slot, true, trial.Upper[slot]);
        }

        if ((isColumn || double.IsFinite(_stated.Lower[slot])) && IsNotable(domain, slot, trial.Lower[slot] - domain.Lower[slot]))
        {
            _found.Add(literal, slot, false, trial.Lower[slot]);
        }
    }
}
