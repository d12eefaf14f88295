namespace Quotient.Convex;

/// <summary>
/// The copy of a relaxation that a simplex method sees: only the columns that were free when it was loaded, each moved to
/// the unit range, with rows and objective scaled to a largest coefficient of 1. Nothing is proved from this copy.
/// </summary>
internal sealed class ScaledProgram(double[] lowest, double[] highest, int[] columns, int variables = 0) : IDisposable
{
    private const double Tiny = 1e-9, Magnified = 1e7;

    /// <summary>
    /// The sparse method looks at every violated row for each pivot, and with more columns than this HiGHS is faster.
    /// </summary>
    private const int Huge = 20_000;

    private readonly int[] _places = new int[lowest.Length];
    private readonly double[] _origins = new double[lowest.Length];
    private readonly int[] _slots = new int[columns.Length];
    private readonly double[] _units = new double[columns.Length];
    private readonly double[] _lower = new double[columns.Length];
    private readonly double[] _upper = new double[columns.Length];
    private readonly double[] _values = new double[columns.Length];
    private readonly int[] _indices = new int[columns.Length];
    private DenseSimplex? _dense;
    private SparseSimplex? _sparse;
    private HighsSimplex? _highs;
    private ISimplex? _simplex;
    private Scaling _objective;

    public ISimplex Simplex => _simplex ?? throw new InvalidOperationException("No program is loaded.");

    public SimplexMethod Method { get; private set; }

    public bool IsDense => Method == SimplexMethod.Dense;

    public long Work => (_dense?.Work ?? 0) + (_sparse?.Work ?? 0) + (_highs?.Work ?? 0);

    public int Count { get; private set; }

    /// <summary>The slot of each of the copy's columns.</summary>
    public ReadOnlySpan<int> Slots => _slots.AsSpan(0, Count);

    /// <summary>
    /// Starts a copy without rows. The sparse method stands in for the dense one unless every column is bounded.
    /// </summary>
    public void Load(LinearForm objective, SimplexMethod method)
    {
        Count = 0;
        foreach (int slot in columns)
        {
            double lower = lowest[slot], upper = highest[slot], width = upper - lower;
            _origins[slot] = Math.Clamp(0, lower, upper);
            _places[slot] = width > 0 ? Count : -1;
            if (width > 0)
            {
                // A variable's huge range is often a stand-in for none, and says little about the size of its values.
                double size = Math.Max(1, Math.Abs(_origins[slot]));
                double unit = double.IsInfinity(width) ? size
                    : slot < variables ? Math.Min(width, 100 * size * Math.Cbrt(width / (100 * size))) : width;
                method = method == SimplexMethod.Dense && width > 1e3 * unit ? SimplexMethod.Sparse : method;
                (_slots[Count], _units[Count]) = (slot, unit);
                (_lower[Count], _upper[Count]) = ScaledRange(Count);
                Count++;
            }
        }

        _simplex = (Method = method == SimplexMethod.Sparse && Count > Huge ? SimplexMethod.Highs : method) switch
        {
            SimplexMethod.Dense => _dense ??= new DenseSimplex(),
            SimplexMethod.Sparse => _sparse ??= new SparseSimplex(),
            _ => _highs ??= new HighsSimplex(),
        };
        _simplex.Reset(Costs(objective), _lower.AsSpan(0, Count), _upper.AsSpan(0, Count));
    }

    public void SetObjective(LinearForm objective) => Simplex.SetCosts(Costs(objective));

    /// <summary>Passes on the columns' ranges. False if they have shrunk so much that a fresh copy is better.</summary>
    public bool Update()
    {
        int narrow = 0;
        for (int place = 0; place < Count; place++)
        {
            var (lower, upper) = ScaledRange(place);
            if (lower != _lower[place] || upper != _upper[place])
            {
                if ((upper > lower && upper - lower < 1e-3)
                    || (double.IsFinite(upper - lower) && double.IsInfinity(_upper[place] - _lower[place])))
                {
                    return false;
                }

                Simplex.SetColumnBounds(place, _lower[place] = lower, _upper[place] = upper);
            }

            narrow += lower == upper ? 1 : 0;
        }

        return 10 * narrow <= (IsDense ? 3 : 7) * Count;
    }

