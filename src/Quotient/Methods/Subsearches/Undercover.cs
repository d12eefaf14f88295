using Quotient.Engine;
using Quotient.Methods.Elementary;

namespace Quotient.Methods.Subsearches;

/// <summary>
/// Holds enough inputs of the nonconvex atoms near a point's values that their envelopes are nearly exact, as one factor does for
/// a product. What is left is about a linear model with every integer open, and its relaxation no longer misleads the search.
/// </summary>
internal sealed class Undercover(INode node) : IHeuristic, IDisposable
{
    /// <summary>
    /// How far a held input may move from the best point and from the relaxation's, as a share of its range. Each grows after a
    /// search that ends in time, and shrinks after one that does not.
    /// </summary>
    private readonly double[] _radii = [0.02, 0.02];

    private readonly Fixing _fixing = new(node);
    private readonly SubTree _tree = new(node);
    private readonly Random _random = new(node.Context.Options.Seed);
    private int _runs;

    public long Work => _fixing.Work + _tree.Work;

    public static Undercover? For(INode node) =>
        Fixing.Suits(node) && node.Handlers.OfType<ScalarHandler>().Any(atom => IsLoose(atom, Fixing.RootOf(node))) ? new(node)
            : null;

    public void Run(double[] start, StartKind kind, long workLimit)
    {
        int side = node.Incumbent.Point is null ? 1 : _runs++ % 2;
        _fixing.Reset();
        Cover(side == 0 ? node.Incumbent.Point! : node.Point, _radii[side]);
        _radii[side] = Math.Clamp(_radii[side] * (_tree.Search(_fixing.Domain, workLimit, "undercover") ? 2 : 0.4), 1e-4, 0.4);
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
                _fixing.Hold(uses.Key, point[uses.Key], Reach(uses.Key));
            }
        }
    }
}
