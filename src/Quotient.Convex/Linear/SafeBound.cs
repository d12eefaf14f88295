namespace Quotient.Convex;

/// <summary>
/// The bound of Neumaier and Shcherbina: subtract any multiples of valid rows from an objective and maximize what is left
/// over the box. It holds whatever the multipliers are, so no tolerance of the simplex method can make it wrong.
/// </summary>
/// <param name="lower">The box, by slot. The caller may change it between sums.</param>
/// <param name="upper">Its other corner.</param>
/// <param name="columns">The slots that are columns.</param>
/// <param name="isCompact">Whether every column is bounded in truth, so that an infinite end is one that has overflowed.</param>
internal sealed class SafeBound(double[] lower, double[] upper, int[] columns, bool isCompact = false)
{
    /// <summary>On a column without a bound, a reduced cost that cancels to this share of its terms may be corrected.</summary>
    private const double Cancelled = 1e-7;

    private readonly double[] _sizes = new double[lower.Length];
    private readonly List<Multiple> _sum = [];
    private readonly List<int> _open = [];
    private double[]? _objective;
    private double _objectiveConstant;
    private double _constant;
    private double _constantSize;

    /// <summary>
    /// By slot. After <see cref="Finish"/>, each is shrunk by its rounding error.
    /// </summary>
    public double[] ReducedCosts { get; } = new double[lower.Length];

    /// <summary>By column, the sum of the sizes of the terms of its reduced cost.</summary>
    public double[] Weights => _sizes;

    /// <summary>Whether the last bound was infinite for want of a <see cref="DualCorrection"/>.</summary>
    public bool IsUndecided { get; private set; }

    /// <summary>The share of each multiplier that the last bound used. It is less than 1 if that made the bound finite.</summary>
    public double Kept { get; private set; } = 1;

    /// <summary>The rounding error of a reduced cost, as a share of its terms.</summary>
    private double Error => Rounding.OfSum(_sum.Count + (Kept < 1 ? 4 : 0));

    public void Start(LinearForm objective)
    {
        Array.Clear(ReducedCosts);
        Array.Clear(_sizes);
        _sum.Clear();
        (_constant, _constantSize, _objectiveConstant, Kept) = (0, 0, 0, 1);
        Add(objective, 1);
    }

    /// <summary>Adds to the objective.</summary>
    public void Add(LinearForm form, double weight) => Subtract(form, -weight, 0, -1);

    /// <summary>Uses the side of a row that the multiplier's sign picks, if the row has it.</summary>
    public void Subtract(ProgramRow row, double multiplier)
    {
        double side = multiplier > 0 ? row.Upper : row.Lower;
        Subtract(row.Form, double.IsFinite(side) ? multiplier : 0, side, _sum.Count);
    }

    /// <summary>Adds a sum that is nowhere negative.</summary>
    public void AddNotNegative(IEnumerable<(double Weight, LinearForm Form)> sum)
    {
        int group = _sum.Count;
        foreach (var (weight, form) in sum)
        {
            Subtract(form, -weight, 0, group);
        }
    }

    private void Subtract(LinearForm form, double multiplier, double side, int group)
    {
        if (multiplier == 0)
        {
            return;
        }

        var (slots, values, costs) = (form.Columns, form.Values, ReducedCosts);
        for (int k = 0; k < slots.Length; k++)
        {
            double term = multiplier * values[k];
            costs[slots[k]] -= term;
            _sizes[slots[k]] += Math.Abs(term) + Rounding.LeastSize;
        }

        _constant += multiplier * (side - form.Constant);
        _objectiveConstant -= group < 0 ? multiplier * form.Constant : 0;
        _constantSize += Rounding.Size(multiplier, Math.Abs(side) + Math.Abs(form.Constant));
        _sum.Add(new Multiple(form, -multiplier, group));
    }

