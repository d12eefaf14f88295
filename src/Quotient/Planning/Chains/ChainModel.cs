namespace Quotient.Planning.Chains;

/// <summary>
/// Writes the stores' models as one: each store's variables in turn, and with a range K a binary y_j for each product, with
/// x_store,j ≤ y_j and Σ y_j ≤ K. A store's model has the products as its first variables.
/// </summary>
internal static class ChainModel
{
    public static Model Of(IReadOnlyList<string> names, IReadOnlyList<Model> stores, int products, int? range)
    {
        var (model, profits, offers) = (new Model(), new List<Expression>(), new List<Variable[]>());
        foreach (var (name, store) in names.Zip(stores))
        {
            var copy = new ModelCopy(store, []) { Model = model };
            foreach (var x in store.Variables)
            {
                copy[x] = model.AddVariable($"offer[{Quote(name)},{Quote(x.Name)}]", x.Kind, x.Lower, x.Upper);
            }

            foreach (var row in store.Constraints)
            {
                model.Add(new Constraint(copy.Of(row.Body), row.Lower, row.Upper), $"rule[{Quote(name)},{Quote(row.Name!)}]");
            }

            profits.Add(copy.Of(store.Objective));
            offers.Add([.. store.Variables.Take(products).Select(x => (Variable)copy[x])]);
        }

        if (range is { } most)
        {
            Variable[] y = [.. stores[0].Variables.Take(products).Select(x => model.AddBinary($"range[{Quote(x.Name)}]"))];
            model.Add(Expression.Sum(y) <= most, "range");
            offers.ForEach(x => Array.ForEach([.. x.Zip(y)], pair => model.Add(pair.First <= pair.Second)));
        }

        model.Maximize(Expression.Sum(profits), "profit");
        return model;
    }

    /// <summary>A store's model with at most so many products, only the allowed ones, and a charge for each.</summary>
    public static Model OfStore(Model store, int products, int most, bool[]? allowed = null, double[]? charges = null)
    {
        var copy = new ModelCopy(
            store, store.Variables, x => new(x.Lower, x.Index < products && allowed?[x.Index] == false ? 0 : x.Upper));
        Variable[] x = [.. copy.Model.Variables.Take(products)];
        foreach (var row in store.Constraints)
        {
            copy.Add(row);
        }

        copy.Model.Add(Expression.Sum(x) <= most);
        copy.SetObjective(store.Objective);
        if (charges is not null)
        {
            copy.Model.Maximize(copy.Model.Objective - Expression.Dot(charges, x));
        }

        return copy.Model;
    }

    /// <summary>By product, whether some store offers it.</summary>
    public static bool[] Union(IEnumerable<double[]> points, int products) =>
        [.. Enumerable.Range(0, products).Select(j => points.Any(point => point[j] == 1))];

    private static string Quote(string name) => $"'{name.Replace("'", "''", StringComparison.Ordinal)}'";
}
