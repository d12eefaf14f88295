using System.Diagnostics;
using Quotient.Planning.Assortments;

namespace Quotient;

/// <summary>
/// The choice of which products to offer, under some rules, for the greatest expected profit in a mixed logit market:
/// Σ_s share_s · Σ_j price_j w_sj x_j / (w_s0 + Σ_j w_sj x_j) − Σ_j listing_cost_j x_j. Several threads may solve it at once.
/// </summary>
public sealed class AssortmentProblem
{
    private readonly RuleSet _rules;
    private readonly Expression _profit;
    private readonly int _constraints;

    /// <summary>Looks up the rules' names in the market and builds the model.</summary>
    /// <exception cref="ModelException">A rule names an unknown product, column or value, or cannot read a cell.</exception>
    public AssortmentProblem(Market market, params IEnumerable<AssortmentRule> rules)
    {
        ArgumentNullException.ThrowIfNull(market);
        ArgumentNullException.ThrowIfNull(rules);
        (Market, Rules) = (market, [.. rules.Select(rule => rule ?? throw new ArgumentNullException(nameof(rules)))]);
        Model = AssortmentModel.OfProfit(market, []);
        _profit = Model.Objective;
        _rules = RuleSet.Of(market, Rules, Model);
        _constraints = Model.Constraints.Count;
    }

    /// <summary>The products and segments.</summary>
    public Market Market { get; }

    /// <summary>The rules, in the order given.</summary>
    public IReadOnlyList<AssortmentRule> Rules { get; }

    /// <summary>The market's <see cref="Quotient.Market.Notes"/>, without those on columns that a rule reads.</summary>
    public IReadOnlyList<string> Notes =>
    [
        .. from note in Market.TableNotes
           where note.Column < 0 || !Rules.Any(rule => rule.Columns.Any(name => Market.Columns.Table!.Find(name) == note.Column))
           select note.Text,
        .. Rules.SelectMany(rule => rule.Notes),
    ];

    /// <summary>
    /// The problem as a model, with a binary variable for each product, in the same order and with the same name. It can be
    /// exported, or given more variables and constraints between solves. Each such constraint is then a rule under its name.
    /// </summary>
    public Model Model { get; }

    /// <summary>Finds the most profitable assortment and proves it.</summary>
    /// <param name="options">Limits and tolerances; null for the defaults.</param>
    /// <param name="progress">Told of each new best assortment, and of the bound a few times a second.</param>
    /// <param name="cancellation">Ends the solve with <see cref="SolveStatus.Interrupted"/> and the best so far.</param>
    /// <exception cref="ModelException">
    /// No assortment satisfies the rules; the message names a minimal set that conflict.
    /// </exception>
    /// <exception cref="InvalidOperationException">The objective of <see cref="Model"/> has been changed.</exception>
    public AssortmentResult Solve(
        SolveOptions? options = null, IProgress<SolveProgress>? progress = null, CancellationToken cancellation = default) =>
        Run(new Budget(options ?? new SolveOptions(), cancellation), progress, withFrontier: false, null);

    /// <summary>Does what <see cref="Solve"/> does, then finds the best assortment of each size under the same rules.</summary>
    /// <param name="options">The time limit covers the whole run. The node limit and the gaps hold for each size.</param>
    /// <param name="progress">Told of the search over all sizes, which comes first and gets at most half of the time.</param>
    /// <param name="sizes">Told of each size whose solve has ended, one at a time but in no fixed order.</param>
    /// <param name="cancellation">Ends the whole run, with the best so far for each size.</param>
    /// <exception cref="ModelException">
    /// No assortment satisfies the rules; the message names a minimal set that conflict.
    /// </exception>
    /// <exception cref="InvalidOperationException">The objective of <see cref="Model"/> has been changed.</exception>
    public AssortmentResult SolveFrontier(
        SolveOptions? options = null, IProgress<SolveProgress>? progress = null, IProgress<FrontierPoint>? sizes = null,
        CancellationToken cancellation = default) =>
        Run(new Budget(options ?? new SolveOptions(), cancellation), progress, withFrontier: true, sizes);

