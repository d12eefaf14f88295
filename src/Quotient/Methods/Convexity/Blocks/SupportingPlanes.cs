using Quotient.Engine;

namespace Quotient.Methods.Convexity.Blocks;

/// <summary>
/// Tries to prove that the tangent plane of each <see cref="SmallBlock"/> at the best point lies above it on the root's ranges,
/// although the block is not concave. Under linear rows, such planes close every node. For a Gibbs energy this is the tangent
/// plane criterion. The proofs go on from node to node, with work in proportion to the tree's.
/// </summary>
internal sealed class SupportingPlanes(INode node, SmallBlock[] blocks) : IPropagator
{
    /// <summary>A search of fewer nodes is left alone.</summary>
    private const int FirstNodes = 8;

    /// <summary>The planes together may lie this share of the allowed gap above the tangents.</summary>
    private const double Lift = 0.5;

    /// <summary>The work of the proofs for each unit of the tree's.</summary>
    private const long WorkShare = 4;

    private readonly Queue<(SmallBlock Block, PlaneProof Proof, (int[], double[], double) Plane)> _attempts = [];
    private double _cutoff = double.NegativeInfinity;
    private long _nodes, _work;

    public static IPropagator? For(INode node) =>
        node.Handlers.OfType<SmallBlock>().ToArray() is { Length: > 0 } blocks ? new SupportingPlanes(node, blocks) : null;

    public bool Run()
    {
        long budget = WorkShare * (node.Work - _work);
        _work = node.Work;
        if (++_nodes < FirstNodes || node.Depth == 0 || node.Incumbent.Point is not { } best)
        {
            return true;
        }

        double gap = node.Incumbent.Cutoff - node.Incumbent.Value;
        if (node.Incumbent.Value > _cutoff)
        {
            _cutoff = node.Incumbent.Value + 0.01 * gap;
            _attempts.Clear();
            var functions = Array.ConvertAll(blocks, block => new SmallFunction(node.Form.Graph, block.Sum));
            var slopes = Slopes(functions, best);
            for (int k = 0; k < blocks.Length; k++)
            {
                Start(blocks[k], functions[k], best, slopes, Lift * gap / (blocks.Length * blocks[k].Weight));
            }
        }

        bool isNew = false;
        while (budget > 0 && _attempts.TryPeek(out var attempt))
        {
            budget -= attempt.Proof.Run(budget);
            if (attempt.Proof.HasFailed)
            {
                _attempts.Clear();
            }
            else if (attempt.Proof.IsProved)
            {
                _attempts.Dequeue().Block.Planes.Add(attempt.Plane);
                isNew = true;
            }
        }

        return !isNew || node.Resolve();
    }

    private static Interval[] ExpandAt(SmallFunction function, double[] point) =>
        [.. function.Expand(Array.ConvertAll(function.Variables, j => new Interval(point[j], point[j])), withHessian: false)];

    /// <summary>
    /// The blocks' slopes by variable. Those under a balance such as x + y = 1 must cancel along it, so they follow the variable
    /// that is furthest from its bounds. The gradient would not serve in a block that is empty.
    /// </summary>
    private Dictionary<int, double> Slopes(SmallFunction[] functions, double[] best)
    {
        var (graph, linear) = (node.Form.Graph, blocks[0].Whole.Terms.ToDictionary());
        var slopes = functions
            .SelectMany(function => function.Variables.Zip(ExpandAt(function, best)[1..], (j, slope) => (j, slope.Upper)))
            .ToDictionary();
        var rows = graph.Rows.FindAll(row => graph.IsAffine(row.Form) && row.Form.Length > 1);
        var counts = rows.SelectMany(row => row.Form.Columns).CountBy(j => j).ToDictionary();
        foreach (var row in rows.Where(
            row => row.Lower == row.Upper && Array.TrueForAll(row.Form.Columns, j => counts[j] == 1 && slopes.ContainsKey(j))))
        {
            var (inner, weight) = row.Form.Terms.MaxBy(term => Math.Min(
                best[term.Column] - graph.Range(term.Column).Lower, graph.Range(term.Column).Upper - best[term.Column]));
            double multiplier = (slopes[inner] + linear.GetValueOrDefault(inner)) / weight;
            foreach (var (j, coefficient) in row.Form.Terms)
            {
                slopes[j] = multiplier * coefficient - linear.GetValueOrDefault(j);
            }
        }

        return slopes;
    }

    private void Start(SmallBlock block, SmallFunction function, double[] best, Dictionary<int, double> byVariable, double lift)
    {
        int[] variables = function.Variables;
        var box = Array.ConvertAll(variables, j => node.Candidates.Root[j]);
        double[] slopes = Array.ConvertAll(variables, j => byVariable[j]);
        double level = ExpandAt(function, best)[0].Upper - variables.Sum(j => byVariable[j] * best[j]) + lift;
        if (!double.IsFinite(level) || !Array.TrueForAll(box, range => range.IsFinite))
        {
            return;
        }

        // If the block less the plane grows in proportion along rays, a positive level that holds where they leave the box holds
        // on all of it.
        double drift = Array.TrueForAll(box, range => range.Lower >= 0)
            ? new ScalingDrift(node.Form.Graph).Most(block.Sum, variables, box) : double.PositiveInfinity;
        bool scales = level > 0 && drift < lift / 2;
        var faces = box.Select(Interval[] (range, j) => [.. box[..j], (range.Upper, range.Upper), .. box[(j + 1)..]]);
        var proof = new PlaneProof(function, slopes, level, scales ? faces : [box]);
        _attempts.Enqueue((block, proof, (variables, slopes, scales ? Rounding.Up(level + drift) : level)));
    }
}
