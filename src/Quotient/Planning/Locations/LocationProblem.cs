using System.Diagnostics;
using Quotient.Planning.Assortments;
using Quotient.Planning.Locations;

namespace Quotient;

/// <summary>
/// The choice of new sites among rivals, where each customer divides its demand among the open sites in proportion to their
/// weights. It seeks the most demand for all our sites or, given a share to win, the least cost. Several threads may solve it
/// at once.
/// </summary>
public sealed class LocationProblem
{
    /// <summary>Nodes times weights, for the search among plans of equal cost.</summary>
    private const long TieWork = 1_000_000;

    private readonly Patronage _patronage;
    private readonly LocationModel _built;
    private readonly int[] _candidates;
    private readonly (Expression Objective, Sense Sense, int Variables, int Constraints) _original;

    /// <summary>Builds the model.</summary>
    /// <param name="territory">The sites and customers.</param>
    /// <param name="decay">How weights fall with distance.</param>
    /// <param name="rules">Limits on the new sites, and any share to win; null for none.</param>
    /// <exception cref="ModelException">A rule needs the cost of a candidate that has none.</exception>
    public LocationProblem(Territory territory, DistanceDecay decay, LocationRules? rules = null)
    {
        ArgumentNullException.ThrowIfNull(territory);
        ArgumentNullException.ThrowIfNull(decay);
        (Territory, Decay, Rules) = (territory, decay, rules ?? new LocationRules());
        (_patronage, _candidates) = (new Patronage(territory, decay), territory.PlacesOf(SiteOwner.Candidate));
        _built = new LocationModel(_patronage, Rules);
        _original = Shape;
    }

    /// <summary>The sites and customers.</summary>
    public Territory Territory { get; }

    /// <summary>How weights fall with distance.</summary>
    public DistanceDecay Decay { get; }

    /// <summary>The limits on the new sites, and any share to win.</summary>
    public LocationRules Rules { get; }

    /// <summary>
    /// The problem as a model, with a binary variable for each candidate, in the same order and with the same name.
    /// <see cref="Solve"/> heeds any variables, constraints and objective that are added to it.
    /// </summary>
    public Model Model => _built.Model;

    /// <summary>The demand that all our sites win, for use in <see cref="Model"/>.</summary>
    public Expression Demand => _built.Demand;

    /// <summary>The known costs of the new sites, for use in <see cref="Model"/>.</summary>
    public Expression Cost => _built.Cost;

    private (Expression, Sense, int, int) Shape => (Model.Objective, Model.Sense, Model.Variables.Count, Model.Constraints.Count);

    /// <summary>The variable of <see cref="Model"/> that is 1 if the candidate of this name opens.</summary>
    /// <exception cref="ModelException">There is no such candidate.</exception>
    public Variable Opens(string site) => Model.Variables[CandidateOf(site)];

    /// <summary>Where the demand goes if these candidates open, whether or not the rules allow it.</summary>
    /// <exception cref="ModelException">A name is not that of a candidate.</exception>
    public SitePlan Evaluate(params IEnumerable<string> sites)
    {
        ArgumentNullException.ThrowIfNull(sites);
        return PlanOf(sites.Select(CandidateOf).Distinct().Order());
    }

    /// <summary>Finds the best sites and proves it.</summary>
    /// <param name="options">Limits and tolerances; null for the defaults.</param>
    /// <param name="progress">Told of each new best plan, and of the bound a few times a second.</param>
    /// <param name="cancellation">Ends the solve with <see cref="SolveStatus.Interrupted"/> and the best so far.</param>
    /// <exception cref="ModelException">
    /// No choice satisfies the rules; the message names those that conflict, and the best share that is possible.
    /// </exception>
    public LocationResult Solve(
        SolveOptions? options = null, IProgress<SolveProgress>? progress = null, CancellationToken cancellation = default)
    {
        var (budget, clock) = (new Budget(options ?? new SolveOptions(), cancellation), Stopwatch.StartNew());
        if (Rules.MinShare is { } share && PlanOf(Enumerable.Range(0, _candidates.Length)) is var all
            && all.Share < share - LocationModel.ShareTolerance)
        {
            throw ShareConflict.BeyondReach(share, all);
        }

        bool isExtended = !Shape.Equals(_original);
        var found = Model.Solve(budget.Part(1), progress, cancellation);
        if (found.Status == SolveStatus.Infeasible)
        {
            throw ShareConflict.Explain(_patronage, Rules, Model.Constraints.Skip(_original.Constraints), budget);
        }

        if (!found.HasPoint)
        {
            return new LocationResult(found, null);
        }

        return isExtended
            ? new LocationResult(found, PlanOf(ChosenIn(found)))
            : ResultOf(found, WithoutIdle(BestAtSameCost(found, budget)), clock);
    }

