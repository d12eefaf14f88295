using Quotient.Planning.Assortments;

namespace Quotient.Planning.Chains;

/// <summary>
/// Finds the assortments one add, drop or swap away from a given one that are worth most after a charge for each product. It
/// only proposes: it knows the linear rules alone, and the store's model judges what it finds.
/// </summary>
internal sealed class StoreMoves
{
    private readonly Market _market;
    private readonly Segment[] _segments;
    private readonly Constraint[] _rows;
    private readonly int _most;

    private readonly double[] _prices;

    /// <summary>By product, its amounts in the rows. The last product is none.</summary>
    private readonly List<(int Row, double Amount)>[] _entries;

    public StoreMoves(Market market, Model model, int most)
    {
        int count = market.Products.Count;
        (_market, _most, _segments) = (market, most, [.. market.Segments.Where(segment => segment.Share > 0)]);
        _prices = [.. market.Products.Select(product => product.Price)];
        _entries = [.. Enumerable.Range(0, count + 1).Select(_ => new List<(int, double)>())];
        _rows = [.. model.Constraints.Where(row => row.Body is Variable
            || (row.Body is WeightedSum sum && Array.TrueForAll(sum.Flat.Operands, term => term is Variable)))];
        foreach (var (r, row) in _rows.Index())
        {
            var sum = row.Body as WeightedSum;
            foreach (var (k, term) in (sum?.Flat.Operands ?? [row.Body]).Index())
            {
                _entries[Math.Min(((Variable)term).Index, count)].Add((r, sum?.Weights[k] ?? 1));
            }
        }

        _entries[count].Clear();
    }

    /// <summary>
    /// For each product to add, and for none, the best neighbour if it is worth more than the level; best first.
    /// </summary>
    public List<(int[] Offered, double Worth)> Above(double level, int[] offered, double[] charges)
    {
        int none = _market.Products.Count;
        double[] costs = [.. _market.Products.Select((product, j) => product.ListingCost + charges[j]), 0];
        double[] totals = Array.ConvertAll(_rows, row => (row.Body as WeightedSum)?.Offset ?? 0);
        var (best, isOffered) = (new (double Worth, int Dropped)[none + 1], new bool[none + 1]);
        Array.Fill(best, (level, -1));
        foreach (int j in offered)
        {
            isOffered[j] = true;
            _entries[j].ForEach(entry => totals[entry.Row] += entry.Amount);
        }

        var worths = new double[none + 1];
        foreach (int dropped in offered.Length < _most ? offered.Append(none) : offered)
        {
            int[] kept = Array.FindAll(offered, j => j != dropped);
            double cost = kept.Sum(j => costs[j]);
            for (int added = 0; added <= none; added++)
            {
                worths[added] = -cost - costs[added];
            }

            foreach (var segment in _segments)
            {
                AddRevenues(segment, kept, worths);
            }

            for (int added = 0; added <= none; added++)
            {
                if (worths[added] > best[added].Worth && !isOffered[added] && added != dropped && Fits(totals, dropped, added))
                {
                    best[added] = (worths[added], dropped);
                }
            }
        }

        return
        [
            .. from added in Enumerable.Range(0, none + 1)
               where best[added].Dropped >= 0
               orderby best[added].Worth descending
               select (offered.Append(added).Where(j => j != best[added].Dropped && j != none).Order().ToArray(),
                   best[added].Worth),
        ];
    }

    /// <summary>Adds what the segment pays for the kept products and each other one, and last for the kept alone.</summary>
    private void AddRevenues(Segment segment, int[] kept, double[] worths)
    {
        var (prices, share) = (_prices, segment.Share);
        if (segment.Attraction.Nesting is { } nesting)
        {
            AddRevenues(nesting, share, kept, worths);
            return;
        }

        var (weights, pull, takings) = (segment.Attraction.Weights, segment.Attraction.NoPurchase, 0.0);
        foreach (int j in kept)
        {
            (pull, takings) = (pull + weights[j], takings + prices[j] * weights[j]);
        }

        for (int j = 0; j < prices.Length; j++)
        {
            worths[j] += share * (takings + prices[j] * weights[j]) / (pull + weights[j]);
        }

        worths[^1] += share * takings / pull;
    }

    private void AddRevenues(Nesting nesting, double share, int[] kept, double[] worths)
    {
        var (weights, nestOf, nests) = nesting;
        var (sizes, sums) = (Array.ConvertAll(nests, nest => nest.NoPurchase), new double[nests.Length]);
        foreach (int j in kept)
        {
            (sizes[nestOf[j]], sums[nestOf[j]]) = (sizes[nestOf[j]] + weights[j], sums[nestOf[j]] + _prices[j] * weights[j]);
        }

        (double Pull, double Takings)[] parts = [.. nests.Select((_, k) => Part(k, sizes[k], sums[k]))];
        var (pull, takings) = (1 + parts.Sum(part => part.Pull), parts.Sum(part => part.Takings));
        for (int j = 0; j < _prices.Length; j++)
        {
            int k = nestOf[j];
            var grown = Part(k, sizes[k] + weights[j], sums[k] + _prices[j] * weights[j]);
            worths[j] += share * (takings - parts[k].Takings + grown.Takings) / (pull - parts[k].Pull + grown.Pull);
        }

        worths[^1] += share * takings / pull;

        (double Pull, double Takings) Part(int k, double size, double sum) =>
            size > 0 && nests[k].At(size) is var part ? (part, part * (sum / size)) : default;
    }

    private bool Fits(double[] totals, int dropped, int added)
    {
        Shift(1);
        bool fits = Holds(dropped) && Holds(added);
        Shift(-1);
        return fits;

        void Shift(double sign)
        {
            foreach (var (row, amount) in _entries[dropped])
            {
                totals[row] -= sign * amount;
            }

            foreach (var (row, amount) in _entries[added])
            {
                totals[row] += sign * amount;
            }
        }

        bool Holds(int product)
        {
            foreach (var (row, amount) in _entries[product])
            {
                double slack = 1e-9 * Math.Abs(amount);
                if (totals[row] > _rows[row].Upper + slack || totals[row] < _rows[row].Lower - slack)
                {
                    return false;
                }
            }

            return true;
        }
    }
}
