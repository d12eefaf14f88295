namespace Quotient.Methods.Nlp.Barrier;

/// <summary>
/// What is left of an expression graph on a box: minimize f(x) subject to bounds and to rows c(x) = 0 or c(x) ≤ 0. Fixed
/// variables are constants, a row in one variable is a bound, and a row that the box implies is dropped. An argument gets an
/// unknown and an equation of its own if it is long, which keeps the Hessian sparse, or if it could leave its operator's domain,
/// which a bound then prevents. A maximum is an unknown that is at least each argument, and unless it is pressed down, equal to
/// one.
/// </summary>
internal sealed class ReducedProgram
{
    /// <summary>
    /// The distance kept from a pole at the end of a range, and the share of a value to which a range is fixed.
    /// </summary>
    private const double Edge = 1e-8, Thin = 1e-11;

    private const int LongArgument = 64;

    private readonly ExpressionGraph _graph;
    private readonly Interval[] _ranges;
    private readonly double[] _point;
    private readonly int[] _nodeOf;
    private readonly List<TapeSum> _rows = [];
    private readonly List<bool> _isEquation = [];
    private readonly List<(int Variable, Interval Range, double Start)> _unknowns = [];
    private readonly Dictionary<(LinearForm, Interval), TapeSum> _lifted = [];
    private readonly List<(int Column, List<TapeSum> Rows, int Held)> _maxima = [];
    private readonly Dictionary<int, int>? _followed;
    private readonly TapeSum _zero;
    private LockAnalysis? _locks;

    /// <param name="graph">The model.</param>
    /// <param name="box">By variable. Integrality is ignored.</param>
    /// <param name="start">By variable.</param>
    /// <param name="followed">By column, the argument that a maximum follows in place of the largest.</param>
    public ReducedProgram(ExpressionGraph graph, Interval[] box, double[] start, Dictionary<int, int>? followed = null)
    {
        (_graph, _followed, _point, _nodeOf) = (graph, followed, new double[graph.Columns], new int[graph.Columns]);
        (_ranges, _zero) = ([.. box, .. new Interval[graph.Atoms.Count]], Tape.Sum([], [], 0));
        BoundVariables();
        for (int j = 0; j < graph.Variables && !IsInfeasible; j++)
        {
            var (lower, upper) = _ranges[j];
            _point[j] = Math.Min(Math.Max(start[j], lower), upper);
            _nodeOf[j] = IsFixed(_ranges[j]) ? -1 : AddUnknown(j, _ranges[j], _point[j]);
            _point[j] = _nodeOf[j] < 0 && (double.IsSubnormal(_point[j]) || _ranges[j].HasZero) ? 0 : _point[j];
        }

        bool[] isUsed = UsedColumns();
        for (int column = graph.Variables; column < graph.Columns && !IsInfeasible; column++)
        {
            _nodeOf[column] = isUsed[column] ? AddAtom(column, graph.AtomOf(column)!) : -1;
        }

        for (int i = 0; i < graph.Rows.Count && !IsInfeasible; i++)
        {
            AddRow(graph.Rows[i]);
        }

        Sums = [.. _rows, IsInfeasible ? _zero : Reduce(graph.Objective, -1)];
        IsEquation = [.. _isEquation];
        (Bounds, Start) = ([.. _unknowns.Select(unknown => unknown.Range)], [.. _unknowns.Select(unknown => unknown.Start)]);
    }

    public SparseTape Tape { get; } = new();

    /// <summary>Whether a row or a domain fails on the whole box. Nothing else is meaningful then.</summary>
    public bool IsInfeasible { get; private set; }

    /// <summary>The rows, and last the objective.</summary>
    public TapeSum[] Sums { get; }

    public bool[] IsEquation { get; }

    public Interval[] Bounds { get; }

    public double[] Start { get; }

    public int Count => Tape.Count;

    public int Rows => _rows.Count;

    /// <summary>The lower triangle of [H Jᵀ; J D], with the Lagrangian's Hessian H, the Jacobian J and a diagonal D.</summary>
    public SymmetricSystem NewSystem() =>
        new([.. Tape.HessianPattern(), .. _rows.Select((row, i) => (int[])[.. row.Pattern, Count + i])]);

    /// <summary>The graph's variables at some values of the unknowns.</summary>
    public double[] Variables(ReadOnlySpan<double> unknowns)
    {
        double[] variables = _point[.._graph.Variables];
        for (int k = 0; k < Count && _unknowns[k].Variable >= 0; k++)
        {
            variables[_unknowns[k].Variable] = unknowns[k];
        }

        return variables;
    }

