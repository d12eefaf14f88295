namespace Quotient.Engine;

/// <summary>
/// For each slot and direction, the mean fall of the bound per unit of distance, measured after the child's own cuts.
/// </summary>
internal sealed class Pseudocosts(int slots)
{
    /// <summary>The last two places hold the totals over all slots.</summary>
    private readonly (double Gain, double Count)[] _sums = new (double, double)[2 * slots + 2];

    private readonly List<(int Index, double Gain)> _news = [];

    /// <summary>All that has been learned.</summary>
    public (double Gain, double Count)[] Sums => _sums;

    public bool IsEmpty => _sums[^1].Count == 0 || _sums[^2].Count == 0;

    public void Learn(Branch branch, double fall)
    {
        if (double.IsFinite(fall) && branch.Distance > 1e-3)
        {
            _news.Add((Index(branch.Range.Slot, branch.IsUp), Math.Max(fall, 0) / branch.Distance));
            Add(_news[^1]);
        }
    }

    /// <summary>The fall to expect. A slot that has rarely been split leans on the mean of all.</summary>
    public double Fall(Branch branch)
    {
        var (own, all) = (_sums[Index(branch.Range.Slot, branch.IsUp)], _sums[Index(slots, branch.IsUp)]);
        return branch.Distance * (own.Gain + 0.5 * (all.Count > 0 ? all.Gain / all.Count : 1)) / (own.Count + 0.5);
    }

    /// <summary>How often such a split has been measured.</summary>
    public double Count(Branch branch) => _sums[Index(branch.Range.Slot, branch.IsUp)].Count;

    /// <summary>Passes what was learned here to a shared table.</summary>
    public void Teach(Pseudocosts shared)
    {
        _news.ForEach(shared.Add);
        _news.Clear();
    }

    public void CopyFrom(Pseudocosts shared) => shared._sums.CopyTo(_sums, 0);

    private static int Index(int slot, bool isUp) => 2 * slot + (isUp ? 1 : 0);

    private void Add((int Index, double Gain) lesson)
    {
        foreach (int index in (ReadOnlySpan<int>)[lesson.Index, 2 * slots + lesson.Index % 2])
        {
            _sums[index] = (_sums[index].Gain + lesson.Gain, _sums[index].Count + 1);
        }
    }
}
