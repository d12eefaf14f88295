using System.Runtime.InteropServices;

namespace Quotient.Convex;

/// <summary>A basis, with the columns listed by slot.</summary>
internal sealed record Basis(BasisStatus[] Columns, BasisStatus[] Rows);

/// <summary>
/// A linear program that is changed and solved again, and whose results are proved. A scaled copy goes to the dense or the sparse
/// simplex method, and to HiGHS if that fails. Bounds and infeasibility come from a <see cref="SafeBound"/>.
/// </summary>
/// <param name="lower">The columns' bounds, by slot. After changing them, call <see cref="UpdateColumns"/>.</param>
/// <param name="upper">Their upper bounds.</param>
/// <param name="columns">The slots that are columns.</param>
/// <param name="variables">The slots before this one are a user's variables, whose huge bounds may stand for none.</param>
/// <param name="isCompact">Whether an infinite bound is one that has overflowed.</param>
internal sealed class SafeSimplex(double[] lower, double[] upper, int[] columns, int variables = 0, bool isCompact = false)
    : IDisposable
{
    private const int MostOmissions = 4;

    private static readonly LinearForm Nothing = LinearForm.Of(0);

    private readonly ScaledProgram _scaled = new(lower, upper, columns, variables);
    private readonly SafeBound _safe = new(lower, upper, columns, isCompact);
    private readonly List<(ProgramRow Row, Scaling Scaling)> _rows = [];
    private readonly BasisStatus[] _columnStatus = new BasisStatus[columns.Length];
    private LinearForm _objective = Nothing;
    private double? _bound;
    private double[] _multipliers = [];
    private bool _isProved;
    private long _work;

    /// <inheritdoc cref="ISimplex.Work"/>
    public long Work => _work + _scaled.Work;

    /// <summary>The last optimal point, by slot.</summary>
    public double[] Point { get; } = new double[lower.Length];

    /// <summary>What the last solve proves; negative infinity if there is no point. Read it before changing anything.</summary>
    public double Bound => _bound ??= Prove(_objective);

    /// <summary>The sum behind the last bound.</summary>
    public SafeBound Proof => _safe;

    /// <summary>Those of the last solve, by row.</summary>
    public double[] Multipliers => [.. _rows.Select((_, r) => Multiplier(r))];

    /// <summary>The size of a tableau for the program, or zero if the method is not the dense one.</summary>
    public long DenseCells => _scaled.IsDense ? (long)_scaled.Count * _rows.Count : 0;

    /// <summary>Carries a start to another program with the same rows.</summary>
    public Basis Basis
    {
        get
        {
            var basis = new Basis(new BasisStatus[lower.Length], new BasisStatus[_rows.Count]);
            ReadRowStatus(basis.Rows);
            for (int place = 0; place < _scaled.Count; place++)
            {
                basis.Columns[_scaled.Slots[place]] = _columnStatus[place];
            }

            return basis;
        }

        set
        {
            for (int place = 0; place < _scaled.Count; place++)
            {
                _columnStatus[place] = value.Columns[_scaled.Slots[place]];
            }

            _scaled.Simplex.SetBasis(_columnStatus.AsSpan(0, _scaled.Count), value.Rows);
        }
    }

    public SimplexMethod Method => _scaled.Method;

    /// <summary>Starts again without rows.</summary>
    public void Load(LinearForm objective, SimplexMethod method)
    {
        _rows.Clear();
        _scaled.Load(_objective = objective, method);
    }

    public void Add(ProgramRow row)
    {
        _rows.Add((row, _scaled.AddRow(row.Form, row.Lower, row.Upper)));
        (_isProved, _work) = (false, _work + 10 + row.Form.Length);
    }

    public void SetObjective(LinearForm objective)
    {
        if (!ReferenceEquals(objective, _objective))
        {
            _scaled.SetObjective(_objective = objective);
        }
    }

    public void SetSides(int index, double low, double high)
    {
        ref var entry = ref CollectionsMarshal.AsSpan(_rows)[index];
        if (low != entry.Row.Lower || high != entry.Row.Upper)
        {
            entry.Row = new ProgramRow(low, entry.Row.Form, high);
            _scaled.Simplex.SetRowBounds(index, entry.Scaling.Of(low), entry.Scaling.Of(high));
        }
    }

    /// <summary>Removes rows that are slack.</summary>
    public void Remove(ReadOnlySpan<bool> marked)
    {
        int kept = 0;
        for (int r = 0; r < marked.Length; r++)
        {
            _rows[kept] = _rows[r];
            kept += marked[r] ? 0 : 1;
        }

        _rows.RemoveRange(kept, marked.Length - kept);
        _scaled.Simplex.RemoveRows(marked);
        _isProved = false;
    }

    /// <inheritdoc cref="ScaledProgram.Update"/>
    public bool UpdateColumns() => _scaled.Update();

    /// <inheritdoc cref="ScaledProgram.Confine"/>
    public void Confine(double reach) => _scaled.Confine(reach);

    public void ReadRowStatus(Span<BasisStatus> rows) => _scaled.Simplex.GetBasis(_columnStatus.AsSpan(0, _scaled.Count), rows);

    /// <summary>Once a finite <see cref="Bound"/> has been read, it is the one behind that bound.</summary>
    public double Multiplier(int row) =>
        _isProved ? _safe.Kept * _multipliers[row] : _scaled.Multiplier(_scaled.Simplex.Duals[row], _rows[row].Scaling);

    /// <inheritdoc cref="ISimplex.BasisRow"/>
    public bool BasisRow(int slot, Span<double> multipliers)
    {
        double unit = _scaled.BasisRow(slot, multipliers[.._rows.Count]);
        for (int r = 0; r < _rows.Count && unit > 0; r++)
        {
            multipliers[r] *= unit * _rows[r].Scaling.Factor;
        }

        return unit > 0;
    }

    /// <summary>Gives Optimal with a point, CutOff or Infeasible with a proof, or a status that proves nothing.</summary>
    public SimplexStatus Solve(Deadline deadline, double cutoff = double.NegativeInfinity)
    {
        var status = Attempt(deadline, cutoff);
        if (status == SimplexStatus.Failed && _scaled.Method != SimplexMethod.Highs)
        {
            var (basis, rows) = (Basis, _rows.ConvertAll(entry => entry.Row));
            Load(_objective, SimplexMethod.Highs);
            rows.ForEach(Add);
            Basis = basis;
            status = Attempt(deadline, cutoff);
        }

        return status;
    }

    /// <summary>The same, without a second method.</summary>
    public SimplexStatus Attempt(Deadline deadline, double cutoff = double.NegativeInfinity)
    {
        (_bound, _isProved) = (null, false);
        var status = _scaled.Simplex.Solve(_scaled.ScaledObjective(cutoff), deadline);
        if (status == SimplexStatus.CutOff && Bound > cutoff)
        {
            (_bound, _isProved) = (null, false);
            status = _scaled.Simplex.Solve(double.NegativeInfinity, deadline);
        }

        if (status == SimplexStatus.Optimal)
        {
            _scaled.ReadPoint(Point);
        }
        else if (status != SimplexStatus.CutOff)
        {
            bool isEmpty = status == SimplexStatus.Infeasible && (Prove(Nothing) < 0 || IsCrossed());
            _bound = isEmpty ? double.NegativeInfinity : double.PositiveInfinity;
            status = status == SimplexStatus.Infeasible && !isEmpty ? SimplexStatus.Failed : status;
        }

        return status;
    }

    public void Dispose() => _scaled.Dispose();

    private bool IsCrossed() =>
        Array.Exists(columns, j => lower[j] > upper[j]) || _rows.Exists(entry => entry.Row.Lower > entry.Row.Upper);

    /// <summary>
    /// A multiplier within the simplex method's tolerance can leave a cost that points to a missing bound. Any multipliers give
    /// a bound, so the rows that push that way are left out.
    /// </summary>
    private double Prove(LinearForm objective)
    {
        var duals = _scaled.Simplex.Duals;
        PackedVector.Grow(ref _multipliers, duals.Length);
        for (int r = 0; r < duals.Length; r++)
        {
            _multipliers[r] = duals[r] == 0 ? 0 : _scaled.Multiplier(duals[r], _rows[r].Scaling);
        }

        double bound = Sum(objective);
        for (int round = 0; round < MostOmissions && double.IsPositiveInfinity(bound) && OmitEscapes(); round++)
        {
            bound = Sum(objective);
        }

        _isProved = double.IsFinite(bound);
        return bound;
    }

    private double Sum(LinearForm objective)
    {
        _safe.Start(objective);
        for (int r = 0; r < _rows.Count; r++)
        {
            if (_multipliers[r] != 0)
            {
                _safe.Subtract(_rows[r].Row, _multipliers[r]);
                _work += 2 * _rows[r].Row.Form.Length;
            }
        }

        _work += _rows.Count + (2 * columns.Length);
        return _safe.Finish();
    }

    private bool OmitEscapes()
    {
        bool isChanged = false;
        for (int r = 0; r < _rows.Count; r++)
        {
            if (_multipliers[r] != 0 && _safe.IsEscaping(_rows[r].Row.Form, _multipliers[r]))
            {
                (_multipliers[r], isChanged) = (0, true);
            }
        }

        return isChanged;
    }
}
