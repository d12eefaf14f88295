using Quotient.Engine;

namespace Quotient.Methods.Subsearches;

/// <summary>
/// Large-neighbourhood search: fixes most integers, and searches over the rest. A neighbourhood is an order in which to fix them.
/// Each leaves more open after a search that ends in time, and fewer after one that does not, and those that find points get more
/// of the work.
/// </summary>
internal sealed class NeighbourhoodSearch : IHeuristic, IDisposable
{
    private readonly INode _node;
    private readonly Fixing _fixing;
    private readonly SubTree _tree;
    private readonly Random _random;
    private readonly Neighbourhood[] _neighbourhoods;
    private ILookup<int, int[]>? _neighbours;

    public NeighbourhoodSearch(INode node)
    {
        (_node, _fixing, _tree, _random) = (node, new(node), new(node), new(node.Context.Options.Seed));
        _neighbourhoods = [new("RENS", Rens), new("RINS", Rins), new("mutation", Mutation), new("region", Region)];
    }

    public long Work => _fixing.Work + _tree.Work;

    private double[] Best => _node.Incumbent.Point!;

    public static NeighbourhoodSearch? For(INode node) => Fixing.Suits(node) ? new(node) : null;

    public void Run(double[] start, StartKind kind, long workLimit)
    {
        var (before, value) = (Work, _node.Incumbent.Value);
        var chosen = _node.Incumbent.Point is null ? _neighbourhoods[0] : _neighbourhoods.MinBy(each => each.Work)!;
        _fixing.Reset();
        var (point, rank) = chosen.Plan();
        _fixing.FixIntegers(_fixing.Integers.OrderBy(rank), point, chosen.Share);
        bool isComplete = _tree.Search(_fixing.Domain, workLimit, chosen.Name);
        bool isBetter = _node.Incumbent.Value > value + 1e-4 * Math.Abs(_node.Incumbent.Value);
        chosen.Share = isBetter ? chosen.Share : Math.Clamp(chosen.Share * (isComplete ? 1.15 : 0.8), 0.02, 0.95);
        chosen.Work += (Work - before) / chosen.Weight;
        chosen.Weight = isBetter ? 4 : 1 + 0.9 * (chosen.Weight - 1);
    }

    public void Dispose() => _tree.Dispose();

    /// <summary>Rounds the relaxation's point, the most nearly whole values first.</summary>
    private (double[], Func<int, double>) Rens() =>
        (_node.Point, j => Math.Abs(_node.Point[j] - Math.Round(_node.Point[j])) + Noise(_node.Point, j, 0.05));

    /// <summary>Keeps the best point's values where the relaxation agrees with them.</summary>
    private (double[], Func<int, double>) Rins() => (Best, j => Math.Abs(_node.Point[j] - Best[j]) + Noise(Best, j, 0.2));

    private (double[], Func<int, double>) Mutation() => (Best, j => Noise(Best, j, 1));

    /// <summary>
    /// Leaves open the integers nearest to a few random columns, such as those that place one rectangle beside the others. A row
    /// links its columns at a distance that grows with its length.
    /// </summary>
    private (double[], Func<int, double>) Region()
    {
        var form = _node.Form;
        _neighbours ??= _node.Handlers.Select(handler => handler.Watched)
            .SelectMany(slots => slots, (slots, slot) => (slot, slots)).ToLookup(use => use.slot, use => use.slots);
        var (queue, distances, seen) = (new PriorityQueue<int, double>(), new Dictionary<int, double>(), new HashSet<int[]>());
        for (int seeds = 1 + _random.Next(4); seeds > 0; seeds--)
        {
            queue.Enqueue(_random.Next(form.Variables), _random.NextDouble());
        }

        while (queue.TryDequeue(out int slot, out double distance))
        {
            foreach (int[] slots in distances.TryAdd(slot, distance) ? _neighbours[slot].Where(seen.Add) : [])
            {
                queue.EnqueueRange(slots, distance + Math.Sqrt(slots.Length) * (1 + 0.3 * _random.NextDouble()));
            }
        }

        return (Best, j => -distances.GetValueOrDefault(j, double.PositiveInfinity));
    }

    /// <summary>
    /// Breaks ties at random, and puts values above the lower bound first: in an assignment, a 1 fixes its whole row, while
    /// scattered 0s leave no row free.
    /// </summary>
    private double Noise(double[] point, int j, double size) =>
        size * (_random.NextDouble() + (point[j] > _fixing.Root.Lower[j] + 0.5 ? 0 : 0.7));

    private sealed record Neighbourhood(string Name, Func<(double[] Point, Func<int, double> Rank)> Plan)
    {
        /// <summary>Of the integers that stay open.</summary>
        public double Share { get; set; } = 0.3;

        public double Work { get; set; }

        public double Weight { get; set; } = 1;
    }
}
