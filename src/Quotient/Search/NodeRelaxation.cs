using Quotient.Engine;

namespace Quotient.Search;

/// <summary>Ranges, the linear program on them and its bound, with the steps that tighten them. It knows of no tree.</summary>
internal sealed class NodeRelaxation : IDisposable
{
    /// <summary>Errors that together make up less than this share of the gap are not cut.</summary>
    public const double NegligibleShare = 0.05;

    private readonly NormalForm _form;
    private readonly Handler[] _handlers;
    private readonly Incumbent _incumbent;
    private readonly Propagator _propagator;
    private readonly long _separationWork;
    private long _work;

    public NodeRelaxation(NormalForm form, Handler[] handlers, Domain domain, Incumbent incumbent, SolveContext context)
    {
        (_form, _handlers, _incumbent, Domain) = (form, handlers, incumbent, domain);
        Bound = new NodeBound(incumbent, ObjectiveLattice.Of(form));
        (_propagator, Program, _separationWork) = (new(handlers, domain.Count), new(form, domain), form.RoundWork / 4);
        Separation = new Separation(domain, form.Definitions, Program.Point, Program.ReducedCosts)
        {
            Threads = context.Options.ThreadCount,
            Deadline = context.Deadline,
        };
    }

    public Domain Domain { get; }

    public NodeProgram Program { get; }

    public NodeBound Bound { get; }

    public Separation Separation { get; }

    /// <summary>Cuts that left the program on the way down to the current node.</summary>
    public CutPool Pool { get; } = new();

    /// <inheritdoc cref="INode.Work"/>
    public long Work => _work + _propagator.Work + Program.Work;

    /// <summary>Draws the consequences of the queued changes and of the best value. False if the node is closed.</summary>
    public bool Narrow(bool everything = false)
    {
        Domain.Restrict(_form.Objective, _incumbent.Value - 1e-12 * Math.Abs(_incumbent.Value), double.NaN);
        bool hasPoints = _propagator.Run(Domain, everything);
        Bound.Narrowed("propagation");
        return !Bound.Closes(hasPoints ? Domain.Upper[_form.Objective] : double.NegativeInfinity);
    }

    /// <summary>The same, and the program follows.</summary>
    public bool Propagate()
    {
        bool isOpen = Narrow();
        if (isOpen)
        {
            Program.Update();
        }

        return isOpen;
    }

    /// <summary>Finds the rows of the pool and of the handlers that the point violates.</summary>
    /// <param name="gap">How far the bound must still fall.</param>
    /// <param name="best">The point for <see cref="Separation.Best"/>.</param>
    public void Separate(double gap, double[]? best = null)
    {
        _work += _separationWork;
        Separation.Found.Clear();
        Separation.Negligible = NegligibleShare * gap / _form.Definitions[_form.Objective]!.Length;
        Separation.Target = 0.1 * _incumbent.Value + 0.9 * _incumbent.Cutoff;
        Separation.Best = best;
        Pool.Separate(Separation);
        foreach (var handler in _handlers)
        {
            CancellationScope.Pass();
            handler.Separate(Separation);
        }
    }

    /// <summary>Adds the rows found to the program. False if none is new.</summary>
    public bool AddFound()
    {
        bool added = false;
        foreach (var row in Separation.Found)
        {
            Bound.Cut(row);
            added |= Program.Add(row);
        }

        Separation.Found.Clear();
        return added;
    }

    /// <summary>Narrows the columns to the values that can still beat the best point. False if the node is closed.</summary>
    public bool FixByReducedCost()
    {
        double bound = Program.Bound, level = Bound.Level;
        for (int column = 0; column < Domain.Count && _incumbent.Point is not null; column++)
        {
            bool isInteger = Domain.IsInteger[column];
            double reach = KeepWithin(column, bound - (isInteger ? level : _incumbent.Value));
            if (isInteger && reach < double.PositiveInfinity)
            {
                Bound.Discard(bound - Math.Abs(Program.ReducedCosts[column]) * (Math.Floor(reach) + 1));
            }
        }

        Bound.Narrowed("reduced-cost fixing");
        return Narrow();
    }

    /// <summary>
    /// A column that moves from its favoured bound costs at least its reduced cost for each unit. This keeps it as near as a loss
    /// allows, and gives that distance; infinity if it changes nothing.
    /// </summary>
    public double KeepWithin(int column, double loss)
    {
        double cost = Program.ReducedCosts[column], reach = cost == 0 ? double.NaN : Rounding.Up(loss / Math.Abs(cost));
        if (!(reach < Domain.Width(column)))
        {
            return double.PositiveInfinity;
        }

        Domain.Restrict(
            column,
            cost > 0 ? Rounding.Down(Domain.Upper[column] - reach) : double.NaN,
            cost > 0 ? double.NaN : Rounding.Up(Domain.Lower[column] + reach));
        return reach;
    }

    public void Dispose() => Program.Dispose();
}
