namespace Quotient.Convex;

/// <summary>A polyhedron as a box and rows. Nobody changes the arrays.</summary>
internal sealed record Region(double[] Lower, double[] Upper, IReadOnlyList<ProgramRow> Rows)
{
    /// <summary>The dense method pays for a small tableau, or for one of which this share is filled from the start.</summary>
    private const double SmallTableau = 20_000, DenseShare = 0.1;

    /// <summary>With more rows and columns than this, a start from nothing goes to HiGHS, which needs no warming up.</summary>
    private const int Huge = 5000;

    public int Count => Lower.Length;

    public int[] Columns => [.. Enumerable.Range(0, Count)];

    /// <summary>Whether a sparse factorization beats a tableau.</summary>
    public bool IsSparse => (double)Count * Rows.Count is > SmallTableau and var cells
        && Rows.Sum(row => (double)row.Form.Length) < DenseShare * cells;

    /// <summary>Whether some lower bound or side exceeds its upper one.</summary>
    public bool IsCrossed => Lower.Where((lower, j) => lower > Upper[j]).Any() || Rows.Any(row => row.Lower > row.Upper);

    /// <summary>A program's bounds and rows, without its cones.</summary>
    public static Region Of(ConicProgram program) => new(
        [.. program.Columns.Select(column => column.Lower)], [.. program.Columns.Select(column => column.Upper)], program.Rows);

    /// <summary>A proved upper bound on Σ weight·form. Any multipliers of the rows will do; optimal ones make it tight.</summary>
    /// <param name="sum">The weights and forms.</param>
    /// <param name="multipliers">By row.</param>
    /// <param name="notNegative">Further sums to add, each of which is nowhere negative on the points that count.</param>
    public double Bound(
        IEnumerable<(double Weight, LinearForm Form)> sum, ReadOnlySpan<double> multipliers,
        IEnumerable<IEnumerable<(double Weight, LinearForm Form)>>? notNegative = null)
    {
        var safe = new SafeBound(Lower, Upper, Columns);
        safe.Start(0);
        foreach (var (weight, form) in sum)
        {
            safe.Add(form, weight);
        }

        foreach (var part in notNegative ?? [])
        {
            safe.AddNotNegative(part);
        }

        for (int r = 0; r < Rows.Count; r++)
        {
            safe.Subtract(Rows[r], multipliers[r]);
        }

        return safe.Finish();
    }

    /// <summary>The program that maximizes a form here.</summary>
    public SafeSimplex Maximize(LinearForm objective)
    {
        var program = new SafeSimplex(Lower, Upper, Columns);
        program.Load(
            objective, !IsSparse ? SimplexMethod.Dense : Count + Rows.Count > Huge ? SimplexMethod.Highs : SimplexMethod.Sparse);
        foreach (var row in Rows)
        {
            program.Add(row);
        }

        return program;
    }
}
