using Quotient.Engine;
using Quotient.Geometry;

namespace Quotient.Methods.Univariate;

/// <summary>A pole's shared reciprocal, the slot of its base, and whether no other handler sets it.</summary>
internal sealed record Pole(Member Reciprocal, int Base, bool IsNew);

/// <summary>A ratio with Product = Scale·Ratio = Top·reciprocal. All but the scale are slots.</summary>
internal sealed record Flow(int Ratio, int Product, double Scale, int Top, Pole Pole, Locks Locks);

/// <summary>
/// Strengthens the functions of one variable t with the convex hull of their joint curve on the node's range of t, and ties each
/// flow's ratio to its reciprocal by McCormick's rows. Splitting t shrinks the errors of them all at once.
/// </summary>
/// <param name="members">The curve's coordinates, of which t is the first.</param>
/// <param name="poles">The members that are reciprocals.</param>
/// <param name="flows">The products with them.</param>
/// <param name="results">The members that are atoms of the model, by index.</param>
/// <param name="firstDepth">The depth from which it cuts.</param>
internal sealed class FamilyHandler(
    Member[] members, Pole[] poles, Flow[] flows, (int Member, Locks Locks)[] results, int firstDepth) : Handler
{
    private readonly int _variable = members[0].Slot;
    private CurveSeparator? _separator;

    public IReadOnlyList<Member> Members => members;

    public int Variable => _variable;

    public override int[] Watched => [.. poles.Select(pole => pole.Base)];

    public override Handler ForThread() => new FamilyHandler(members, poles, flows, results, firstDepth);

    public override void Evaluate(Span<double> point)
    {
        foreach (var (reciprocal, slot, isNew) in poles)
        {
            point[reciprocal.Slot] = isNew ? Math.Pow(point[slot], reciprocal.Exponent) : point[reciprocal.Slot];
        }
    }

    public override void Propagate(Domain domain)
    {
        foreach (var (reciprocal, slot, _) in poles)
        {
            domain.Restrict(reciprocal.Slot, Jet.Raised(domain[slot], reciprocal.Exponent));
        }
    }

    public override void Separate(Separation separation)
    {
        var range = separation.Domain[_variable];

        // Nothing is negligible while ranges are being narrowed, and the hull does not repay its cost in those many programs.
        if (!range.IsFinite || range.Width == 0 || separation.Depth < firstDepth || separation.Negligible == 0)
        {
            return;
        }

        bool isViolated = false;
        foreach (var flow in flows)
        {
            isViolated |= IsOff(separation, flow.Ratio, TrueValue(flow, separation.Point), flow.Locks);
        }

        foreach (var (index, locks) in results)
        {
            isViolated |= IsOff(separation, members[index].Slot, members[index].At(separation.Point[_variable]), locks);
        }

        if (isViolated)
        {
            CutProducts(separation);
            CutCurve(separation, range);
        }
    }

    public override void Suggest(BranchingCandidates candidates)
    {
        double error = 0;
        foreach (var flow in flows)
        {
            error += candidates.Error(flow.Ratio, TrueValue(flow, candidates.Point), flow.Locks);
        }

        foreach (var (index, locks) in results)
        {
            error += candidates.Error(members[index].Slot, members[index].At(candidates.Point[_variable]), locks);
        }

        if (Array.Find(poles, pole => candidates.Domain[pole.Base].Straddles) is { } inside)
        {
            candidates.AddAtZero(error, inside.Base);
        }
        else if (candidates.Domain[_variable].IsFinite && !Array.Exists(poles, pole => candidates.Domain[pole.Base].HasZero))
        {
            candidates.Add(error, _variable);
        }
    }

    /// <summary>
    /// How far the bound would fall, by the relaxation's multipliers, if the ratios took their values at a place.
    /// </summary>
    public double Pull(BranchingCandidates candidates, double place) =>
        flows.Sum(flow => candidates.Pull(flow.Ratio, candidates.Point[flow.Top] * flow.Pole.Reciprocal.At(place) / flow.Scale))
        + results.Sum(result => candidates.Pull(members[result.Member].Slot, members[result.Member].At(place)));

    private static bool IsOff(Separation separation, int slot, double value, Locks locks)
    {
        double excess = separation.Point[slot] - value;
        return (locks & (excess > 0 ? Locks.Down : Locks.Up)) != 0
            && Math.Abs(excess) > Math.Max(1e-7 * Math.Abs(value), 0.01 * separation.Domain.Width(slot));
    }

    private double TrueValue(Flow flow, double[] point) =>
        point[flow.Top] * flow.Pole.Reciprocal.At(point[_variable]) / flow.Scale;

    private void CutProducts(Separation separation)
    {
        foreach (var flow in flows)
        {
            int reciprocal = flow.Pole.Reciprocal.Slot;
            foreach (double sign in separation.Domain[reciprocal].IsFinite ? (ReadOnlySpan<double>)[1, -1] : [])
            {
                if ((flow.Locks & (sign * flow.Scale > 0 ? Locks.Down : Locks.Up)) != 0)
                {
                    Envelopes.McCormick(separation, sign, flow.Product, flow.Top, reciprocal);
                }
            }
        }
    }

    /// <summary>A member with its pole in the range is left out until a split has moved the range away from it.</summary>
    private void CutCurve(Separation separation, Interval range)
    {
        var regular = Array.FindAll(members, member => !member.HasPoleIn(range) && separation.Domain[member.Slot].IsFinite);
        if (regular.Length > 1
            && (_separator ??= new()).Separate(regular, range, separation.Point, separation.Deadline) is var (weights, most))
        {
            for (int i = 0; i < regular.Length; i++)
            {
                separation.Add(regular[i].Slot, weights[i]);
            }

            separation.AddConstant(-most);
            separation.Commit("plane of a family's joint hull");
        }
    }
}
