namespace Quotient.Cli.Output;

/// <summary>The sums over some offered products.</summary>
internal sealed record SalesTotal(int Products, double Purchases, double Revenue, double Profit)
{
    public static SalesTotal Of(IEnumerable<ProductSales> products) => products.Aggregate(
        new SalesTotal(0, 0, 0, 0),
        (sum, sales) =>
            new(sum.Products + 1, sum.Purchases + sales.Purchases, sum.Revenue + sales.Revenue, sum.Profit + sales.Profit));
}

/// <summary>The column of the products by which sales are totalled. As in rules, letter case does not matter.</summary>
internal sealed class Categories
{
    private const string Usual = "category";

    private readonly Dictionary<Product, string> _labels;

    private Categories(Market market, string column) =>
        (Column, _labels) = (column, market.Products.Zip(market.Labels(column).Select(label => label.Trim())).ToDictionary());

    public string Column { get; }

    private IEnumerable<string> Names => _labels.Values.Distinct(StringComparer.OrdinalIgnoreCase);

    /// <summary>The column that the user named.</summary>
    public static Categories Named(Market market, string column)
    {
        try
        {
            return new Categories(market, column);
        }
        catch (ModelException fault) when (!market.HasColumn(column))
        {
            throw new ModelException("--category: " + fault.Cause, fault.Remedy);
        }
    }

    /// <summary>The column named category, or else the first by which a rule puts products together.</summary>
    public static Categories? Guess(AssortmentProblem problem) => problem.Market.HasColumn(Usual)
        ? new Categories(problem.Market, Usual)
        : problem.Rules.Select(rule => rule.GroupColumn).OfType<string>().Distinct().Where(problem.Market.HasColumn)
            .Select(column => new Categories(problem.Market, column))
            .FirstOrDefault(categories => categories.Names.Count() < problem.Market.Products.Count);

    /// <summary>Every category, from the most profitable down. Products without one come under empty text.</summary>
    public (string Name, SalesTotal Best, SalesTotal Today)[] Totals(Assortment best, Assortment? today) =>
        Totals([best], [today]);

    /// <summary>The same over the assortments of several stores.</summary>
    public (string Name, SalesTotal Best, SalesTotal Today)[] Totals(IEnumerable<Assortment> best, IEnumerable<Assortment?> today)
    {
        var (after, before) = (Group(best), Group(today));
        return
        [
            .. Names.Select(name => (name, Best: SalesTotal.Of(after[name]), SalesTotal.Of(before[name])))
                .OrderByDescending(category => category.Best.Profit),
        ];
    }

    private ILookup<string, ProductSales> Group(IEnumerable<Assortment?> assortments) => assortments
        .SelectMany(assortment => assortment?.Products ?? [])
            .ToLookup(sales => _labels[sales.Product], StringComparer.OrdinalIgnoreCase);
}
