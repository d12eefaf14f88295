namespace Quotient.Engine;

/// <summary>A slot that is a linear form of columns. Its row joins the relaxation when a point leaves its range.</summary>
internal sealed class LinearHandler(int slot, LinearForm form) : Handler
{
    public Row Row { get; } = new(form, "row", slot);

    public override int Result => slot;

    public override int[] Watched => [slot, .. form.Columns];

    public override void Evaluate(Span<double> point) => point[slot] = form.At(point);

    public override void Propagate(Domain domain)
    {
        var (least, most) = form.Range(domain.Lower, domain.Upper);
        domain.Restrict(slot, least, most);
        if (domain.Upper[slot] < most)
        {
            Limit(domain, 1, domain.Upper[slot]);
        }

        if (domain.Lower[slot] > least)
        {
            Limit(domain, -1, -domain.Lower[slot]);
        }
    }

    public bool IsViolated(double[] point, Domain domain) =>
        point[slot] - domain.Upper[slot] > 1e-12 * Math.Abs(point[slot])
        || domain.Lower[slot] - point[slot] > 1e-12 * Math.Abs(point[slot]);

    public override void Separate(Separation separation)
    {
        if (IsViolated(separation.Point, separation.Domain))
        {
            separation.Found.Add(Row);
        }
    }

    /// <summary>Bounds each column by what sign·form ≤ side leaves when all others are at their least.</summary>
    private void Limit(Domain domain, double sign, double side)
    {
        var (columns, values) = (form.Columns, form.Values);
        var (lower, upper) = (domain.Lower, domain.Upper);
        double slack = side - sign * form.Constant, size = Math.Abs(side) + Math.Abs(form.Constant), widest = 0;
        int unbounded = -1;
        for (int k = 0; k < columns.Length; k++)
        {
            double value = sign * values[k], bound = value > 0 ? lower[columns[k]] : upper[columns[k]], least = value * bound;
            widest = double.MaxNative(widest, Math.Abs(value) * (upper[columns[k]] - lower[columns[k]]));
            if (double.IsFinite(least))
            {
                slack -= least;
                size += Rounding.Size(value, bound);
            }
            else if (unbounded >= 0)
            {
                return;
            }
            else
            {
                unbounded = k;
            }
        }

        slack += Rounding.OfSum(columns.Length) * size;
        var (first, end) = unbounded >= 0 ? (unbounded, unbounded + 1) : (0, slack < widest ? columns.Length : 0);
        for (int k = first; k < end; k++)
        {
            int column = columns[k];
            double value = sign * values[k], from = unbounded >= 0 ? 0 : value > 0 ? domain.Lower[column] : domain.Upper[column];
            if (unbounded < 0 && Math.Abs(value) * (upper[column] - lower[column]) <= slack)
            {
                continue;
            }

            double limit = from + (slack == 0 ? 0 : Rounding.NotZero(slack / value));
            domain.Restrict(column, value > 0 ? double.NaN : Rounding.Down(limit), value > 0 ? Rounding.Up(limit) : double.NaN);
        }
    }
}
