using Quotient.Engine;
using Quotient.Methods.AffineRatios;

namespace Quotient.Methods.Heuristics;

/// <summary>
/// Tabu search for any model in binaries. Each step takes the best flip, also a worse one, and a flipped variable then rests for
/// a few steps. From the empty set the first steps are a greedy search. At a row that is full the walk steps across it and back,
/// which makes a swap.
/// </summary>
internal sealed class TabuSearch(INode node) : IHeuristic
{
    /// <summary>A first climb may take this much whatever the budget, since a large root takes long.</summary>
    private const long ClimbWork = 30_000_000;

    /// <summary>A walk ends after this many steps without progress, for each variable.</summary>
    private const int Patience = 10;

    private readonly Random _random = new(node.Context.Options.Seed);
    private FlipTable? _table;
    private int[] _restsUntil = [];

    public long Work => _table?.Work ?? 0;

    /// <summary>Sums of affine ratios have flips of their own.</summary>
    public static TabuSearch? For(INode node) => !FlipSearch.Suits(node.Form.Plain) && Suits(node.Form.Graph) ? new(node) : null;

    public static bool Suits(ExpressionGraph graph) => graph.Atoms.Count > 0
        && Enumerable.Range(0, graph.Variables).All(j => graph.IsBinary(j) || graph.Range(j).Width == 0) && FlipTable.Fits(graph);

    public void Run(double[] start, StartKind kind, long workLimit)
    {
        var table = _table ??= new FlipTable(node.Form.Graph);
        long before = Work, patience = Patience * table.Binaries.Length;
        table.Load(start);
        _restsUntil = new int[start.Length];
        var (least, most) = (table.Violation, table.Value);
        for (int step = 1, progress = 0; step - progress <= patience && !node.Context.Deadline.HasPassed; step++)
        {
            bool isClimbing = kind == StartKind.First && step - progress <= 2 && Work - before < ClimbWork;
            if ((Work - before >= workLimit && !isClimbing)
                || Choose(table, step, least == 0 ? most : double.NaN) is not { } choice)
            {
                break;
            }

            var (violation, value) = table.Flip(choice, keeps: true);
            _restsUntil[choice] = step + 1 + _random.Next(Math.Min(1 + table.Binaries.Length / 4, 20));
            if (violation < (1 - 1e-9) * least || (violation == 0 && IsAbove(value, most)))
            {
                (least, most, progress) = (violation, value, step);
                table.Point.AsSpan(0, start.Length).CopyTo(start);
            }
        }

        if (least == 0)
        {
            node.Incumbent.Offer(start, kind == StartKind.First ? "greedy" : "tabu search");
        }
    }

    private static bool IsAbove(double value, double best) => value > best + 1e-10 * Math.Abs(best);

    /// <summary>
    /// The flip with the least violation, and then the best value. At a feasible point where none gains, every other step on
    /// average looks at the value alone. A resting variable may move only to a new best point.
    /// </summary>
    private int? Choose(FlipTable table, int step, double best)
    {
        var (choice, least, most) = ((int?)null, double.PositiveInfinity, double.NegativeInfinity);
        var (boldest, highest) = ((int?)null, double.NegativeInfinity);
        foreach (int j in table.Binaries)
        {
            var (violation, value) = table.Flip(j, keeps: false);
            if (_restsUntil[j] < step || (violation == 0 && IsAbove(value, best)))
            {
                if (violation < least - 1e-9 || (violation <= least + 1e-9 && value > most))
                {
                    (choice, least, most) = (j, violation, value);
                }

                (boldest, highest) = value > highest ? (j, value) : (boldest, highest);
            }
        }

        return table.Violation == 0 && !(least == 0 && most > table.Value) && _random.Next(2) == 0 ? boldest : choice;
    }
}
