using Quotient.Engine;
using Quotient.Methods.AffineRatios;
using Quotient.Methods.Nlp;
using Quotient.Methods.QuadraticRatios.Holdings;

namespace Quotient.Methods.Heuristics;

/// <summary>Takes turns between the local solver on the continuous variables and moves of the integers.</summary>
internal sealed class LocalSearch(INode node) : IHeuristic, IDisposable
{
    private readonly Lazy<LocalSolver?> _solver = new(() => LocalSolver.Suits(node.Form.Graph) ? new(node.Form) : null);
    private readonly Lazy<IntegerSearch?> _integers =
        new(() => new IntegerSearch(node.Form.Graph) is { IsUseful: true } search ? search : null);

    public long Work => _solver.IsValueCreated ? (_solver.Value?.Work ?? 0) + (_integers.Value?.Work ?? 0) : 0;

    /// <summary>Flips need no help where they see the whole model, and nor do a portfolio's own programs.</summary>
    public static bool Suits(INode node) => !FlipSearch.Suits(node.Form.Plain) && !node.Handlers.OfType<HoldingsHandler>().Any();

    public static LocalSearch? For(INode node) => Suits(node) ? new(node) : null;

    public void Run(double[] start, StartKind kind, long workLimit)
    {
        if (workLimit == 0)
        {
            return;
        }

        Polish(start, workLimit);
        for (int turn = 0; turn < 3 && _integers.Value is { } integers; turn++)
        {
            double[] old = [.. start];
            if (integers.Improve(start, Math.Min(workLimit, 20 * node.Form.Plain.RoundWork), node.Context.Deadline))
            {
                node.Incumbent.Offer(start, "local search");
            }

            if (start.AsSpan().SequenceEqual(old) || !Polish(start, workLimit))
            {
                break;
            }
        }
    }

    public void Dispose() => (_solver.IsValueCreated ? _solver.Value : null)?.Dispose();

    private bool Polish(double[] point, long workLimit)
    {
        if (_solver.Value?.Improve(point, node.Context.Deadline, workLimit) != true)
        {
            return false;
        }

        node.Incumbent.Offer(point, "local solver");
        return true;
    }
}
