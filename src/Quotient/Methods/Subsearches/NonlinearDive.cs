using Quotient.Engine;
using Quotient.Methods.Nlp;

namespace Quotient.Methods.Subsearches;

/// <summary>
/// Solves the model without integrality to a local optimum, rounds some of the fractional integers, and solves again until none
/// is left. Unlike a dive in the linear relaxation, it knows at each step that the nonlinear rows can still be met.
/// </summary>
/// <param name="form">The model.</param>
/// <param name="incumbent">Takes the point, and ends a dive that cannot beat it.</param>
/// <param name="toIncumbent">From the form's variables to the incumbent's, if they differ.</param>
/// <param name="deadline">Checked within each solve.</param>
internal sealed class NonlinearDive(NormalForm form, Incumbent incumbent, PointMap? toIncumbent, Deadline deadline)
    : IDisposable
{
    /// <summary>A range that is wider says nothing of where its variable lies.</summary>
    public const double Vast = 1e6;

    private const double Fractional = 1e-3, FirstShare = 0.3;
    private const int MostFailures = 8, MostEscapes = 3;

    /// <summary>The rounds' worth of work that one solve may take.</summary>
    private const long SolveRounds = 2000;

    private readonly int[] _integers = [.. Enumerable.Range(0, form.Variables).Where(form.Graph.IsInteger)];
    private readonly LocalSolver _solver = new(form);
    private readonly Restriction _ranges = new(form.Plain);

    public long Work => _solver.Work + _ranges.Work;

    /// <summary>The variables' ranges before any integer is fixed.</summary>
    public Interval[] Box => _ranges.RootBox;

    /// <summary>One dive, which yields after each solve so that its caller can pause it.</summary>
    public IEnumerable<bool> Steps(DivePlan plan, Random random)
    {
        var (point, share, failures) = (plan.Start, FirstShare, 0);
        _ranges.Reset();
        foreach (int j in _integers.Where(_ => random.NextDouble() < plan.Kept))
        {
            Fix(point, j);
        }

        // Where no point is known, a start that meets most rows is too good to drop, so only the obstacle is drawn anew.
        for (int attempt = 0; _integers.Length > 0 && !Relax(point, plan.IsClose || attempt > 0); attempt++)
        {
            if (attempt == MostEscapes || incumbent.Point is not null || _solver.Obstacle is not { } obstacle)
            {
                yield break;
            }

            yield return true;
            point = [.. obstacle.Select((value, j) => double.IsNaN(value) ? Drawn(j, point[j], 1, random.NextDouble()) : value)];
        }

        while (failures <= MostFailures && Choices(point, plan, random) is [var first, ..] choices)
        {
            yield return true;
            var before = _ranges.Domain.Copy();
            int count = (int)Math.Ceiling(share * choices.Length);
            if (choices[..count].All(Round) && Relax(point, isClose: true))
            {
                share = Math.Min(1.3 * share, 0.5);
                continue;
            }

            // A step that fails is taken in smaller parts, and a single rounding that fails goes the other way.
            _ranges.Domain.Reset(before);
            (share, failures) = (count > 1 ? share / 3 : share, failures + 1);
            if (count == 1 && !(_ranges.Try(first.Variable, first.Other) && Relax(point, isClose: true)))
            {
                yield break;
            }
        }

        if (_integers.OrderBy(j => Math.Abs(point[j] - Math.Round(point[j]))).All(j => Fix(point, j)))
        {
            Finish(point, plan.IsClose || _integers.Length > 0);
        }
    }

    /// <summary>The value at a share of a variable's range. A vast range gives way to some times a known value's size.</summary>
    public double Drawn(int variable, double known, double spread, double share)
    {
        var range = Box[variable];
        double centre = Math.Clamp(Math.Abs(known) < 1e9 ? known : 0, range.Lower, range.Upper);
        double reach = range.Width < Vast ? range.Width : spread * (1 + Math.Abs(centre));
        var (low, high) = range.Intersect((centre - reach, centre + reach));
        return low + share * (high - low);
    }

    public void Dispose() => _solver.Dispose();

    private void Finish(double[] point, bool isClose)
    {
        // Postsolve computes the substituted variables anew, and its rounding spares only those that are off their bounds.
        if (_solver.Solve(point, isClose, deadline, SolveRounds * form.Plain.RoundWork) is not null
            && !Offer(point) && toIncumbent is not null && Relax(point, isClose: true))
        {
            Offer(point);
        }
    }

    private bool Offer(double[] point) =>
        incumbent.Offer(toIncumbent?.FromModel(point) ?? point, _integers.Length > 0 ? "nonlinear dive" : "multistart");

    private bool Round(Choice choice) => _ranges.Try(choice.Variable, choice.Side) || _ranges.Try(choice.Variable, choice.Other);

    private bool Fix(double[] point, int variable)
    {
        var range = _ranges.Domain[variable];
        double near = Math.Clamp(Math.Round(point[variable]), range.Lower, range.Upper);
        double far = near == range.Upper || (near > range.Lower && point[variable] < near) ? near - 1 : near + 1;
        bool isFixed = range.Width == 0 || Round(new(variable, (near, near), (far, far)));
        point[variable] = isFixed ? _ranges.Domain.Lower[variable] : near;
        return isFixed;
    }

    /// <summary>False, with the point untouched, if none is found that beats the incumbent.</summary>
    private bool Relax(double[] point, bool isClose)
    {
        double[]? found = _solver.Relax(point, _ranges.Box, isClose, deadline, SolveRounds * form.Plain.RoundWork);
        found = found is not null && form.Graph.Objective.At(form.Graph.Completed(found)) > incumbent.Cutoff ? found : null;
        found?.CopyTo(point, 0);
        return found is not null;
    }

    /// <summary>The fractional integers, the surest first.</summary>
    private Choice[] Choices(double[] point, DivePlan plan, Random random) =>
    [
        .. from j in _integers
           let floor = Math.Floor(point[j])
           let part = point[j] - floor
           where Math.Min(part, 1 - part) > Fractional
           let isUp = plan.RoundsUp || part >= 0.5
           let down = new Interval(double.NegativeInfinity, floor)
           let up = new Interval(floor + 1, double.PositiveInfinity)
           orderby (isUp ? 1 - part : part) + plan.Noise * random.NextDouble()
           select new Choice(j, isUp ? up : down, isUp ? down : up),
    ];

    private readonly record struct Choice(int Variable, Interval Side, Interval Other);
}

/// <summary>How one dive goes.</summary>
/// <param name="Start">By variable. It is overwritten.</param>
/// <param name="IsClose">Whether the first solve stays near it.</param>
/// <param name="RoundsUp">Whether fractions go up, which opens the units that are used most, or to the nearest.</param>
/// <param name="Kept">The share of the integers that keep their values in the start.</param>
/// <param name="Noise">The part that chance has in the order of rounding.</param>
internal sealed record DivePlan(double[] Start, bool IsClose, bool RoundsUp, double Kept = 0, double Noise = 0);
