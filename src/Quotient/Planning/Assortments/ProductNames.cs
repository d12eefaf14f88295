using Quotient.Formats.Tables;

namespace Quotient.Planning.Assortments;

/// <summary>Finds products by name. Letter case matters only where two of them differ in nothing else.</summary>
internal sealed class ProductNames(Market market)
{
    private readonly ILookup<string, int> _places =
        market.Products.Index().ToLookup(entry => entry.Item.Name.Trim(), entry => entry.Index, StringComparer.OrdinalIgnoreCase);

    /// <summary>The product's place, or -1.</summary>
    public int IndexOf(string name) => _places[name.Trim()].ToList() is var alike && alike is [int only]
        ? only
        : alike.FirstOrDefault(j => market.Products[j].Name == name, -1);

    public int Find(string name, AssortmentRule rule) => IndexOf(name) is >= 0 and int found
        ? found
        : throw new ModelException($"{rule}: there is no product '{name}'", Remedy(name));

    /// <summary>The products that a cell names: one, or several with semicolons between them.</summary>
    public int[] InCell(string text, Func<string, string, ModelException> fault) => IndexOf(text) is >= 0 and int whole
        ? [whole]
        : Array.ConvertAll(
            text.Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries),
            name => IndexOf(name) is >= 0 and int j ? j : throw fault($"there is no product {Table.Quote(name)}", Remedy(name)));

    private string Remedy(string name)
    {
        var names = market.Products.Select(product => product.Name).ToList();
        string hint = Spelling.Suggest(name, names);
        if (hint == "" && names.Find(other => other.Contains(name, StringComparison.OrdinalIgnoreCase)) is { } longer)
        {
            hint = $"Did you mean '{longer}'? ";
        }

        return $"{hint}Give one whole name, as the products spell it.";
    }
}
