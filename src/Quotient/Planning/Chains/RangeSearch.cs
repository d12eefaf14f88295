using Quotient.Planning.Assortments;

namespace Quotient.Planning.Chains;

/// <summary>
/// Chooses a common range by Benders decomposition with Lagrangian cuts. Let a store pay a charge λ_j ≥ 0 for each product,
/// and let L bound what it can then earn. With any range y it earns at most L + λ·y, since x ≤ y. Any charges give a valid
/// cut, so they are chosen by heuristics, and only L is proved, by a solve of the store's own model. The master problem is
/// solved first with fractional ranges and then with whole ones. Each range that it names is tried in all stores, which gives
/// the plans.
/// </summary>
internal sealed class RangeSearch(IReadOnlyList<AssortmentProblem> stores, int range, Budget budget, ChainState state)
{
    private const int FirstNodes = 100, MostNodes = 100_000, NodesForPlan = 2000;
    private const int MostFractionalRounds = 100, MostRoundsWithoutPlan = 20, MostVisits = 8;

    /// <summary>
    /// A cut is made this far towards the centre of all ranges, which picks the best of those that are equally low.
    /// </summary>
    private const double Inwards = 0.002;

    private readonly int _products = stores[0].Market.Products.Count;
    private readonly HashSet<string> _tried = [];
    private StoreCharges[] _charges = [];
    private double[] _units = [];

    /// <summary>The nodes for the proof of one cut, which grow while proofs fall short.</summary>
    private int _nodes = FirstNodes;

    private Deadline Deadline => new(budget.Part(1).TimeLimit, budget.Cancellation);

    private bool IsOver => state.IsClosed || budget.IsSpent || state.Nodes >= budget.Options.NodeLimit;

    /// <summary>What is still open, or a guess at it while there is no plan.</summary>
    private double Gap => state.Points is null ? 0.01 * _units.Sum() : state.Bound - state.Value;

    /// <summary>False if the gap is open and the cuts have stopped helping, as where no range suits all stores.</summary>
    /// <param name="ceilings">What each store earns at most under no rules.</param>
    public bool Run(double[] ceilings)
    {
        var alone = Solve(stores.Count, s => ChainModel.OfStore(stores[s].Model, _products, range), null, FirstNodes);
        ceilings = [.. ceilings.Zip(alone, (ceiling, store) => Math.Min(ceiling, store.Bound))];
        state.Limit(ChainState.SumUp(ceilings));
        if (Array.Exists(alone, store => store.Point is null))
        {
            return IsOver;
        }

        double typical = Math.Max(alone.Average(store => Math.Abs(store.Value)), 1e-100);
        _units = [.. alone.Select(store => Math.Max(Math.Abs(store.Value), 0.1 * typical))];
        _charges = SideBySide.Map(stores.Count, budget.Options, s =>
            new StoreCharges(stores[s].Market, stores[s].Model, range, _units[s]));
        Learn(alone);
        double[] popularity = [.. Enumerable.Range(0, _products).Select(j => alone.Sum(store => store.Point![j]) / stores.Count)];
        if (popularity.Count(share => share > 0) <= range)
        {
            state.Offer(alone, "stores");
        }

        // A range around one store's assortment keeps every rule that is the same in all stores.
        Try(popularity, isForced: true);
        if (state.Points is null)
        {
            Try([.. popularity.Select((share, j) => share + 2 * alone[0].Point![j])], isForced: true);
        }

        double spare = (range - popularity.Sum()) / (_products - popularity.Sum());
        var master = new RangeMaster(_products, range, ceilings, Math.ScaleB(1, Math.ILogB(typical) - 7));
        Explore(master, Array.ConvertAll(popularity, share => share + spare * (1 - share)));
        return Refine(master);
    }

    /// <summary>
    /// Finds the best fractional range with cuts that are only guessed, and then proves one for each store. The cuts are made at
    /// a centre that trails the master's ranges, which would otherwise jump about.
    /// </summary>
    private void Explore(RangeMaster master, double[] centre)
    {
        var (y, gap) = (centre, Gap);
        for (int round = 0, idle = 0; round < MostFractionalRounds && idle < 2 && gap > Accuracy(0) && !IsOver; round++)
        {
            double before = master.At(y).Sum();
            master.Add(Guess(centre, Accuracy(gap)));
            idle = before - master.At(y).Sum() > 2 * Accuracy(gap) ? 0 : idle + 1;
            if (master.Solve(isWhole: false, Accuracy(0), null, budget) is not ({ } next, var estimate, _))
            {
                break;
            }

            (y, centre) = (next, idle > 0 ? next : [.. centre.Zip(next, (old, share) => (old + share) / 2)]);
            TryIfPromising(master, y);
            gap = state.Points is null ? Gap : estimate - state.Value;
        }

        // A quick proof comes first, so that an early stop has a good bound.
        var means = master.TakeMeans(Deadline);
        for (int pass = 0, nodes = 0; pass < 2 && nodes < _nodes && !IsOver; pass++)
        {
            nodes = _nodes;
            master.Add(Prove(means, Accuracy(gap)));
            state.Limit(master.Solve(isWhole: false, Accuracy(0), null, budget).Bound);
        }
    }

