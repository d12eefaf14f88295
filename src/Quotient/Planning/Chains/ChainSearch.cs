using Quotient.Planning.Assortments;

namespace Quotient.Planning.Chains;

/// <summary>One solve of a chain: its stores side by side, or under a range the decomposition and then the whole model.</summary>
internal sealed class ChainSearch
{
    private readonly ChainProblem _problem;
    private readonly Budget _budget;
    private readonly ChainState _state;
    private readonly double[] _ceilings;
    private readonly int _products;
    private bool _hasHitNodeLimit;

    public ChainSearch(ChainProblem problem, Budget budget, IProgress<SolveProgress>? progress)
    {
        // No customer pays more than the highest price.
        var products = problem.Market.Products;
        double price = Math.Max(0, products.Max(product => product.Price));
        double grants = products.Sum(product => Math.Max(0, -product.ListingCost));
        _ceilings =
            [.. problem.Stores.Select(store => (1 + 1e-9) * (grants + price * store.Market.Segments.Sum(some => some.Share)))];
        (_problem, _budget, _products) = (problem, budget, products.Count);
        _state = new ChainState(budget.Options, ChainState.SumUp(_ceilings), progress);
    }

    /// <summary>The solution in terms of the chain's model, which checks it, and each store's part of its point.</summary>
    public (Solution Solution, double[][]? Points) Run()
    {
        if (_problem.Range is not { } range || range >= _products)
        {
            SolveApart();
        }
        else
        {
            SolveWithRange(range);
        }

        var model = _problem.Model;
        double[]? point = _state.Points is not { } points ? null :
        [
            .. points.SelectMany(store => store),
            .. _problem.Range is null ? [] : ChainModel.Union(points, _products).Select(isOffered => isOffered ? 1.0 : 0),
        ];
        double? profit = point is null ? null : new PointChecker(model).Objective(point);
        if (profit is double.NaN)
        {
            throw new InvalidOperationException("The chain's model does not accept the plan of its stores.");
        }

        var status = profit is null && double.IsNegativeInfinity(_state.Bound) ? SolveStatus.Infeasible
            : profit is { } value && _state.Proves(value) ? SolveStatus.Optimal
            : _budget.IsSpent ? _budget.Stop
            : _hasHitNodeLimit ? SolveStatus.NodeLimit : SolveStatus.NumericalTrouble;
        double bound = Math.Max(_state.Bound, profit ?? double.NegativeInfinity);
        var solution =
            new Solution(model, status, point, profit, double.IsFinite(bound) ? bound : null, _state.Nodes, _state.Elapsed)
            {
                IsGapAbsolute =
                status == SolveStatus.Optimal && bound - profit > Math.Max(_budget.Options.Gap, 1e-12) * Math.Abs(profit!.Value),
            };
        return (solution, _state.Points);
    }

    private void SolveApart()
    {
        var (stores, options) = (_problem.Stores, _budget.Options);
        Finding[] known = [.. _ceilings.Select(ceiling => Finding.None with { Bound = ceiling })];
        Turns(options with { AbsoluteGap = options.AbsoluteGap / stores.Count });

        // Each store is closed and the chain is not, as profits and losses cancel. Each now gets its share of the chain's gap.
        if (!_state.IsClosed && Array.TrueForAll(known, store => store.Status == SolveStatus.Optimal))
        {
            Turns(options with { Gap = 0, AbsoluteGap = 0.9 * _state.Tolerance / stores.Count });
        }

        _hasHitNodeLimit = Array.Exists(known, store => store.Status == SolveStatus.NodeLimit);
        if (_state.Points is null && !_state.IsClosed)
        {
            _state.Offer([.. known.Select((store, s) => store.Point is null ? AtOnce(stores[s]) : store)], "stores");
        }

        void Turns(SolveOptions each)
        {
            long before = _state.Nodes;
            SideBySide.Solve(stores.Count, s => stores[s].Model, each, _budget, findings =>
            {
                known = [.. findings.Zip(known, (now, old) =>
                    (old.Value > now.Value ? old : now) with { Status = now.Status, Bound = Math.Min(now.Bound, old.Bound) })];
                _state.Nodes = before + findings.Sum(store => store.Nodes);
                _state.Limit(ChainState.SumUp(known.Select(store => store.Bound)));
                _state.Offer(known, "stores");
                return _state.IsClosed;
            });
        }
    }

    private void SolveWithRange(int range)
    {
        long limit = _budget.Options.NodeLimit ?? long.MaxValue;
        if (!new RangeSearch(_problem.Stores, range, _budget, _state).Run(_ceilings))
        {
            var options = _budget.Part(1) with { NodeLimit = _budget.Options.NodeLimit - _state.Nodes };
            var whole = _problem.Model.Solve(options, null, _budget.Cancellation);
            var values = new Queue<double>(whole.Values);
            var points = _problem.Stores.Select(store => store.Model.Variables.Select(_ => values.Dequeue()).ToArray());
            _state.Nodes += whole.Nodes;
            _state.Offer(points, whole.Objective ?? double.NegativeInfinity, "whole model");
            _state.Limit(whole.Status == SolveStatus.Infeasible ? double.NegativeInfinity
                : whole.Bound ?? double.PositiveInfinity);
        }

        _hasHitNodeLimit = _state.Nodes >= limit;
        if (_state.Points is null && !_state.IsClosed)
        {
            // The same assortment in every store needs the least range.
            AssortmentRule[] rules = [.. _problem.Rules, AssortmentRule.MaxProducts(range)];
            var point = AtOnce(new AssortmentProblem(_problem.Stores[0].Market, rules)).Point;
            double profit =
                point is null || _problem.Stores.Any(store => store.Model.Variables.Count != point.Length) ? double.NaN
                : _problem.Stores.Sum(store => new PointChecker(store.Model).Objective(point));
            _state.Offer(_ceilings.Select(_ => point!), profit, "stores");
        }
    }

    /// <summary>What a store's problem knows with no time to search, such as its highest-priced products.</summary>
    private static Finding AtOnce(AssortmentProblem store) =>
        Finding.None.With(store.Solve(new SolveOptions { TimeLimit = TimeSpan.Zero }).Solution);
}
