namespace Quotient.Methods.Presolve;

/// <summary>
/// A sum of products with a bound on its rounding error, which is zero if every step was exact. A difference of decimals counts
/// as inexact, since it magnifies their own rounding: 1 − 0.95 − 0.05 is 4e-17 in doubles, and as a coefficient would fix a
/// variable.
/// </summary>
internal readonly struct CheckedSum(double value, double error = 0)
{
    public double Value => value;

    public bool IsExact => error == 0 && double.IsFinite(value);

    public double Lower => error == 0 ? value : Rounding.Down(value - error);

    public double Upper => error == 0 ? value : Rounding.Up(value + error);

    private double Error => error;

    public CheckedSum Plus(double factor, CheckedSum other) =>
        new CheckedSum(value, error + 2 * Math.Abs(factor) * other.Error).Plus(factor, other.Value);

    public CheckedSum Plus(double factor, double other)
    {
        double product = factor * other, sum = value + product, part = sum - value;
        double lost =
            Math.Abs(Math.FusedMultiplyAdd(factor, other, -product)) + Math.Abs(value - (sum - part) + (product - part));
        lost += sum != 0 && value * product < 0 && !(double.IsInteger(256 * value) && double.IsInteger(256 * product))
            ? Rounding.Step * Math.Abs(value - product) : 0;
        return double.IsInfinity(value) || double.IsInfinity(other) ? new(sum)
            : new(sum, error + 2 * lost + (Math.Abs(product) < 1e-200 && factor != 0 && other != 0 ? 1e-200 : 0));
    }
}

/// <summary>A linear constraint that presolve may change.</summary>
internal sealed class PresolveRow(Dictionary<int, double> weights, Interval sides)
{
    /// <summary>By variable. None is zero.</summary>
    public Dictionary<int, double> Weights => weights;

    public Interval Sides { get; set; } = sides;

    public bool IsRemoved { get; set; }

    public bool IsEquation => Sides.Lower == Sides.Upper;

    /// <summary>The least and the greatest value on a box, of all terms or of all but one.</summary>
    public (CheckedSum Least, CheckedSum Most) Activity(Interval[] box, int without = -1)
    {
        CancellationScope.Pass(weights.Count);
        CheckedSum least = default, most = default;
        foreach (var (j, weight) in weights)
        {
            if (j != without)
            {
                least = least.Plus(weight, weight > 0 ? box[j].Lower : box[j].Upper);
                most = most.Plus(weight, weight > 0 ? box[j].Upper : box[j].Lower);
            }
        }

        return (least, most);
    }

    /// <summary>The sides less weight·x for any x of a range, rounded outward.</summary>
    public Interval SidesLess(double weight, Interval range) => new(
        new CheckedSum(Sides.Lower).Plus(-weight, weight > 0 ? range.Upper : range.Lower).Lower,
        new CheckedSum(Sides.Upper).Plus(-weight, weight > 0 ? range.Lower : range.Upper).Upper);
}
