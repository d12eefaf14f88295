using Quotient.Convex;

namespace Quotient.Tests.Convex;

/// <summary>Keeps a copy of a linear program, mirrors each change to a solver, and checks the solver's certificates.</summary>
internal sealed class CheckedProgram(ISimplex simplex)
{
    public const double Tolerance = 1e-7;

    public ISimplex Simplex => simplex;

    public double[] Costs { get; private set; }

    public double[] Lower { get; private set; }

    public double[] Upper { get; private set; }

    public List<(double[] Values, double Lower, double Upper)> Rows { get; } = [];

    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double sum = 0;
        for (int j = 0; j < left.Length; j++)
        {
            sum += left[j] * right[j];
        }

        return sum;
    }

    public void Reset(double[] costs, double[] lower, double[] upper)
    {
        (Costs, Lower, Upper) = ([.. costs], [.. lower], [.. upper]);
        Rows.Clear();
        simplex.Reset(costs, lower, upper);
    }

    public void AddRow(double[] values, double lower, double upper)
    {
        int[] columns = [.. Enumerable.Range(0, values.Length).Where(j => values[j] != 0).Reverse()];
        Rows.Add((values, lower, upper));
        simplex.AddRow(columns, [.. columns.Select(j => values[j])], lower, upper);
    }

    public void RemoveRows(bool[] marked)
    {
        var kept = Rows.Where((_, i) => !marked[i]).ToList();
        Rows.Clear();
        Rows.AddRange(kept);
        simplex.RemoveRows(marked);
    }

    public void SetColumnBounds(int column, double lower, double upper)
    {
        (Lower[column], Upper[column]) = (lower, upper);
        simplex.SetColumnBounds(column, lower, upper);
    }

    public void SetRowBounds(int row, double lower, double upper)
    {
        Rows[row] = (Rows[row].Values, lower, upper);
        simplex.SetRowBounds(row, lower, upper);
    }

    public void SetCosts(double[] costs)
    {
        Costs = costs;
        simplex.SetCosts(costs);
    }

    public (BasisStatus[] Columns, BasisStatus[] Rows) Basis()
    {
        var basis = (Columns: new BasisStatus[Costs.Length], Rows: new BasisStatus[Rows.Count]);
        simplex.GetBasis(basis.Columns, basis.Rows);
        return basis;
    }

    /// <summary>
    /// The proved optimum, or negative infinity once infeasibility or the cutoff is proved. Unboundedness is believed.
    /// </summary>
    public double Solve(double cutoff = double.NegativeInfinity)
    {
        SimplexStatus status = simplex.Solve(cutoff, default);
        Assert.Equal(Rows.Count, simplex.Duals.Length);
        if (status == SimplexStatus.Infeasible)
        {
            Assert.True(Bound(new double[Costs.Length]) < 0, "The ray proves nothing.");
            return double.NegativeInfinity;
        }

        if (status == SimplexStatus.Unbounded)
        {
            return double.PositiveInfinity;
        }

        if (status == SimplexStatus.CutOff)
        {
            Assert.InRange(Bound(Costs), double.MinValue, cutoff + Tolerance);
            return double.NegativeInfinity;
        }

        Assert.Equal(SimplexStatus.Optimal, status);
        for (int j = 0; j < Costs.Length; j++)
        {
            Assert.InRange(simplex.Primal[j], Lower[j] - Tolerance, Upper[j] + Tolerance);
        }

        foreach (var row in Rows)
        {
            Assert.InRange(Dot(row.Values, simplex.Primal), row.Lower - Tolerance, row.Upper + Tolerance);
        }

        double objective = Dot(Costs, simplex.Primal);
        Assert.Equal(objective, Bound(Costs), Tolerance);
        return objective;
    }

    // Weak duality. As in any safe bound, a multiplier that points at an infinite side counts as zero.
    private double Bound(double[] costs)
    {
        double[] reduced = [.. costs];
        double bound = 0;
        for (int i = 0; i < Rows.Count; i++)
        {
            double multiplier = simplex.Duals[i], side = multiplier > 0 ? Rows[i].Upper : Rows[i].Lower;
            if (double.IsFinite(side))
            {
                bound += multiplier * side;
                for (int j = 0; j < reduced.Length; j++)
                {
                    reduced[j] -= multiplier * Rows[i].Values[j];
                }
            }
        }

        return bound + reduced.Select((cost, j) =>
            (cost > 0 ? Upper[j] : Lower[j]) is var end && double.IsInfinity(end) && Math.Abs(cost) < 1e-8 ? 0 : cost * end)
                .Sum();
    }
}
