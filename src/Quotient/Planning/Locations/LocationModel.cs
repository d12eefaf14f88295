namespace Quotient.Planning.Locations;

/// <summary>
/// Writes the choice of sites as a model, whose variable k opens candidate k. Let a customer's weights be scaled so that those
/// of the sites open today sum to 1, of which r is the rivals', and let W = Σ_k w_k x_k. We then win 1 − r + r · W / (1 + W)
/// of its demand, which is concave in x.
/// </summary>
internal sealed class LocationModel
{
    /// <summary>The share by which a plan may miss its target, so that rounding cannot cost a site.</summary>
    public const double ShareTolerance = 1e-10;

    /// <summary>A greater weight, even an infinite one, wins at most 1e-12 more of a customer than this.</summary>
    private const double Overwhelming = 1e12;

    /// <summary>A smaller weight wins nothing that a sum of demands could show.</summary>
    private const double Negligible = 1e-30;

    public LocationModel(Patronage patronage, LocationRules rules)
    {
        var territory = patronage.Territory;
        Site[] candidates = [.. territory.Sites.Where(site => site.Owner == SiteOwner.Candidate)];
        Variable[] x = [.. candidates.Select(site => Model.AddBinary(site.Name))];
        (Demand, Cost) = (Won(patronage, x), Expression.Dot(candidates.Select(site => site.Cost ?? 0), x));
        bool countsSites = rules.Budget is null && Array.TrueForAll(candidates, site => site.Cost is null);
        if (!countsSites && (rules.Budget ?? rules.MinShare) is not null
            && Array.Find(candidates, site => site.Cost is null) is { } bare)
        {
            string rule = rules.Budget is null ? "--min-share" : "--budget";
            throw new ModelException(
                $"candidate {Spelling.Quote(bare.Name)} has no cost, which {rule} needs",
                "Give each candidate its cost, in a column 'cost'.", bare.CostLocation);
        }

        if (rules.Open is { } most)
        {
            Model.Add(Expression.Sum(x) <= most, "open");
        }

        if (rules.Budget is { } budget)
        {
            Model.Add(Cost <= budget, "budget");
        }

        if (rules.MinShare is { } share)
        {
            Model.Add(Demand >= territory.Demand * (share - ShareTolerance), "min_share");
            Model.Minimize(countsSites ? Expression.Sum(x) : Cost, countsSites ? "sites" : "cost");
        }
        else
        {
            Model.Maximize(Demand, "demand");
        }
    }

    public Model Model { get; } = new();

    /// <summary>What our present and new sites win.</summary>
    public Expression Demand { get; }

    /// <summary>The known costs of the new sites.</summary>
    public Expression Cost { get; }

    private static Expression Won(Patronage patronage, Variable[] x)
    {
        var territory = patronage.Territory;
        var (ours, rivals) = (territory.PlacesOf(SiteOwner.Ours), territory.PlacesOf(SiteOwner.Rival));
        int[] sites = [.. ours, .. rivals, .. territory.PlacesOf(SiteOwner.Candidate)];
        var (present, today, terms, everything) = (ours.Length + rivals.Length, 0.0, new List<Expression>(), new VariableList(x));
        for (int i = 0; i < territory.Customers.Count; i++)
        {
            CancellationScope.Pass(sites.Length);
            double[] all = patronage.Weights(i, sites, present);
            double demand = territory.Customers[i].Demand;
            double own = all[..ours.Length].Sum(), rival = all[ours.Length..present].Sum();

            // A customer whom no site reaches today goes whole to any new one that does.
            var (total, atStake) = own + rival > 0 ? (own + rival, demand * (rival / (own + rival))) : (1, demand);
            today += demand * (own / total);
            int[] reach = Array.FindAll(everything.Indices, k => all[present + k] / total >= Negligible);
            if (atStake > 0 && reach.Length > 0)
            {
                double[] weights = Array.ConvertAll(reach, k => Math.Min(all[present + k] / total, Overwhelming));
                var near = reach.Length == x.Length ? everything : new VariableList(Array.ConvertAll(reach, k => x[k]));
                terms.Add(atStake * (WeightedSum.Of(weights, near, 0) / WeightedSum.Of(weights, near, 1)));
            }
        }

        return Expression.Sum([.. terms, today]);
    }
}
