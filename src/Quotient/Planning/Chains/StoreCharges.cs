using System.Diagnostics.CodeAnalysis;

namespace Quotient.Planning.Chains;

/// <summary>
/// Chooses the charges λ ≥ 0 that give one store's lowest cut at a point y: minimize L + λ·y, where L + λ(S) ≥ profit(S)
/// for every assortment S. The rows come from local search and from the solves that prove the cuts. It proves nothing
/// itself.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The dense simplex method holds only managed memory.")]
internal sealed class StoreCharges
{
    /// <summary>In units of the store's profit. It is what a range pays for a product that the rules cannot do without.</summary>
    private const double HighestCharge = 4;

    private const int MostRounds = 30, RowsPerRound = 60, RowsPerStep = 20;

    private readonly DenseSimplex _simplex = new();
    private readonly List<int[]> _rows = [];
    private readonly HashSet<string> _known = [];
    private readonly PointChecker _checker;
    private readonly StoreMoves _moves;
    private readonly int _products, _variables;
    private readonly double _unit;

    public StoreCharges(Market market, Model model, int range, double unit)
    {
        (_products, _variables, _unit) = (market.Products.Count, model.Variables.Count, unit);
        (_checker, _moves) = (new PointChecker(model), new StoreMoves(market, model, range));
        _simplex.Reset(
            new double[_products + 1], [.. new double[_products], -HighestCharge * (range + 2)],
            [.. Enumerable.Repeat(HighestCharge, _products + 1)]);
    }

    /// <summary>Learns of a point of the store's model.</summary>
    public void Add(double[]? point)
    {
        if (point is not null)
        {
            Add([.. Enumerable.Range(0, _products).Where(j => point[j] == 1)], point);
        }
    }

    /// <summary>The charges and L, above which no assortment that was found is worth more than the accuracy.</summary>
    public (double[] Charges, double Level) At(double[] y, double accuracy, Deadline deadline)
    {
        _simplex.SetCosts([.. y.Select(share => -share), -1]);
        var (charges, level) = (new double[_products], double.PositiveInfinity);
        for (int round = 0; _simplex.Solve(double.NegativeInfinity, deadline) is SimplexStatus.Optimal or SimplexStatus.Failed;)
        {
            double[] primal = [.. _simplex.Primal], duals = [.. _simplex.Duals];
            charges = Array.ConvertAll(primal[.._products], value => value > 1e-10 ? Math.Min(value, HighestCharge) * _unit : 0);
            level = primal[_products] * _unit;
            int[][] starts =
            [
                .. Enumerable.Range(0, _rows.Count).Where(r => duals[r] < 0).OrderBy(r => duals[r]).Select(r => _rows[r]),
            ];
            Retire();
            int before = _rows.Count;
            for (int k = 0; k < starts.Length && _rows.Count < before + RowsPerRound && round < MostRounds; k++)
            {
                Climb(starts[k], charges, level + accuracy);
            }

            if (_rows.Count == before)
            {
                break;
            }

            round++;
        }

        return (charges, level);
    }

    private void Climb(int[] offered, double[] charges, double level)
    {
        for (int step = 0; step < _products && _moves.Above(level, offered, charges) is [var best, ..] neighbours; step++)
        {
            int added = 0;
            foreach (var neighbour in neighbours.TakeWhile(_ => added < (step == 0 ? RowsPerStep : 2)))
            {
                var point = new double[_variables];
                Array.ForEach(neighbour.Offered, j => point[j] = 1);
                best = Add(neighbour.Offered, point) && added++ == 0 ? neighbour : best;
            }

            if (added == 0)
            {
                return;
            }

            (offered, level) = best;
        }
    }

    private bool Add(int[] offered, double[] point)
    {
        string key = string.Join(' ', offered);
        if (_known.Contains(key) || _checker.Objective(point) is var profit && double.IsNaN(profit))
        {
            return false;
        }

        _known.Add(key);
        _rows.Add(offered);
        _simplex.AddRow(
            [.. offered, _products], [.. Enumerable.Repeat(1.0, offered.Length + 1)], profit / _unit, double.PositiveInfinity);
        return true;
    }

    /// <summary>Drops the older half of the rows that do not bind, once there are many.</summary>
    private void Retire()
    {
        if (_rows.Count <= 3 * _products + 100)
        {
            return;
        }

        var statuses = new BasisStatus[_rows.Count];
        _simplex.GetBasis(new BasisStatus[_products + 1], statuses);
        bool[] isOld = [.. statuses.Select((status, r) => status == BasisStatus.Basic && 2 * r < statuses.Length)];
        _simplex.RemoveRows(isOld);
        for (int r = isOld.Length - 1; r >= 0; r--)
        {
            if (isOld[r])
            {
                _known.Remove(string.Join(' ', _rows[r]));
                _rows.RemoveAt(r);
            }
        }
    }
}
