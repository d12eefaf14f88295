using Quotient.Engine;

namespace Quotient.Methods.Branching;

/// <summary>A split, with the falls of the bound that its children should bring.</summary>
internal readonly record struct ScoredSplit(Branch Down, Branch Up, double DownFall, double UpFall)
{
    /// <summary>The geometric mean of the falls, which favours a split that helps on both sides.</summary>
    public double Score => Math.Sqrt(Math.Max(DownFall, 1e-6 * UpFall)) * Math.Sqrt(Math.Max(UpFall, 1e-6 * DownFall));

    /// <summary>The more promising child first.</summary>
    public (Branch, Branch) Ordered => DownFall < UpFall ? (Down, Up) : (Up, Down);
}
