namespace Quotient;

/// <summary>One store's part of a chain's plan. Immutable.</summary>
public sealed class StorePlan
{
    internal StorePlan(string store, Assortment best, Assortment? current) => (Store, Best, Current) = (store, best, current);

    /// <summary>The store's name.</summary>
    public string Store { get; }

    /// <summary>What it is to offer, and what that sells to its own segments.</summary>
    public Assortment Best { get; }

    /// <summary>What today's assortment sells in this store; null if no rule says what that is.</summary>
    public Assortment? Current { get; }

    /// <summary>The products that it does not offer today; empty without <see cref="Current"/>.</summary>
    public IReadOnlyList<Product> Added => Current is null ? [] : [.. Best.Offered.Except(Current.Offered)];

    /// <summary>Today's products that it is no longer to offer; empty without <see cref="Current"/>.</summary>
    public IReadOnlyList<Product> Dropped => Current is null ? [] : [.. Current.Offered.Except(Best.Offered)];

    /// <summary>The profit less today's, which is negative where today's assortment breaks a rule and earns more.</summary>
    public double? GainOverCurrent => Best.Profit - Current?.Profit;
}

/// <summary>What one product is expected to sell in all stores that offer it. Immutable.</summary>
public sealed class ChainSales
{
    internal ChainSales(Product product, IReadOnlyList<ProductSales> stores) =>
        (Product, Stores, Purchases) = (product, stores.Count, stores.Sum(sales => sales.Purchases));

    /// <summary>The product.</summary>
    public Product Product { get; }

    /// <summary>The number of stores that offer it.</summary>
    public int Stores { get; }

    /// <summary>Its purchases in all of them.</summary>
    public double Purchases { get; }

    /// <summary>The purchases times the price.</summary>
    public double Revenue => Purchases * Product.Price;

    /// <summary>Its listing cost, once for each store.</summary>
    public double ListingCost => Stores * Product.ListingCost;

    /// <summary>The revenue less the listing costs.</summary>
    public double Profit => Revenue - ListingCost;
}

/// <summary>The immutable result of solving a <see cref="ChainProblem"/>.</summary>
public sealed class ChainResult
{
    internal ChainResult(ChainProblem problem, Solution solution, IReadOnlyList<StorePlan> stores)
    {
        var sales = stores.SelectMany(store => store.Best.Products).ToLookup(some => some.Product);
        (Problem, Solution, Stores) = (problem, solution, stores);
        Products =
            [.. problem.Market.Products.Where(sales.Contains).Select(product => new ChainSales(product, [.. sales[product]]))];
    }

    /// <summary>The status, total profit, bound and effort, and the point in terms of <see cref="ChainProblem.Model"/>.</summary>
    public Solution Solution { get; }

    /// <summary>Each store, in the market's order; empty only if the solve was stopped before it had a plan.</summary>
    public IReadOnlyList<StorePlan> Stores { get; }

    /// <summary>The range: each product that some store offers, in the market's order.</summary>
    public IReadOnlyList<ChainSales> Products { get; }

    /// <summary>What today's assortment earns in all stores; null if no rule says what that is, or there is no plan.</summary>
    public double? CurrentProfit => Stores is [{ Current: not null }, ..] ? Stores.Sum(store => store.Current!.Profit) : null;

    /// <summary>The total profit less <see cref="CurrentProfit"/>.</summary>
    public double? GainOverCurrent => CurrentProfit is null ? null : Stores.Sum(store => store.GainOverCurrent);

    internal ChainProblem Problem { get; }
}
