using System.Runtime.Intrinsics;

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
    private const int StallLimit = 12, RowLane = 1, FlipLane = 2;

    /// <summary>Exact for a slack. Weights start as guesses, and without a firm floor their updates fall far too low.</summary>
    private const double LeastWeight = 1;

    private readonly LongStep _ratioTest = new(program, solution);
    private readonly Shortlist _violated = new(), _shifted = new();
    private int _stalled;

    /// <summary>The objective at the basic solution, which falls with each pivot.</summary>
    public double Objective { get; private set; }

    /// <summary>By how much the variable of the last row exceeded its bounds; negative below them.</summary>
    public double Excess { get; private set; }

    /// <summary>Lists the variables that violate their bounds. False if there are none.</summary>
    public bool FindViolations()
    {
        solution.ListViolations(_violated);
        return _violated.Count > 0;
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
        var (best, steepest, violated) = (-1, 0.0, _violated);
        program.Work += 2 * violated.Count;
        fixed (double* values = solution.Values, lower = program.Lower, upper = program.Upper, weights = solution.Weights)
        {
            foreach (int v in violated.Restart())
            {
                double violation = double.MaxNative(lower[v] - values[v], values[v] - upper[v]);
                bool isViolated = violation > BasicSolution.PrimalTolerance;
                violated.Offer(v, isViolated);
                if (isViolated & (violation * violation > steepest * weights[v]))
                {
                    (best, steepest) = (v, violation * violation / weights[v]);
                }
            }
        }

        return best;
    }

    public PivotOutcome Pivot(int leaving, Perturbation perturbation)
    {
        if (_stalled >= StallLimit)
        {
            Shift(-perturbation.Size, perturbation);
        }

        double[] values = solution.Values, reduced = solution.ReducedCosts;
        double bound = Math.Clamp(values[leaving], program.Lower[leaving], program.Upper[leaving]), before = Objective;
        Excess = values[leaving] - bound;
        solution.LoadRow(leaving);
        int entering = _ratioTest.Choose(Excess);
        if (entering < 0)
        {
            return PivotOutcome.Ray;
        }

        double weight = Solve(entering), pivot = solution.Pivot(leaving, entering, out int entry);
        if (pivot == 0)
        {
            return PivotOutcome.Doubtful;
        }

        foreach (int v in _ratioTest.Flips)
        {
            Objective += reduced[v] * FlipLength(v);
            solution.Place(v, solution.Directions[v] > 0);
        }

        // A reduced cost within tolerance on the wrong side is shifted to zero, so that the dual step never goes backwards.
        reduced[entering] = reduced[entering] * pivot * Excess > 0 ? 0 : reduced[entering];
        double step = (Excess - solution.Factors.Results[entry][FlipLane]) / pivot;
        Objective += reduced[entering] * step;
        _stalled = before - Objective > 1e-13 * (1 + Math.Abs(before)) ? 0 : _stalled + 1;
        Move(step, 1 / pivot, weight);
        solution.Exchange(leaving, entering, pivot, step, Excess > 0);
        solution.Weights[entering] = Math.Max(weight / (pivot * pivot), LeastWeight);
        _violated.Offer(entering, true);
        return PivotOutcome.Made;
    }

    // Pushes each reduced cost that promises more than a gain a random distance into its feasible side.
    private void Shift(double gain, Perturbation perturbation)
    {
        solution.ListGains(gain, _shifted);
        foreach (int v in _shifted.Items)
        {
            double direction = solution.Directions[v];
            solution.ReducedCosts[v] = direction == BasicSolution.Either ? 0 : -direction * perturbation.Next();
            solution.IsPriced = false;
        }

        _stalled = 0;
    }

    private double FlipLength(int variable) =>
        solution.Directions[variable] * (program.Upper[variable] - program.Lower[variable]);

    // One solve serves the entering column, the flips and the leaving row ρ of the inverse. Returns ρ·ρ.
    private double Solve(int entering)
    {
        var (row, factors, weight) = (solution.InverseRow, solution.Factors, 0.0);
        for (int k = 0; k < row.Count; k++)
        {
            weight += row.Values[k] * row.Values[k];
            factors.AddToRow(row.Indices[k], row.Values[k], RowLane);
        }

        foreach (int v in _ratioTest.Flips)
        {
            factors.AddColumn(v, FlipLength(v), FlipLane);
        }

        solution.LoadColumn(entering);
        return weight;
    }

    // Row i of the inverse loses (αᵢ/pivot) times ρ, and its product with ρ is entry i of B⁻¹ρ.
    private void Move(double step, double reciprocal, double weight)
    {
        var violated = _violated;
        fixed (double* values = solution.Values, lower = program.Lower, upper = program.Upper, weights = solution.Weights)
        fixed (int* variables = solution.Column.Indices)
        fixed (Vector256<double>* results = solution.Factors.Results)
        {
            for (int k = 0, count = solution.Column.Count; k < count; k++)
            {
                int v = variables[k];
                double* lanes = (double*)(results + k);
                double ratio = lanes[0] * reciprocal, value = values[v] -= (step * lanes[0]) + lanes[FlipLane];
                weights[v] = double.MaxNative(weights[v] + (ratio * ((ratio * weight) - (2 * lanes[RowLane]))), LeastWeight);
                violated.Offer(v, double.MaxNative(lower[v] - value, value - upper[v]) > BasicSolution.PrimalTolerance);
            }
        }
    }
}
