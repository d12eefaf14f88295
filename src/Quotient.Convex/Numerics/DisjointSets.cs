namespace Quotient.Convex;

/// <summary>The numbers below a count, in sets that can be joined: union-find with path halving.</summary>
internal sealed class DisjointSets(int count)
{
    private readonly int[] _leaders = [.. Enumerable.Range(0, count)];

    /// <summary>How many sets there are.</summary>
    public int Count { get; private set; } = count;

    /// <summary>The member that stands for a set.</summary>
    public int Find(int member)
    {
        while (_leaders[member] != member)
        {
            member = _leaders[member] = _leaders[_leaders[member]];
        }

        return member;
    }

    /// <summary>The leader of the first set stays, and is returned.</summary>
    public int Join(int first, int second)
    {
        (first, second) = (Find(first), Find(second));
        Count -= first == second ? 0 : 1;
        return _leaders[second] = first;
    }
}
