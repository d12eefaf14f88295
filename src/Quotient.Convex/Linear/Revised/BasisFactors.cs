using System.Runtime.Intrinsics;

namespace Quotient.Convex;

/// <summary>
/// A basis as sparse factors L and U, with the update of Forrest and Tomlin. Each pivot has a place, and both factors are
/// triangular by place. An update retires the place of the leaving variable and appends one: its column of U is the spike, and
/// its row is the combination of rows that clears the retired one. Nothing is deleted, since a retired place has a reciprocal of
/// zero.
/// </summary>
internal sealed class BasisFactors(SparseProgram program)
{
    private const int MostUpdates = 100;

    private readonly PackedLines _lower = new(), _upper = new(), _lowerRows = new(), _upperRows = new(), _combinations = new();
    private readonly PackedVector _spike = new(), _clearing = new();
    private readonly WorkVector _work = new();
    private readonly int[] _retired = new int[MostUpdates];
    private int[] _rowPlaces = [], _variablePlaces = [], _rows = [], _variables = [];
    private double[] _reciprocals = [], _ones = [];
    private int _size, _slacks, _firstLower;
    private long _updateWork, _spentWork;

    public int Updates => _combinations.Lines;

    /// <summary>Whether the updates have slowed the solves by more than new factors would cost.</summary>
    public bool IsWorn => Updates == MostUpdates || _updateWork > (20L * (_size + _lower.Count + _upperRows.Count)) + 2000;

    public long Work => _work.Work + _spentWork + _updateWork;

    /// <summary>By row. Negative while the row has no pivot.</summary>
    public int[] RowPlaces => _rowPlaces;

    /// <summary>The basic variables, until the first update.</summary>
    public ReadOnlySpan<int> Variables => _variables.AsSpan(0, _size);

    /// <summary>The pivots that the factors have.</summary>
    public int Size => _size;

    /// <inheritdoc cref="WorkVector.Results"/>
    public Vector256<double>[] Results => _work.Results;

    private int UpdateEntries => _combinations.Count + _upper.Count - _upperRows.Count + (4 * Updates);

    /// <summary>
    /// Starts new factors with the basic slacks. Every other row then needs a pivot before <see cref="Finish"/>.
    /// </summary>
    public void Start(ReadOnlySpan<BasisStatus> slacks)
    {
        int rows = slacks.Length, size = 0, columns = program.Columns;
        PackedVector.Grow(ref _rowPlaces, rows);
        PackedVector.Grow(ref _rows, rows);
        PackedVector.Grow(ref _variablePlaces, program.Variables);
        PackedVector.Grow(ref _variables, rows + MostUpdates);
        PackedVector.Grow(ref _reciprocals, rows + MostUpdates);
        if (_ones.Length < rows)
        {
            PackedVector.Grow(ref _ones, rows);
            Array.Fill(_ones, 1);
        }

        for (int i = 0; i < rows; i++)
        {
            int isBasic = slacks[i] == BasisStatus.Basic ? 1 : 0;
            (_rowPlaces[i], _variablePlaces[columns + i]) = (size | (isBasic - 1), size);
            (_rows[size], _variables[size]) = (i, columns + i);
            size += isBasic;
        }

        _reciprocals.AsSpan(0, size).Fill(-1);
        _work.Resize(rows + MostUpdates);
        _lower.Clear(size);
        _upper.Clear(size);
        _combinations.Clear();
        (_size, _slacks, _spentWork, _updateWork) = (size, size, _spentWork + _updateWork, 0);
    }

    /// <summary>Gives the next pivot's column those entries whose rows have places before an end.</summary>
    public void AddUpper(ReadOnlySpan<int> rows, ReadOnlySpan<double> values, int end)
    {
        _upper.Reserve(_upper.Count + rows.Length);
        var (indices, entries, count, places) = (_upper.Indices, _upper.Values, _upper.Count, _rowPlaces);
        for (int k = 0; k < rows.Length; k++)
        {
            entries[count] = values[k];
            count += (uint)(indices[count] = places[rows[k]]) < (uint)end ? 1 : 0;
        }

        _upper.Count = count;
    }