    /// <summary>Puts the missing bounds this many units out, or with an infinite reach takes them away again.</summary>
    public void Confine(double reach)
    {
        for (int place = 0; place < Count; place++)
        {
            if (double.IsInfinity(_upper[place] - _lower[place]))
            {
                Simplex.SetColumnBounds(place, Math.Max(_lower[place], -reach), Math.Min(_upper[place], reach));
            }
        }
    }

    public Scaling AddRow(LinearForm form, double lower, double upper)
    {
        CancellationScope.Pass(IsDense ? Count : form.Length);
        var scaling = Gather(form, out int count);
        if (scaling.Factor > Magnified)
        {
            // Columns that are all but fixed magnify the rounding of the offset, which must not make the copy infeasible.
            double size = Math.Abs(form.Constant) + LinearCheck.Terms(form, _origins).Size;
            (lower, upper) = (lower - Rounding.OfSum(form.Length) * size, upper + Rounding.OfSum(form.Length) * size);
        }

        Simplex.AddRow(_indices.AsSpan(0, count), _values.AsSpan(0, count), scaling.Of(lower), scaling.Of(upper));
        return scaling;
    }

    public double ScaledObjective(double value) => _objective.Of(value);

    public double Multiplier(double dual, Scaling row) => dual * (row.Factor / _objective.Factor);

    /// <summary>Writes the scaled rows' multipliers for a basic column, and returns the column's unit; otherwise zero.</summary>
    public double BasisRow(int slot, Span<double> multipliers) =>
        _places[slot] is >= 0 and int place && place < Count && _slots[place] == slot && Simplex.BasisRow(place, multipliers)
            ? _units[place] : 0;

    /// <summary>Writes the solution into the columns' slots, within their ranges.</summary>
    public void ReadPoint(Span<double> point)
    {
        var primal = Simplex.Primal;
        foreach (int slot in columns)
        {
            int place = _places[slot];
            double value = place < 0 ? _origins[slot] : _origins[slot] + _units[place] * primal[place];
            point[slot] = value < lowest[slot] ? lowest[slot]
                : value > highest[slot] ? highest[slot] : value;
        }
    }

    public void Dispose()
    {
        _dense?.Dispose();
        _sparse?.Dispose();
        _highs?.Dispose();
    }

    private (double Lower, double Upper) ScaledRange(int place)
    {
        int slot = _slots[place];
        return ((lowest[slot] - _origins[slot]) / _units[place], (highest[slot] - _origins[slot]) / _units[place]);
    }

    private double[] Costs(LinearForm objective)
    {
        _objective = Gather(objective, out int count);
        var costs = new double[Count];
        for (int k = 0; k < count; k++)
        {
            costs[_indices[k]] = _values[k];
        }

        return costs;
    }

    private Scaling Gather(LinearForm form, out int count)
    {
        var (slots, values) = (form.Columns, form.Values);
        double offset = form.Constant, largest = 0;
        int length = 0;
        for (int k = 0; k < slots.Length; k++)
        {
            offset += values[k] * _origins[slots[k]];
            if (_places[slots[k]] is >= 0 and int place)
            {
                double value = values[k] * _units[place];
                (_indices[length], _values[length++]) = (place, value);
                largest = Math.Abs(value) > largest ? Math.Abs(value) : largest;
            }
        }

        double factor = largest > 1e-300 ? 1 / largest : 1;
        count = 0;
        for (int k = 0; k < length; k++)
        {
            if (Math.Abs(_values[k] * factor) > Tiny)
            {
                (_indices[count], _values[count++]) = (_indices[k], _values[k] * factor);
            }
        }

        return new Scaling(factor, offset);
    }
}

/// <summary>How the value of a form maps to the activity of its scaled copy.</summary>
internal readonly record struct Scaling(double Factor, double Offset)
{
    public double Of(double value) => double.IsInfinity(value) ? value : Math.Clamp((value - Offset) * Factor, -1e18, 1e18);
}