    /// <summary>Adds proved cuts at the master's ranges, which are whole as soon as fractional ones gain little.</summary>
    private bool Refine(RangeMaster master)
    {
        var (visits, isWhole) = (new Dictionary<string, int>(), false);
        for (int round = 0; !IsOver; round++)
        {
            double[]? start =
                isWhole && state.Points is { } plan ? Round([.. ChainModel.Union(plan, _products).Select(Share)]) : null;
            var (y, bound, nodes) = master.Solve(isWhole, Accuracy(Gap), start, budget);
            state.Nodes += nodes;
            state.Limit(bound);
            if (y is null)
            {
                return IsOver;
            }

            int visit = isWhole ? visits[Key(y)] = visits.GetValueOrDefault(Key(y)) + 1 : 1;
            TryIfPromising(master, y);
            if (IsOver || visit > MostVisits || (state.Points is null && round > MostRoundsWithoutPlan))
            {
                return IsOver;
            }

            // A proof is the dear part, and is spent only where the guess promises a lower cut.
            double[] levels = master.At(y);
            double accuracy = Accuracy(Gap);
            RangeCut[] guesses =
                Array.FindAll(Guess(y, accuracy), cut => cut.At(y) < levels[cut.Store] - accuracy / stores.Count);
            isWhole |= round >= MostFractionalRounds || guesses.Sum(cut => levels[cut.Store] - cut.At(y)) < 0.25 * Gap;
            master.Add(Prove(guesses, accuracy));
        }

        return true;
    }

    private double Accuracy(double gap) => Math.Max(0.25 * state.Tolerance, 0.05 * gap);

    /// <summary>Each store's lowest cut at y, as far as the assortments that are known can tell.</summary>
    private RangeCut[] Guess(double[] y, double accuracy)
    {
        double[] inner = Array.ConvertAll(y, share => (1 - Inwards) * share + Inwards * range / _products);
        var guesses = SideBySide.Map(stores.Count, budget.Options, s => _charges[s].At(inner, accuracy / stores.Count, Deadline));
        RangeCut[] cuts = [.. guesses.Select((guess, s) => new RangeCut(s, guess.Level, guess.Charges))];

        // The least charges leave every product on the brink of being offered, which makes L hard to prove. A product that is
        // far from entering the range can bear more, since only the K highest totals count towards the bound.
        double[] totals = [.. Enumerable.Range(0, _products).Select(j => cuts.Sum(cut => cut.Charges[j]))];
        double threshold = totals.OrderDescending().ElementAt(Math.Max(0, range - 1)), allUnits = _units.Sum();
        foreach (int j in Enumerable.Range(0, _products).Where(j => y[j] < 0.01 && totals[j] < threshold))
        {
            Array.ForEach(cuts, cut => cut.Charges[j] += 0.5 * (threshold - totals[j]) * _units[cut.Store] / allUnits);
        }

        return cuts;
    }

    private RangeCut[] Prove(RangeCut[] guesses, double accuracy)
    {
        var charged = Solve(
            guesses.Length, k => ChainModel.OfStore(stores[guesses[k].Store].Model, _products, range, null, guesses[k].Charges),
            accuracy, _nodes);
        bool isLoose = charged.Sum(proof => proof.Bound - proof.Value) > 1.5 * accuracy;
        _nodes = isLoose ? Math.Min(8 * _nodes, MostNodes) : _nodes;
        Array.ForEach([.. guesses.Zip(charged)], pair => _charges[pair.First.Store].Add(pair.Second.Point));
        return [.. guesses.Zip(charged, (guess, proof) => guess with { Level = proof.Bound })];
    }

    private void TryIfPromising(RangeMaster master, double[] y)
    {
        if (master.At(Round(y)).Sum() > state.Value)
        {
            Try(y, isForced: false);
        }
    }

    /// <summary>Lets each store choose from the products with the highest scores.</summary>
    private void Try(double[] scores, bool isForced)
    {
        double[] y = Round(scores);
        if (!state.IsClosed && (isForced || !IsOver) && _tried.Add(Key(y)))
        {
            bool[] allowed = Array.ConvertAll(y, share => share == 1);
            var plan = Solve(stores.Count, s =>
                ChainModel.OfStore(stores[s].Model, _products, range, allowed), 0.1 * state.Tolerance, NodesForPlan);
            Learn(plan);
            state.Offer(plan, "range");
        }
    }

    private Finding[] Solve(int count, Func<int, Model> build, double? accuracy, long nodes)
    {
        var options = budget.Options with
        {
            NodeLimit = Math.Min(nodes, budget.Options.NodeLimit ?? nodes),
            Gap = accuracy is null ? budget.Options.Gap / 2 : 0,
            AbsoluteGap = (accuracy ?? budget.Options.AbsoluteGap) / stores.Count,
        };
        var findings = SideBySide.Solve(count, build, options, budget);
        state.Nodes += findings.Sum(store => store.Nodes);
        return findings;
    }

    private void Learn(Finding[] findings) =>
        Array.ForEach([.. _charges.Zip(findings)], pair => pair.First.Add(pair.Second.Point));

    private double[] Round(double[] scores)
    {
        var y = new double[_products];
        Array.ForEach([.. Enumerable.Range(0, _products).OrderByDescending(j => scores[j]).Take(range)], j => y[j] = 1);
        return y;
    }

    private static double Share(bool isOffered) => isOffered ? 1 : 0;

    private static string Key(double[] y) => string.Join(' ', Enumerable.Range(0, y.Length).Where(j => y[j] > 0.5));
}
