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

    /// <summary>By row, the room that products yet to be met would make; zero unless the walk counts on them.</summary>
    private readonly double[] _credits;

    private int _count;

    private PriceOrder(Market market, RuleRow[] rows, bool trades)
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

        _credits = Array.ConvertAll(rows, row => trades && row.IsTrade ? -row.Amounts.Where(amount => amount < 0).Sum() : 0);
        _fewest = rows.Where(row => row.IsCount).Aggregate(0.0, (fewest, row) => Math.Max(fewest, row.Least));
        _lightest = Array.ConvertAll(rows, row =>
            _fewest > 1 && row.Products.Length == products && double.IsFinite(row.Most) && !row.IsTrade
                ? row.Products.OrderBy(j => row.Amounts[j]).ToArray() : null);
    }

    /// <summary>
    /// By size, the assortment on the way if it satisfies the rules, and otherwise null. Checking rules that are not rows is
    /// slow, so with those only the most profitable is given.
    /// </summary>
    public static Assortment?[] Walk(RuleSet rules, Budget budget)
    {
        RuleRow[] rows = [.. rules.Rows, .. rules.Constraints.SelectMany(constraint => AsRows(constraint, rules.Market))];
        var way = Allowed(trades: true);

        // What was to make room may have found none itself.
        return way.Any(step => step is not null) || !rows.Any(row => row.IsTrade) ? way : Allowed(trades: false);

        Assortment?[] Allowed(bool trades)
        {
            var steps = new PriceOrder(rules.Market, rows, trades).Walk();
            if (!rules.HasOwnVariables && !rules.Constraints.Any())
            {
                return steps;
            }

            var best = rules.FirstAllowed(steps.OrderByDescending(step => step?.Profit), budget);
            return [.. steps.Select((_, size) => size == best?.Places.Length ? best : null)];
        }
    }

    /// <summary>The sides of a constraint that is linear in the products; none for any other.</summary>
    private static IEnumerable<RuleRow> AsRows(Constraint constraint, Market market)
    {
        var sum = (constraint.Body as WeightedSum)?.Flat;
        Expression[] terms = sum?.Operands ?? [constraint.Body];
        if (!Array.TrueForAll(terms, term => term is Variable variable && variable.Index < market.Products.Count))
        {
            return [];
        }

        var row = RuleRow.Of("", terms.Select((term, k) => (((Variable)term).Index, sum?.Weights[k] ?? 1)));
        var (least, most) = (constraint.Lower - (sum?.Offset.Value ?? 0), constraint.Upper - (sum?.Offset.Value ?? 0));
        return Array.TrueForAll(row.Amounts, amount => amount >= 0) ? [row with { Least = least, Most = most }] :
        [
            row with { Most = most, IsTrade = true },
            row with { Amounts = Array.ConvertAll(row.Amounts, amount => -amount), Most = -least, IsTrade = true },
        ];
    }

    private Assortment?[] Walk()
    {
        foreach (var row in _rows)
        {
            if (row is { Products: [int j], Amounts: [1] } && (row.Least > 0 || row.Most < 1) && !_isDecided[j])
            {
                Decide(j, isTaken: row.Least > 0);
            }
        }

        // A minimum over some products comes first, or dearer ones would take its room.
        foreach (var (r, row) in _rows.Index().Where(entry => entry.Item.Products.Length < _taken.Length))
        {
            var helpful = row.Products.Where((j, k) => row.Amounts[k] > 0 && !_isDecided[j]);
            foreach (int j in row.IsMissedBy(_totals[r]) ? ByPrice(helpful).TakeWhile(_ => row.IsMissedBy(_totals[r])) : [])
            {
                TryToTake(j);
            }
        }

        var holds = new bool[_taken.Length + 1];
        holds[_count] = Holds();
        foreach (int j in ByPrice(Enumerable.Range(0, _taken.Length).Where(j => !_isDecided[j])))
        {
            if (TryToTake(j))
            {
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
        var (total, missing) = (_totals[row].Plus(amount).Plus(-_credits[row]), _fewest - _count - 1);
        foreach (int j in missing > 0 ? _lightest[row] ?? [] : [])
        {
            total = !_isDecided[j] && missing-- > 0 ? total.Plus(_rows[row].Amounts[j]) : total;
        }

        return amount <= 0 || !_rows[row].IsExceededBy(total);
    }

    private IEnumerable<int> ByPrice(IEnumerable<int> products) => products.OrderBy(j => -_market.Products[j].Price);

    private bool TryToTake(int j)
    {
        _isDecided[j] = true;
        bool fits = _entries[j].TrueForAll(entry => HasRoom(entry.Row, entry.Amount));
        Decide(j, fits);
        return fits;
    }

    private void Decide(int j, bool isTaken)
    {
        _isDecided[j] = true;
        foreach (var (row, amount) in _entries[j])
        {
            _credits[row] = Math.Max(0, _credits[row] + Math.Min(0, amount));
            _totals[row] = isTaken ? _totals[row].Plus(amount) : _totals[row];
        }

        if (isTaken)
        {
            _taken[_count++] = j;
        }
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
