using Quotient.Engine;
using Quotient.Methods.Elementary;

namespace Quotient.Methods.Subsearches;

/// <summary>
/// Holds enough inputs of the nonconvex atoms near a point's values that their envelopes are nearly exact, as one factor does for
/// a product. What is left is about a linear model with every integer open, and its relaxation no longer misleads the search.
/// </summary>
internal sealed class Undercover(INode node) : IHeuristic, IDisposable
{
    /// <summary>How far a held input may move, as a share of its range, in turn.</summary>
    private static readonly double[] Radii = [0.03, 0, 0.15];

    private readonly Fixing _fixing = new(node);
    private readonly SubTree _tree = new(node);
    private readonly Random _random = new(node.Context.Options.Seed);
    private int _runs;

    public long Work => _fixing.Work + _tree.Work;

    public static Undercover? For(INode node) =>
        Fixing.Suits(node) && node.Handlers.OfType<ScalarHandler>().Any(atom => IsLoose(atom, node.Form.Domain)) ? new(node)
            : null;

    public void Run(double[] start, StartKind kind, long workLimit)
    {
        _fixing.Reset();
        Cover(_runs % 2 == 0 ? node.Incumbent.Point ?? node.Point : node.Point, Radii[_runs % Radii.Length]);
        _tree.Search(_fixing.Domain, workLimit, "undercover");
        _runs++;
    }

    public void Dispose() => _tree.Dispose();

    private static bool IsLoose(ScalarHandler atom, Domain domain) =>
        !atom.IsConvexOn(domain) && !Array.Exists(atom.Splittable, domain.IsBinary);

    /// <summary>Holds the slots that the most atoms share first.</summary>
    private void Cover(double[] point, double radius)
    {
        var (domain, root) = (_fixing.Domain, _fixing.Root);
        double Reach(int slot) => radius * Math.Min(root.Width(slot), 10 * (1 + Math.Abs(point[slot])));
        bool IsHeld(int slot) => domain.Width(slot) <= 2.01 * Reach(slot) + 1e-9 * Math.Abs(point[slot]);
        bool IsOpen(ScalarHandler atom) => IsLoose(atom, domain) && !Array.Exists(atom.Splittable, IsHeld);

        var atoms = node.Handlers.OfType<ScalarHandler>().Where(IsOpen)
            .SelectMany(atom => atom.Splittable, (atom, slot) => (atom, slot)).ToLookup(use => use.slot, use => use.atom);
        foreach (var uses in atoms.OrderByDescending(uses => uses.Count() * (1 + _random.NextDouble())))
        {
            if (uses.Any(IsOpen) && double.IsFinite(point[uses.Key]))
            {
                _fixing.Try(uses.Key, point[uses.Key], Reach(uses.Key));
            }
        }
    }
}
