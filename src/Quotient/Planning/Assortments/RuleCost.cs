namespace Quotient;

/// <summary>What an assortment uses of one rule, and the profit that dropping that rule alone would bring. Immutable.</summary>
public sealed class RuleCost
{
    internal RuleCost(AssortmentRule rule) => Rule = rule;

    /// <summary>The rule. Its <see cref="AssortmentRule.Description"/> gives it in words.</summary>
    public AssortmentRule Rule { get; }

    /// <summary>
    /// The count, total or share that the rule limits, in the best assortment; for <see cref="AssortmentRule.Per"/>, that of the
    /// fullest group. Null for a rule with no one measure, and if there is no assortment.
    /// </summary>
    public double? Used { get; internal init; }

    /// <summary>The least that <see cref="Used"/> may be, if there is such a limit.</summary>
    public double? Least { get; internal init; }

    /// <summary>The most that <see cref="Used"/> may be, if there is such a limit.</summary>
    public double? Most { get; internal init; }

    /// <summary>Whether <see cref="Used"/> and its limits are shares of the customers, from 0 to 1.</summary>
    public bool IsShare => Rule.IsShare;

    /// <summary>Optimal if the solves with and without the rule both were, and otherwise what stopped one.</summary>
    public SolveStatus Status { get; internal init; }

    /// <summary>The best assortment found without the rule.</summary>
    public Assortment? Without { get; internal init; }

    /// <summary>
    /// The profit of <see cref="Without"/> less that of the best assortment; never negative. Unless the status is optimal,
    /// the true cost lies between 0 and <see cref="Bound"/>. Null if there is no assortment to compare with.
    /// </summary>
    public double? Cost { get; internal init; }

    /// <summary>A gain that dropping the rule cannot beat, if one is known.</summary>
    public double? Bound { get; internal init; }
}
