using Quotient.Engine;

namespace Quotient.Methods.Subsearches;

/// <summary>
/// Rounds one integer at a time and solves the relaxation again, until its point is whole. A rounding that leaves no point is
/// turned round. Dives take turns to round up, toward the best point, and to the nearest value.
/// </summary>
internal sealed class Diving(INode node) : IHeuristic, IDisposable
{
    private readonly Completion _completion = new(node);
    private readonly Random _random = new(node.Context.Options.Seed);
    private long _work;
    private int _dives;

    public long Work => _work + _completion.Work;

    public static Diving? For(INode node) =>
        Fixing.Suits(node) ? new(node) : null;

    public void Run(double[] start, StartKind kind, long workLimit)
    {
        var fork = node.Fork();
        long before = fork.Work;
        for (bool hasPoint = fork.Solve(); hasPoint && fork.Work - before < workLimit;)
        {
            if (Choose(fork) is not var (j, isUp))
            {
                _completion.Run(fork.Point, "diving");
                break;
            }

            var (state, floor) = (fork.Save(), Math.Floor(fork.Point[j]));
            if (!(hasPoint = Round(fork, j, floor, isUp)))
            {
                fork.Restore(state);
                hasPoint = Round(fork, j, floor, !isUp);
            }
        }

        (_work, _dives) = (_work + fork.Work - before + node.Form.RoundWork, _dives + 1);
    }

    public void Dispose() => _completion.Dispose();

    private static bool Round(IFork fork, int j, double floor, bool isUp)
    {
        fork.Domain.Restrict(j, isUp ? floor + 1 : double.NaN, isUp ? double.NaN : floor);
        return fork.Solve(rounds: 1);
    }

    private (int Variable, bool IsUp)? Choose(IFork fork)
    {
        double[]? guide = _dives % 3 == 1 ? node.Incumbent.Point : null;
        var (choice, least) = (((int, bool)?)null, double.PositiveInfinity);
        for (int j = 0; j < node.Form.Variables; j++)
        {
            double value = Math.Clamp(fork.Point[j], fork.Domain.Lower[j], fork.Domain.Upper[j]);
            if (fork.Domain.IsInteger[j] && !Completion.IsWhole(value))
            {
                double part = value - Math.Floor(value);
                bool isUp = _dives % 3 == 0 || (guide is null ? part > 0.5 : guide[j] > value);
                double distance = (isUp ? 1 - part : part) + 0.05 * _random.NextDouble();
                (choice, least) = distance < least ? ((j, isUp), distance) : (choice, least);
            }
        }

        return choice;
    }
}
