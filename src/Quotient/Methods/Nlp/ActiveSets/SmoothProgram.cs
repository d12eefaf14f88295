namespace Quotient.Methods.Nlp.ActiveSets;

/// <summary>
/// An expression graph with its integers fixed, at a current point. A maximum that has an up-lock becomes an unknown t with rows
/// t ≥ argument; if it has a down-lock too, one of those rows is an equation. Derivatives and steps are in scaled unknowns.
/// </summary>
internal sealed class SmoothProgram
{
    /// <summary>A step that is cut off at a bound of zero would leave a logarithm's domain, so the bound moves here.</summary>
    private const double Edge = 1e-8;

    private readonly ExpressionGraph _graph;
    private readonly List<GraphRow> _rows;
    private readonly List<(int Column, int FirstRow, bool IsExact)> _maxima = [];
    private readonly Derivatives _derivatives;
    private readonly LinearForm[] _forms;
    private readonly int[]?[] _atomsOf;
    private readonly bool[] _isLinearized;
    private readonly int[] _atoms;
    private readonly int _firstRoot, _endOfRoots;
    private readonly double[] _point, _adjoint, _direction, _product, _weights, _units;
    private readonly double[]?[] _gradients;
    private readonly long _size;
    private bool _isNearPole;

    public SmoothProgram(ExpressionGraph graph)
    {
        (_graph, _rows, _firstRoot) = (graph, [.. graph.Rows], graph.Rows.Count);
        for (int column = graph.Variables; column < graph.Columns; column++)
        {
            if (graph.AtomOf(column) is { Operator.IsPartial: true } root && graph.Range(root.Arguments[0]).Lower < 0)
            {
                _rows.Add(new GraphRow(0, root.Arguments[0], double.PositiveInfinity));
            }
        }

        _endOfRoots = _rows.Count;
        bool[] isLifted = LiftMaxima();
        Unknowns = [.. Enumerable.Range(0, graph.Columns)
            .Where(j => isLifted[j] || (j < graph.Variables && !graph.IsInteger(j)))];
        var edges = graph.Atoms.Where(atom => atom.Operator is PerspectiveOperator or LogOperator)
            .Select(atom => atom.Arguments[atom.Operator.Pole]).Where(form => form is { Length: 1, Constant: 0 })
            .Select(form => form.Columns[0]).ToHashSet();
        Lower = Array.ConvertAll(Unknowns, column => graph.Range(column) is (0, var upper) && edges.Contains(column)
            ? Edge * Math.Min(upper, 1) : graph.Range(column).Lower);
        Upper = Array.ConvertAll(Unknowns, column => graph.Range(column).Upper);
        (RowLower, RowUpper) = ([.. _rows.Select(row => row.Lower)], [.. _rows.Select(row => row.Upper)]);
        _forms = [.. _rows.Select(row => row.Form), .. graph.Denominators.Except(graph.Crossable), graph.Objective];
        _derivatives = new Derivatives(graph, isLifted);
        _atoms = _derivatives.AtomsUnder(_forms);
        _size = 20 + graph.Columns + _forms.Sum(form => 4L + form.Length)
            + _atoms.Sum(column => graph.AtomOf(column)!.Arguments.Sum(form => 8L + form.Length));
        _units = Array.ConvertAll(_forms, form => Math.Min(1, Vectors.Largest(form.Values)));
        (_atomsOf, _gradients, _isLinearized) = (new int[_forms.Length][], new double[_forms.Length][], new bool[_forms.Length]);
        (Values, Sizes, Signs) = (new double[_forms.Length], new double[_forms.Length], new double[_forms.Length]);
        (X, Scales) = (new double[Count], new double[Count]);
        (_point, _adjoint, _direction) = (new double[graph.Columns], new double[graph.Columns], new double[graph.Columns]);
        (_product, _weights) = (new double[graph.Columns], new double[graph.Columns]);
    }

    /// <summary>The columns that move.</summary>
    public int[] Unknowns { get; }

    public int Count => Unknowns.Length;

    /// <summary>The forms are numbered: first the rows, then the denominators, and last the objective.</summary>
    public int Rows => _rows.Count;

    public int Objective => _forms.Length - 1;

    public double[] X { get; }

    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>The length of a unit step in each unknown.</summary>
    public double[] Scales { get; }

    public double[] RowLower { get; }

    public double[] RowUpper { get; }

    public double[] Values { get; }

