namespace Quotient.Planning.Assortments;

/// <summary>Rules looked up in a market, ready to be put on the products' variables in any model. Immutable.</summary>
/// <param name="Market">The market.</param>
/// <param name="Source">Holds the rules. Its variables are the products, and then those that custom rules have added.</param>
/// <param name="Restrictions">The rules that restrict anything, in the order given.</param>
/// <param name="Current">Today's assortment, if a rule marks it.</param>
internal sealed record RuleSet(Market Market, Model Source, Restriction[] Restrictions, Assortment? Current)
{
    public IEnumerable<RuleRow> Rows => Restrictions.SelectMany(restriction => restriction.Rows);

    /// <summary>Those that are not <see cref="Rows"/>.</summary>
    public IEnumerable<Constraint> Constraints => Restrictions.SelectMany(restriction => restriction.Constraints);

    public bool HasOwnVariables => Source.Variables.Count > Market.Products.Count;

    /// <summary>Looks up the rules, and calls each custom one once.</summary>
    /// <param name="market">The market.</param>
    /// <param name="rules">The rules.</param>
    /// <param name="source">A model of the market with no rules, which gets these; null for a new one.</param>
    public static RuleSet Of(Market market, IReadOnlyList<AssortmentRule> rules, Model? source = null)
    {
        source ??= AssortmentModel.OfRules(market, []);
        var current = CurrentShelf.Of(market, rules);
        var (restrictions, names) = (new List<Restriction>(), new HashSet<string>());
        foreach (var rule in rules.Where(rule => !rule.MarksCurrent))
        {
            // A custom rule may also add its constraints to the model itself.
            int before = source.Constraints.Count;
            var restriction = rule.In(new Offers(market, source, rule), current);
            Constraint[] added = [.. source.Constraints.Skip(before)];
            names.UnionWith(added.Select(constraint => constraint.Name!));
            Array.ForEach(restriction.Rows, row => Add(row.On(source.Variables), row.Name));
            Array.ForEach(restriction.Constraints, constraint => Add(constraint, rule.Name));
            restrictions.Add(added is [] ? restriction : Restriction.Of(rule, [.. added, .. restriction.Constraints]));
        }

        return new RuleSet(market, source, [.. restrictions], current);

        void Add(Constraint constraint, string? name) =>
            names.Add(source.Add(constraint, name is null || names.Contains(name) ? null : name).Name!);
    }

    public RuleSet Only(IEnumerable<Restriction> restrictions) => this with { Restrictions = [.. restrictions] };

    /// <summary>Puts the rules on one set of the products' variables, with a new copy of each variable of their own.</summary>
    /// <param name="model">The model.</param>
    /// <param name="x">Its variables for the market's products.</param>
    /// <param name="prefix">Starts the names of the copies.</param>
    public Model AddTo(Model model, IReadOnlyList<Variable> x, string prefix = "")
    {
        foreach (var row in Rows)
        {
            model.Add(row.On(x));
        }

        if (HasOwnVariables || Constraints.Any())
        {
            var copy = new ModelCopy(Source, []);
            foreach (var own in Source.Variables)
            {
                string? name = model.FindVariable(prefix + own.Name) is null ? prefix + own.Name : null;
                copy[own] =
                    own.Index < Market.Products.Count ? x[own.Index] : model.AddVariable(name, own.Kind, own.Lower, own.Upper);
            }

            foreach (var constraint in Constraints)
            {
                model.Add(Constraint.Between(constraint.Lower, copy.Of(constraint.Body), constraint.Upper));
            }
        }

        return model;
    }

    /// <summary>The rules with no objective. The variables are in the order of <see cref="Source"/>.</summary>
    public Model RulesModel() => AddTo(AssortmentModel.OfRules(Market, []));

    /// <summary>The profit under the rules and some more rows. The variables are in the order of <see cref="Source"/>.</summary>
    public Model ProfitModel(params IEnumerable<RuleRow> more) => AddTo(AssortmentModel.OfProfit(Market, more));

    /// <summary>
    /// A value for each variable of <see cref="Source"/>. Those of the rules' own are 0 unless a solve set them.
    /// </summary>
    public double[] PointOf(Assortment assortment)
    {
        var point = new double[Source.Variables.Count];
        assortment.Point?.Take(point.Length).ToArray().CopyTo(point, 0);
        foreach (int j in assortment.Places.Span)
        {
            point[j] = 1;
        }

        return point;
    }

    /// <summary>The first assortment that is shown to satisfy the rules, with values for their own variables.</summary>
    public Assortment? FirstAllowed(IEnumerable<Assortment?> assortments, Budget budget)
    {
        var checker = new Lazy<PointChecker>(() => new PointChecker(RulesModel()));
        foreach (var assortment in assortments.OfType<Assortment>())
        {
            double[] point = PointOf(assortment);
            if (Rows.All(row => row.Holds(row.Total(point))))
            {
                if (HasOwnVariables && Complete(point, budget) is { HasPoint: true } solution)
                {
                    return new Assortment(Market, assortment.Places, assortment.Profit) { Point = solution.Values };
                }

                if (!HasOwnVariables && (!Constraints.Any() || !double.IsNaN(checker.Value.Value(point))))
                {
                    return assortment;
                }
            }

            if (budget.IsSpent)
            {
                break;
            }
        }

        return null;
    }

    /// <summary>The rules that an assortment is shown to break, each by itself.</summary>
    public IEnumerable<AssortmentRule> BrokenBy(Assortment assortment, Budget budget) =>
        from restriction in Restrictions
        let alone = Only([restriction])
        let point = PointOf(assortment)
        where restriction.Constraints is [] ? !restriction.Rows.All(row => row.Holds(row.Total(point)))
            : HasOwnVariables ? alone.Complete(point, budget).Status == SolveStatus.Infeasible
            : alone.FirstAllowed([assortment], budget) is null
        select restriction.Rule;

    private Model AddTo(Model model) => AddTo(model, model.Variables);

    private Solution Complete(double[] point, Budget budget)
    {
        var model = new Model();
        Variable[] x = [.. Market.Products.Select((product, j) => model.AddInteger(product.Name, point[j], point[j]))];
        return budget.SolveLinear(AddTo(model, x), 0.5);
    }
}
