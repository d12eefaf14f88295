using Quotient.Planning.Assortments;
using Quotient.Planning.Chains;

namespace Quotient;

/// <summary>
/// The choice of an assortment for each store of a chain, for the greatest total profit. Every store keeps the same rules by
/// itself, and pays the listing cost of each product that it offers. Several threads may solve it at once.
/// </summary>
public sealed class ChainProblem
{
    private readonly Lazy<(Model Model, Expression Profit, int Variables, int Constraints)> _whole;

    /// <summary>Looks up the rules' names in the market, and builds each store's problem.</summary>
    /// <param name="market">Each of its segments has a <see cref="Segment.Store"/>.</param>
    /// <param name="rules">They hold in each store.</param>
    /// <param name="range">The most different products over all stores; null for no limit.</param>
    /// <exception cref="ArgumentException">The market has no stores, or the range is negative.</exception>
    /// <exception cref="ModelException">A rule names an unknown product or column, or limits a column of text.</exception>
    public ChainProblem(Market market, IEnumerable<AssortmentRule> rules, int? range = null)
    {
        ArgumentNullException.ThrowIfNull(market);
        ArgumentNullException.ThrowIfNull(rules);
        ArgumentOutOfRangeException.ThrowIfNegative(range ?? 0, nameof(range));
        if (market.Stores.Count == 0)
        {
            throw new ArgumentException("The segments have no stores.", nameof(market));
        }

        (Market, Rules, Range) = (market, [.. rules], range);
        Stores = [.. market.ByStore().Select(store => new AssortmentProblem(store, Rules))];
        _whole = new(() =>
        {
            var model = ChainModel.Of(market.Stores, [.. Stores.Select(store => store.Model)], market.Products.Count, range);
            return (model, model.Objective, model.Variables.Count, model.Constraints.Count);
        });
    }

    /// <summary>The products, and the segments of all stores.</summary>
    public Market Market { get; }

    /// <summary>The rules of each store, in the order given.</summary>
    public IReadOnlyList<AssortmentRule> Rules { get; }

    /// <summary>The most different products over all stores; null for no limit.</summary>
    public int? Range { get; }

    /// <summary>The market's <see cref="Quotient.Market.Notes"/>, without those on columns that a rule reads.</summary>
    public IReadOnlyList<string> Notes => Stores[0].Notes;

    /// <summary>
    /// The problem as one model, with the binaries <c>offer['store','product']</c> and, under a range, <c>range['product']</c>.
    /// It can be exported or extended. Once it is changed, solve it with <see cref="Quotient.Model.Solve"/>.
    /// </summary>
    public Model Model => _whole.Value.Model;

    /// <summary>In the order of the market's stores.</summary>
    internal IReadOnlyList<AssortmentProblem> Stores { get; }

    /// <summary>Finds the most profitable assortments and proves their total.</summary>
    /// <param name="options">
    /// The time limit and the gaps are those of the whole chain. The node limit holds for each store, and under a range also for
    /// all solves together.
    /// </param>
    /// <param name="progress">Told of each new best plan and each new bound.</param>
    /// <param name="cancellation">Ends the solve with <see cref="SolveStatus.Interrupted"/> and the best so far.</param>
    /// <exception cref="ModelException">No plan satisfies the rules; the message names stores and rules that
    /// conflict.</exception>
    /// <exception cref="InvalidOperationException"><see cref="Model"/> has been changed.</exception>
    public ChainResult Solve(
        SolveOptions? options = null, IProgress<SolveProgress>? progress = null, CancellationToken cancellation = default)
    {
        var budget = new Budget(options ?? new SolveOptions(), cancellation);
        var search = new ChainSearch(this, budget, progress);
        if (!_whole.Value.Equals((Model, Model.Objective, Model.Variables.Count, Model.Constraints.Count))
            || Model.Sense != Sense.Maximize)
        {
            throw new InvalidOperationException("The model has been changed, so solve it with Model.Solve.");
        }

        var (solution, points) = search.Run();
        return solution.Status == SolveStatus.Infeasible ? throw ChainConflict.Explain(this, budget)
            : new ChainResult(this, solution, [.. (points ?? []).Select(PlanOf)]);
    }

    /// <summary>
    /// For each rule that restricts anything, in order, and last for the range, what dropping it alone in all stores would bring.
    /// That takes a solve of the chain for each. With a time limit of zero there are none, and only the use is known.
    /// </summary>
    /// <param name="result">A result of this problem.</param>
    /// <param name="options">Each rule gets an equal part of the time that is left. The node limit and the gaps hold for
    /// each.</param>
    /// <param name="cancellation">Ends the search, with what is known of each cost.</param>
    /// <exception cref="ArgumentException">The result is of another problem.</exception>
    public IReadOnlyList<ChainRuleCost> RuleCosts(
        ChainResult result, SolveOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(result);
        return result.Problem == this ? ChainRuleCost.Of(result, new Budget(options ?? new SolveOptions(), cancellation))
            : throw new ArgumentException("The result is of another problem.", nameof(result));
    }

    private StorePlan PlanOf(double[] point, int store)
    {
        var problem = Stores[store];
        int[] offered = [.. Enumerable.Range(0, Market.Products.Count).Where(j => point[j] == 1)];
        var best = new Assortment(problem.Market, offered, new PointChecker(problem.Model).Objective(point)) { Point = point };
        return new StorePlan(Market.Stores[store], best, problem.AllRules().Current);
    }
}
