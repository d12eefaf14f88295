namespace Quotient;

/// <summary>How a market's tables are read, and the further files that describe its customers' choices.</summary>
public sealed record MarketTables
{
    /// <summary>Whether the columns of weights and <c>no_purchase</c> are utilities, to be exponentiated.</summary>
    public bool Utilities { get; init; }

    /// <summary>
    /// The path of a long table of <c>product</c>, <c>segment</c> and <c>weight</c> or <c>utility</c>, which replaces the
    /// products' columns of weights. A segment never buys a product for which it has no row.
    /// </summary>
    public string? Weights { get; init; }

    /// <summary>
    /// The path of a table of a logit model's coefficients, which replaces the products' columns of weights. A product's utility
    /// is the sum of the coefficients times its attributes.
    /// </summary>
    public string? Coefficients { get; init; }

    /// <summary>
    /// The path of a table of <c>nest</c>, <c>dissimilarity</c> and optionally <c>no_purchase</c>, for nested logit. The products
    /// then have a column <c>nest</c>.
    /// </summary>
    public string? Nests { get; init; }

    /// <summary>The column of the segments that names each one's store. A segment's name may occur once in each store.</summary>
    public string? Stores { get; init; }
}
