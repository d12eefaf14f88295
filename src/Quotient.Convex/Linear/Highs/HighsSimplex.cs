using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Quotient.Convex;

/// <summary>
/// The dual simplex method of HiGHS. It minimizes −c·x, since HiGHS applies an objective cutoff only when it minimizes,
/// so its multipliers are the negatives of ours. Data that HiGHS refuses make every solve fail until the next reset.
/// HiGHS drops entries up to 10⁻¹² and takes bounds and costs from 10²⁰ as infinite, so the caller must check every answer.
/// </summary>
internal sealed unsafe class HighsSimplex : ISimplex
{
    private const int NativeLower = 0, NativeBasic = 1, NativeUpper = 2;
    private const double Tolerance = 1e-9;

    private readonly HighsHandle _highs = HighsHandle.CreateSilent();
    private readonly HighsRowBatch _batch = new();
    private readonly List<(double Lower, double Upper, bool IsEmpty)> _rows = [];
    private double[] _costs = [], _lower = [], _upper = [], _primal = [], _duals = [];
    private int[] _columnStatus = [], _rowStatus = [];
    private int _columns;
    private bool _refused;

    public HighsSimplex()
    {
        UsePresolve(false);
        _highs.Set("solver", "simplex");
        _highs.Set("simplex_strategy", 1);
        _highs.Set("primal_feasibility_tolerance", Tolerance);
        _highs.Set("dual_feasibility_tolerance", Tolerance);
        _highs.Set("small_matrix_value", 1e-12);
    }

    public ReadOnlySpan<double> Primal => _primal.AsSpan(0, _columns);

    public ReadOnlySpan<double> Duals => _duals.AsSpan(0, _rows.Count);

    public long Iterations { get; private set; }

    public long Work { get; private set; }

    /// <summary>Presolve pays for a program that is solved once.</summary>
    public void UsePresolve(bool isOn) => _highs.Set("presolve", isOn ? "on" : "off");

    public void Reset(ReadOnlySpan<double> costs, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        _columns = costs.Length;
        if (_costs.Length < _columns)
        {
            (_costs, _primal) = (new double[_columns], new double[_columns]);
            (_lower, _upper) = (new double[_columns], new double[_columns]);
            _columnStatus = new int[_columns];
        }

        lower.CopyTo(_lower);
        upper.CopyTo(_upper);
        _rows.Clear();
        _batch.Clear();
        _refused = false;
        Note(HighsApi.ClearModel(_highs));
        Note(HighsApi.AddColumns(_highs, _columns, Negated(costs), lower, upper, 0, [], [], []));
    }

    public void AddRow(ReadOnlySpan<int> columns, ReadOnlySpan<double> values, double lower, double upper)
    {
        CancellationScope.Pass(columns.Length);
        if (_rows.Count == _duals.Length)
        {
            Array.Resize(ref _duals, (2 * _rows.Count) + 16);
            Array.Resize(ref _rowStatus, _duals.Length);
        }

        _duals[_rows.Count] = 0;
        _rows.Add((lower, upper, !values.ContainsAnyExcept(0.0)));
        _batch.Add(columns, values, lower, upper);
    }

    public void RemoveRows(ReadOnlySpan<bool> marked)
    {
        int kept = 0, count = _rows.Count;
        for (int i = 0; i < count; i++)
        {
            _rowStatus[i] = marked[i] ? 1 : 0;
            if (!marked[i])
            {
                _duals[kept] = _duals[i];
                _rows[kept++] = _rows[i];
            }
        }

        if (kept < count)
        {
            _rows.RemoveRange(kept, count - kept);
            if (Flush())
            {
                Note(HighsApi.DeleteRows(_highs, _rowStatus));
            }
        }
    }

    public void SetColumnBounds(int column, double lower, double upper)
    {
        if (lower != _lower[column] || upper != _upper[column])
        {
            (_lower[column], _upper[column]) = (lower, upper);
            Note(HighsApi.ChangeColumnBounds(_highs, column, lower, upper));
        }
    }

    public void SetRowBounds(int row, double lower, double upper)
    {
        Flush();
        _rows[row] = (lower, upper, _rows[row].IsEmpty);
        Note(HighsApi.ChangeRowBounds(_highs, row, lower, upper));
    }

    public void SetCosts(ReadOnlySpan<double> costs)
    {
        if (_columns > 0)
        {
            Note(HighsApi.ChangeCosts(_highs, 0, _columns - 1, Negated(costs)));
        }
    }

    public void GetBasis(Span<BasisStatus> columns, Span<BasisStatus> rows)
    {
        ReadBasis();
        FromNative(_columnStatus, columns[.._columns]);
        FromNative(_rowStatus, rows[.._rows.Count]);
    }

    public void SetBasis(ReadOnlySpan<BasisStatus> columns, ReadOnlySpan<BasisStatus> rows)
    {
        ToNative(columns[.._columns], _columnStatus);
        ToNative(rows[.._rows.Count], _rowStatus);
        WriteBasis();
    }

    public bool BasisRow(int column, Span<double> multipliers) =>
        _rows.Count > 0 && Flush() && HighsApi.GetBasicVariables(_highs, _rowStatus) == HighsStatus.Ok
        && _rowStatus.AsSpan(0, _rows.Count).IndexOf(column) is >= 0 and int row
        && HighsApi.GetBasisInverseRow(_highs, row, multipliers[.._rows.Count], null, null) == HighsStatus.Ok;

    public SimplexStatus Solve(double cutoff, Deadline deadline)
    {
        if (!Flush())
        {
            return SimplexStatus.Failed;
        }

        if (deadline.HasPassed)
        {
            return SimplexStatus.Stopped;
        }

        if (FindContradictoryEmptyRow())
        {
            return SimplexStatus.Infeasible;
        }

        SimplexStatus status = Collect(Run(cutoff, deadline));
        if (status == SimplexStatus.Failed)
        {
            Note(HighsApi.ClearSolver(_highs));
            status = Collect(Run(cutoff, deadline));
        }

        return status;
    }

