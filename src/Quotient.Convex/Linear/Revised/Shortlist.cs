using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Quotient.Convex;

/// <summary>The variables that may be infeasible, so that a pivot need not look at all of them.</summary>
internal sealed class Shortlist
{
    private int[] _items = [];
    private bool[] _isListed = [];

    public int Count { get; private set; }

    public ReadOnlySpan<int> Items => _items.AsSpan(0, Count);

    public void Clear(int variables)
    {
        Restart();
        PackedVector.Grow(ref _items, variables + 1);
        PackedVector.Grow(ref _isListed, variables);
    }

    /// <summary>Empties the list, and gives what it held. Those may be offered again in their order.</summary>
    public ReadOnlySpan<int> Restart()
    {
        var items = Items;
        foreach (int item in items)
        {
            _isListed[item] = false;
        }

        Count = 0;
        return items;
    }

    /// <summary>Lists a variable if it is wanted, without a branch to mispredict.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Offer(int variable, bool isWanted)
    {
        ref bool isListed = ref _isListed[variable];
        _items[Count] = variable;
        Count += isWanted & !isListed ? 1 : 0;
        isListed |= isWanted;
    }

    /// <summary>Lists those of four variables in a row that the mask picks, short of an end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Offer(int first, int end, Vector256<double> mask)
    {
        for (uint bits = mask.ExtractMostSignificantBits(); bits != 0; bits &= bits - 1)
        {
            int variable = first + BitOperations.TrailingZeroCount(bits);
            if (variable < end)
            {
                Offer(variable, true);
            }
        }
    }
}
