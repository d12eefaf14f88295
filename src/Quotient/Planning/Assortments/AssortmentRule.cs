using System.Globalization;
using Quotient.Formats;
using Quotient.Formats.Tables;
using Quotient.Planning.Assortments;

namespace Quotient;

/// <summary>A condition on which products may be offered together. Names are looked up by the problem that takes it.</summary>
public sealed class AssortmentRule
{
    private readonly string _text;
    private readonly Lookup _lookup;

    private AssortmentRule(FormattableString text, string description, Lookup lookup) =>
        (_text, Description, _lookup) = (text.ToString(CultureInfo.InvariantCulture), description, lookup);

    private delegate Restriction Lookup(Offers offers, AssortmentRule rule, Assortment? current);

    /// <summary>
    /// The rule in words for a reader who has not seen the options, as in "At most 3 products with brand Acme".
    /// </summary>
    public string Description { get; }

    /// <summary>The column by whose values the rule groups or selects products, if any.</summary>
    public string? GroupColumn { get; private init; }

    /// <summary>The columns of the products that the rule reads.</summary>
    internal string[] Columns { get; private init; } = [];

    /// <summary>The name in a model of a constraint that is no row.</summary>
    internal string? Name { get; private init; }

    /// <summary>What the user should know of how the rule's table was read.</summary>
    internal IReadOnlyList<string> Notes { get; private init; } = [];

    internal bool MarksCurrent { get; private init; }

    internal bool IsShare { get; private init; }

    /// <summary>At most this many products are offered.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The count is negative.</exception>
    public static AssortmentRule MaxProducts(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        return new($"--max-products {count}", $"At most {Products(count)}", (offers, rule, _) =>
            Restriction.Of(rule, RuleRow.Count("max_products", All(offers)) with { Most = count }));
    }

    /// <summary>At least this many products are offered.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The count is negative.</exception>
    public static AssortmentRule MinProducts(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        return new($"--min-products {count}", $"At least {Products(count)}", (offers, rule, _) =>
            Restriction.Of(rule, RuleRow.Count("min_products", All(offers)) with { Least = count }));
    }

