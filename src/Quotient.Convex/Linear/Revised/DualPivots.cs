namespace Quotient.Convex;

/// <summary>What came of the attempt at one pivot. Nothing in it has been checked against the program.</summary>
internal enum PivotOutcome
{
    Made,

    /// <summary>The ratio test found no end to the step.</summary>
    Ray,

    /// <summary>The factors are too inexact.</summary>
    Doubtful,
}

/// <summary>The pivots of the dual simplex method, by dual steepest edge. It perturbs the costs when it stalls.</summary>
internal sealed unsafe class DualPivots(SparseProgram program, BasicSolution solution)
{
    private const int StallLimit = 12;
    private const double LeastWeight = 1e-4;

    private readonly LongStep _ratioTest = new(program, solution);
    private readonly PackedVector _solved = new();

    // Every variable that violates a bound is listed.
    private int[] _listed = [];
    private bool[] _isListed = [];
    private double[] _products = [];
    private int _count, _stalled;

    /// <summary>The objective at the basic solution, which falls with each pivot.</summary>
    public double Objective { get; private set; }

    /// <summary>By how much the variable of the last row exceeded its bounds; negative below them.</summary>
    public double Excess { get; private set; }

    /// <summary>Lists the variables that violate their bounds. False if there are none.</summary>
    public bool FindViolations()
    {
        int variables = program.Variables, count = 0;
        PackedVector.Grow(ref _listed, variables + 1);
        PackedVector.Grow(ref _isListed, variables);
        PackedVector.Grow(ref _products, variables);
        fixed (double* values = solution.Values, lower = program.Lower, upper = program.Upper)
        fixed (int* listed = _listed)
        fixed (bool* isListed = _isListed)
        {
            for (int v = 0; v < variables; v++)
            {
                listed[count] = v;
                isListed[v] = double.MaxNative(lower[v] - values[v], values[v] - upper[v]) > BasicSolution.PrimalTolerance;
                count += isListed[v] ? 1 : 0;
            }
        }

        program.Work += variables;
        return (_count = count) > 0;
    }

    /// <summary>Shifts the costs for which the basis is not dual feasible.</summary>
    public void Begin(Perturbation perturbation)
    {
        Span<double> costs = program.Costs;
        double objective = 0;
        for (int j = 0; j < costs.Length; j++)
        {
            objective += costs[j] * solution.Values[j];
        }

        Objective = objective;
        Shift(BasicSolution.DualTolerance, perturbation);
    }

    /// <summary>The basic variable whose violation is steepest, or −1.</summary>
    public int ChooseLeaving()
    {
        int best = -1, kept = 0;
        double steepest = 0;
        fixed (double* values = solution.Values, lower = program.Lower, upper = program.Upper, weights = solution.Weights)
        fixed (int* listed = _listed)
        fixed (bool* isListed = _isListed)
        {
            for (int k = 0, count = _count; k < count; k++)
            {
                int v = listed[kept] = listed[k];
                double violation = double.MaxNative(lower[v] - values[v], values[v] - upper[v]);
                bool isViolated = isListed[v] = violation > BasicSolution.PrimalTolerance;
                kept += isViolated ? 1 : 0;
                if (isViolated & (violation * violation > steepest * weights[v]))
                {
                    (best, steepest) = (v, violation * violation / weights[v]);
                }
            }
        }

        (program.Work, _count) = (program.Work + (2 * _count), kept);
        return best;
    }

