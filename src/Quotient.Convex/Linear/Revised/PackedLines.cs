using System.Runtime.CompilerServices;

namespace Quotient.Convex;

/// <summary>The rows or the columns of a sparse matrix, one after another. Entries are added to the line that is open.</summary>
internal sealed unsafe class PackedLines : PackedVector
{
    private int[] _starts = new int[16];

    /// <summary>Where each line starts, and where the last one ends.</summary>
    public int[] Starts => _starts;

    public int Lines { get; private set; }

    public void Clear() => (Lines, Count) = (0, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Close()
    {
        if (++Lines == _starts.Length)
        {
            Grow(ref _starts, Lines + 1);
        }

        _starts[Lines] = Count;
    }

    /// <summary>Starts again with so many empty lines.</summary>
    public void Clear(int lines)
    {
        Grow(ref _starts, lines + 2);
        Array.Clear(_starts, 0, lines + 2);
        (Lines, Count) = (lines, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> IndicesOf(int line) => Indices.AsSpan(_starts[line], _starts[line + 1] - _starts[line]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> ValuesOf(int line) => Values.AsSpan(_starts[line], _starts[line + 1] - _starts[line]);

    public void Remove(ReadOnlySpan<bool> marked)
    {
        int lines = Lines, start = 0;
        Clear();
        for (int line = 0; line < lines; line++)
        {
            int end = _starts[line + 1];
            if (!marked[line])
            {
                if (Count != start)
                {
                    Indices.AsSpan(start..end).CopyTo(Indices.AsSpan(Count));
                    Values.AsSpan(start..end).CopyTo(Values.AsSpan(Count));
                }

                Count += end - start;
                Close();
            }

            start = end;
        }
    }

    /// <summary>Becomes the transpose of a matrix whose indices are less than a number of lines.</summary>
    public void Transpose(PackedLines source, int lines)
    {
        Clear(lines);
        Reserve(Count = source.Count);
        fixed (int* starts = _starts, indices = Indices, sourceStarts = source._starts, sourceIndices = source.Indices)
        fixed (double* values = Values, sourceValues = source.Values)
        {
            for (int e = 0, count = Count; e < count; e++)
            {
                starts[sourceIndices[e] + 2]++;
            }

            for (int line = 2, sum = 0; line <= lines; line++)
            {
                starts[line] = sum += starts[line];
            }

            for (int line = 0, e = 0, count = source.Lines; line < count; line++)
            {
                for (int end = sourceStarts[line + 1]; e < end; e++)
                {
                    int place = starts[sourceIndices[e] + 1]++;
                    indices[place] = line;
                    values[place] = sourceValues[e];
                }
            }
        }
    }
}