    public double Finish()
    {
        double change = Correction();
        if (IsUndecided = double.IsInfinity(change))
        {
            Array.Clear(ReducedCosts);
            return change;
        }

        double total = _constant + change * _constantSize, size = _constantSize, share = Error + change;
        foreach (int column in columns)
        {
            if (_sizes[column] == 0)
            {
                continue;
            }

            double cost = ReducedCosts[column], error = share * _sizes[column];
            double low = lower[column], high = upper[column];
            ReducedCosts[column] = cost > error ? cost - error : cost < -error ? cost + error : 0;
            if (double.IsInfinity(high - low) && IsCancelled(column, cost))
            {
                (low, high) = double.IsFinite(low) ? (low, low) : double.IsFinite(high) ? (high, high) : (0, 0);
                ReducedCosts[column] = 0;
            }

            var (atLower, atUpper) = (low > 0 ? cost + error : cost - error, high > 0 ? cost + error : cost - error);
            var (slope, end) = cost - error >= 0 || (cost + error > 0 && atUpper * high >= atLower * low)
                ? (atUpper, high) : (atLower, low);
            total += slope * end;
            size += slope == 0 ? 0 : Rounding.Size(slope, end);
        }

        total += Rounding.OfSum(columns.Length + _sum.Count + (Kept < 1 ? 4 : 0)) * size;
        return double.IsFinite(total) ? total : double.PositiveInfinity;
    }

    /// <summary>After <see cref="Finish"/>: whether a row's multiple adds to a cost that points to a missing bound.</summary>
    public bool IsEscaping(LinearForm row, double multiplier)
    {
        for (int k = 0; k < row.Length; k++)
        {
            int column = row.Columns[k];
            double cost = ReducedCosts[column];
            if (cost != 0 && double.IsInfinity((cost > 0 ? upper : lower)[column]) && cost * multiplier * row.Values[k] < 0)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The share by which the multipliers must change, so that no cancelled cost points to a missing bound.</summary>
    private double Correction()
    {
        _open.Clear();
        foreach (int column in isCompact ? [] : columns)
        {
            if (double.IsInfinity(upper[column] - lower[column]) && _sizes[column] > 0)
            {
                _open.Add(column);
            }
        }

        if (_open.Count == 0 || !_open.Exists(Escapes) || Shrink())
        {
            return 0;
        }

        // If a cost escapes without having cancelled, the bound is infinite in any case.
        return _open.Exists(column => Escapes(column) && !IsCancelled(column, ReducedCosts[column])) ? 0
            : new DualCorrection(_sum, _open.FindAll(column => IsCancelled(column, ReducedCosts[column])), lower, upper).Size();
    }

    private bool Escapes(int column) => Outward(column, ReducedCosts[column]) > -Error * _sizes[column];

    /// <summary>How far a cost points to a bound that its column lacks.</summary>
    private double Outward(int column, double cost) =>
        double.IsFinite(lower[column]) ? cost : double.IsFinite(upper[column]) ? -cost : Math.Abs(cost);

    /// <summary>
    /// Multipliers (1 − t)·y have the reduced costs (1 − t)·d + t·c. Where the objective's own costs c point away from the
    /// missing bounds, as when distances are minimized, a small t turns every d that way. False, with nothing changed, if none
    /// does.
    /// </summary>
    private bool Shrink()
    {
        double[] own = _objective ??= new double[lower.Length];
        Array.Clear(own);
        foreach (var (form, weight, group) in _sum)
        {
            for (int k = 0; group < 0 && k < form.Length; k++)
            {
                own[form.Columns[k]] += weight * form.Values[k];
            }
        }

        double share = 0, error = Rounding.OfSum(_sum.Count + 4);
        foreach (int column in _open)
        {
            double excess = Outward(column, ReducedCosts[column]) + (2 * error * _sizes[column]);
            share = excess > 0 ? Math.Max(share, excess / Math.Max(-Outward(column, own[column]), double.Epsilon)) : share;
        }

        // From one half on, the complement of a share is exact.
        double kept = 1 - share;
        if (kept is not (>= 0.5 and < 1))
        {
            return false;
        }

        foreach (int column in _open)
        {
            if (!(Outward(column, (kept * ReducedCosts[column]) + ((1 - kept) * own[column])) <= -error * _sizes[column]))
            {
                return false;
            }
        }

        foreach (int column in columns)
        {
            ReducedCosts[column] = (kept * ReducedCosts[column]) + ((1 - kept) * own[column]);
        }

        (Kept, _constant) = (kept, (kept * _constant) + ((1 - kept) * _objectiveConstant));
        return true;
    }

    private bool IsCancelled(int column, double cost) =>
        !isCompact && Math.Abs(cost) + Rounding.LeastSize <= Cancelled * _sizes[column]
        && Math.Max(lower[column], -upper[column]) < 1e100;
}