    public PivotOutcome Pivot(int leaving, Perturbation perturbation)
    {
        if (_stalled >= StallLimit)
        {
            Shift(-perturbation.Size, perturbation);
        }

        double[] values = solution.Values, reduced = solution.ReducedCosts;
        double bound = Math.Clamp(values[leaving], program.Lower[leaving], program.Upper[leaving]);
        Excess = values[leaving] - bound;
        solution.LoadRow(leaving);
        int entering = _ratioTest.Choose(Excess);
        if (entering < 0)
        {
            return PivotOutcome.Ray;
        }

        solution.LoadColumn(entering);
        double pivot = solution.Pivot(leaving, entering), before = Objective;
        if (pivot == 0)
        {
            return PivotOutcome.Doubtful;
        }

        Flip(_ratioTest.Flips);
        UpdateWeights(entering, pivot);

        // A reduced cost within tolerance on the wrong side is shifted to zero, so that the dual step never goes backwards.
        reduced[entering] = reduced[entering] * pivot * Excess > 0 ? 0 : reduced[entering];
        double step = (values[leaving] - bound) / pivot;
        Objective += reduced[entering] * step;
        _stalled = before - Objective > 1e-13 * (1 + Math.Abs(before)) ? 0 : _stalled + 1;
        Move(solution.Column, step);
        solution.Exchange(leaving, entering, pivot, step, Excess > 0);
        if (!_isListed[entering])
        {
            (_listed[_count++], _isListed[entering]) = (entering, true);
        }

        return PivotOutcome.Made;
    }

    // Pushes each reduced cost that promises more than a gain a random distance into its feasible side.
    private void Shift(double gain, Perturbation perturbation)
    {
        var (directions, reduced) = (solution.Directions, solution.ReducedCosts);
        for (int v = 0, variables = program.Variables; v < variables; v++)
        {
            if (solution.Gain(v) > gain && directions[v] != 0)
            {
                reduced[v] = directions[v] == BasicSolution.Either ? 0 : -directions[v] * perturbation.Next();
                solution.IsPriced = false;
            }
        }

        (_stalled, program.Work) = (0, program.Work + program.Variables);
    }

    private void Flip(ReadOnlySpan<int> variables)
    {
        foreach (int v in variables)
        {
            double old = solution.Values[v];
            solution.Place(v, solution.Directions[v] > 0);
            solution.Factors.AddColumn(v, solution.Values[v] - old);
            Objective += solution.ReducedCosts[v] * (solution.Values[v] - old);
        }

        if (!variables.IsEmpty)
        {
            solution.Factors.Solve(_solved);
            Move(_solved, 1);
        }
    }

    private void Move(PackedVector column, double step)
    {
        int count = _count;
        fixed (double* values = solution.Values, lower = program.Lower, upper = program.Upper, entries = column.Values)
        fixed (int* listed = _listed, variables = column.Indices)
        fixed (bool* isListed = _isListed)
        {
            for (int k = 0, length = column.Count; k < length; k++)
            {
                int v = listed[count] = variables[k];
                double value = values[v] -= step * entries[k];
                bool isNew = (double.MaxNative(lower[v] - value, value - upper[v]) > BasicSolution.PrimalTolerance) & !isListed[v];
                isListed[v] |= isNew;
                count += isNew ? 1 : 0;
            }
        }

        _count = count;
    }

    // Row i of the inverse loses (αᵢ/pivot) times the leaving row ρ, and its product with ρ is entry i of B⁻¹ρ.
    private void UpdateWeights(int entering, double pivot)
    {
        var (row, column, weights, products) = (solution.InverseRow, solution.Column, solution.Weights, _products);
        double weight = 0, reciprocal = 1 / pivot;
        for (int k = 0; k < row.Count; k++)
        {
            weight += row.Values[k] * row.Values[k];
            solution.Factors.AddToRow(row.Indices[k], row.Values[k]);
        }

        solution.Factors.Solve(_solved);
        fixed (int* variables = column.Indices, solved = _solved.Indices)
        fixed (double* entries = column.Values, values = _solved.Values, product = products, weightOf = weights)
        {
            for (int k = 0, count = column.Count; k < count; k++)
            {
                product[variables[k]] = 0;
            }

            for (int k = 0, count = _solved.Count; k < count; k++)
            {
                product[solved[k]] = values[k];
            }

            for (int k = 0, count = column.Count; k < count; k++)
            {
                int v = variables[k];
                double ratio = entries[k] * reciprocal;
                weightOf[v] = double.MaxNative(weightOf[v] + (ratio * ((ratio * weight) - (2 * product[v]))), LeastWeight);
            }
        }

        weights[entering] = Math.Max(weight * reciprocal * reciprocal, LeastWeight);
    }
}
