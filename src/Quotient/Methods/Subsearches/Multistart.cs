using Quotient.Engine;
using Quotient.Methods.Elementary;
using Quotient.Methods.Heuristics;
using Quotient.Methods.Nlp;

namespace Quotient.Methods.Subsearches;

/// <summary>
/// Runs nonlinear dives, which without integers are single local solves, from changing starts: the relaxation's point, the middle
/// of the ranges, random points, and the best point with a part of it drawn anew. A dive goes on in the next run when the work of
/// one is spent. While no point is known, every other dive is in the model as the user wrote it.
/// </summary>
internal sealed class Multistart(NormalForm form, Incumbent incumbent, SolveContext context) : IHeuristic, IDisposable
{
    private const double Noise = 0.3;

    private readonly NonlinearDive _dive = new(form, incumbent, null, context.Deadline);
    private readonly Random _random = new(context.Options.Seed);
    private NonlinearDive? _written;
    private IEnumerator<bool>? _steps;
    private int _dives;

    public long Work => _dive.Work + (_written?.Work ?? 0);

    public static Multistart? For(INode node) =>
        node.Form.Graph.Atoms.Count > 0 && LocalSolver.Suits(node.Form.Graph) && LocalSearch.Suits(node)
            ? new(node.Form, node.Incumbent, node.Context) : null;

    public void Run(double[] start, StartKind kind, long workLimit)
    {
        _steps ??= Begin(start, _dives++).GetEnumerator();
        for (long last = Work + workLimit; _steps is not null && Work < last && !context.Deadline.HasPassed;)
        {
            _steps = _steps.MoveNext() ? _steps : null;
        }
    }

    public void Dispose()
    {
        _dive.Dispose();
        _written?.Dispose();
    }

    /// <summary>The variables that presolve substitutes make a model smaller, but its rows more curved.</summary>
    private IEnumerable<bool> Begin(double[] relaxed, int number)
    {
        var graph = form.Graph;
        if (incumbent.Point is not null || number % 2 == 0 || graph.Model == graph.UsersModel)
        {
            return _dive.Steps(Plan(relaxed, number), _random);
        }

        var plain = context with { Methods = new MethodSet { Detectors = [new ElementaryDetector()] } };
        _written ??= new(
            NormalFormBuilder.Detect(GraphBuilder.Lower(graph.UsersModel), plain), incumbent, graph.Map, context.Deadline);
        double[] start = Drawn(_written, new double[_written.Box.Length], _ => number == 1 ? 0.5 : _random.NextDouble());
        return _written.Steps(new(start, IsClose: false, RoundsUp: number % 4 == 3, Kept: 0, Noise), _random);
    }

    private DivePlan Plan(double[] relaxed, int number)
    {
        // A relaxation that goes far into a vast range has found no bound there, and is no guide.
        relaxed = [.. _dive.Box.Zip(relaxed, (range, value) =>
            Math.Min(range.Width, Math.Abs(value)) > NonlinearDive.Vast ? Math.Clamp(0, range.Lower, range.Upper) : value)];
        if (number < 2)
        {
            return new(number == 0 ? relaxed : Drawn(_dive, relaxed, _ => 0.5), IsClose: false, RoundsUp: number == 0);
        }

        bool roundsUp = _random.Next(2) == 0;
        if (incumbent.Point is { } best && _random.Next(5) < 3)
        {
            double kept = 0.4 + 0.5 * _random.NextDouble();
            double[] fresh = Drawn(_dive, best, _ => _random.NextDouble());
            double[] start =
                [.. fresh.Select((value, j) => form.Graph.IsInteger(j) || _random.NextDouble() < kept ? best[j] : value)];
            return new(start, IsClose: true, roundsUp, kept, Noise);
        }

        double[] point = _random.Next(3) == 0 ? relaxed : Drawn(_dive, incumbent.Point ?? relaxed, _ => _random.NextDouble());
        return new(point, IsClose: _random.Next(2) == 0, roundsUp, Kept: 0, Noise);
    }

    /// <summary>A point at given shares of the ranges.</summary>
    private double[] Drawn(NonlinearDive dive, double[] known, Func<int, double> share)
    {
        double spread = _dives <= 2 ? 1 : Math.Pow(10, 2 * _random.NextDouble() * _random.NextDouble());
        return [.. dive.Box.Select((_, j) => dive.Drawn(j, known[j], spread, share(j)))];
    }
}
