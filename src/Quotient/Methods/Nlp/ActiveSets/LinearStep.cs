namespace Quotient.Methods.Nlp.ActiveSets;

/// <summary>The best step of the linearized program within a box, the trust region. The LP's columns are step / radius.</summary>
internal sealed class LinearStep(SmoothProgram program) : IDisposable
{
    // A step leaves at least this share of each denominator.
    private const double PoleShare = 0.1;

    private readonly DenseSimplex _simplex = new();
    private readonly List<int> _forms = [];
    private readonly int[] _indices = new int[program.Count + 1];
    private readonly double[] _entries = new double[program.Count + 1];
    private readonly double[] _costs = new double[program.Count + program.Rows];
    private readonly double[] _lower = new double[program.Count + program.Rows];
    private readonly double[] _upper = new double[program.Count + program.Rows];
    private readonly BasisStatus[] _columns = new BasisStatus[program.Count + program.Rows];
    private readonly BasisStatus[] _rows = new BasisStatus[program.Objective], _byForm = new BasisStatus[program.Objective];
    private bool _hasBasis;

    public double[] Step { get; } = new double[program.Count];

    /// <summary>From a feasible point: the objective's predicted gain, or NaN if the LP fails.</summary>
    public double Ascend(double radius, Deadline deadline)
    {
        var gradient = program.Gradient(program.Objective);
        SetBox(radius);
        double largest = Vectors.Largest(gradient);
        Vectors.Set(_costs.AsSpan(0, program.Count), largest > 0 ? 1 / largest : 0, gradient);
        return Solve(program.Count, radius, deadline) ? Vectors.Dot(gradient, Step) : double.NaN;
    }

    /// <summary>The predicted fall of Σ weight · |excess| over the rows, or NaN if the LP fails.</summary>
    public double Approach(double radius, double[] weights, Deadline deadline)
    {
        SetBox(radius);
        Array.Clear(_costs);
        int columns = program.Count;
        for (int i = 0; i < program.Rows; i++)
        {
            if (program.IsViolated(i))
            {
                // The column is the part of the row's excess that the step removes, in the units of the LP's row.
                double largest = Vectors.Largest(program.Gradient(i));
                double most = largest > 0 ? Math.Min(Math.Abs(program.Excess(i)) / (radius * largest), program.Count) : 0;
                (_lower[columns], _upper[columns], _costs[columns]) = (-program.Count, most, weights[i] * largest);
                columns++;
            }
        }

        _hasBasis = false;
        if (!Solve(columns, radius, deadline))
        {
            return double.NaN;
        }

        return radius * Vectors.Dot(_costs.AsSpan(0, columns), _simplex.Primal);
    }

    /// <summary>Holds the rows that bind the last step.</summary>
    public void HoldBinding(ActiveSet active)
    {
        foreach (int form in _forms)
        {
            if (form < program.Rows && _byForm[form] != BasisStatus.Basic)
            {
                bool isUpper = _byForm[form] == BasisStatus.AtUpper;
                if (double.IsFinite(program.Target(form, isUpper)))
                {
                    active.Hold(form, isUpper);
                }
            }
        }
    }

    public void Forget() => _hasBasis = false;

    public void Dispose() => _simplex.Dispose();

    private void SetBox(double radius)
    {
        for (int j = 0; j < program.Count; j++)
        {
            double unit = radius * program.Scales[j];
            _lower[j] = unit > 0 ? Math.Clamp((program.Lower[j] - program.X[j]) / unit, -1, 0) : 0;
            _upper[j] = unit > 0 ? Math.Clamp((program.Upper[j] - program.X[j]) / unit, 0, 1) : 0;
        }
    }

    private bool Solve(int columns, double radius, Deadline deadline)
    {
        _simplex.Reset(_costs.AsSpan(0, columns), _lower.AsSpan(0, columns), _upper.AsSpan(0, columns));
        _forms.Clear();
        for (int form = 0, elastic = program.Count; form < program.Objective; form++)
        {
            bool isElastic = columns > program.Count && form < program.Rows && program.IsViolated(form);
            AddRow(form, radius, isElastic ? elastic++ : -1);
        }

        if (_hasBasis)
        {
            _simplex.SetBasis(_columns, _rows);
        }

        long before = _simplex.Iterations;
        var status = _simplex.Solve(double.NegativeInfinity, deadline);
        long pivots = _simplex.Iterations - before + 4 + _forms.Count / 2;
        program.Work += 500 + 4L * program.Objective * program.Count + pivots * (100 + (_forms.Count + 24L) * columns / 4);
        if (status != SimplexStatus.Optimal)
        {
            return _hasBasis = false;
        }

        _simplex.GetBasis(_columns, _rows);
        _hasBasis = columns == program.Count;
        Array.Fill(_byForm, BasisStatus.Basic);
        for (int k = 0; k < _forms.Count; k++)
        {
            _byForm[_forms[k]] = _rows[k];
        }

        // An unknown that nothing asks to move would otherwise jump to a corner of the box.
        Vectors.Set(Step, radius, _simplex.Primal[..program.Count]);
        for (int j = 0; j < program.Count; j++)
        {
            Step[j] = _costs[j] == 0 && IsIdle(j) ? 0 : Step[j];
        }

        return true;
    }

    private bool IsIdle(int unknown)
    {
        foreach (int form in _forms)
        {
            if (program.Gradient(form)[unknown] != 0)
            {
                return false;
            }
        }

        return true;
    }

    private void AddRow(int form, double radius, int elastic)
    {
        var gradient = program.Gradient(form);
        double largest = Vectors.Largest(gradient), least = 0, most = 0;
        int count = 0;
        for (int j = 0; j < gradient.Length; j++)
        {
            if (gradient[j] != 0)
            {
                double entry = _entries[count] = gradient[j] / largest;
                _indices[count++] = j;
                least += entry * (entry > 0 ? _lower[j] : _upper[j]);
                most += entry * (entry > 0 ? _upper[j] : _lower[j]);
            }
        }

        var (lower, upper) = Room(form);
        (lower, upper) = (lower / (radius * largest), upper / (radius * largest));
        if (elastic >= 0)
        {
            // The row moves towards its range by at least the elastic column, and never past the far side.
            double excess = program.Excess(form);
            (_indices[count], _entries[count]) = (elastic, excess > 0 ? 1 : -1);
            double width = largest > 0 ? (program.RowUpper[form] - program.RowLower[form]) / (radius * largest) : 0;
            (lower, upper, count) = excess > 0 ? (-width, 0.0, count + 1) : (0.0, width, count + 1);
        }
        else if (count == 0 || (lower < least && upper > most))
        {
            return;
        }

        _simplex.AddRow(_indices.AsSpan(0, count), _entries.AsSpan(0, count), lower, upper);
        _rows[_forms.Count] = _byForm[form];
        _forms.Add(form);
    }

    // How far a form may fall and rise. Standing still is always allowed.
    private (double Down, double Up) Room(int form)
    {
        double value = program.Values[form];
        if (form < program.Rows)
        {
            return program.RowLower[form] == program.RowUpper[form]
                ? (0, 0) : (Math.Min(0, program.RowLower[form] - value), Math.Max(0, program.RowUpper[form] - value));
        }

        double kept = Math.Max(PoleShare * Math.Abs(value), 1e-8 * program.Sizes[form] + 1e-14);
        double room = Math.Max(0, Math.Abs(value) - kept);
        return value > 0 ? (-room, double.PositiveInfinity) : (double.NegativeInfinity, room);
    }
}
