using Quotient.Engine;
using Quotient.Methods.Branching;

namespace Quotient.Methods.Univariate;

/// <summary>
/// Splits a family's variable t at one of its <see cref="Thresholds"/> τ, before the integers. A ratio y/(r − t) with y ≥ 0 is at
/// least y/(r − τ) in one child and at most that in the other. These rows are linear, and exact where a switch holds t at τ,
/// which no number of splits near τ would achieve.
/// </summary>
internal sealed class ThresholdBranching(INode node) : IBranchingRule
{
    /// <summary>
    /// The share of the bound that a split must promise to come before a fractional integer. Such splits seldom close a node
    /// alone, so a small gap is no reason for more of them.
    /// </summary>
    private const double LeastShare = 0.1;

    private (FamilyHandler Family, double Place)[]? _splits;

    public (Branch, Branch)? Choose()
    {
        _splits ??= Find();
        if (_splits.Length == 0 || !node.HasPoint)
        {
            return null;
        }

        var (best, most) = (-1, HasFractional() ? LeastShare * Math.Abs(node.Bound) : 1e-6 * node.Gap);
        for (int k = 0; k < _splits.Length; k++)
        {
            var (family, place) = _splits[k];
            if (Thresholds.IsInside(place, node.Domain[family.Variable], node.Form.Domain[family.Variable])
                && family.Pull(node.Candidates, place) is var pull && pull > most)
            {
                (best, most) = (k, pull);
            }
        }

        return best < 0 ? null : node.Split(_splits[best].Family.Variable, _splits[best].Place);
    }

    private bool HasFractional() => Enumerable.Range(0, node.Form.Variables)
        .Any(j => node.Domain.IsInteger[j] && Math.Abs(node.Point[j] - Math.Round(node.Point[j])) > Domain.Integrality);

    private (FamilyHandler, double)[] Find()
    {
        FamilyHandler[] families = [.. node.Handlers.OfType<FamilyHandler>().Where(one => !node.Domain.IsInteger[one.Variable])];
        var places = families.Length == 0 ? [] : Thresholds.Of(node.Form, families.Select(family => family.Variable));
        return [.. from family in families from place in places.GetValueOrDefault(family.Variable) ?? [] select (family, place)];
    }
}
