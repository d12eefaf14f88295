using System.Numerics;
using Quotient.Engine;

namespace Quotient.Search;

/// <summary>
/// The values of an objective that is a sum of whole multiples of integers. With costs of 20 and 30 they are 10 apart, so a point
/// of cost 70 is optimal as soon as the bound is above 60. Any other objective has no such steps.
/// </summary>
internal readonly record struct ObjectiveLattice(double Offset, double Step)
{
    /// <summary>The share of a step that is left for rounding, and the size of values up to which that is ample.</summary>
    private const double Margin = 1e-4, Largest = 1e9;

    public static ObjectiveLattice Of(NormalForm form)
    {
        var (objective, step) = (form.Definitions[form.Objective]!, BigInteger.Zero);
        foreach (var (column, weight) in objective.Terms)
        {
            if (!form.Domain.IsInteger[column] || !double.IsInteger(weight) || Math.Abs(weight) > Largest)
            {
                return default;
            }

            step = BigInteger.GreatestCommonDivisor(step, (BigInteger)weight);
        }

        return Math.Abs(objective.Constant) < Largest ? new(objective.Constant, (double)step) : default;
    }

    /// <summary>The highest value that a bound allows.</summary>
    public double Floor(double bound) => HasSteps(bound) ? Math.Min(bound, Offset + Step * Steps(bound)) : bound;

    /// <summary>
    /// A level just under the first value above a cutoff. Up to it, the <see cref="Floor"/> is that of the cutoff.
    /// </summary>
    public double Level(double cutoff) => HasSteps(cutoff) && Floor(cutoff) == Offset + Step * Steps(cutoff)
        ? Math.Max(cutoff, Offset + Step * (Steps(cutoff) + 1 - 2 * Margin)) : cutoff;

    private bool HasSteps(double value) => Step > 0 && Math.Abs(value) < Largest;

    private double Steps(double value) => Math.Floor((value - Offset) / Step + Margin);
}
