using System.Numerics;
using System.Runtime.CompilerServices;

namespace Quotient.Convex;

/// <summary>
/// The right side of triangular solves: a full vector with one bit for each place that may be nonzero. A solve walks the bits,
/// so its time goes with the entries that it touches, and it needs no search for their order.
/// </summary>
internal sealed unsafe class WorkVector
{
    /// <summary>Smaller results are taken for the noise of a cancellation.</summary>
    private const double Tiny = 1e-14;

    private double[] _values = [];
    private ulong[] _bits = [];
    private int _words;

    /// <summary>The entries touched so far.</summary>
    public long Work { get; private set; }

    public void Resize(int length)
    {
        _words = (length + 63) / 64;
        PackedVector.Grow(ref _values, length);
        PackedVector.Grow(ref _bits, _words);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int place, double value)
    {
        _values[place] += value;
        _bits[place >> 6] |= 1UL << place;
    }

    /// <summary>Solves with a lower triangular matrix, given by its columns and the reciprocals of its diagonal.</summary>
    public void Ascend(PackedLines columns, double[] reciprocals)
    {
        int work = 0, length = columns.Lines;
        fixed (int* starts = columns.Starts, indices = columns.Indices)
        fixed (double* entries = columns.Values, values = _values, scales = reciprocals)
        fixed (ulong* bits = _bits)
        {
            for (int w = 0; 64 * w < length; w++)
            {
                for (ulong word = bits[w]; word != 0;)
                {
                    int place = (64 * w) + BitOperations.TrailingZeroCount(word);
                    if (place >= length)
                    {
                        break;
                    }

                    double value = values[place] * scales[place];
                    values[place] = 0;
                    if (Math.Abs(value) > Tiny)
                    {
                        values[place] = value;
                        int e = starts[place], end = starts[place + 1];
                        for (work += end - e + 2; e < end; e++)
                        {
                            int index = indices[e];
                            values[index] -= value * entries[e];
                            bits[index >> 6] |= 1UL << index;
                        }
                    }

                    word = bits[w] & (~1UL << place);
                }
            }
        }

        Work += work;
    }

    /// <summary>Solves with an upper triangular matrix, and moves the result out under the places' names.</summary>
    public void Descend(PackedLines columns, double[] reciprocals, int[] names, PackedVector result)
    {
        int work = 0, count = 0;
        result.Reserve(columns.Lines);
        fixed (int* starts = columns.Starts, indices = columns.Indices, name = names, listed = result.Indices)
        fixed (double* entries = columns.Values, values = _values, scales = reciprocals, results = result.Values)
        fixed (ulong* bits = _bits)
        {
            for (int w = _words - 1; w >= 0; w--)
            {
                for (ulong word = bits[w]; word != 0;)
                {
                    int place = (64 * w) + BitOperations.Log2(word);
                    double value = values[place] * scales[place];
                    values[place] = 0;
                    word ^= 1UL << place;
                    if (Math.Abs(value) > Tiny)
                    {
                        listed[count] = name[place];
                        results[count++] = value;
                        int e = starts[place], end = starts[place + 1];
                        if (e < end)
                        {
                            bits[w] = word;
                            for (work += end - e; e < end; e++)
                            {
                                int index = indices[e];
                                values[index] -= value * entries[e];
                                bits[index >> 6] |= 1UL << index;
                            }

                            word = bits[w];
                        }
                    }
                }

                bits[w] = 0;
            }
        }

        (result.Count, Work) = (count, Work + work + (2 * count));
    }

    /// <summary>Goes on with a lower triangular solve from a place on, for a matrix that is given by its rows.</summary>
    public void Substitute(PackedLines rows, double[] reciprocals, int first)
    {
        fixed (int* starts = rows.Starts, indices = rows.Indices)
        fixed (double* entries = rows.Values, values = _values)
        {
            for (int place = first; place < rows.Lines; place++)
            {
                if (reciprocals[place] != 0)
                {
                    double sum = Dot(values, indices, entries, starts[place], starts[place + 1]);
                    Set(place, (values[place] - sum) * reciprocals[place]);
                }
            }
        }
    }

    /// <summary>For each line in turn: its product with the vector goes to a new place, and its retired place is cleared.</summary>
    public void Gather(PackedLines lines, int[] retired, int first)
    {
        fixed (int* starts = lines.Starts, indices = lines.Indices)
        fixed (double* entries = lines.Values, values = _values)
        {
            for (int line = 0; line < lines.Lines; line++)
            {
                Set(first + line, Dot(values, indices, entries, starts[line], starts[line + 1]));
                values[retired[line]] = 0;
            }
        }
    }

    /// <summary>The transpose of <see cref="Gather"/>.</summary>
    public void Scatter(PackedLines lines, int first)
    {
        var (starts, indices, entries) = (lines.Starts, lines.Indices, lines.Values);
        for (int line = lines.Lines - 1; line >= 0; line--)
        {
            double value = _values[first + line];
            if (value != 0)
            {
                _values[first + line] = 0;
                for (int e = starts[line]; e < starts[line + 1]; e++)
                {
                    Add(indices[e], value * entries[e]);
                }
            }

            _bits[(first + line) >> 6] &= ~(1UL << (first + line));
        }
    }

    public void CopyTo(PackedVector copy)
    {
        copy.Reserve(_values.Length + 1);
        var (indices, values, count) = (copy.Indices, copy.Values, 0);
        for (int w = 0; w < _words; w++)
        {
            for (ulong word = _bits[w]; word != 0; word &= word - 1)
            {
                int place = indices[count] = (64 * w) + BitOperations.TrailingZeroCount(word);
                count += Math.Abs(values[count] = _values[place]) > Tiny ? 1 : 0;
            }
        }

        copy.Count = count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(double* values, int* indices, double* entries, int start, int end)
    {
        double sum = 0;
        for (int e = start; e < end; e++)
        {
            sum += entries[e] * values[indices[e]];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Set(int place, double value)
    {
        _values[place] = 0;
        if (Math.Abs(value) > Tiny)
        {
            Add(place, value);
        }
    }
}
