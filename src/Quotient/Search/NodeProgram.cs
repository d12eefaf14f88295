using Quotient.Engine;

namespace Quotient.Search;

/// <summary>
/// The linear relaxation at the current node: its rows and their ages, its solution, and the bound that it proves.
/// </summary>
internal sealed class NodeProgram(NormalForm form, Domain domain) : IDisposable
{
    /// <summary>
    /// For how many solves in a row a cut or a long row, and a short row of the model, may be slack before it leaves.
    /// </summary>
    private const int CutLife = 3;
    private const int RowLife = 30;

    private readonly SafeSimplex _simplex = new(
        domain.Lower, domain.Upper, form.Columns, form.Variables, form.Graph.IsCompact);

    private readonly LinearForm _objective = form.Definitions[form.Objective]!;
    private readonly List<Row> _rows = [];
    private readonly List<int> _ages = [];
    private readonly bool[] _hasRow = new bool[domain.Count];
    private BasisStatus[] _rowStatus = [];
    private bool[] _marks = [];

    /// <summary>What was loaded, as long as only rows of the model have joined it.</summary>
    private WarmStart? _loaded;
    private long _entries;
    private double _reach;

    /// <summary>The last solution, by slot.</summary>
    public double[] Point => _simplex.Point;

    /// <summary>By slot. A row's is its multiplier.</summary>
    public double[] ReducedCosts => _simplex.Proof.ReducedCosts;

    public double[] Weights => _simplex.Proof.Weights;

    /// <summary>What the last solve proved; negative infinity if there is no point.</summary>
    public double Bound { get; private set; }

    /// <summary>Whether the last solve claimed a bound that failed only on reduced costs that nearly cancel.</summary>
    public bool IsUnproved => double.IsPositiveInfinity(Bound) && _simplex.Proof.IsUndecided;

    public IReadOnlyList<Row> Rows => _rows;

    public long Work => _simplex.Work;

    /// <inheritdoc cref="INode.BasisRow"/>
    public bool BasisRow(int column, Span<double> multipliers) => _simplex.BasisRow(column, multipliers);

    public void Load(WarmStart? start, bool allowDense = true)
    {
        _rows.Clear();
        _ages.Clear();
        Array.Clear(_hasRow);
        (_entries, _reach) = (0, 10);
        int free = 0;
        foreach (int column in form.Columns)
        {
            free += domain.IsFixed(column) ? 0 : 1;
        }

        long entries = 0;
        Array.ForEach(start?.Rows ?? [], row => entries += row.Form.Length);
        bool isDense = allowDense && !IsSparse((long)free * (start?.Rows.Length ?? 0), entries);
        _simplex.Load(_objective, isDense ? SimplexMethod.Dense : SimplexMethod.Sparse);
        if (start is not null)
        {
            Array.ForEach(start.Rows, row => Add(row));
            _simplex.Basis = start.Basis;
        }

        _loaded = start;
    }

    /// <summary>Goes back to a start, once the domain is as it was then. An <see cref="Update"/> must follow.</summary>
    public void Restore(WarmStart start)
    {
        if (!ReferenceEquals(start, _loaded))
        {
            Load(start);
            return;
        }

        var added = Enumerable.Repeat(BasisStatus.Basic, _rows.Count - start.Rows.Length);
        _simplex.Basis = start.Basis with { Rows = [.. start.Basis.Rows, .. added] };
    }

    /// <summary>Follows a domain that has narrowed.</summary>
    public void Update()
    {
        if (!_simplex.UpdateColumns())
        {
            Load(Save(true));
            return;
        }

        for (int r = 0; r < _rows.Count; r++)
        {
            if (_rows[r] is { IsCut: false, Slot: int slot })
            {
                _simplex.SetSides(r, domain.Lower[slot], domain.Upper[slot]);
            }
        }
    }

    /// <summary>False if the row is there already.</summary>
    public bool Add(Row row)
    {
        if (!row.IsCut && _hasRow[row.Slot])
        {
            return false;
        }

        if (IsSparse(_simplex.DenseCells / 2, _entries + row.Form.Length))
        {
            Load(Save(true), allowDense: false);
        }

        var (lower, upper) = row.IsCut ? new Interval(double.NegativeInfinity, 0) : domain[row.Slot];
        _simplex.Add(new ProgramRow(lower, row.Form, upper));
        _rows.Add(row);
        _ages.Add(0);
        _loaded = row.IsCut ? null : _loaded;
        _entries += row.Form.Length;
        return row.IsCut || (_hasRow[row.Slot] = true);
    }

    /// <summary>Adds the model's rows that the bounds do not imply.</summary>
    public void AddFirstRows()
    {
        foreach (var handler in form.Handlers)
        {
            if (handler is LinearHandler { Row: var row } && row.Slot != form.Objective
                && row.Form.Range(domain.Lower, domain.Upper) is var range
                && (domain.Lower[row.Slot] > range.Lower || domain.Upper[row.Slot] < range.Upper))
            {
                Add(row);
            }
        }
    }

