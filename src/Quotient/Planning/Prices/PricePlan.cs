using Quotient.Planning.Assortments;

namespace Quotient;

/// <summary>What a product is expected to sell at its price.</summary>
public sealed class PricedSales
{
    internal PricedSales(PricedProduct product, double price, double purchases) =>
        (Product, Price, Purchases) = (product, price, purchases);

    /// <summary>The product.</summary>
    public PricedProduct Product { get; }

    /// <summary>Its price.</summary>
    public double Price { get; }

    /// <summary>The price less the cost: what one purchase earns.</summary>
    public double Margin => Price - Product.Cost;

    /// <summary>The sum over segments of the share times the probability of buying this product.</summary>
    public double Purchases { get; }

    /// <summary>The purchases times the price.</summary>
    public double Revenue => Purchases * Price;

    /// <summary>The purchases times the margin.</summary>
    public double Profit => Purchases * Margin;
}

/// <summary>What a segment is expected to buy at some prices.</summary>
public sealed class PriceSegmentSales
{
    internal PriceSegmentSales(PriceSegment segment, double[] chances, double revenue, double profit) =>
        (Segment, Probabilities, Captured, Revenue, Profit) =
            (segment, Array.AsReadOnly(chances), Math.Min(1, chances.Sum()), revenue, profit);

    /// <summary>The segment.</summary>
    public PriceSegment Segment { get; }

    /// <summary>By product, the part of the segment that buys it.</summary>
    public IReadOnlyList<double> Probabilities { get; }

    /// <summary>The part of the segment that buys something, from 0 to 1.</summary>
    public double Captured { get; }

    /// <summary>The segment's share times the part captured.</summary>
    public double Purchases => Segment.Share * Captured;

    /// <summary>What the segment pays.</summary>
    public double Revenue { get; }

    /// <summary>The margins of its purchases.</summary>
    public double Profit { get; }
}

/// <summary>A price for each product, and what is expected to sell at these prices. Immutable.</summary>
public sealed class PricePlan
{
    internal PricePlan(IReadOnlyList<PricedProduct> products, IReadOnlyList<PriceSegment> segments, double[] prices)
    {
        Segments = [.. segments.Select(segment =>
        {
            double[] chances = Choose(segment, prices, -1).Chances;
            double revenue = Vectors.Dot(chances, prices), profit = Margin(chances, products, prices);
            return new PriceSegmentSales(segment, chances, segment.Share * revenue, segment.Share * profit);
        })];
        Products = [.. products.Select((product, j) =>
            new PricedSales(product, prices[j], Segments.Sum(sales => sales.Segment.Share * sales.Probabilities[j])))];
        (Purchases, Revenue, Profit) =
            (Products.Sum(sales => sales.Purchases), Products.Sum(sales => sales.Revenue), Products.Sum(sales => sales.Profit));
    }

    /// <summary>The price and sales of every product, in the problem's order.</summary>
    public IReadOnlyList<PricedSales> Products { get; }

    /// <summary>Every segment, in the problem's order.</summary>
    public IReadOnlyList<PriceSegmentSales> Segments { get; }

    /// <summary>The purchases of all products.</summary>
    public double Purchases { get; }

    /// <summary>What all customers pay.</summary>
    public double Revenue { get; }

    /// <summary>The revenue less the cost of what is sold.</summary>
    public double Profit { get; }

    /// <summary>The whole profit as a function of one product's price, while the others keep theirs. It knows no rules.</summary>
    /// <param name="product">The product's place in <see cref="Products"/>.</param>
    /// <exception cref="ArgumentOutOfRangeException">There is no such place.</exception>
    public Func<double, double> ProfitAgainst(int product)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(product);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(product, Products.Count);
        PricedProduct[] products = [.. Products.Select(sales => sales.Product)];
        double[] prices = [.. Products.Select(sales => sales.Price)];

        // A customer chooses between this product and all else, which has one weight and one mean margin.
        var rests = (from sales in Segments
                     let rest = Choose(sales.Segment, prices, product)
                     select (sales.Segment, rest.Utility, Margin: Margin(rest.Chances, products, prices))).ToArray();
        return price =>
        {
            double margin = Figure.Checked(price) - products[product].Cost, profit = 0;
            foreach (var (segment, utility, others) in rests)
            {
                double chance = 1 / (1 + Math.Exp(utility - segment.UtilityAt(product, price)));
                profit += segment.Share * (chance * margin + (1 - chance) * others);
            }

            return profit;
        };
    }

    private static double Margin(double[] chances, IReadOnlyList<PricedProduct> products, double[] prices) =>
        chances.Select((chance, j) => chance * (prices[j] - products[j].Cost)).Sum();

    /// <summary>The probabilities without one product, and log(1 + Σ w). Weights are divided by the largest.</summary>
    private static (double[] Chances, double Utility) Choose(PriceSegment segment, double[] prices, int absent)
    {
        double[] utilities =
            [.. prices.Select((price, j) => j == absent ? double.NegativeInfinity : segment.UtilityAt(j, price))];
        double top = Math.Max(0, utilities.Max());
        double[] weights = Array.ConvertAll(utilities, utility => Math.Exp(utility - top));
        double total = Math.Exp(-top) + weights.Sum();
        return (Array.ConvertAll(weights, weight => weight / total), top + Math.Log(total));
    }
}
