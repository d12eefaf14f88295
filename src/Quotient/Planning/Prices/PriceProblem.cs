using Quotient.Formats;
using Quotient.Planning.Assortments;
using Quotient.Planning.Prices;
using Quotient.Solving;

namespace Quotient;

/// <summary>
/// The choice of prices for the greatest expected profit in a mixed logit market: Σ_s share_s · Σ_j (p_j − cost_j)·w_sj /
/// (1 + Σ_j w_sj), with w_sj = exp(u_sj − β_s·p_j). Several threads may solve it at once, while none changes its model.
/// </summary>
public sealed class PriceProblem
{
    private readonly PriceModel _model;
    private readonly Dictionary<string, int> _places;
    private readonly PricePlan? _current;
    private readonly double[] _start;
    private readonly (Expression Objective, int Variables, int Constraints) _built;

    /// <summary>Builds the model.</summary>
    /// <param name="products">The products, each with its range or ladder.</param>
    /// <param name="segments">The customers.</param>
    /// <param name="currentPrices">Today's prices in the products' order, to compare with. They need not be allowed.</param>
    /// <exception cref="ArgumentException">
    /// A list is empty, a name occurs twice in it, or there is not one utility and one price of today for each product.
    /// </exception>
    public PriceProblem(
        IEnumerable<PricedProduct> products, IEnumerable<PriceSegment> segments, IEnumerable<double>? currentPrices = null)
    {
        Products = Market.Distinct(products, product => (product.Name, null), nameof(products));
        Segments = Market.Distinct(segments, segment => (segment.Name, null), nameof(segments));
        if (Segments.FirstOrDefault(segment => segment.Utilities.Count != Products.Count) is { } odd)
        {
            throw new ArgumentException(
                $"'{odd.Name}' has {odd.Utilities.Count} utilities for {Products.Count} products.", nameof(segments));
        }

        _current = currentPrices is null ? null : PlanOf(currentPrices, nameof(currentPrices));
        _places = Products.Index().ToDictionary(entry => entry.Item.Name, entry => entry.Index);
        _model = new PriceModel(Products, Segments);
        _built = (Model.Objective, Model.Variables.Count, Model.Constraints.Count);
        _start = [.. Products.Select((product, j) =>
            product.Nearest(_current?.Products[j].Price ?? product.MinPrice / 2 + product.MaxPrice / 2))];
        foreach (var (variable, start) in _current is null ? [] : Model.Variables.Zip(_model.PointOf(_start)))
        {
            variable.Start = start;
        }
    }

    /// <summary>The products, in the order given.</summary>
    public IReadOnlyList<PricedProduct> Products { get; }

    /// <summary>The segments, in the order given.</summary>
    public IReadOnlyList<PriceSegment> Segments { get; }

    /// <summary>What the user should know of how the tables were read, each as <c>file:line:column: note: text</c>.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>
    /// The problem as a model. Add rules and variables to it, written with <see cref="PriceOf"/> and <see cref="PurchasesOf"/>,
    /// and <see cref="Solve"/> heeds them. Its own variables depend on the ladders, and need not be prices.
    /// </summary>
    public Model Model => _model.Model;

    /// <summary>Reads a problem from tables, each a CSV, TSV or xlsx file.</summary>
    /// <param name="productsPath">
    /// Has <c>product</c>, <c>cost</c>, <c>min_price</c>, <c>max_price</c> and a column of utilities for each segment. A utility
    /// of <c>-inf</c> means that the segment cannot buy the product.
    /// </param>
    /// <param name="segmentsPath">Has <c>segment</c>, <c>share</c> and <c>price_sensitivity</c>.</param>
    /// <param name="ladderPath">Has <c>product</c> and <c>price</c>, a row for each allowed price of some products.</param>
    /// <param name="currentColumn">The column of the products that holds today's prices.</param>
    /// <exception cref="ModelException">A table cannot be read or has a fault; the message names its place.</exception>
    public static PriceProblem Read(
        string productsPath, string segmentsPath, string? ladderPath = null, string? currentColumn = null)
    {
        ArgumentNullException.ThrowIfNull(productsPath);
        ArgumentNullException.ThrowIfNull(segmentsPath);
        return new PriceReader(productsPath, segmentsPath, InputFile.Read).Read(ladderPath, currentColumn);
    }

    /// <summary>A product's price, for rules in <see cref="Model"/>.</summary>
    /// <exception cref="ArgumentException">No product has the name.</exception>
    public Expression PriceOf(string product) => _model.Price(Place(product));

    /// <summary>A product's purchases by all segments, for rules in <see cref="Model"/>.</summary>
    /// <exception cref="ArgumentException">No product has the name.</exception>
    public Expression PurchasesOf(string product) => _model.Purchases(Place(product));

    /// <summary>What any prices would sell, whether they are allowed or not.</summary>
    /// <param name="prices">One for each product, in the products' order.</param>
    /// <exception cref="ArgumentException">The length is wrong, or a price is NaN or beyond ±1e30.</exception>
    public PricePlan Evaluate(params IEnumerable<double> prices) => PlanOf(prices, nameof(prices));

    /// <summary>
    /// Finds the most profitable prices and proves them. Added rules that allow none give the status infeasible.
    /// </summary>
    /// <param name="options">Limits and tolerances; null for the defaults.</param>
    /// <param name="progress">Told of each new best set of prices, and of the bound a few times a second.</param>
    /// <param name="cancellation">Ends the solve with <see cref="SolveStatus.Interrupted"/> and the best so far.</param>
    public PriceResult Solve(
        SolveOptions? options = null, IProgress<SolveProgress>? progress = null, CancellationToken cancellation = default)
    {
        options ??= new SolveOptions();
        bool isAsBuilt = Model.Sense == Sense.Maximize
            && _built.Equals((Model.Objective, Model.Variables.Count, Model.Constraints.Count));
        var solution = isAsBuilt && !_model.IsDiscrete && PriceBoxes.Suits(Products, Segments)
            ? new Solver(
                Model, new(options, new(options.TimeLimit, cancellation), PriceBoxes.Methods(Products, Segments)), progress).Run()
            : Model.Solve(options, progress, cancellation);
        return solution.HasPoint ? new PriceResult(solution, Evaluate(_model.PricesAt(solution)), _current)
            : isAsBuilt && solution.Status is SolveStatus.TimeLimit or SolveStatus.NodeLimit or SolveStatus.Interrupted
                ? Stopped(solution)
                : new PriceResult(solution, null, _current);
    }

    /// <summary>A solve that ended before it had a point still gives the prices that it would have started from.</summary>
    private PriceResult Stopped(Solution solution)
    {
        var best = Evaluate(_start);
        double? bound = solution.Bound < best.Profit ? best.Profit : solution.Bound;
        return new PriceResult(
            new Solution(Model, solution.Status, _model.PointOf(_start), best.Profit, bound, solution.Nodes, solution.Elapsed),
            best, _current);
    }

    private int Place(string product) => _places.TryGetValue(product, out int place) ? place : throw new ArgumentException(
        $"There is no product '{product}'. {Spelling.Suggest(product, _places.Keys)}".TrimEnd(), nameof(product));

    private PricePlan PlanOf(IEnumerable<double> prices, string parameter)
    {
        double[] all = [.. (prices ?? throw new ArgumentNullException(parameter)).Select(p => Figure.Checked(p, parameter))];
        return all.Length == Products.Count ? new PricePlan(Products, Segments, all)
            : throw new ArgumentException($"There are {all.Length} prices for {Products.Count} products.", parameter);
    }
}
