using Quotient.Engine;
using Quotient.Methods.AffineRatios;
using Quotient.Methods.Heuristics;
using Quotient.Methods.QuadraticRatios.Holdings;
using Quotient.Methods.Separable;

namespace Quotient.Methods.Subsearches;

/// <summary>Chooses the ranges of a <see cref="SubTree"/>, by holding slots near a point's values.</summary>
internal sealed class Fixing(INode node) : TrialDomain(node.Form, node.Domain)
{
    /// <summary>The integer variables that the root leaves open.</summary>
    public int[] Integers { get; private set; } = [];

    public int Open => Integers.Count(j => !Domain.IsFixed(j));

    public Domain Root => RootOf(node);

    public static Domain RootOf(INode node) => node.Depth == 0 ? node.Domain : node.Candidates.Root;

    /// <summary>
    /// Whether a search on narrowed ranges may help: the model has integers, and is neither in binaries alone, where flips
    /// are far cheaper, nor bounded by a method of its own at each node.
    /// </summary>
    public static bool Suits(INode node) =>
        node.Form.Graph is var graph && Enumerable.Range(0, graph.Variables).Any(graph.IsInteger)
        && !FlipSearch.Suits(node.Form.Plain) && !TabuSearch.Suits(graph)
        && Array.TrueForAll(node.Handlers, handler => handler.NodeWork == 0 && handler is not (HoldingsHandler or BlockHandler));

    /// <summary>Starts from the root again.</summary>
    public void Reset()
    {
        Domain.Reset(Root);
        Integers = [.. Enumerable.Range(0, node.Form.Variables).Where(j => Domain.IsInteger[j] && !Domain.IsFixed(j))];
    }

    /// <summary>Holds a slot within a distance of a value, or of the nearest value that it can still take.</summary>
    public void Hold(int slot, double value, double distance = 0)
    {
        value = Math.Clamp(Domain.IsInteger[slot] ? Math.Round(value) : value, Domain.Lower[slot], Domain.Upper[slot]);
        Try(slot, (value - distance, value + distance));
    }

    /// <summary>Fixes integers at a point's values, in the given order, until no more than a share of them is open.</summary>
    public void FixIntegers(IEnumerable<int> order, double[] point, double share)
    {
        foreach (int j in order.Where(j => !Domain.IsFixed(j)).TakeWhile(_ => Open > share * Integers.Length))
        {
            OtherWork += 4 * Integers.Length;
            Hold(j, point[j]);
        }
    }
}
