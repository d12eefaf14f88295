namespace Quotient.Convex;

/// <summary>
/// Small random distances that break ties. They restart with each solve, so that no result depends on earlier ones.
/// </summary>
internal sealed class Perturbation
{
    private const double First = 1e-6, Least = 1e-10;

    private ulong _noise;

    public double Size { get; private set; }

    public void Restart() => (Size, _noise) = (First, 0);

    /// <summary>Makes later distances smaller, after earlier ones have changed the optimal basis.</summary>
    public void Refine() => Size = Math.Max(Least, Size / 30);

    public double Next()
    {
        _noise = (_noise * 6364136223846793005) + 1442695040888963407;
        return Size * (1 + ((_noise >> 40) / (double)(1 << 24)));
    }
}
