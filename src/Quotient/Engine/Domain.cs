namespace Quotient.Engine;

/// <summary>
/// The range of every slot at one node of the search. A slot is a column of the linear relaxation, or a linear form of
/// columns such as a row or a denominator. Changes are queued so that their consequences can be drawn.
/// </summary>
internal sealed class Domain(double[] lower, double[] upper, bool[] isInteger)
{
    /// <summary>A value this near a whole number counts as one.</summary>
    public const double Integrality = 1e-7;

    /// <summary>A continuous range must lose this share to be queued, or propagation would creep on without end.</summary>
    private const double NotableShare = 0.02;

    private readonly int[] _queue = new int[lower.Length];
    private readonly bool[] _isQueued = new bool[lower.Length];
    private int _queued;

    public double[] Lower => lower;

    public double[] Upper => upper;

    public bool[] IsInteger => isInteger;

    public int Count => lower.Length;

    public bool IsEmpty { get; private set; }

    public Interval this[int slot] => new(lower[slot], upper[slot]);

    public bool IsFixed(int slot) => lower[slot] == upper[slot];

    /// <summary>Whether the slot takes exactly two values here.</summary>
    public bool IsBinary(int slot) => isInteger[slot] && upper[slot] - lower[slot] == 1;

    public double Width(int slot) => upper[slot] - lower[slot];

    public Interval[] Ranges() => [.. lower.Zip(upper, (low, high) => new Interval(low, high))];

    public Domain Copy() => new([.. lower], [.. upper], isInteger) { IsEmpty = IsEmpty };

    /// <summary>Takes the ranges of another domain, with nothing queued.</summary>
    public void Reset(Domain source)
    {
        source.Lower.CopyTo(lower, 0);
        source.Upper.CopyTo(upper, 0);
        IsEmpty = false;
        while (TryTakeChange(out _))
        {
        }
    }

    /// <summary>Intersects a range with [from, to]. The caller has rounded outward; a side that is NaN says nothing.</summary>
    public void Restrict(int slot, double from, double to)
    {
        double low = lower[slot], high = upper[slot];
        if (isInteger[slot])
        {
            (from, to) = (Math.Ceiling(from - 1e-9), Math.Floor(to + 1e-9));
        }

        (from, to) = (from > low ? from : low, to < high ? to : high);
        if (from > to || double.IsPositiveInfinity(from) || double.IsNegativeInfinity(to))
        {
            IsEmpty = true;
        }
        else if (from > low || to < high)
        {
            (lower[slot], upper[slot]) = (from, to);
            if (!_isQueued[slot] && (isInteger[slot] || IsNotable(low, high, from, to)))
            {
                _isQueued[slot] = true;
                _queue[_queued++] = slot;
            }
        }
    }

    public void Restrict(int slot, Interval range) => Restrict(slot, range.Lower, range.Upper);

    /// <summary>Keeps sign·slot ≤ most, for a sign of 1 or −1.</summary>
    public void Cap(int slot, double sign, double most) =>
        Restrict(slot, sign > 0 ? double.NaN : -most, sign > 0 ? most : double.NaN);

    /// <summary>Keeps the hull of what a range shares with either of two others.</summary>
    public void RestrictToEither(int slot, (Interval First, Interval Second) ranges)
    {
        if (ranges.First == ranges.Second)
        {
            Restrict(slot, ranges.First);
            return;
        }

        var (first, second) = (ranges.First.Intersect(this[slot]), ranges.Second.Intersect(this[slot]));
        Restrict(slot, first.Lower > first.Upper ? second : second.Lower > second.Upper ? first
            : new Interval(Math.Min(first.Lower, second.Lower), Math.Max(first.Upper, second.Upper)));
    }

    public void MakeEmpty() => IsEmpty = true;

    public bool TryTakeChange(out int slot)
    {
        slot = _queued > 0 ? _queue[--_queued] : -1;
        if (slot >= 0)
        {
            _isQueued[slot] = false;
        }

        return slot >= 0;
    }

    private static bool IsNotable(double low, double high, double from, double to) =>
        double.IsFinite(high - low)
            ? to - from < (1 - NotableShare) * (high - low)
            : from - low > NotableShare * Math.Abs(from) || high - to > NotableShare * Math.Abs(to);
}