    /// <summary>The least magnitude of a denominator there, in its largest weight, and at most 1.</summary>
    public double PoleDistance(ReadOnlySpan<double> unknowns)
    {
        double[] point = _graph.Completed(Variables(unknowns));
        return _graph.Denominators.Where(form => !_graph.Crossable.Contains(form))
            .Aggregate(1.0, (least, form) => double.MinNumber(least, Math.Abs(form.At(point)) / Vectors.Largest(form.Values)));
    }

    /// <summary>
    /// By column, the argument that each maximum follows beyond the kinks at which the tape's point lies; null if it is at none.
    /// </summary>
    public Dictionary<int, int>? BeyondKinks()
    {
        var beyond = _maxima.ToDictionary(maximum => maximum.Column, maximum =>
        {
            var (_, rows, held) = maximum;
            return Enumerable.Range(held + 1, rows.Count).Select(k => k % rows.Count)
                .First(k => k == held || rows[k].Value >= -1e-7 * (1 + rows[k].Size));
        });
        return _maxima.Exists(maximum => beyond[maximum.Column] != maximum.Held) ? beyond : null;
    }

    private static bool IsFixed(Interval range) => range.IsFinite && range.Width <= Thin * range.Magnitude + 1e-13;

    private void BoundVariables()
    {
        _graph.Rows.ForEach(row => Bound(row.Form, (row.Lower, row.Upper)));
        foreach (var atom in _graph.Atoms.Where(atom => atom.Operator.IsPartial))
        {
            Bound(atom.Arguments[0], atom.Operator.Domain);
        }

        foreach (var form in _graph.Denominators.Where(form => _graph.IsAffine(form) && !_graph.Crossable.Contains(form)))
        {
            var range = Range(form);
            double edge = Edge * Math.Min(1, range.Width);
            if (Math.Min(Math.Abs(range.Lower), Math.Abs(range.Upper)) < edge)
            {
                Bound(form, Math.Abs(range.Lower) < edge ? (edge, double.PositiveInfinity) : (double.NegativeInfinity, -edge));
            }
        }
    }

    /// <summary>If a form is affine in one variable that is not fixed, bounds that.</summary>
    private void Bound(LinearForm form, Interval sides)
    {
        var (place, rest) = (-1, form.Constant);
        for (int k = 0; k < form.Length; k++)
        {
            int j = form.Columns[k];
            if (j >= _graph.Variables || (place >= 0 && !IsFixed(_ranges[j])))
            {
                return;
            }

            bool isConstant = form.Length > 1 && IsFixed(_ranges[j]);
            (place, rest) = isConstant ? (place, rest + form.Values[k] * _ranges[j].Lower) : (k, rest);
        }

        if (place < 0)
        {
            return;
        }

        // Sides beyond the range leave its nearest end, and the row is then judged as a constant.
        double first = (sides.Lower - rest) / form.Values[place], second = (sides.Upper - rest) / form.Values[place];
        ref var range = ref _ranges[form.Columns[place]];
        range = (Math.Clamp(Math.Min(first, second), range.Lower, range.Upper),
            Math.Clamp(Math.Max(first, second), range.Lower, range.Upper));
    }

    private bool[] UsedColumns()
    {
        var isUsed = new bool[_graph.Columns];
        Use(_graph.Objective);
        _graph.Rows.ForEach(row => Use(row.Form));
        for (int column = _graph.Columns - 1; column >= _graph.Variables; column--)
        {
            var atom = _graph.AtomOf(column)!;
            Array.ForEach((isUsed[column] |= atom.Operator.IsPartial) ? atom.Arguments : [], Use);
        }

        return isUsed;

        void Use(LinearForm form)
        {
            foreach (int column in form.Columns)
            {
                isUsed[column] = true;
            }
        }
    }

    private int AddUnknown(int variable, Interval range, double start)
    {
        start = Math.Min(Math.Max(double.IsFinite(start) ? start : 0, range.Lower), range.Upper);
        _unknowns.Add((variable, range, start));
        return Tape.AddUnknown(start);
    }

