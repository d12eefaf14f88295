using Quotient.Engine;

namespace Quotient.Search;

/// <summary>
/// The nodes that wait: best bound first while they fit a memory budget, and depth first beyond it. Until a point is known, a
/// dive that ends first backs up to the nodes that it passed by.
/// </summary>
internal sealed class OpenNodes
{
    private const long Budget = 200L << 20;
    private const int MostBacktracks = 30;

    private readonly PriorityQueue<Node, double> _best = new();

    /// <summary>The latest nodes, each with the highest bound up to it.</summary>
    private readonly Stack<(Node Node, double Bound)> _deep = new();
    private long _bytes;
    private int _backtracks;

    public int Count => _best.Count + _deep.Count;

    public Node[] All => [.. _best.UnorderedItems.Select(item => item.Element), .. _deep.Select(item => item.Node)];

    public double Bound => Math.Max(_best.TryPeek(out var top, out _) ? top.Bound : double.NegativeInfinity, DeepBound);

    private double DeepBound => _deep.TryPeek(out var last) ? last.Bound : double.NegativeInfinity;

    public void Add(Node node) => _deep.Push((node, Math.Max(node.Bound, DeepBound)));

    public Node? Take(bool hasPoint)
    {
        if (_deep.TryPeek(out var last)
            && (_bytes > Budget || (!hasPoint && double.IsFinite(Bound) && _backtracks++ < MostBacktracks)))
        {
            return _deep.Pop().Node;
        }

        for (_backtracks = 0; _deep.TryPop(out last); _bytes += last.Node.Bytes)
        {
            _best.Enqueue(last.Node, -last.Node.Bound);
        }

        _bytes -= _best.TryDequeue(out var node, out _) ? node.Bytes : 0;
        return node;
    }
}
