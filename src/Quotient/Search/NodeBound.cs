using Quotient.Engine;

namespace Quotient.Search;

/// <summary>
/// The bound of the node at hand, and that of all that was given up. Observers hear of each step that lowers it.
/// </summary>
internal sealed class NodeBound(Incumbent incumbent, ObjectiveLattice lattice)
{
    public ISearchObserver[] Observers { get; set; } = [];

    public double Value { get; set; }

    /// <summary>The highest bound on any part that was given up: within the gap, unless it could not be split.</summary>
    public double Discarded { get; private set; } = double.NegativeInfinity;

    /// <summary>The highest bound that closes a node.</summary>
    public double Level => lattice.Level(incumbent.Cutoff);

    public bool IsClosed => lattice.Floor(Value) <= incumbent.Cutoff;

    public void Discard(double level) => Discarded = Math.Max(Discarded, lattice.Floor(level));

    /// <summary>Takes a new bound, and gives the node up if that is within the gap.</summary>
    public bool Closes(double bound)
    {
        foreach (var observer in Observers)
        {
            observer.OnBound(bound);
        }

        Value = Math.Min(Value, bound);
        if (IsClosed)
        {
            Discard(Value);
        }

        return IsClosed;
    }

    public void Narrowed(string reason)
    {
        foreach (var observer in Observers)
        {
            observer.OnNarrowed(reason);
        }
    }

    public void Cut(Row cut)
    {
        foreach (var observer in Observers)
        {
            observer.OnCut(cut);
        }
    }
}