    /// <summary>The offered products' total in a column of numbers is at most <paramref name="most"/>.</summary>
    /// <exception cref="ArgumentException">The column's name is empty, or the limit is not finite.</exception>
    public static AssortmentRule Limit(string column, double most)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(column);
        Guard.Finite(most);
        return new($"--limit {Word(column)}={most}", $"Total {column} of at most {GroupLimit.Number(most)}", (offers, rule, _) =>
            Restriction.Of(rule, new RuleRow($"limit_{column}", All(offers), offers.Market.Columns.Numbers(column, rule))
            {
                Most = most,
            }))
        {
            Columns = [column],
        };
    }

    /// <summary>
    /// At most this many products are offered for each value in a column. Values that differ only in letter case or in spaces
    /// around them are the same, and a product without a value is not counted.
    /// </summary>
    /// <exception cref="ArgumentException">The column's name is empty, or the count is negative.</exception>
    public static AssortmentRule Per(string column, int count)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(column);
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        return new($"--per {Word(column)}={count}", $"At most {Products(count)} for each {column}", (offers, rule, _) =>
        {
            RuleRow[] groups =
            [
                .. offers.Market.Columns.Labels(column, rule).Index()
                    .GroupBy(label => label.Item.Trim(), label => label.Index, StringComparer.OrdinalIgnoreCase)
                    .Where(group => group.Key != "")
                    .Select(group => RuleRow.Count($"per_{column}_{group.Key}", [.. group]) with { Most = count }),
            ];
            return new Restriction(rule, Array.FindAll(groups, group => group.Products.Length > count))
            {
                Use = point => groups.Select(group => group.Total(point).Value).Append(0).Max(),
                Most = count,
            };
        })
        {
            Columns = [column],
            GroupColumn = column,
        };
    }

    /// <summary>This product is offered. Letter case matters only where two products differ in nothing else.</summary>
    /// <exception cref="ArgumentException">The name is empty.</exception>
    public static AssortmentRule Require(string product)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(product);
        return new($"--require {Word(product)}", $"Offer {product}", (offers, rule, _) =>
            new Restriction(rule, [RuleRow.Count($"require_{product}", [offers[product].Index]) with { Least = 1 }]));
    }

    /// <summary>This product is not offered. Letter case matters only where two products differ in nothing else.</summary>
    /// <exception cref="ArgumentException">The name is empty.</exception>
    public static AssortmentRule Forbid(string product)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(product);
        return new($"--forbid {Word(product)}", $"Do not offer {product}", (offers, rule, _) =>
            new Restriction(rule, [RuleRow.Count($"forbid_{product}", [offers[product].Index]) with { Most = 0 }]));
    }

    /// <summary>
    /// A column marks today's assortment: 1, yes, x or true for an offered product, and 0, no, false or nothing for another.
    /// This restricts nothing, and today's assortment may break the other rules. The result is compared with it.
    /// </summary>
    /// <exception cref="ArgumentException">The column's name is empty.</exception>
    public static AssortmentRule Current(string column)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(column);
        return new($"--current {Word(column)}", $"Today's products are marked under {column}", (_, rule, _) => new(rule, []))
        {
            Columns = [column],
            MarksCurrent = true,
        };
    }

    /// <summary>
    /// At most this many products are added to or dropped from the assortment that <see cref="Current"/> marks.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The count is negative.</exception>
    public static AssortmentRule MaxChanges(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        return new($"--max-changes {count}", $"At most {Products(count)} added or dropped", (offers, rule, current) =>
        {
            var today = current?.Places ?? throw new ModelException(
                $"{rule}: today's assortment is not given", "Name the column that marks it with --current.");
            var row = RuleRow.Changes("max_changes", offers.Count, today.Span);
            return Restriction.Of(rule, row with { Most = count - today.Length, IsTrade = true }, today.Length);
        });
    }

    /// <summary>
    /// A product is offered only with the one that it names in this column, if any. Several have semicolons between them.
    /// </summary>
    /// <exception cref="ArgumentException">The column's name is empty.</exception>
    public static AssortmentRule Needs(string column)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(column);
        string which = column.Equals("needs", StringComparison.OrdinalIgnoreCase) ? "" : $" ({column})";
        return new($"--needs {Word(column)}", $"Offer a product only with the one it needs{which}", (offers, rule, _) =>
        {
            var (market, names) = (offers.Market, offers.Names);
            var rows =
                from cell in market.Columns.Labels(column, rule).Index()
                from needed in names.InCell(cell.Item, (cause, remedy) => rule.Fault(market, cell.Index, cause, remedy))
                where needed != cell.Index
                let row = RuleRow.Of($"{column}_{offers[cell.Index]}", [(cell.Index, 1), (needed, -1)])
                select row with { Most = 0, IsTrade = true };
            return new Restriction(rule, [.. rows]);
        })
        {
            Columns = [column],
        };
    }

    /// <summary>At least this part of all customers buys something. Each segment counts by its share.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The part is not between 0 and 1.</exception>
    public static AssortmentRule MinShare(double share)
    {
        if (share is not (>= 0 and <= 1))
        {
            throw new ArgumentOutOfRangeException(nameof(share), share, "The share must lie between 0 and 1.");
        }

        return new($"--min-share {share}", $"At least {GroupLimit.Number(100 * share)}% of customers buy", (offers, rule, _) =>
        {
            // A weight of 0 for buying nothing stands in the model as 1e-12 of the least weight, and must still reach 100%.
            var enough = AssortmentModel.Purchases(offers.Market, offers) >= share * (1 - 2e-12);
            return Restriction.Of(rule, [enough]) with { Least = share };
        })
        {
            Name = "min_share",
            IsShare = true,
        };
    }

    /// <summary>Limits a count or a total over some of the offered products, as a row of a table of rules does.</summary>
    /// <param name="where">A column, and the value in it that selects a product; null for all products.</param>
    /// <param name="total">The column to add up; null to count the products.</param>
    /// <param name="least">The least allowed; null for no limit.</param>
    /// <param name="most">The most allowed; null for no limit.</param>
    /// <exception cref="ArgumentException">A name is empty, or the limits are absent, beyond ±1e30 or out of order.</exception>
    public static AssortmentRule Group(
        (string Column, string Value)? where = null, string? total = null, double? least = null, double? most = null)
    {
        if (where is var (column, value) && (string.IsNullOrWhiteSpace(column) || value is null) || total?.Trim() == "")
        {
            throw new ArgumentException("A column's name is empty, or the value is null.");
        }

        if ((least ?? most) is null || least > most || !Figure.Fits(least ?? 0) || !Figure.Fits(most ?? 0))
        {
            throw new ArgumentException("Give a least or a most between -1e30 and 1e30, the least not above the most.");
        }

        var limit = new GroupLimit(
            where is { } some ? (some.Column, some.Value.Trim()) : null, total,
            least ?? double.NegativeInfinity, most ?? double.PositiveInfinity);
        string text = $"\"{limit.Words()}\"";
        return Of(limit, text, (_, cause, remedy) => new ModelException($"{text}: {cause}", remedy), []);
    }

    /// <summary>Reads a rule from each row of a CSV, TSV or xlsx file.</summary>
    /// <param name="path">
    /// Has <c>where</c> (<c>COLUMN=VALUE</c>; empty for all products), <c>total</c> (a column; empty counts products),
    /// <c>min</c> and <c>max</c>.
    /// </param>
    /// <exception cref="ModelException">The table cannot be read or has a fault; the message names its place.</exception>
    public static IReadOnlyList<AssortmentRule> Read(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return RuleTable.Read(InputFile.Read(path), path);
    }

    /// <summary>A rule of any kind, as constraints on the products' variables.</summary>
    /// <param name="name">What conflicts and costs call the rule.</param>
    /// <param name="constraints">Called once by each problem that takes the rule. It may add variables, but no objective.</param>
    /// <exception cref="ArgumentException">The name is empty.</exception>
    public static AssortmentRule Custom(string name, Func<Offers, IEnumerable<Constraint>> constraints)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(constraints);
        return new($"\"{name}\"", name, (offers, rule, _) => Restriction.Of(rule, [.. constraints(offers)])) { Name = name };
    }

    /// <summary>The rule as messages name it: as an option of <c>quotient assort</c>, a row of a table, or by its name.</summary>
    public override string ToString() => _text;

    internal static AssortmentRule Of(GroupLimit limit, string text, LimitFault fault, IReadOnlyList<string> notes) =>
        new($"{text}", limit.Words(), (offers, rule, _) => Restriction.Of(rule, limit.In(offers.Market, rule, fault)))
        {
            Columns = [.. new[] { limit.Where?.Column, limit.Total }.OfType<string>()],
            GroupColumn = limit.Where?.Column,
            Notes = notes,
        };

    internal Restriction In(Offers offers, Assortment? current) => _lookup(offers, this, current);

    /// <summary>A fault in a product's cell of the column that the rule reads.</summary>
    internal ModelException Fault(Market market, int product, string cause, string remedy) =>
        market.Columns.Table?.Find(Columns[0]) is >= 0 and int column
            ? market.Columns.Table.Fault(product, column, cause, remedy)
            : new ModelException($"{this}: for {Table.Quote(market.Products[product].Name)}, {cause}", remedy);

    private static int[] All(Offers offers) => [.. Enumerable.Range(0, offers.Count)];

    private static string Products(int count) => $"{GroupLimit.Number(count)} {GroupLimit.Products(count)}";

    private static string Word(string name) => name.All(c => char.IsLetterOrDigit(c) || c == '_') ? name : $"\"{name}\"";
}
