using Quotient.Engine;

namespace Quotient.Methods.Mip;

/// <summary>
/// A variable measured from one of its bounds: x = Bound + Sign·(y + Gain·Literal) with y ≥ 0. A positive gain makes it a
/// variable bound.
/// </summary>
internal readonly struct Substitution(double sign, double bound, double distance, Literal literal = default, double gain = 0)
{
    public double Sign => sign;

    public double Bound => bound;

    /// <summary>The value of y at the point.</summary>
    public double Distance => distance;

    public Literal Literal => literal;

    public double Gain => gain;
}

/// <summary>
/// The relaxation at one point as equations form − s = 0, of which every combination holds. The variables are the slots, and
/// after them one slack s for each row, which has the row's range and is an integer if the row takes only whole values.
/// </summary>
internal sealed class SlackForm
{
    private readonly Implications _implications;
    private readonly Domain _domain;
    private readonly Substitution[] _nearest;

    public SlackForm(Separation separation, IReadOnlyList<Row> rows, Implications implications)
    {
        (_domain, _implications, Rows, Slots) = (separation.Domain, implications, [.. rows], separation.Domain.Count);
        int count = Slots + Rows.Length;
        (Lower, Upper, Point) = (Longer(_domain.Lower), Longer(_domain.Upper), Longer(separation.Point));
        (IsInteger, Norms, _nearest) = (Longer(_domain.IsInteger), new double[count], new Substitution[2 * count]);
        Array.Fill(Norms, 1);
        for (int s = Slots; s < count; s++)
        {
            var row = Rows[s - Slots];
            (Lower[s], Upper[s]) = row.IsCut ? new Interval(double.NegativeInfinity, 0) : _domain[row.Slot];
            (Point[s], IsInteger[s]) = (row.Form.At(Point), !row.IsCut && IsInteger[row.Slot]);
            double squares = 0;
            foreach (double value in row.Form.Values)
            {
                squares += value * value;
            }

            Norms[s] = Math.Sqrt(squares);
        }

        T[] Longer<T>(T[] values)
        {
            Array.Resize(ref values, count);
            return values;
        }
    }

    public Row[] Rows { get; }

    public int Slots { get; }

    public int Count => Lower.Length;

    public double[] Lower { get; }

    public double[] Upper { get; }

    public double[] Point { get; }

    public bool[] IsInteger { get; }

    /// <summary>The length of each variable as a form of columns.</summary>
    public double[] Norms { get; }

    public void AddRow(RoundedSum sum, int row, double multiplier)
    {
        sum.Add(Rows[row].Form, multiplier);
        sum.Add(Slots + row, -multiplier);
    }

    public Substitution Simple(int variable, bool isUpper) => isUpper
        ? new(-1, Upper[variable], Math.Max(0, Upper[variable] - Point[variable]))
        : new(1, Lower[variable], Math.Max(0, Point[variable] - Lower[variable]));

    /// <summary>The variable bound that is nearest at the point, or the simple one if there is none.</summary>
    public Substitution Nearest(int variable, bool isUpper)
    {
        ref var nearest = ref _nearest[2 * variable + (isUpper ? 1 : 0)];
        if (nearest.Sign != 0)
        {
            return nearest;
        }

        var simple = nearest = Simple(variable, isUpper);
        double most = 0;
        foreach (var implication in variable < Slots && double.IsFinite(simple.Bound) ? _implications.On(variable, isUpper) : [])
        {
            double gain = Implications.Gain(implication, _domain, variable, isUpper), value = implication.Literal.At(Point);
            if (gain * (value + 1e-6) > most)
            {
                most = gain * (value + 1e-6);
                nearest = new(simple.Sign, simple.Bound, Math.Max(0, simple.Distance - gain * value), implication.Literal, gain);
            }
        }

        return nearest;
    }

    /// <summary>How far a variable is from all of its bounds.</summary>
    public double Distance(int variable) => Math.Min(Nearest(variable, true).Distance, Nearest(variable, false).Distance);
}
