using Quotient.Engine;

namespace Quotient.Methods.Mip;

/// <summary>
/// Let x ≤ u, and x ≤ u − gₖ where the literal ℓₖ holds. If the literals exclude each other, then x + Σ gₖ·ℓₖ ≤ u. With one
/// literal this is an implied-bound cut, and for a binary x a clique cut. For a row x it tightens a big-M coefficient, and for a
/// function x of a choice from a list it is the convex hull.
/// </summary>
internal sealed class ImpliedBoundSeparator(Implications implications) : ISeparator
{
    private const int MostLiterals = 200;

    private readonly List<int> _clique = [];
    private double[] _gains = [];
    private double[] _keys = [];
    private int[] _order = [];

    public static ISeparator? For(INode node) =>
        Implications.Of(node.Handlers) is { } found ? new ImpliedBoundSeparator(found) : null;

    public void Separate(Separation separation, int round)
    {
        for (int slot = 0; slot < separation.Domain.Count && separation.Depth == 0; slot++)
        {
            Separate(separation, slot, isUpper: true);
            Separate(separation, slot, isUpper: false);
        }
    }

    private void Separate(Separation separation, int slot, bool isUpper)
    {
        var (domain, point) = (separation.Domain, separation.Point);
        var implied = implications.On(slot, isUpper);
        var (sign, bound) = isUpper ? (1, domain.Upper[slot]) : (-1, domain.Lower[slot]);
        if (implied.IsEmpty || !double.IsFinite(bound))
        {
            return;
        }

        if (_gains.Length < implied.Length)
        {
            (_gains, _keys, _order) =
                (new double[2 * implied.Length], new double[2 * implied.Length], new int[2 * implied.Length]);
        }

        CancellationScope.Pass(implied.Length);
        double slack = sign * (bound - point[slot]), total = 0, largest = 0;
        for (int k = 0; k < implied.Length; k++)
        {
            double gain = _gains[k] = Math.Max(0, Implications.Gain(implied[k], domain, slot, isUpper));
            double value = implied[k].Literal.At(point);
            (_keys[k], _order[k], total, largest) = (-gain * (value + 1e-6), k, total + gain * value, Math.Max(largest, gain));
        }

        // Greedily, by what each literal adds to the violation. Those at zero come last, and only lift the cut.
        slack += 1e-4 * largest;
        if (total <= slack)
        {
            return;
        }

        Array.Sort(_keys, _order, 0, implied.Length);
        _clique.Clear();
        foreach (int k in _order.AsSpan(0, Math.Min(implied.Length, MostLiterals)))
        {
            if (_gains[k] > 1e-4 * largest && Extends(implied, implied[k].Literal))
            {
                _clique.Add(k);
                slack -= _gains[k] * implied[k].Literal.At(point);
            }
        }

        if (slack < 0)
        {
            separation.Add(slot, sign);
            separation.AddConstant(-sign * bound);
            foreach (int k in _clique)
            {
                var literal = implied[k].Literal;
                separation.Add(literal.Column, literal.IsOne ? _gains[k] : -_gains[k]);
                separation.AddConstant(literal.IsOne ? 0 : _gains[k]);
            }

            separation.Commit("implied-bound cut");
        }
    }

    private bool Extends(ReadOnlySpan<Implication> implied, Literal literal)
    {
        foreach (int k in _clique)
        {
            if (!implications.Conflict(literal, implied[k].Literal))
            {
                return false;
            }
        }

        return true;
    }
}