    public void Dispose() => _highs.Dispose();

    // The first field of the reply is the interrupt flag, which HiGHS does not clear between runs.
    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static void Poll(int kind, byte* message, void* report, int* reply, void* state)
    {
        ref var watch = ref Unsafe.AsRef<(Deadline Deadline, long PollsLeft)>(state);
        *reply = --watch.PollsLeft < 0 || watch.Deadline.HasPassed ? 1 : 0;
    }

    private static void FromNative(ReadOnlySpan<int> native, Span<BasisStatus> statuses)
    {
        for (int i = 0; i < statuses.Length; i++)
        {
            statuses[i] = native[i] switch
            {
                NativeBasic => BasisStatus.Basic,
                NativeUpper => BasisStatus.AtUpper,
                _ => BasisStatus.AtLower,
            };
        }
    }

    private static void ToNative(ReadOnlySpan<BasisStatus> statuses, Span<int> native)
    {
        for (int i = 0; i < statuses.Length; i++)
        {
            native[i] = statuses[i] switch
            {
                BasisStatus.Basic => NativeBasic,
                BasisStatus.AtUpper => NativeUpper,
                _ => NativeLower,
            };
        }
    }

    private HighsModelStatus Run(double cutoff, Deadline deadline)
    {
        _highs.Set("objective_bound", -cutoff);

        // HiGHS can cycle without end on a badly scaled program, also in steps that its iteration limit does not count.
        // Far more steps than any solve needs make that a failure.
        var watch = (Deadline: deadline, PollsLeft: 10_000 + 1000L * (_columns + _rows.Count));

        // The watch stays on this frame for as long as HiGHS can call back.
        Note(HighsApi.SetCallback(_highs, &Poll, Unsafe.AsPointer(ref watch)));
        Note(HighsApi.StartCallback(_highs, HighsApi.SimplexInterruptCallback));
        HighsStatus status = HighsApi.Run(_highs);
        Note(HighsApi.StopCallback(_highs, HighsApi.SimplexInterruptCallback));
        if (HighsApi.GetIntInfo(_highs, "simplex_iteration_count", out int iterations) == HighsStatus.Ok)
        {
            Iterations += Math.Max(0, iterations);
            Work += (100 + (5L * Math.Max(0, iterations))) * (1000 + _columns + _rows.Count);
        }

        return status == HighsStatus.Error || watch.PollsLeft < 0 ? HighsModelStatus.NotSet : HighsApi.GetModelStatus(_highs);
    }

    private SimplexStatus Collect(HighsModelStatus status)
    {
        Span<double> duals = _duals.AsSpan(0, _rows.Count);
        duals.Clear();
        switch (status)
        {
            case HighsModelStatus.Empty:
                return SimplexStatus.Optimal;
            case HighsModelStatus.Optimal or HighsModelStatus.ObjectiveBound:
                Note(HighsApi.GetSolution(_highs, _primal, [], [], _duals));
                Negate(duals, duals);
                return status == HighsModelStatus.Optimal ? SimplexStatus.Optimal : SimplexStatus.CutOff;
            case HighsModelStatus.Infeasible when HasCrossedBounds():
                return SimplexStatus.Infeasible;
            case HighsModelStatus.Infeasible:
                bool hasRay = HighsApi.GetDualRay(_highs, out int found, _duals) != HighsStatus.Error && found != 0;
                Negate(duals, duals);
                return hasRay ? SimplexStatus.Infeasible : SimplexStatus.Failed;
            case HighsModelStatus.Unbounded:
                return SimplexStatus.Unbounded;
            case HighsModelStatus.Interrupted:
                return SimplexStatus.Stopped;
            default:
                return SimplexStatus.Failed;
        }
    }

    private static void Negate(ReadOnlySpan<double> source, Span<double> target)
    {
        for (int i = 0; i < source.Length; i++)
        {
            target[i] = -source[i];
        }
    }

    private double[] Negated(ReadOnlySpan<double> costs)
    {
        Negate(costs, _costs);
        return _costs;
    }

    // HiGHS gives no ray when the whole matrix is empty.
    private bool FindContradictoryEmptyRow()
    {
        for (int i = 0; i < _rows.Count; i++)
        {
            if (_rows[i].IsEmpty && (_rows[i].Lower > Tolerance || _rows[i].Upper < -Tolerance))
            {
                Array.Clear(_duals);
                _duals[i] = _rows[i].Lower > Tolerance ? -1 : 1;
                return true;
            }
        }

        return false;
    }

    private bool HasCrossedBounds()
    {
        for (int j = 0; j < _columns; j++)
        {
            if (_lower[j] > _upper[j])
            {
                return true;
            }
        }

        return _rows.Exists(static row => row.Lower > row.Upper);
    }

    // Before the first solve HiGHS has no basis and writes nothing, which leaves the slack basis.
    private void ReadBasis()
    {
        Array.Clear(_columnStatus);
        _rowStatus.AsSpan().Fill(NativeBasic);
        if (Flush())
        {
            Note(HighsApi.GetBasis(_highs, _columnStatus, _rowStatus));
        }
    }

    private void WriteBasis()
    {
        if (Flush() && HighsApi.SetBasis(_highs, _columnStatus, _rowStatus) == HighsStatus.Error)
        {
            Note(HighsApi.ClearSolver(_highs));
        }
    }

    private bool Flush()
    {
        Note(_batch.Flush(_highs));
        return !_refused;
    }

    private void Note(HighsStatus status) => _refused |= status == HighsStatus.Error;
}
