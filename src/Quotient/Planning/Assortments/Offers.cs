using System.Collections;
using Quotient.Planning.Assortments;

namespace Quotient;

/// <summary>What a custom rule is written in: for each product of a market, a variable that is 1 if it is offered.</summary>
public sealed class Offers : IReadOnlyList<Variable>
{
    private readonly AssortmentRule _rule;

    internal Offers(Market market, Model model, AssortmentRule rule) => (Market, Model, _rule) = (market, model, rule);

    /// <summary>The products, in the order of the variables.</summary>
    public Market Market { get; }

    /// <summary>The model of the variables, to which a rule may add variables of its own.</summary>
    public Model Model { get; }

    /// <summary>The number of products.</summary>
    public int Count => Market.Products.Count;

    internal ProductNames Names => field ??= new ProductNames(Market);

    /// <summary>The variable of the product at this place in the market.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such place.</exception>
    public Variable this[int index] =>
        index < Count ? Model.Variables[index] : throw new ArgumentOutOfRangeException(nameof(index));

    /// <summary>The variable of the product with this name.</summary>
    /// <exception cref="ModelException">There is no such product.</exception>
    public Variable this[string product] =>
        this[Names.Find(product ?? throw new ArgumentNullException(nameof(product)), _rule)];

    /// <summary>The offered products' total in a column of numbers.</summary>
    /// <exception cref="ModelException">There is no such column, or it holds text.</exception>
    public Expression Total(string column) =>
        Expression.Dot(Market.Columns.Numbers(column ?? throw new ArgumentNullException(nameof(column)), _rule), this);

    /// <inheritdoc/>
    public IEnumerator<Variable> GetEnumerator() => Enumerable.Range(0, Count).Select(j => this[j]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
