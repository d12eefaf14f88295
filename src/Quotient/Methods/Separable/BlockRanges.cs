using Quotient.Engine;

namespace Quotient.Methods.Separable;

/// <summary>
/// Narrows each sum and each ratio by itself to what the blocks can reach, and the blocks to what the sums allow.
/// </summary>
internal sealed class BlockRanges(BlockModel model, Domain domain)
{
    private const int MostSteps = 20;

    private readonly double[] _weights = new double[model.Count], _values = new double[model.Count];
    private readonly double[] _point = new double[model.First];
    private readonly int[] _narrowed = [.. Enumerable.Range(model.First, model.Count)
        .Except(model.Ratios.Select(ratio => ratio.Top).Except(model.Ratios.Select(ratio => ratio.Bottom)))];

    /// <summary>By block and sum, the width of what the block adds. That of a numerator is left at zero.</summary>
    public double[,] Widths { get; } = new double[model.Sums.Blocks.Length, model.Count];

    public void Run()
    {
        foreach (int sign in (ReadOnlySpan<int>)[1, -1])
        {
            Array.ForEach(_narrowed, slot => NarrowSum(slot, sign));
        }

        foreach (int sign in (ReadOnlySpan<int>)[1, -1])
        {
            Array.ForEach(model.Ratios, ratio => NarrowRatio(ratio, sign));
        }
    }

    private Interval Signed(int slot, int sign) => sign > 0 ? domain[slot] : -domain[slot];

    private void Limit(int slot, int sign, double most) =>
        domain.Cap(slot, sign, most);

    private void NarrowSum(int slot, int sign)
    {
        Array.Clear(_weights);
        _weights[slot - model.First] = sign;
        double most = model.Sums.Maximize(_weights, domain, 1e-3 * domain.Width(slot), _point, _values);
        Limit(slot, sign, most);
        model.Sums.Narrow(_weights, most - Signed(slot, sign).Lower, domain);
        for (int j = 0; j < model.Sums.Blocks.Length; j++)
        {
            Widths[j, slot - model.First] = model.Sums.Maxima[j] + (sign > 0 ? 0 : Widths[j, slot - model.First]);
        }
    }

    /// <summary>
    /// Dinkelbach steps: if N − θD ≤ v then N/D ≤ θ + v/D. Each θ is a little above the last point's ratio, where v turns
    /// negative.
    /// </summary>
    private void NarrowRatio(BlockRatio ratio, int sign)
    {
        var (result, top, bottom) = (ratio.Result, ratio.Top - model.First, ratio.Bottom - model.First);
        double shift = Signed(result, sign).Upper - 0.1 * domain.Width(result);
        Array.Clear(_weights);
        for (int step = 0; step < MostSteps && double.IsFinite(shift) && !domain.IsEmpty; step++)
        {
            (_weights[top], _weights[bottom]) = (sign, -shift);
            double tolerance = 1e-3 * domain.Width(result) * domain.Lower[ratio.Bottom];
            double excess = model.Sums.Maximize(_weights, domain, tolerance, _point, _values);
            Limit(result, sign, Rounding.Up(shift + (new Interval(excess, excess) / domain[ratio.Bottom]).Upper));
            shift = sign * _values[top] / _values[bottom] + 0.01 * domain.Width(result);
            if (!(Signed(result, sign).Upper - shift > 0.03 * domain.Width(result)))
            {
                break;
            }
        }
    }
}
