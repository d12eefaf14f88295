namespace Quotient.Planning.Assortments;

/// <summary>
/// Ranks assortments: each is the best of those that differ from every one above it in at least so many products. Each rank gets
/// an equal part of the time that is left.
/// </summary>
internal sealed class TopSearch(RuleSet rules, int differ, Budget budget)
{
    private readonly List<(Assortment Assortment, SolveStatus Status, double? Bound)> _ranks = [];

    /// <summary>Every assortment met, to fall back on.</summary>
    private readonly List<Assortment> _known = [];

    public long Nodes { get; private set; }

    /// <summary>Optimal if all ranks are filled, and otherwise how the solve for the first empty one ended.</summary>
    public SolveStatus End { get; private set; } = SolveStatus.Optimal;

    public AssortmentAlternative[] Run(AssortmentResult result, int count)
    {
        if (result.Best is not { } best)
        {
            End = result.Solution.Status;
            return [];
        }

        _ranks.Add((best, result.Solution.Status, result.Solution.Bound));
        _known.AddRange(
            result.Frontier.Select(point => point.Best).Append(best).Append(result.HighestPriced).OfType<Assortment>());
        while (_ranks.Count < count && End == SolveStatus.Optimal)
        {
            FillRank(1.0 / (count - _ranks.Count));
        }

        return [.. _ranks.Select((rank, k) =>
            new AssortmentAlternative(k + 1, rank.Status, rank.Assortment, rank.Bound, _ranks[0].Assortment))];
    }

    private void FillRank(double share)
    {
        int products = rules.Market.Products.Count;
        RuleRow[] apart =
        [
            .. _ranks.Select((rank, k) => RuleRow.Changes($"differ_{k + 1}", products, rank.Assortment.Places.Span) with
            {
                Least = (double)differ - rank.Assortment.Places.Length,
            }),
        ];
        var next = _known.Where(known => rules.PointOf(known) is var point && apart.All(row => row.Holds(row.Total(point))))
            .MaxBy(known => known.Profit);
        var (status, bound) = (budget.Stop, _ranks[^1].Bound);
        if (!budget.IsSpent && budget.Build(() => rules.ProfitModel(apart)) is { } model)
        {
            var solution = model.Solve(budget.Part(share, TimeSpan.FromSeconds(0.01)), null, budget.Cancellation);
            if (next is null && solution is { HasPoint: false, Status: SolveStatus.TimeLimit } && !budget.IsSpent)
            {
                // The ranks below have no use for their time while this one is empty.
                solution = model.Solve(budget.Part(1), null, budget.Cancellation);
            }

            next = Assortment.Better(Assortment.Of(rules.Market, solution), next);
            (status, bound, Nodes) = (solution.Status, new[] { solution.Bound, bound }.Min(), Nodes + solution.Nodes);
        }

        if (next is null)
        {
            End = status;
            return;
        }

        // A gap or a limit may have left a rank above with less. This one is allowed there too, so the ranking resumes from it.
        _known.Add(next);
        if (_ranks.FindIndex(rank => next.Profit - rank.Assortment.Profit > 1e-12 * Math.Abs(next.Profit)) is >= 0 and int beaten)
        {
            (_, status, bound) = _ranks[beaten];
            _ranks.RemoveRange(beaten, _ranks.Count - beaten);
        }

        _ranks.Add((next, status, next.Profit > bound ? next.Profit : bound));
    }
}
