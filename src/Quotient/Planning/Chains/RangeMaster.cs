using Quotient.Planning.Assortments;

namespace Quotient.Planning.Chains;

/// <summary>The statement that with the range y, a store earns at most Level + Charges·y.</summary>
internal sealed record RangeCut(int Store, double Level, double[] Charges)
{
    /// <summary>The solves since it last bound.</summary>
    public int Age { get; set; }

    public double At(double[] y) => Level + Vectors.Dot(Charges, y);
}

/// <summary>
/// The master problem of a Benders decomposition: maximize Σ θ_store over ranges y with Σ y = K, where each θ is below its
/// store's cuts. A larger range never harms, so the equation loses nothing.
/// </summary>
/// <param name="products">Their number.</param>
/// <param name="range">K, which is below the number of products.</param>
/// <param name="ceilings">What each store earns at most with any range.</param>
/// <param name="unit">A power of two in which money is counted, so that no cut is rounded.</param>
internal sealed class RangeMaster(int products, int range, double[] ceilings, double unit)
{
    /// <summary>Only cuts at fractional ranges grow old. Those at whole ones stay, so that the search cannot cycle.</summary>
    private const int CutLife = 6;

    private readonly List<RangeCut> _cuts = [];

    public void Add(IEnumerable<RangeCut> cuts) => _cuts.AddRange(cuts.Where(cut => double.IsFinite(cut.Level)));

    /// <summary>
    /// Removes all cuts, and returns one for each store: their mean, weighted by the multipliers of the fractional problem. Those
    /// few give the same bound as all.
    /// </summary>
    public RangeCut[] TakeMeans(Deadline deadline)
    {
        using var simplex = new DenseSimplex();
        int[] all = [.. Enumerable.Range(0, products)];
        simplex.Reset(
            [.. all.Select(_ => 0.0), .. ceilings.Select(_ => 1.0)], [.. all.Select(_ => 0.0), .. Floors()],
            [.. all.Select(_ => 1.0), .. ceilings.Select(ceiling => ceiling / unit)]);
        _cuts.ForEach(cut => simplex.AddRow(
            [.. all, products + cut.Store], [.. cut.Charges.Select(charge => -charge / unit), 1], double.NegativeInfinity,
                cut.Level / unit));
        simplex.AddRow(all, [.. all.Select(_ => 1.0)], range, range);
        double[] weights = simplex.Solve(double.NegativeInfinity, deadline) is SimplexStatus.Optimal or SimplexStatus.Failed
            ? [.. simplex.Duals] : [];

        // What the weights leave belongs to the store's ceiling, a cut with no charges.
        RangeCut[] means =
        [
            .. _cuts.Zip(weights, (cut, weight) => (Cut: cut, Weight: weight)).Where(part => part.Weight is > 0 and < 2)
                .GroupBy(part => part.Cut.Store, (store, parts) => new RangeCut(
                    store, ceilings[store] + parts.Sum(part => part.Weight * (part.Cut.Level - ceilings[store])),
                    Array.ConvertAll(all, j => parts.Sum(part => part.Weight * part.Cut.Charges[j])))),
        ];
        _cuts.Clear();
        return means;
    }

    /// <summary>By store, the most that its cuts allow.</summary>
    public double[] At(double[] y)
    {
        double[] profits = [.. ceilings];
        _cuts.ForEach(cut => profits[cut.Store] = Math.Min(profits[cut.Store], cut.At(y)));
        return profits;
    }

    /// <summary>The best range, or null if the solve was stopped before it had one, and the bound that the cuts give.</summary>
    public (double[]? Range, double Bound, long Nodes) Solve(bool isWhole, double accuracy, double[]? start, Budget budget)
    {
        var model = new Model();
        Variable[] y =
            [.. Enumerable.Range(0, products).Select(_ => isWhole ? model.AddBinary() : model.AddContinuous(null, 0, 1))];
        Variable[] profits = [.. Floors().Zip(ceilings, (floor, ceiling) => model.AddContinuous(null, floor, ceiling / unit))];
        model.Add(Expression.Sum(y) == range);
        foreach (var cut in _cuts)
        {
            model.Add(profits[cut.Store] - Expression.Dot(cut.Charges.Select(charge => charge / unit), y) <= cut.Level / unit);
        }

        foreach (var (variable, value) in start is null ? []
            : model.Variables.Zip([.. start, .. At(start).Select(p => p / unit)]))
        {
            variable.Start = value;
        }

        model.Maximize(Expression.Sum(profits));
        var options = budget.Part(1) with { Gap = 0, AbsoluteGap = accuracy / unit, Method = SolveMethod.Auto };
        var solution = model.Solve(options, null, budget.Cancellation);
        double[]? best = solution.HasPoint ? [.. solution.Values.Take(products)] : null;
        if (best is not null && !isWhole)
        {
            double[] levels = At(best);
            _cuts.ForEach(cut => cut.Age = cut.At(best) <= levels[cut.Store] + accuracy / ceilings.Length ? 0 : cut.Age + 1);
            _cuts.RemoveAll(cut => cut.Age > CutLife);
        }

        return (best, solution.Bound * unit ?? double.PositiveInfinity, solution.Nodes);
    }

    /// <summary>In units, a value below all cuts of each store, since no charge is negative.</summary>
    private IEnumerable<double> Floors() => At(new double[products]).Select(level => level / unit - 1);
}