    private int[] ChosenIn(Solution found) => [.. Enumerable.Range(0, _candidates.Length).Where(k => found.Values[k] > 0.5)];

    /// <summary>
    /// Many plans may win a share at the least cost, above all if it is a count. A short search seeks the best.
    /// </summary>
    private int[] BestAtSameCost(Solution found, Budget budget)
    {
        int[] chosen = ChosenIn(found);
        long nodes = TieWork / Math.Max(1, (long)Territory.Customers.Count * _candidates.Length);
        if (Rules.MinShare is null || found.Status != SolveStatus.Optimal || nodes == 0)
        {
            return chosen;
        }

        var plan = PlanOf(chosen);
        var limits = plan.Cost is { } cost
            ? new LocationRules { Open = Rules.Open, Budget = Math.Min(cost, Rules.Budget ?? 1e30) }
            : new LocationRules { Open = chosen.Length };
        var other = budget.Build(() => new LocationModel(_patronage, limits).Model)
            ?.Solve(budget.Part(0.5) with { NodeLimit = nodes }, null, budget.Cancellation);
        return other?.Objective > plan.Demand ? ChosenIn(other) : chosen;
    }

    /// <summary>The solver is indifferent to a site that adds nothing, as where no rival is in reach. A planner is not.</summary>
    private List<int> WithoutIdle(int[] chosen)
    {
        var kept = chosen.ToList();
        var (ours, rivals) = (Territory.PlacesOf(SiteOwner.Ours), Territory.PlacesOf(SiteOwner.Rival));
        foreach (int k in chosen.OrderByDescending(k => Territory.Sites[_candidates[k]].Cost))
        {
            int[] open =
                [_candidates[k], .. rivals, .. ours, .. kept.Where(other => other != k).Select(other => _candidates[other])];
            bool Adds(int customer) => _patronage.Shares(customer, open) is [> 0, .. var others]
                && (others.Take(rivals.Length).Any(part => part > 0) || !others.Any(part => part > 0));
            if (!Enumerable.Range(0, Territory.Customers.Count).Any(i => Territory.Customers[i].Demand > 0 && Adds(i)))
            {
                kept.Remove(k);
            }
        }

        return kept;
    }

    private LocationResult ResultOf(Solution found, List<int> chosen, Stopwatch clock)
    {
        var (plan, point) = (PlanOf(chosen), new double[_candidates.Length]);
        chosen.ForEach(k => point[k] = 1);
        double value = Rules.MinShare is null ? plan.Demand : plan.Cost ?? chosen.Count;
        double? bound = (Rules.MinShare is null ? value > found.Bound : value < found.Bound) ? value : found.Bound;
        return new LocationResult(
            new Solution(Model, found.Status, point, value, bound, found.Nodes, clock.Elapsed)
            {
                IsGapAbsolute = found.IsGapAbsolute,
                Note = found.Note,
            },
            plan);
    }

    private SitePlan PlanOf(IEnumerable<int> chosen) => new(_patronage, [.. chosen.Select(k => _candidates[k])]);

    private int CandidateOf(string site)
    {
        ArgumentNullException.ThrowIfNull(site);
        return Model.FindVariable(site) is { } variable && variable.Index < _candidates.Length
            ? variable.Index
            : throw new ModelException(
                $"there is no candidate {Spelling.Quote(site)}",
                Spelling.Suggest(site, _candidates.Select(j => Territory.Sites[j].Name)) + "Name a site that may be opened.");
    }
}