    /// <summary>Returns its node, or −1 for a constant.</summary>
    private int AddAtom(int column, Atom atom)
    {
        var (function, forms) = (atom.Operator, atom.Arguments);
        var sums = Array.ConvertAll(forms, form => Reduce(form, 1));
        bool isZero = (function is ProductOperator or RatioOperator && IsZero(sums[0]) && !IsZero(sums[1]))
            || (function is ProductOperator && IsZero(sums[1]));
        if (isZero || Array.TrueForAll(sums, sum => sum.Nodes.Length == 0))
        {
            double value = _point[column] = isZero ? 0 : atom.At(_point);
            (_ranges[column], IsInfeasible) = ((value, value), IsInfeasible || !double.IsFinite(value));
            return -1;
        }

        _ranges[column] = atom.Fold(function.Range, k => Range(forms[k]));
        if (function is MaxOperator)
        {
            return AddMaximum(column, sums);
        }

        for (int k = 0; k < sums.Length; k++)
        {
            var range = Range(forms[k]);
            bool isPositive = k == 0 ? function.IsPartial : function is HomogeneousOperator;
            if (sums[k].Pattern.Length > LongArgument
                || (isPositive && range.Lower < -1e-12 && sums[k] is { Nodes.Length: > 1 } or { IsAffine: false }))
            {
                double least = !isPositive ? range.Lower : Math.Max(range.Lower, function.Pole == k ? Edge : Thin);
                sums[k] = Lift(forms[k], sums[k], (least, Math.Max(range.Upper, least + Edge)));
            }
        }

        return Tape.AddOperator(function, sums[0], sums.Length > 1 ? sums[1] : _zero);

        static bool IsZero(TapeSum sum) => sum is { Nodes: [], Constant: 0 };
    }

    private TapeSum Lift(LinearForm form, TapeSum sum, Interval range)
    {
        if (!_lifted.TryGetValue((form, range), out var lifted))
        {
            int node = AddUnknown(-1, range, sum.Value);
            AddDifference(sum, node, isEquation: true);
            lifted = _lifted[(form, range)] = Tape.Sum([node], [1], 0);
        }

        return lifted;
    }

    private int AddMaximum(int column, TapeSum[] sums)
    {
        var locks = (_locks ??= new(_graph, rewrites: false)).On(column);
        int held = _followed?.TryGetValue(column, out int k) == true ? k : sums.Index().MaxBy(sum => sum.Item.Value).Index;
        int node = AddUnknown(-1, Interval.Whole, sums[held].Value);
        foreach (var sum in sums)
        {
            AddDifference(sum, node, isEquation: sum == sums[held] && locks != Locks.Up);
        }

        _maxima.AddRange(locks == Locks.Up ? [] : [(column, _rows[^sums.Length..], held)]);
        return node;
    }

    private void AddDifference(TapeSum sum, int node, bool isEquation)
    {
        _rows.Add(Tape.Sum([.. sum.Nodes, node], [.. sum.Weights, -1], sum.Constant));
        _isEquation.Add(isEquation);
    }

    private void AddRow(GraphRow row)
    {
        var range = Range(row.Form);
        double size = Math.Abs(row.Form.Constant) + (range.IsFinite ? range.Magnitude : 0);
        IsInfeasible |= Math.Max(range.Lower - row.Upper, row.Lower - range.Upper) > PointChecker.Tolerance * (1 + size);
        if (range.Width == 0)
        {
            return;
        }

        bool isEquation = row.Lower == row.Upper;
        for (int sign = 1; sign >= (isEquation ? 1 : -1); sign -= 2)
        {
            var (side, reach) = sign > 0 ? (row.Upper, range.Upper) : (row.Lower, range.Lower);
            if (isEquation || (double.IsFinite(side) && !(sign * (reach - side) <= 1e-14 * (size + Math.Abs(side)))))
            {
                _rows.Add(Reduce(row.Form, sign, side));
                _isEquation.Add(isEquation);
            }
        }
    }

    /// <summary>sign·(form − side), with the constants gathered.</summary>
    private TapeSum Reduce(LinearForm form, double sign, double side = 0)
    {
        var (nodes, weights, constant, count) = (new int[form.Length], new double[form.Length], form.Constant - side, 0);
        for (int k = 0; k < form.Length; k++)
        {
            int column = form.Columns[k];
            (nodes[count], weights[count]) = (_nodeOf[column], sign * form.Values[k]);
            (count, constant) = _nodeOf[column] < 0 ? (count, constant + form.Values[k] * _point[column]) : (count + 1, constant);
        }

        return Tape.Sum(nodes[..count], weights[..count], sign * constant);
    }

    private Interval Range(LinearForm form)
    {
        double lower = form.Constant, upper = lower;
        for (int k = 0; k < form.Length; k++)
        {
            int column = form.Columns[k];
            var (low, high) = _nodeOf[column] < 0 ? (_point[column], _point[column]) : _ranges[column];
            double weight = form.Values[k];
            (lower, upper) = (lower + weight * (weight > 0 ? low : high), upper + weight * (weight > 0 ? high : low));
        }

        Tape.Work += 10 + 4 * form.Length;
        return (lower, upper);
    }
}
