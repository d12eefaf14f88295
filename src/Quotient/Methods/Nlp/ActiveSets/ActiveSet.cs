namespace Quotient.Methods.Nlp.ActiveSets;

/// <summary>Rows held at a side and unknowns held at a bound, with projections onto the surface that they define.</summary>
internal sealed class ActiveSet(SmoothProgram program)
{
    private const int NewtonLimit = 25;

    private readonly List<int> _rows = [];
    private readonly List<int> _free = [];
    private readonly bool[] _isHeld = new bool[program.Rows], _isUpper = new bool[program.Rows];
    private readonly double[] _norms = new double[program.Rows], _weights = new double[program.Rows];
    private readonly double[] _step = new double[program.Count], _packed = new double[program.Count];
    private Matrix _normals, _factor;

    /// <summary>The dimension of the surface at the last factorization.</summary>
    public int Dimension { get; private set; }

    public bool Holds(int row) => _isHeld[row];

    /// <summary>Holds only the equations, and if asked the unknowns that are at a bound.</summary>
    public void Reset(bool holdBounds)
    {
        _rows.Clear();
        _free.Clear();
        Array.Clear(_isHeld);
        for (int j = 0; j < program.Count; j++)
        {
            if (!holdBounds || (program.X[j] > program.Lower[j] && program.X[j] < program.Upper[j]))
            {
                _free.Add(j);
            }
        }

        for (int i = 0; i < program.Rows; i++)
        {
            if (program.RowLower[i] == program.RowUpper[i])
            {
                Hold(i, isUpper: true);
            }
        }
    }

    public void Hold(int row, bool isUpper)
    {
        if (!_isHeld[row])
        {
            (_isHeld[row], _isUpper[row]) = (true, isUpper);
            _rows.Add(row);
        }
    }

    /// <summary>Holds every row that is at a side.</summary>
    public void HoldTight()
    {
        for (int i = 0; i < program.Rows; i++)
        {
            double above = program.Values[i] - program.RowLower[i], below = program.RowUpper[i] - program.Values[i];
            if (Math.Min(above, below) <= 10 * program.Tolerance(i))
            {
                Hold(i, below < above);
            }
        }
    }

    /// <summary>
    /// Newton's method with shortest steps, which also holds each row and bound that it runs into. True at a feasible point.
    /// </summary>
    public bool Restore()
    {
        double last = double.PositiveInfinity;
        for (int iteration = 0; iteration < NewtonLimit; iteration++)
        {
            int held = _rows.Count;
            bool isFeasible = true, isOnSurface = true;
            for (int i = 0; i < program.Rows; i++)
            {
                isOnSurface &= !_isHeld[i] || Math.Abs(Residual(i)) <= program.Tolerance(i);
                if (program.IsViolated(i))
                {
                    isFeasible = false;
                    Hold(i, program.Excess(i) > 0);
                }
            }

            if (isFeasible && (isOnSurface || iteration >= 4))
            {
                return true;
            }

            Factor();
            for (int k = 0; k < _rows.Count; k++)
            {
                _weights[k] = Residual(_rows[k]) * _norms[k];
            }

            Cholesky.Solve(_factor, _weights.AsSpan(0, _rows.Count));
            Array.Clear(_packed);
            Combine(1, _step);
            double length = Vectors.Largest(_step);
            if (!(length > 0 && length < (held == _rows.Count ? 0.8 * last : double.PositiveInfinity)))
            {
                return isFeasible;
            }

            if (!program.Move(_step, 1))
            {
                return false;
            }

            int stopped = _free.RemoveAll(HasMetBound);
            last = stopped > 0 ? double.PositiveInfinity : length;
        }

        return false;
    }

    /// <summary>Factors AAᵀ, where A holds the rows' unit normals in the free unknowns. Dependent rows drop out.</summary>
    public void Factor()
    {
        int rows = _rows.Count, free = _free.Count;
        if (_normals.Rows < rows || _normals.Columns == 0)
        {
            _normals = new Matrix(Math.Min(program.Rows, 2 * rows), program.Count);
        }

        _factor = _factor.Rows == rows && rows > 0 ? _factor : new Matrix(rows, rows);
        for (int k = 0; k < rows; k++)
        {
            var normal = _normals.Row(k)[..free];
            Pack(program.Gradient(_rows[k]), normal);
            double norm = Vectors.Norm(normal);
            Vectors.Set(normal, _norms[k] = norm > 0 ? 1 / norm : 0, normal);
            for (int i = 0; i <= k; i++)
            {
                _factor[i, k] = Vectors.Dot(_normals.Row(i)[..free], normal);
            }
        }

        Dimension = free - rows + (rows == 0 ? 0 : Cholesky.FactorSemidefinite(_factor, 1e-13));
        program.Work += 50 + rows * (3L * free + rows * (40L + free + rows / 3) / 8);
    }

    /// <summary>The part of a vector that is tangent to the surface.</summary>
    public void Project(ReadOnlySpan<double> vector, Span<double> tangent)
    {
        Pack(vector, _packed);
        for (int k = 0; k < _rows.Count; k++)
        {
            _weights[k] = Vectors.Dot(_normals.Row(k)[.._free.Count], _packed.AsSpan(0, _free.Count));
        }

        Cholesky.Solve(_factor, _weights.AsSpan(0, _rows.Count));
        Combine(-1, tangent);
    }

    /// <summary>Projects the objective's gradient, and gives the program the multipliers that fit it best.</summary>
    public void ProjectObjective(Span<double> tangent)
    {
        Project(program.Gradient(program.Objective), tangent);
        for (int k = 0; k < _rows.Count; k++)
        {
            _weights[k] *= _norms[k];
        }

        program.SetMultipliers(_rows, _weights);
        Project(tangent, tangent);
    }

    private bool HasMetBound(int j) => _step[j] != 0 && program.X[j] == (_step[j] < 0 ? program.Lower[j] : program.Upper[j]);

    private double Residual(int row) => program.Target(row, _isUpper[row]) - program.Values[row];

    private void Pack(ReadOnlySpan<double> vector, Span<double> packed)
    {
        for (int k = 0; k < _free.Count; k++)
        {
            packed[k] = vector[_free[k]];
        }
    }

    // Adds the weighted normals to the packed vector, and unpacks it.
    private void Combine(double sign, Span<double> result)
    {
        for (int k = 0; k < _rows.Count; k++)
        {
            Vectors.Add(_packed.AsSpan(0, _free.Count), sign * _weights[k], _normals.Row(k)[.._free.Count]);
        }

        result.Clear();
        for (int k = 0; k < _free.Count; k++)
        {
            result[_free[k]] = _packed[k];
        }

        program.Work += 2 * program.Count + _rows.Count * (20L + _free.Count + _rows.Count) / 2;
    }
}
