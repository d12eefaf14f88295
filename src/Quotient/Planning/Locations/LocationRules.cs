using Quotient.Modeling;
using Quotient.Planning.Assortments;

namespace Quotient;

/// <summary>What a choice of new sites must satisfy. A rule that is null does not apply.</summary>
public sealed record LocationRules
{
    /// <summary>The most new sites, from 0 up.</summary>
    public int? Open
    {
        get;
        init => field = value < 0 ? throw new ArgumentOutOfRangeException(nameof(Open), value, "It cannot be negative.") : value;
    }

    /// <summary>The most that the new sites may cost together, from 0 to 1e30. Each candidate then needs a cost.</summary>
    public double? Budget
    {
        get;
        init => field = value is { } most ? Figure.Checked(Guard.NotNegative(most, nameof(Budget)), nameof(Budget)) : null;
    }

    /// <summary>
    /// The share of all demand, from 0 to 1, that our present and new sites must win together. The objective is then the least
    /// cost of the new sites, or their number if no candidate has a cost.
    /// </summary>
    public double? MinShare
    {
        get;
        init => field = value is null or (>= 0 and <= 1)
            ? value
            : throw new ArgumentOutOfRangeException(nameof(MinShare), value, "It must lie between 0 and 1.");
    }
}