    /// <summary>Takes the next pivot, with its column as the earlier pivots have left it.</summary>
    public void Pivot(
        int row, int variable, double pivot, ReadOnlySpan<int> rows, ReadOnlySpan<double> values, bool hasLower = true)
    {
        double reciprocal = 1 / pivot;
        AddUpper(rows, values, _size);
        for (int k = 0; hasLower && k < rows.Length; k++)
        {
            if (_rowPlaces[rows[k]] < 0 && rows[k] != row)
            {
                _lower.Add(rows[k], values[k] * reciprocal);
            }
        }

        _lower.Close();
        _upper.Close();
        (_rows[_size], _variables[_size], _reciprocals[_size]) = (row, variable, reciprocal);
        _rowPlaces[row] = _variablePlaces[variable] = _size++;
    }

    public void Finish()
    {
        foreach (ref int index in _lower.Indices.AsSpan(0, _lower.Count))
        {
            index = _rowPlaces[index];
        }

        _firstLower = _lower.Count == 0 ? _size : _lower.Starts.AsSpan(0, _size + 1).IndexOfAnyExcept(0) - 1;
        _lowerRows.Transpose(_lower, _size);
        _upperRows.Transpose(_upper, _size);
        _spentWork += 6L * (_size + _lower.Count + _upper.Count);
    }

    /// <summary>Adds to the right side of the next <see cref="Solve"/>.</summary>
    public void AddToRow(int row, double value, int lane = 0) => _work.Add(_rowPlaces[row], value, lane);

    /// <summary>Adds a multiple of a variable's column to the right side of the next <see cref="Solve"/>.</summary>
    public void AddColumn(int variable, double factor, int lane = 0)
    {
        if (variable >= program.Columns)
        {
            AddToRow(variable - program.Columns, -factor, lane);
            return;
        }

        ReadOnlySpan<int> rows = program.ByColumn.IndicesOf(variable);
        ReadOnlySpan<double> values = program.ByColumn.ValuesOf(variable);
        for (int k = 0; k < rows.Length; k++)
        {
            AddToRow(rows[k], factor * values[k], lane);
        }
    }

    /// <summary>Adds to the right side of the next <see cref="SolveTransposed"/>.</summary>
    public void AddToBasic(int variable, double value) => _work.Add(_variablePlaces[variable], value);

    /// <summary>Solves Bx = b, for x by variable.</summary>
    public void Solve(PackedVector result, bool isEntering = false)
    {
        _work.Ascend(_lower, _ones, _firstLower);
        _work.Gather(_combinations, _retired, _size);
        if (isEntering)
        {
            _work.CopyTo(_spike);
        }

        _work.Descend(_upper, _reciprocals, _slacks, _variables, result);
    }

    /// <summary>Solves Bᵀy = c, for y by row.</summary>
    public void SolveTransposed(PackedVector result, bool isLeaving = false)
    {
        _work.Ascend(_upperRows, _reciprocals, 0);
        _work.Substitute(_upper, _reciprocals, _size);
        if (isLeaving)
        {
            _work.CopyTo(_clearing);
        }

        _work.Scatter(_combinations, _size);
        _work.Descend(_lowerRows, _ones, _firstLower, _rows, result);
    }

    /// <summary>Exchanges two variables, after the solves for the unit row of one and the column of the other.</summary>
    public void Replace(int leaving, int entering, double pivot)
    {
        int retired = _retired[Updates] = _variablePlaces[leaving], place = _upper.Lines;
        double diagonal = 1 / _reciprocals[retired];
        for (int k = 0; k < _clearing.Count; k++)
        {
            _combinations.Add(_clearing.Indices[k], _clearing.Values[k] * diagonal);
        }

        for (int k = 0; k < _spike.Count; k++)
        {
            if (_spike.Indices[k] != retired)
            {
                _upper.Add(_spike.Indices[k], _spike.Values[k]);
            }
        }

        _combinations.Close();
        _upper.Close();
        (_reciprocals[retired], _reciprocals[place]) = (0, 1 / (diagonal * pivot));
        (_variables[place], _variablePlaces[entering]) = (entering, place);
        _updateWork += 2 * UpdateEntries;
    }
}