    /// <summary>For each form, the sum of its terms' magnitudes.</summary>
    public double[] Sizes { get; }

    /// <summary>For each denominator, the sign that it must keep.</summary>
    public double[] Signs { get; }

    /// <summary>Roughly, the multiplications so far.</summary>
    public long Work { get; set; }

    public ReadOnlySpan<double> Variables => _point.AsSpan(0, _graph.Variables);

    /// <summary>Starts at these variables and on their side of each pole. False if the model is undefined there.</summary>
    public bool Load(ReadOnlySpan<double> variables)
    {
        variables[.._graph.Variables].CopyTo(_point);
        foreach (var (column, firstRow, isExact) in _maxima)
        {
            var atom = _graph.AtomOf(column)!;
            _derivatives.MoveTo(_point, _derivatives.AtomsUnder(atom.Arguments));
            int largest = Derivatives.Largest(atom, _point);
            _point[column] = atom.Arguments[largest].At(_point);
            RowUpper.AsSpan(firstRow, atom.Arguments.Length).Fill(double.PositiveInfinity);
            RowUpper[firstRow + largest] = isExact ? 0 : double.PositiveInfinity;
        }

        for (int j = 0; j < Count; j++)
        {
            X[j] = Unknowns[j] < _graph.Variables ? Math.Max(_point[Unknowns[j]], Lower[j]) : _point[Unknowns[j]];
        }

        Evaluate();
        for (int i = Rows; i < Objective; i++)
        {
            Signs[i] = Values[i] < 0 ? -1 : 1;
        }

        Rescale();
        return Evaluate();
    }

    public void MoveTo(ReadOnlySpan<double> unknowns)
    {
        unknowns.CopyTo(X);
        Evaluate();
    }

    /// <summary>Takes a step, cut off at the bounds. False if the model is undefined there or a pole has been passed.</summary>
    public bool Move(ReadOnlySpan<double> step, double length)
    {
        for (int j = 0; j < Count; j++)
        {
            double change = length * step[j] * Scales[j], next = X[j] + change, rounding = 1e-13 * Math.Abs(change);
            X[j] = next <= Lower[j] + rounding ? Lower[j] : next >= Upper[j] - rounding ? Upper[j] : next;
        }

        return Evaluate();
    }

    /// <summary>Measures each unknown by its own magnitude, which near zero gives way to a share of its range.</summary>
    public void Rescale()
    {
        for (int j = 0; j < Count; j++)
        {
            double width = Upper[j] - Lower[j], least = width <= 1e8 ? Math.Max(1, 1e-3 * width) : 1;
            least = Lower[j] > 0 || Upper[j] < 0 ? 1e-3 * Math.Min(least, width) : least;
            Scales[j] = Math.Min(width, Math.Max(Math.Abs(X[j]), least));
        }

        Array.Clear(_isLinearized);
    }

    public ReadOnlySpan<double> Gradient(int form)
    {
        double[] gradient = _gradients[form] ??= new double[Count];
        if (!_isLinearized[form])
        {
            int[] atoms = _atomsOf[form] ??= _derivatives.AtomsUnder([_forms[form]]);
            Array.Clear(_adjoint, 0, _graph.Variables);
            Derivatives.Add(_adjoint, 1, _forms[form]);
            _derivatives.Pull(_adjoint, atoms);
            for (int j = 0; j < gradient.Length; j++)
            {
                (gradient[j], _adjoint[Unknowns[j]]) = (_adjoint[Unknowns[j]] * Scales[j], 0);
            }

            _isLinearized[form] = true;
            Work += 10 + 2 * Count + _forms[form].Length + atoms.Length * (_size / (_atoms.Length + Rows + 1));
        }

        return gradient;
    }

    /// <summary>Sets the Lagrangian: the objective less these multiples of these rows.</summary>
    public void SetMultipliers(List<int> rows, ReadOnlySpan<double> multipliers)
    {
        Array.Clear(_weights);
        Derivatives.Add(_weights, 1, _graph.Objective);
        for (int k = 0; k < rows.Count; k++)
        {
            Derivatives.Add(_weights, -multipliers[k], _forms[rows[k]]);
        }
    }

