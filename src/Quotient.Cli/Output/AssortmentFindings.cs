namespace Quotient.Cli.Output;

/// <summary>What a run of <c>assort</c> has found, for any of its outputs.</summary>
internal sealed record AssortmentFindings(AssortmentProblem Problem, AssortmentResult Result)
{
    public IReadOnlyList<FrontierPoint> Frontier { get; init; } = Result.Frontier;

    public IReadOnlyList<AssortmentAlternative> Alternatives { get; init; } = Result.Alternatives;

    /// <summary>Null unless they were sought.</summary>
    public IReadOnlyList<RuleCost>? RuleCosts { get; init; }

    /// <summary>Null unless there are to be totals by category.</summary>
    public Categories? Categories { get; init; }

    /// <summary>The sales that the added products will have, from the most profitable down.</summary>
    public IEnumerable<ProductSales> Added => SalesOf(Result.Added, Result.Best);

    /// <summary>The sales that the dropped products have today, from the most profitable down.</summary>
    public IEnumerable<ProductSales> Dropped => SalesOf(Result.Dropped, Result.Current);

    /// <summary>Where the buyers of each dropped product go, from the product with the most buyers down.</summary>
    public IEnumerable<Diversion> Diversions => Result is { Current: { } today, Best: { } best }
        ? today.Diversion(best).OrderByDescending(diversion => diversion.Purchases)
        : [];

    private static IEnumerable<ProductSales> SalesOf(IEnumerable<Product> products, Assortment? assortment) =>
        (assortment?.Products ?? []).IntersectBy(products, sales => sales.Product).OrderByDescending(sales => sales.Profit);
}
