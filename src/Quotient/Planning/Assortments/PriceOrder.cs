namespace Quotient.Planning.Assortments;

/// <summary>
/// The assortments met by starting from the required products and adding the others from the highest price down, passing over
/// any that the rules exclude. With one segment, no listing costs and no rules, the best of them is optimal.
/// </summary>
internal sealed class PriceOrder
{
    private readonly Market _market;
    private readonly RuleRow[] _rows;
    private readonly List<(int Row, double Amount)>[] _entries;
    private readonly bool[] _isDecided;
    private readonly int[] _taken;
    private readonly DecimalSum[] _totals;

    /// <summary>The fewest products that the rules ask for.</summary>
    private readonly double _fewest;

    /// <summary>By row, its entries from the least amount up; null for a row that cannot stand in the way of that many.</summary>
    private readonly int[]?[] _lightest;

    private int _count;

    private PriceOrder(Market market, RuleRow[] rows)
    {
        int products = market.Products.Count;
        (_market, _rows, _isDecided, _taken) = (market, rows, new bool[products], new int[products]);
        _totals = new DecimalSum[rows.Length];
        _entries = [.. market.Products.Select(_ => new List<(int, double)>())];
        foreach (var (r, row) in rows.Index())
        {
            for (int k = 0; k < row.Products.Length; k++)
            {
                _entries[row.Products[k]].Add((r, row.Amounts[k]));
            }
        }

        _fewest = rows.Aggregate(0.0, (fewest, row) => Math.Max(fewest, row.Least));
        _lightest = Array.ConvertAll(rows, row => _fewest > 1 && row.Products.Length == products && double.IsFinite(row.Most)
            ? row.Products.OrderBy(j => row.Amounts[j]).ToArray() : null);
    }

    /// <summary>By size, the assortment on the way if it satisfies the rows, and otherwise null.</summary>
    public static Assortment?[] Walk(Market market, RuleRow[] rows) => new PriceOrder(market, rows).Walk();

    private Assortment?[] Walk()
    {
        foreach (var row in _rows)
        {
            if (row is { Products: [int j], Amounts: [1] } && (row.Least > 0 || row.Most < 1) && !_isDecided[j])
            {
                _isDecided[j] = true;
                if (row.Least > 0)
                {
                    Take(j);
                }
            }
        }

        var holds = new bool[_taken.Length + 1];
        holds[_count] = Holds();
        foreach (int j in Enumerable.Range(0, _taken.Length).Where(j => !_isDecided[j]).OrderBy(j => -_market.Products[j].Price))
        {
            _isDecided[j] = true;
            if (_entries[j].TrueForAll(entry => HasRoom(entry.Row, entry.Amount)))
            {
                Take(j);
                holds[_count] = Holds();
            }
        }

        double[] profits = Profits();
        return [.. holds.Select((isKept, size) =>
            isKept ? new Assortment(_market, _taken.AsMemory(0, size), profits[size]) : null)];
    }

    /// <summary>A product must also leave room for the lightest ones that would bring the assortment to its least size.</summary>
    private bool HasRoom(int row, double amount)
    {
        var (total, missing) = (_totals[row].Plus(amount), _fewest - _count - 1);
        foreach (int j in missing > 0 ? _lightest[row] ?? [] : [])
        {
            total = !_isDecided[j] && missing-- > 0 ? total.Plus(_rows[row].Amounts[j]) : total;
        }

        return amount <= 0 || !_rows[row].IsExceededBy(total);
    }

    private void Take(int j)
    {
        _taken[_count++] = j;
        _entries[j].ForEach(entry => _totals[entry.Row] = _totals[entry.Row].Plus(entry.Amount));
    }

    private bool Holds()
    {
        for (int r = 0; r < _rows.Length; r++)
        {
            if (!_rows[r].Holds(_totals[r]))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>By size. A segment's revenue is that of one customer, so that no price is multiplied by a huge weight.</summary>
    private double[] Profits()
    {
        Product[] products = [.. _taken.Take(_count).Select(j => _market.Products[j])];
        var (prices, profits) = (Array.ConvertAll(products, product => product.Price), new double[_count + 1]);
        foreach (var segment in _market.Segments)
        {
            if (segment.Attraction.Nesting is { } nesting)
            {
                nesting.AddRevenues(_taken, prices, segment.Share, profits);
                continue;
            }

            var (weights, attraction, revenue) = (segment.Attraction.Weights, segment.Attraction.NoPurchase, 0.0);
            for (int k = 0; k < prices.Length; k++)
            {
                double weight = weights[_taken[k]], before = attraction, after = attraction += weight;
                revenue = revenue * (before / after) + prices[k] * (weight / after);
                profits[k + 1] += segment.Share * revenue;
            }
        }

        double cost = 0;
        for (int k = 0; k < products.Length; k++)
        {
            profits[k + 1] -= cost += products[k].ListingCost;
        }

        return profits;
    }
}
