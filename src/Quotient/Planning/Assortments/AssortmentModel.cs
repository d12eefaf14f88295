using Quotient.Geometry;

namespace Quotient.Planning.Assortments;

/// <summary>Writes a market and its rules as a model. Variable j is product j, and has its name.</summary>
internal static class AssortmentModel
{
    /// <summary>Maximizes Σ_s share_s · Σ_j price_j w_sj x_j / (w_s0 + Σ_j w_sj x_j) − Σ_j listing_cost_j x_j.</summary>
    public static Model OfProfit(Market market, IEnumerable<RuleRow> rows)
    {
        var model = OfRules(market, rows);
        model.Maximize(Profit(market, model.Variables), "profit");
        return model;
    }

    /// <summary>The expected profit, where x[j] tells whether product j is offered.</summary>
    public static Expression Profit(Market market, IReadOnlyList<Variable> x)
    {
        var products = market.Products;
        var terms = Takings(market, x, [.. products.Select(product => product.Price)], 1);
        int[] listed = [.. Enumerable.Range(0, x.Count).Where(j => products[j].ListingCost != 0)];
        terms.Add(Expression.Dot(listed.Select(j => -products[j].ListingCost), listed.Select(j => x[j])));
        return Expression.Sum(terms);
    }

    /// <summary>The part of all customers that buys something, from 0 to 1.</summary>
    public static Expression Purchases(Market market, IReadOnlyList<Variable> x) =>
        Expression.Sum(Takings(market, x, [.. x.Select(_ => 1.0)], market.Segments.Sum(segment => segment.Share)));

    /// <summary>The variables and rows, with no objective.</summary>
    public static Model OfRules(Market market, IEnumerable<RuleRow> rows)
    {
        var (model, names) = (new Model(), new HashSet<string>());
        Variable[] x = [.. market.Products.Select(product => model.AddBinary(product.Name))];
        foreach (var row in rows)
        {
            model.Add(row.On(x), names.Add(row.Name) ? row.Name : null);
        }

        return model;
    }

    /// <summary>A term for each segment that has customers: its share over the divisor, times what one of them pays.</summary>
    private static List<Expression> Takings(Market market, IReadOnlyList<Variable> x, double[] allPrices, double divisor)
    {
        var (terms, everything) = (new List<Expression>(), new VariableList([.. x]));
        foreach (var segment in market.Segments.Where(segment => segment.Share > 0))
        {
            CancellationScope.Pass(x.Count);
            if (segment.Attraction.Nesting is { } nesting)
            {
                terms.Add(segment.Share / divisor * nesting.Paid(x, allPrices));
                continue;
            }

            // Where a segment likes every product, the market, the model and its forms all hold the same arrays.
            var (offers, weights, prices) = (everything, segment.Attraction.Weights, allPrices);
            if (Magnitudes.HasZero(weights))
            {
                int[] liked = [.. Enumerable.Range(0, x.Count).Where(j => segment.Attraction.Weights[j] > 0)];
                (offers, weights, prices) = (new([.. liked.Select(j => x[j])]), Pick(weights, liked), Pick(prices, liked));
            }

            // Next to huge or tiny weights, prices are counted in a power of two near the highest.
            double outside = segment.Attraction.NoPurchase;
            double highest = outside < 1e-200 ? prices.Select(Math.Abs).Append(0).Max() : 0;
            double unit = highest > 0 ? Math.ScaleB(1, Math.ILogB(highest)) : 1;
            var revenues = new double[weights.Length];
            for (int k = 0; k < revenues.Length; k++)
            {
                revenues[k] = prices[k] / unit * weights[k];
            }

            var paid = WeightedSum.Of(revenues, offers, 0) / WeightedSum.Of(weights, offers, outside);
            terms.Add(segment.Share / divisor * unit * paid);
        }

        return terms;
    }

    private static double[] Pick(double[] values, int[] places) => Array.ConvertAll(places, j => values[j]);
}
