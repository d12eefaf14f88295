using System.Diagnostics;
using Quotient.Engine;

namespace Quotient.Planning.Chains;

/// <summary>The best plan of a chain so far, and a bound that is valid at every moment.</summary>
internal sealed class ChainState(SolveOptions options, double ceiling, IProgress<SolveProgress>? progress)
{
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Tolerances _tolerances = Tolerances.Of(options, new Interval(0, ceiling));

    /// <summary>For each store, a point of its model; null while there is no plan.</summary>
    public double[][]? Points { get; private set; }

    public double Value { get; private set; } = double.NegativeInfinity;

    public double Bound { get; private set; } = ceiling;

    public long Nodes { get; set; }

    public TimeSpan Elapsed => _clock.Elapsed;

    public bool IsClosed => double.IsNegativeInfinity(Bound) || Bound <= _tolerances.Cutoff(Value);

    /// <summary>The gap that counts as closed, in money.</summary>
    public double Tolerance => (Points is null ? Bound : Value) is var size ? _tolerances.Cutoff(size) - size : 0;

    public static double SumUp(IEnumerable<double> bounds) => bounds.Aggregate(0.0, (sum, bound) =>
        double.IsNegativeInfinity(Math.Min(sum, bound)) ? double.NegativeInfinity : Rounding.Up(sum + bound));

    public bool Proves(double value) => Bound <= _tolerances.Cutoff(value, 1);

    /// <summary>Takes a plan that keeps all rules and the range, unless some store has no point.</summary>
    public void Offer(IReadOnlyList<Finding> stores, string source) =>
        Offer(stores.Select(store => store.Point!), stores.Sum(store => store.Value), source);

    public void Offer(IEnumerable<double[]> points, double value, string source)
    {
        if (value > Value)
        {
            (Points, Value) = ([.. points], value);
            Report(source);
        }
    }

    public void Limit(double bound)
    {
        if (bound < Bound)
        {
            Bound = bound;
            Report(null);
        }
    }

    private void Report(string? source)
    {
        if (double.IsFinite(Bound))
        {
            progress?.Report(new SolveProgress(Elapsed, Nodes, 0, Points is null ? null : Value, Math.Max(Value, Bound), source));
        }
    }
}