    /// <summary>The Lagrangian's Hessian times a step.</summary>
    public void Curve(ReadOnlySpan<double> step, Span<double> product)
    {
        for (int j = 0; j < Count; j++)
        {
            _direction[Unknowns[j]] = step[j] * Scales[j];
        }

        _weights.CopyTo(_adjoint, 0);
        _derivatives.Curve(_adjoint, _direction, _atoms, _product);
        Array.Clear(_adjoint);
        for (int j = 0; j < Count; j++)
        {
            product[j] = _product[Unknowns[j]] * Scales[j];
        }

        Work += 3 * _size;
    }

    /// <summary>
    /// How far a row may be missed: far less than the judge of points allows, but more than rounding. Near a pole it is purely
    /// relative, or x² ≤ 0 would admit points where 1/x is defined.
    /// </summary>
    public double Tolerance(int row) =>
        Math.Min(1e-11 * Sizes[row], 1e-9 * Math.Max(1, Math.Abs(Values[row]))) + 2e-15 * Sizes[row]
        + (_isNearPole ? 0 : 1e-13 * _units[row]);

    /// <summary>Positive above a row's upper side, negative below its lower side, and otherwise zero.</summary>
    public double Excess(int row) => Values[row] - Math.Min(Math.Max(Values[row], RowLower[row]), RowUpper[row]);

    public bool IsViolated(int row) => Math.Abs(Excess(row)) > (IsUnderRoot(row) ? 0 : Tolerance(row));

    /// <summary>The value to aim for at a side. Under a root it is just inside, as rounding must not make it negative.</summary>
    public double Target(int row, bool isUpper) =>
        isUpper ? RowUpper[row] : IsUnderRoot(row) ? 4e-15 * Sizes[row] : RowLower[row];

    /// <summary>Where two arguments of an exact maximum tie, lets it follow the other. False if none do.</summary>
    public bool CrossKinks()
    {
        bool crossed = false;
        foreach (var (column, firstRow, isExact) in _maxima)
        {
            int count = _graph.AtomOf(column)!.Arguments.Length, held = Array.IndexOf(RowUpper, 0.0, firstRow, count);
            for (int k = 1; k < count && isExact; k++)
            {
                int row = firstRow + (held - firstRow + k) % count;
                if (Values[row] <= Tolerance(row))
                {
                    (RowUpper[held], RowUpper[row], crossed) = (double.PositiveInfinity, 0, true);
                    break;
                }
            }
        }

        return crossed;
    }

    private bool IsUnderRoot(int row) => row >= _firstRoot && row < _endOfRoots;

    private bool[] LiftMaxima()
    {
        var locks = new LockAnalysis(_graph, rewrites: false);
        bool[] moves = new bool[_graph.Columns], isLifted = new bool[_graph.Columns];
        for (int column = 0; column < _graph.Columns; column++)
        {
            var atom = _graph.AtomOf(column);
            moves[column] = atom?.Arguments.Any(form => Array.Exists(form.Columns, j => moves[j])) ?? !_graph.IsInteger(column);
            if (atom is { Operator: MaxOperator } && moves[column] && (locks.On(column) & Locks.Up) != 0)
            {
                isLifted[column] = true;
                _maxima.Add((column, _rows.Count, locks.On(column) == Locks.Both));
                foreach (var argument in atom.Arguments)
                {
                    _rows.Add(new GraphRow(0, LinearForm.OfColumn(column) - argument, double.PositiveInfinity));
                }
            }
        }

        return isLifted;
    }

    private bool Evaluate()
    {
        for (int j = 0; j < Count; j++)
        {
            _point[Unknowns[j]] = X[j];
        }

        _derivatives.MoveTo(_point, _atoms);
        Array.Clear(_isLinearized);
        Work += _size;
        bool isDefined = true;
        _isNearPole = false;
        for (int i = 0; i < _forms.Length; i++)
        {
            var (columns, values) = (_forms[i].Columns, _forms[i].Values);
            double value = _forms[i].Constant, size = Math.Abs(value);
            for (int k = 0; k < columns.Length; k++)
            {
                double term = values[k] * _point[columns[k]];
                (value, size) = (value + term, size + Math.Abs(term));
            }

            // A denominator that has lost most of its digits to cancellation could give its ratio any value.
            (Values[i], Sizes[i]) = (value, size);
            _isNearPole |= i >= Rows && i < Objective && Math.Abs(value) < 1e-2 * _units[i];
            isDefined &= size < 1e100 && (i < Rows || i == Objective || Signs[i] * value > 1e-9 * size);
        }

        return isDefined;
    }
}
