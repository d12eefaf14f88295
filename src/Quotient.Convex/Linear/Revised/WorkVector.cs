using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Quotient.Convex;

/// <summary>
/// The right sides of triangular solves, with one bit for each place that may be nonzero. A solve walks the bits, so its time
/// goes with the entries that it touches, and it needs no search for their order. Each place holds a processor's vector,
/// so that up to four systems are solved for the price of one.
/// </summary>
internal sealed unsafe class WorkVector
{
    private const int Lanes = 4;

    private AlignedBuffer _buffer;
    private ulong[] _bits = [];
    private Vector256<double>[] _results = [];
    private int _words;

    /// <summary>The entries touched so far.</summary>
    public long Work { get; private set; }

    /// <summary>All lanes of the last result, in the order of its entries.</summary>
    public Vector256<double>[] Results => _results;

    private Vector256<double>* Values => (Vector256<double>*)_buffer.Start;

    public void Resize(int length)
    {
        _words = (length + 63) / 64;
        if (_results.Length < length)
        {
            PackedVector.Grow(ref _results, length);
            _bits = new ulong[(_results.Length + 63) / 64];
            _buffer.Zero(Lanes * _results.Length);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int place, double value, int lane = 0)
    {
        _bits[place >> 6] |= 1UL << place;
        ((double*)(Values + place))[lane] += value;
    }

    /// <summary>Solves with a lower triangular matrix, given by its columns and the reciprocals of its diagonal.</summary>
    public void Ascend(PackedLines columns, double[] reciprocals, int first)
    {
        int work = 0, length = columns.Lines;
        var values = Values;
        fixed (int* starts = columns.Starts, indices = columns.Indices)
        fixed (double* entries = columns.Values, scales = reciprocals)
        fixed (ulong* bits = _bits)
        {
            for (int w = first / 64; 64 * w < length; w++)
            {
                for (ulong word = bits[w] & (w == first / 64 ? ~0UL << first : ~0UL); word != 0;)
                {
                    int place = (64 * w) + BitOperations.TrailingZeroCount(word);
                    if (place >= length)
                    {
                        break;
                    }

                    var value = values[place] = Clean(values[place] * scales[place], out bool isZero);
                    int e = starts[place], end = isZero ? e : starts[place + 1];
                    work += end - e + 2;
                    Subtract(value, values, bits, indices + e, indices + end, entries + e);
                    word = bits[w] & (~1UL << place);
                }
            }
        }

        Work += work;
    }

    /// <summary>Solves with an upper triangular matrix, and moves the first lane's result out under the places' names.</summary>
    /// <param name="columns">The matrix without its diagonal.</param>
    /// <param name="reciprocals">Those of the diagonal.</param>
    /// <param name="first">The columns before this one are empty.</param>
    /// <param name="names">By place.</param>
    /// <param name="result">It has an entry wherever some lane has one.</param>
    public void Descend(PackedLines columns, double[] reciprocals, int first, int[] names, PackedVector result)
    {
        int work = 0;
        var values = Values;
        fixed (int* starts = columns.Starts, indices = columns.Indices)
        fixed (double* entries = columns.Values, scales = reciprocals)
        fixed (ulong* bits = _bits)
        {
            for (int w = _words - 1; w >= first / 64; w--)
            {
                ulong allowed = w == first / 64 ? ~0UL << first : ~0UL;
                for (ulong word = bits[w] & allowed; word != 0;)
                {
                    int place = (64 * w) + BitOperations.Log2(word);
                    var value = Clean(values[place] * scales[place], out bool isZero);
                    int e = starts[place], end = isZero ? e : starts[place + 1];
                    work += end - e + 2;
                    Subtract(value, values, bits, indices + e, indices + end, entries + e);
                    word = bits[w] & allowed & ((1UL << place) - 1);
                }
            }
        }

        Work += work;
        MoveOut(reciprocals, names, result);
    }

    /// <summary>Goes on with a lower triangular solve from a place on, for a matrix that is given by its rows.</summary>
    public void Substitute(PackedLines rows, double[] reciprocals, int first)
    {
        fixed (int* starts = rows.Starts, indices = rows.Indices)
        fixed (double* entries = rows.Values)
        {
            for (int place = first; place < rows.Lines; place++)
            {
                var known = Dot(Values, indices, entries, starts[place], starts[place + 1]);
                Set(place, (Values[place] - known) * reciprocals[place]);
            }
        }
    }

    /// <summary>
    /// For each line in turn: its product with the vector goes to a new place, and its retired place is cleared.
    /// </summary>
    public void Gather(PackedLines lines, int[] retired, int first)
    {
        fixed (int* starts = lines.Starts, indices = lines.Indices)
        fixed (double* entries = lines.Values)
        {
            for (int line = 0; line < lines.Lines; line++)
            {
                Set(first + line, Dot(Values, indices, entries, starts[line], starts[line + 1]));
                Values[retired[line]] = default;
            }
        }
    }

    /// <summary>The transpose of <see cref="Gather"/>.</summary>
    public void Scatter(PackedLines lines, int first)
    {
        fixed (int* starts = lines.Starts, indices = lines.Indices)
        fixed (double* entries = lines.Values)
        fixed (ulong* bits = _bits)
        {
            for (int line = lines.Lines - 1; line >= 0; line--)
            {
                var (place, e) = (first + line, starts[line]);
                var value = Clean(-Values[place], out bool isZero);
                Subtract(value, Values, bits, indices + e, indices + (isZero ? e : starts[line + 1]), entries + e);
                Values[place] = default;
                bits[place >> 6] &= ~(1UL << place);
            }
        }
    }

    /// <summary>Copies the first lane.</summary>
    public void CopyTo(PackedVector copy)
    {
        copy.Reserve(_results.Length + 1);
        var (indices, values, count) = (copy.Indices, copy.Values, 0);
        for (int w = 0; w < _words; w++)
        {
            for (ulong word = _bits[w]; word != 0; word &= word - 1)
            {
                int place = indices[count] = (64 * w) + BitOperations.TrailingZeroCount(word);
                count += (values[count] = Values[place].ToScalar()) != 0 ? 1 : 0;
            }
        }

        copy.Count = count;
    }

    // Tiny results are taken for the noise of a cancellation.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Clean(Vector256<double> value, out bool isZero)
    {
        var isKept = Vector256.GreaterThan(Vector256.Abs(value), Vector256.Create(1e-14));
        isZero = isKept.ExtractMostSignificantBits() == 0;
        return value & isKept;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Subtract(
        Vector256<double> value, Vector256<double>* values, ulong* bits, int* index, int* end, double* entry)
    {
        for (; index < end; index++, entry++)
        {
            nint place = *index;
            values[place] -= value * *entry;
            bits[place >> 6] |= 1UL << (int)place;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Dot(Vector256<double>* values, int* indices, double* entries, int start, int end)
    {
        Vector256<double> sum = default;
        for (nint e = start; e < end; e++)
        {
            sum += values[indices[e]] * entries[e];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Set(int place, Vector256<double> value)
    {
        Values[place] = Clean(value, out bool isZero);
        _bits[place >> 6] |= (isZero ? 0UL : 1UL) << place;
    }

    private void MoveOut(double[] reciprocals, int[] names, PackedVector result)
    {
        result.Reserve(_results.Length);
        var values = Values;
        nint count = 0;
        fixed (int* name = names, listed = result.Indices)
        fixed (double* scales = reciprocals, firsts = result.Values)
        fixed (Vector256<double>* results = _results)
        {
            for (int w = 0; w < _words; w++)
            {
                for (ulong word = _bits[w]; word != 0; word &= word - 1)
                {
                    nint place = (64 * w) + BitOperations.TrailingZeroCount(word);
                    var value = results[count] = Clean(values[place] * scales[place], out bool isZero);
                    values[place] = default;
                    listed[count] = name[place];
                    firsts[count] = value.ToScalar();
                    count += isZero ? 0 : 1;
                }

                _bits[w] = 0;
            }
        }

        (result.Count, Work) = ((int)count, Work + count);
    }
}
