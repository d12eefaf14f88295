using Quotient.Engine;
using Quotient.Methods.AffineRatios;

namespace Quotient.Methods.Convexity;

/// <summary>Finds the convex and concave curves whose argument, or whose use in a row, a binary switches off.</summary>
internal sealed class PerspectiveDetector : IDetector
{
    public void Detect(NormalFormBuilder builder)
    {
        var graph = builder.Graph;
        if (builder.Atoms.Count == 0 || !Enumerable.Range(0, graph.Variables).Any(graph.IsBinary))
        {
            return;
        }

        int[] switches = Switches.Of(graph);
        if (!Array.Exists(switches, binary => binary >= 0))
        {
            return;
        }

        var choices = Choice.Of(graph);
        var uses = graph.Rows
            .Where(row => row.Form.Columns is [int load, _] && load < graph.Variables && switches[load] >= 0)
            .ToLookup(row => row.Form.Columns[1]);
        foreach (var (column, slot) in builder.Atoms)
        {
            if (ConcaveCurve.Of(builder, column) is not { Argument: { Length: > 0 } argument } curve || !graph.IsAffine(argument))
            {
                continue;
            }

            if (switches[argument.Columns[0]] is >= 0 and int binary
                && Array.TrueForAll(argument.Columns, j => switches[j] == binary)
                && builder.Locks.On(column).HasFlag(curve.Sign > 0 ? Locks.Down : Locks.Up))
            {
                builder.Add(new SwitchedArgumentHandler(curve, slot, builder.SlotOf(argument), binary));
            }

            var loads = uses[column].Select(row => LoadOf(row, curve.Sign, switches)).OfType<Load>();
            foreach (var group in curve.Direction == 0 ? [] : loads.GroupBy(
                load => choices.GetValueOrDefault(load.Switch) ?? (object)load.Switch))
            {
                builder.Add(
                    new SwitchedLoadHandler(curve, builder.SlotOf(argument), [.. group.DistinctBy(load => load.Switch)]));
            }
        }
    }

    /// <summary>The side of a row v·u + w·atom + k that bounds sign·atom from below, if u raises that bound.</summary>
    private static Load? LoadOf(GraphRow row, int sign, int[] switches)
    {
        var (form, weight) = (row.Form, -sign * row.Form.Values[1]);
        double side = weight > 0 ? row.Upper : row.Lower;
        var rate = new Interval(form.Values[0], form.Values[0]) / (weight, weight);
        var least = Jet.Sum((form.Constant, form.Constant), (-side, -side)) / (weight, weight);
        return double.IsFinite(side) && least.IsFinite && rate is { Lower: > 0, IsFinite: true }
            ? new Load(form.Columns[0], switches[form.Columns[0]], rate.Lower, least.Lower) : null;
    }
}
