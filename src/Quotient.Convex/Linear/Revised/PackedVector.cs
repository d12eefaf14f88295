using System.Runtime.CompilerServices;

namespace Quotient.Convex;

/// <summary>A list of indices with values, which keeps its memory.</summary>
internal class PackedVector
{
    public int[] Indices { get; private set; } = [];

    public double[] Values { get; private set; } = [];

    public int Count { get; set; }

    /// <summary>Makes room for so many items in an array, and keeps those that it has.</summary>
    public static void Grow<T>(ref T[] array, int count)
    {
        if (array.Length < count)
        {
            Array.Resize(ref array, Math.Max(count, 2 * array.Length));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Reserve(int count)
    {
        if (Indices.Length < count)
        {
            Enlarge(count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int index, double value)
    {
        int count = Count;
        Reserve(count + 1);
        (Indices[count], Values[count], Count) = (index, value, count + 1);
    }

    private void Enlarge(int count)
    {
        var (indices, values) = (Indices, Values);
        Grow(ref indices, Math.Max(count, 8));
        Grow(ref values, indices.Length);
        (Indices, Values) = (indices, values);
    }
}
