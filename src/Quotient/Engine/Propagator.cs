namespace Quotient.Engine;

/// <summary>Lets the handlers narrow a domain in turn, each again when a slot that it watches has changed.</summary>
internal sealed class Propagator
{
    private const int MostPasses = 12;

    private readonly Handler[] _handlers;
    private readonly int[] _sizes;
    private readonly int[] _starts;
    private readonly int[] _watchers;
    private readonly bool[] _isDue;

    public Propagator(Handler[] handlers, int slots)
    {
        (_handlers, _starts, _isDue) = (handlers, new int[slots + 2], new bool[handlers.Length]);
        var watched = Array.ConvertAll(handlers, handler => handler.Watched);
        _sizes = Array.ConvertAll(watched, list => list.Length);
        foreach (var list in watched)
        {
            foreach (int slot in list)
            {
                _starts[slot + 2]++;
            }
        }

        for (int slot = 2; slot < _starts.Length; slot++)
        {
            _starts[slot] += _starts[slot - 1];
        }

        _watchers = new int[_starts[^1]];
        for (int t = 0; t < handlers.Length; t++)
        {
            foreach (int slot in watched[t])
            {
                _watchers[_starts[slot + 1]++] = t;
            }
        }
    }

    /// <summary>Roughly, the multiplications of all runs so far.</summary>
    public long Work { get; private set; }

    /// <summary>Draws the consequences of the queued changes, or of everything. False if no point is left.</summary>
    public bool Run(Domain domain, bool everything = false)
    {
        Array.Fill(_isDue, everything);
        bool isDue = Wake(domain, -1) || everything;
        for (int pass = 0; pass < MostPasses && isDue && !domain.IsEmpty; pass++)
        {
            isDue = false;
            for (int step = 0; step < _handlers.Length && !domain.IsEmpty; step++)
            {
                // Ranges flow from inputs to results on even passes, and back on odd ones.
                int t = pass % 2 == 0 ? step : _handlers.Length - 1 - step;
                if (_isDue[t])
                {
                    CancellationScope.Pass(_sizes[t]);
                    (_isDue[t], Work) = (false, Work + 30 + 10 * _sizes[t]);
                    _handlers[t].Propagate(domain);
                    isDue |= Wake(domain, t);
                }
            }
        }

        return !domain.IsEmpty;
    }

    private bool Wake(Domain domain, int source)
    {
        bool woke = false;
        while (domain.TryTakeChange(out int slot))
        {
            foreach (int t in _watchers.AsSpan(_starts[slot].._starts[slot + 1]))
            {
                _isDue[t] |= t != source;
                woke |= t != source;
            }
        }

        return woke;
    }
}
