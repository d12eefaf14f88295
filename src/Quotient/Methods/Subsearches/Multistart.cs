using Quotient.Engine;
using Quotient.Methods.Heuristics;
using Quotient.Methods.Nlp;

namespace Quotient.Methods.Subsearches;

/// <summary>
/// Runs nonlinear dives, which without integers are single local solves, from changing starts: the relaxation's point, the middle
/// of the ranges, random points, and the best point with a part of it drawn anew. A dive goes on in the next run when the work of
/// one is spent.
/// </summary>
internal sealed class Multistart(NormalForm form, Incumbent incumbent, SolveContext context) : IHeuristic, IDisposable
{
    private const double Noise = 0.3;

    private readonly NonlinearDive _dive = new(form, incumbent, context.Deadline);
    private readonly Random _random = new(context.Options.Seed);
    private IEnumerator<bool>? _steps;
    private int _dives;

    public long Work => _dive.Work;

    public static Multistart? For(INode node) =>
        node.Form.Graph.Atoms.Count > 0 && LocalSolver.Suits(node.Form.Graph) && LocalSearch.Suits(node)
            ? new(node.Form, node.Incumbent, node.Context) : null;

    public void Run(double[] start, StartKind kind, long workLimit)
    {
        _steps ??= _dive.Steps(Plan(start, _dives++), _random).GetEnumerator();
        for (long last = Work + workLimit; _steps is not null && Work < last && !context.Deadline.HasPassed;)
        {
            _steps = _steps.MoveNext() ? _steps : null;
        }
    }

    public void Dispose() => _dive.Dispose();

    private DivePlan Plan(double[] relaxed, int number)
    {
        if (number < 2)
        {
            return new(number == 0 ? [.. relaxed] : Drawn(relaxed, _ => 0.5), IsClose: false, RoundsUp: number == 0);
        }

        bool roundsUp = _random.Next(2) == 0;
        if (incumbent.Point is { } best && _random.Next(5) < 3)
        {
            double kept = 0.4 + 0.5 * _random.NextDouble();
            double[] fresh = Drawn(best, _ => _random.NextDouble());
            double[] start =
                [.. fresh.Select((value, j) => form.Graph.IsInteger(j) || _random.NextDouble() < kept ? best[j] : value)];
            return new(start, IsClose: true, roundsUp, kept, Noise);
        }

        double[] point = _random.Next(3) == 0 ? [.. relaxed] : Drawn(incumbent.Point ?? relaxed, _ => _random.NextDouble());
        return new(point, IsClose: _random.Next(2) == 0, roundsUp, Kept: 0, Noise);
    }

    /// <summary>A point at given shares of the ranges. A vast range gives way to one of the size of a known value.</summary>
    private double[] Drawn(double[] known, Func<int, double> share)
    {
        double spread = _dives <= 2 ? 1 : Math.Pow(10, 2 * _random.NextDouble() * _random.NextDouble());
        return [.. _dive.Box.Select((range, j) =>
        {
            double centre = Math.Clamp(Math.Abs(known[j]) < 1e9 ? known[j] : 0, range.Lower, range.Upper);
            double reach = range.Width < 1e6 ? range.Width : spread * (1 + Math.Abs(centre));
            var (low, high) = range.Intersect((centre - reach, centre + reach));
            return low + share(j) * (high - low);
        })];
    }
}
