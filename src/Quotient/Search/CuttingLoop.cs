using Quotient.Engine;

namespace Quotient.Search;

/// <summary>Solves a node's relaxation and cuts, in rounds, while the bound falls fast enough.</summary>
internal sealed class CuttingLoop(INode node, NodeRelaxation relaxation)
{
    /// <summary>A round of cuts that closes a smaller share of the node's gap is slow.</summary>
    private const double RootProgress = 0.02, NodeProgress = 0.08;

    private readonly ISeparator[] _separators =
        [.. node.Context.Methods.Separators.Select(create => create(node)).OfType<ISeparator>()];

    private readonly NodeProgram _program = relaxation.Program;
    private readonly NodeBound _bound = relaxation.Bound;

    /// <summary>Null while only the root's bound is wanted, for which the loop is more patient.</summary>
    public HeuristicScheduler? Heuristics { get; set; }

    /// <summary>Told of the node's bound after each round.</summary>
    public Action<double>? Progress { get; set; }

    /// <inheritdoc cref="INode.HasPoint"/>
    public bool HasPoint { get; set; }

    private Incumbent Incumbent => node.Incumbent;

    /// <summary>False if the node is closed.</summary>
    public bool Run()
    {
        double slow = 0;
        for (int round = 0; !node.Context.Deadline.HasPassed; round++)
        {
            var status = _program.Solve(_bound.Level, node.Context.Deadline);
            if (_program.IsUnproved && RaiseObjective())
            {
                if (!relaxation.Narrow(everything: true))
                {
                    return false;
                }

                relaxation.Pool.Clear();
                _program.Load(null);
                _program.AddFirstRows();
                continue;
            }

            double last = _bound.Value;
            HasPoint = status == SimplexStatus.Optimal;
            if (_bound.Closes(_program.Bound) || !HasPoint)
            {
                (_bound.Value > Incumbent.Cutoff && !HasPoint ? Heuristics : null)?.WithoutPoint();
                return !_bound.IsClosed;
            }

            Progress?.Invoke(_bound.Value);
            bool isIntegral = _program.IsIntegral();
            Heuristics?.AtPoint(round);
            if (_bound.Closes(_bound.Value) || !relaxation.FixByReducedCost())
            {
                return false;
            }

            // At the root the bound can rest on a plateau for many rounds, while each ratio sits at its own maximum.
            double gap = double.IsFinite(node.Gap) ? node.Gap : 0, fall = last == _bound.Value ? 0 : last - _bound.Value;
            bool isSlow = round > 0 && fall <= (node.Depth == 0 ? RootProgress : NodeProgress) * gap;
            slow = !isSlow ? 0 : slow + (node.Depth == 0 && fall <= 1e-9 * gap ? 0.1 : 1);
            if (slow >= (Heuristics is null ? 10 : node.Depth == 0 || isIntegral ? 4 : 1) || !Separate(gap, round, isIntegral))
            {
                break;
            }
        }

        return true;
    }

    /// <summary>False if the program is as it was.</summary>
    private bool Separate(double gap, int round, bool isIntegral)
    {
        if (_program.ClampPoint())
        {
            _program.RetireRows(relaxation.Pool);
            _program.Update();
            return true;
        }

        // Separators read the basis, so they come before any change to the program.
        relaxation.Separate(gap, node.Depth == 0 ? Incumbent.Point : null);
        var found = relaxation.Separation.Found;
        int own = found.Count;
        foreach (var separator in isIntegral ? [] : _separators)
        {
            separator.Separate(relaxation.Separation, round);
        }

        found[own..].ForEach(_bound.Cut);
        CutSelection.KeepBest(found, own, relaxation.Separation);
        _program.RetireRows(relaxation.Pool);
        _program.Update();
        return relaxation.AddFound();
    }

    /// <summary>
    /// Gives up the points within half the gap of the best one. Along a column without a bound, cuts for the rest then slope
    /// the right way by more than their rounding, which a proof needs. False if that is done already.
    /// </summary>
    private bool RaiseObjective()
    {
        var (form, domain, level) = (node.Form, node.Domain, Incumbent.Value / 2 + Incumbent.Cutoff / 2);
        if (!(domain.Lower[form.Objective] < level) || Array.TrueForAll(form.Columns, column => domain[column].IsFinite))
        {
            return false;
        }

        _bound.Discard(level);
        domain.Restrict(form.Objective, level, double.NaN);
        return true;
    }
}