    /// <summary>Does what <see cref="Solve"/> does, then what <see cref="WithAlternatives"/> does.</summary>
    /// <param name="count">How many assortments to rank, with the best one; at least 1.</param>
    /// <param name="differ">The fewest products, added and dropped together, in which any two differ; at least 1.</param>
    /// <param name="options">The time limit covers the whole run. The node limit and the gaps hold for each rank.</param>
    /// <param name="progress">Told of the search for the best one, which gets half of the time if others follow.</param>
    /// <param name="cancellation">Ends the whole run, with the ranks filled so far.</param>
    /// <exception cref="ModelException">
    /// No assortment satisfies the rules; the message names a minimal set that conflict.
    /// </exception>
    /// <exception cref="InvalidOperationException">The objective of <see cref="Model"/> has been changed.</exception>
    public AssortmentResult SolveTop(
        int count, int differ = 1, SolveOptions? options = null, IProgress<SolveProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(count, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(differ, 1);
        var budget = new Budget(options ?? new SolveOptions(), cancellation);
        var first = Solve(budget.Part(count > 1 ? 0.5 : 1), progress, cancellation);
        return WithAlternatives(first, count, differ, budget.Part(1), cancellation);
    }

    /// <summary>
    /// A result with its <see cref="AssortmentResult.Alternatives"/>: the best assortment, then the best that differs from it,
    /// then the best that differs from both, and so on. One that beats the result's best assortment takes its place.
    /// </summary>
    /// <param name="result">A result of this problem, with or without a frontier.</param>
    /// <param name="count">How many assortments to rank, with the best one; at least 1.</param>
    /// <param name="differ">The fewest products, added and dropped together, in which any two differ; at least 1.</param>
    /// <param name="options">The time limit covers all further ranks. The node limit and the gaps hold for each.</param>
    /// <param name="cancellation">Ends the search, with the ranks filled so far.</param>
    /// <exception cref="ArgumentException">The result is not of this problem as it now stands.</exception>
    public AssortmentResult WithAlternatives(
        AssortmentResult result, int count, int differ = 1, SolveOptions? options = null,
        CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(count, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(differ, 1);
        var (rules, clock) = (RulesOf(result), Stopwatch.StartNew());
        var search = new TopSearch(rules, differ, new Budget(options ?? new SolveOptions(), cancellation));
        var (ranks, before) = (search.Run(result, count), result.Solution);
        var best = ranks.FirstOrDefault()?.Assortment;
        var solution =
            SolutionOf(rules, before.Status, best, before.Bound, before.Nodes + search.Nodes, before.Elapsed + clock.Elapsed);
        return new AssortmentResult(solution, best, result.HighestPriced, result.Frontier)
        {
            Rules = rules,
            Current = result.Current,
            BrokenByCurrent = result.BrokenByCurrent,
            Alternatives = Array.AsReadOnly(ranks),
            AlternativesStop = ranks.Length < count ? search.End : null,
        };
    }

    /// <summary>
    /// For each rule that restricts anything, in order, what the best assortment uses of it and what dropping it alone would
    /// bring. That takes a solve for each rule. With a time limit of zero there are none, and only the use is known.
    /// </summary>
    /// <param name="result">A result of this problem.</param>
    /// <param name="options">The time limit covers all rules. The node limit and the gaps hold for each.</param>
    /// <param name="cancellation">Ends the search, with what is known of each cost.</param>
    /// <exception cref="ArgumentException">The result is not of this problem as it now stands.</exception>
    public IReadOnlyList<RuleCost> RuleCosts(
        AssortmentResult result, SolveOptions? options = null, CancellationToken cancellation = default) =>
        new RuleCostSearch(RulesOf(result), result.Best, new Budget(options ?? new SolveOptions(), cancellation))
            .Run(result.Solution.Status);

    /// <summary>The rules given, and one for each constraint that has been added to the model since.</summary>
    internal RuleSet AllRules() => Model.Objective.Equals(_profit) && Model.Sense == Sense.Maximize
        ? _rules.Only(_rules.Restrictions.Concat(Model.Constraints.Skip(_constraints).Select(constraint =>
            Restriction.Of(AssortmentRule.Custom(constraint.Name!, _ => [constraint]), [constraint]))))
        : throw new InvalidOperationException("The model's objective has been changed, so solve it with Model.Solve.");

    private RuleSet RulesOf(AssortmentResult result)
    {
        ArgumentNullException.ThrowIfNull(result);
        return result.Rules is { } rules && rules.Source == Model && rules.Restrictions.Length == AllRules().Restrictions.Length
            ? rules
            : throw new ArgumentException("The result is of another problem, or rules have been added since.", nameof(result));
    }

    private AssortmentResult Run(
        Budget budget, IProgress<SolveProgress>? progress, bool withFrontier, IProgress<FrontierPoint>? sizes)
    {
        var (rules, clock) = (AllRules(), Stopwatch.StartNew());
        var checks = new Budget(budget.Part(0.1), budget.Cancellation);
        var allowedToday = rules.FirstAllowed([rules.Current], checks);
        AssortmentRule[] broken = allowedToday is null && rules.Current is { } today ? [.. rules.BrokenBy(today, checks)] : [];
        var byPrice = PriceOrder.Walk(rules, checks);
        var overall = Model.Solve(budget.Part(withFrontier ? 0.5 : 1), progress, budget.Cancellation);
        var (status, bound, nodes) = (overall.Status, overall.Bound, overall.Nodes);
        var highestPriced = byPrice.Aggregate(Assortment.Better);
        var best = Assortment.Better(allowedToday, Assortment.Better(Assortment.Of(Market, overall), highestPriced));
        FrontierPoint[] frontier = [];
        if (withFrontier && status != SolveStatus.Infeasible)
        {
            if (allowedToday is { Places.Length: var size })
            {
                byPrice[size] = Assortment.Better(allowedToday, byPrice[size]);
            }

            var search = new FrontierSearch(rules, budget, sizes);
            frontier = search.Run(overall, byPrice);
            best = frontier.Select(point => point.Best).Aggregate(best, Assortment.Better);
            nodes += search.Nodes;
            if (status != SolveStatus.Optimal
                && frontier.All(point => point.Status is SolveStatus.Optimal or SolveStatus.Infeasible))
            {
                (status, bound) =
                    (best is null ? SolveStatus.Infeasible : SolveStatus.Optimal, frontier.Max(point => point.Bound));
            }
        }

        if (status == SolveStatus.Infeasible)
        {
            throw Conflict.Explain(rules, budget);
        }

        var solution = SolutionOf(rules, status, best, bound, nodes, clock.Elapsed);
        return new AssortmentResult(solution, best, highestPriced, Array.AsReadOnly(frontier))
        {
            Rules = rules,
            Current = rules.Current,
            BrokenByCurrent = broken,
        };
    }

    private Solution SolutionOf(
        RuleSet rules, SolveStatus status, Assortment? best, double? bound, long nodes, TimeSpan elapsed) =>
        new(Model, status, best is null ? null : rules.PointOf(best), best?.Profit,
            best?.Profit > bound ? best.Profit : bound, nodes, elapsed);
}
