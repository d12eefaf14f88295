using Quotient.Modeling;
using Quotient.Planning.Assortments;

namespace Quotient;

/// <summary>How the weight of a site for a customer falls with the distance between them. Immutable.</summary>
public sealed class DistanceDecay
{
    private DistanceDecay(double rate, bool isHuff) => (Rate, IsHuff) = (Figure.Checked(Guard.NotNegative(rate)), isHuff);

    /// <summary>The rate of an exponential decay, or Huff's power.</summary>
    public double Rate { get; }

    /// <summary>Whether the weight falls as a power of the distance.</summary>
    public bool IsHuff { get; }

    /// <summary>A weight is attraction · exp(−rate · distance), as in a logit model.</summary>
    /// <exception cref="ArgumentException">The rate is NaN, negative or beyond 1e30.</exception>
    public static DistanceDecay Exponential(double rate) => new(rate, false);

    /// <summary>
    /// A weight is attraction / distance^power. At distance zero the limit holds: the open sites there take all of the
    /// customer's demand, in proportion to their attractions.
    /// </summary>
    /// <exception cref="ArgumentException">The power is NaN, negative or beyond 1e30.</exception>
    public static DistanceDecay Huff(double power) => new(power, true);

    /// <summary>The logarithm of a weight of attraction 1, which does not underflow. It is −∞ out of reach.</summary>
    internal double LogWeight(double distance) => double.IsPositiveInfinity(distance) ? double.NegativeInfinity
        : Rate == 0 ? 0
        : -Rate * (IsHuff ? Math.Log(distance) : distance);
}