    /// <summary>Adds the model's rows that the point violates. False if there are none.</summary>
    public bool AddViolatedRows()
    {
        bool added = false;
        foreach (var handler in form.Handlers)
        {
            added |= handler is LinearHandler linear && linear.IsViolated(Point, domain) && Add(linear.Row);
        }

        return added;
    }

    /// <summary>
    /// Gives Optimal with a point and a bound, CutOff or Infeasible with a proof, or a status that proves nothing.
    /// </summary>
    public SimplexStatus Solve(double cutoff, Deadline deadline)
    {
        var method = _simplex.Method;
        var status = Read(_simplex.Solve(deadline, cutoff));
        _loaded = _simplex.Method == method ? _loaded : null;

        // An unbounded program has no point to cut off, so it gets one from a box. The bound is proved without the box.
        for (; status is SimplexStatus.Unbounded or SimplexStatus.Failed && _reach < 1e12; _reach *= 10)
        {
            _simplex.Confine(_reach);
            status = Read(_simplex.Attempt(deadline));
            _simplex.Confine(double.PositiveInfinity);
        }

        _reach = Math.Min(_reach, 1e9);
        return status;
    }

    /// <summary>Solves with another objective, on which <see cref="Bound"/> is then a bound. True if there is a point.</summary>
    public bool Maximize(LinearForm objective, Deadline deadline)
    {
        _simplex.SetObjective(objective);
        return Read(_simplex.Attempt(deadline)) == SimplexStatus.Optimal;
    }

    /// <summary>Returns to the model's objective after <see cref="Maximize"/>.</summary>
    public void RestoreObjective() => _simplex.SetObjective(_objective);

    public bool IsIntegral()
    {
        for (int j = 0; j < form.Variables; j++)
        {
            if (domain.IsInteger[j] && Math.Abs(Point[j] - Math.Round(Point[j])) > Domain.Integrality)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Pulls the point into the domain, and tells whether an integer had to move.</summary>
    public bool ClampPoint()
    {
        bool moved = false;
        foreach (int column in form.Columns)
        {
            double value = Point[column];
            Point[column] = Math.Clamp(value, domain.Lower[column], domain.Upper[column]);
            moved |= domain.IsInteger[column] && Math.Abs(value - Point[column]) > Domain.Integrality;
        }

        return moved;
    }

    /// <summary>Moves rows that have long been slack to the pool.</summary>
    public void RetireRows(CutPool pool)
    {
        if (_rowStatus.Length < _rows.Count)
        {
            (_rowStatus, _marks) = (new BasisStatus[2 * _rows.Count], new bool[2 * _rows.Count]);
        }

        _simplex.ReadRowStatus(_rowStatus.AsSpan(0, _rows.Count));
        int kept = 0, count = _rows.Count;
        for (int r = 0; r < count; r++)
        {
            var (row, age) = (_rows[r], _rowStatus[r] == BasisStatus.Basic ? _ages[r] + 1 : 0);
            _marks[r] = age >= (row.IsCut || LongRows.IsLong(row) ? CutLife : RowLife);
            if (!_marks[r])
            {
                (_rows[kept], _ages[kept++]) = (row, age);
                continue;
            }

            _entries -= row.Form.Length;
            if (row.IsCut)
            {
                pool.Add(row);
            }
            else
            {
                _hasRow[row.Slot] = false;
            }
        }

        if (kept < count)
        {
            _rows.RemoveRange(kept, count - kept);
            _ages.RemoveRange(kept, count - kept);
            _loaded = null;
            _simplex.Remove(_marks.AsSpan(0, count));
        }
    }

    /// <summary>The basis, with every row or without the slack cuts.</summary>
    public WarmStart Save(bool everyRow)
    {
        var (basis, rows) = (_simplex.Basis, new List<Row>(_rows.Count));
        for (int r = 0; r < _rows.Count; r++)
        {
            if (everyRow || !_rows[r].IsCut || basis.Rows[r] != BasisStatus.Basic)
            {
                basis.Rows[rows.Count] = basis.Rows[r];
                rows.Add(_rows[r]);
            }
        }

        return new WarmStart([.. rows], basis with { Rows = basis.Rows[..rows.Count] });
    }

    public void Dispose() => _simplex.Dispose();

    /// <summary>Whether a sparse factorization beats a tableau of this many cells.</summary>
    private static bool IsSparse(long cells, long entries) => cells > 4_000_000 || (cells > 15_000 && 30 * entries < cells);

    /// <summary>Takes a solve's bound, and extends its point and reduced costs to the slots that are rows.</summary>
    private SimplexStatus Read(SimplexStatus status)
    {
        Bound = _simplex.Bound;
        if (status == SimplexStatus.Optimal)
        {
            for (int r = 0; r < _rows.Count; r++)
            {
                if (_rows[r] is { IsCut: false, Slot: int slot } && _simplex.Multiplier(r) is var multiplier
                    && double.IsFinite(multiplier > 0 ? domain.Upper[slot] : domain.Lower[slot]))
                {
                    ReducedCosts[slot] = multiplier;
                }
            }

            foreach (int slot in form.Forms)
            {
                Point[slot] = form.Definitions[slot]!.At(Point);
            }
        }

        return status;
    }
}
