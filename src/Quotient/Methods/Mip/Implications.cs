using Quotient.Engine;

namespace Quotient.Methods.Mip;

/// <summary>A 0-1 variable b as a condition: b itself, or 1 − b.</summary>
internal readonly struct Literal(int column, bool isOne)
{
    /// <summary>Twice the column, and one more for b itself.</summary>
    public int Index { get; } = 2 * column + (isOne ? 1 : 0);

    public int Column => Index >> 1;

    public bool IsOne => (Index & 1) == 1;

    public double At(double[] point) => IsOne ? point[Column] : 1 - point[Column];
}

/// <summary>Where the literal holds, a slot does not pass the bound.</summary>
internal readonly struct Implication(Literal literal, double bound)
{
    public Literal Literal => literal;

    public double Bound => bound;
}

/// <summary>
/// What probing has found: the bounds that literals imply, and the pairs of literals that exclude each other. It enforces
/// nothing, since all of it follows from the other handlers. A form that has it gets the integer cuts.
/// </summary>
internal sealed class Implications(int slots) : Handler
{
    private readonly List<Implication>?[] _bounds = new List<Implication>?[2 * slots];
    private readonly HashSet<int>?[] _conflicts = new HashSet<int>?[2 * slots];

    public override int[] Watched => [];

    public static Implications? Of(IEnumerable<Handler> handlers) => handlers.OfType<Implications>().FirstOrDefault();

    /// <summary>The implied upper or lower bounds of a slot.</summary>
    public ReadOnlySpan<Implication> On(int slot, bool isUpper) =>
        slot < slots ? System.Runtime.InteropServices.CollectionsMarshal.AsSpan(_bounds[2 * slot + (isUpper ? 1 : 0)]) : [];

    /// <summary>At least how far an implied bound lies within a slot's range; zero if its literal is decided.</summary>
    public static double Gain(Implication implication, Domain domain, int slot, bool isUpper) =>
        domain.IsFixed(implication.Literal.Column) ? 0 : Rounding.Down(Math.Min(
            domain.Width(slot), isUpper ? domain.Upper[slot] - implication.Bound : implication.Bound - domain.Lower[slot]));

    public bool Conflict(Literal first, Literal second) =>
        first.Index == (second.Index ^ 1) || _conflicts[first.Index]?.Contains(second.Index) == true;

    public void Add(Literal literal, int slot, bool isUpper, double bound) =>
        (_bounds[2 * slot + (isUpper ? 1 : 0)] ??= []).Add(new Implication(literal, bound));

    public void AddConflict(Literal first, Literal second)
    {
        Exclude(first, second);
        Exclude(second, first);

        void Exclude(Literal cause, Literal other)
        {
            if ((_conflicts[cause.Index] ??= []).Add(other.Index))
            {
                Add(cause, other.Column, other.IsOne, other.IsOne ? 0 : 1);
            }
        }
    }
}
