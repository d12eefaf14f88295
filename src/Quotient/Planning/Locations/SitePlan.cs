using Quotient.Planning.Locations;

namespace Quotient;

/// <summary>What an open site wins.</summary>
/// <param name="Site">The site.</param>
/// <param name="Demand">The demand that it wins under the plan.</param>
/// <param name="Today">The demand that it wins without the new sites; zero for one of those.</param>
public sealed record SiteDemand(Site Site, double Demand, double Today);

/// <summary>How much of a customer's demand we win.</summary>
/// <param name="Customer">The customer.</param>
/// <param name="Share">The part, from 0 to 1, that our present and new sites win.</param>
/// <param name="Today">The part that our present sites win without the new ones.</param>
/// <param name="MainSite">The open site, of any owner, that wins the most of it; null if none is in reach.</param>
public sealed record CustomerShare(Customer Customer, double Share, double Today, Site? MainSite);

/// <summary>A choice of new sites, and where the demand then goes. Immutable.</summary>
public sealed class SitePlan
{
    internal SitePlan(Patronage patronage, int[] opened)
    {
        var territory = patronage.Territory;
        int[] present = [.. territory.PlacesOf(SiteOwner.Ours), .. territory.PlacesOf(SiteOwner.Rival)];
        int[] open = [.. opened, .. present];
        var (demands, before) = (new double[territory.Sites.Count], new double[territory.Sites.Count]);
        var customers = new CustomerShare[territory.Customers.Count];
        for (int i = 0; i < customers.Length; i++)
        {
            var (customer, shares) = (territory.Customers[i], patronage.Shares(i, open));
            var main =
                shares.Length > 0 && shares.Max() is > 0 and var most ? territory.Sites[open[Array.IndexOf(shares, most)]] : null;
            customers[i] = new(customer, Book(open, shares, demands), Book(present, patronage.Shares(i, present), before), main);

            double Book(int[] sites, double[] parts, double[] totals)
            {
                double ours = 0;
                for (int k = 0; k < sites.Length; k++)
                {
                    totals[sites[k]] += customer.Demand * parts[k];
                    ours += territory.Sites[sites[k]].Owner == SiteOwner.Rival ? 0 : parts[k];
                }

                return Math.Min(ours, 1);
            }
        }

        Opened = [.. opened.Select(j => territory.Sites[j])];
        Sites = [.. open.Select(j => new SiteDemand(territory.Sites[j], demands[j], before[j]))];
        Customers = Array.AsReadOnly(customers);
        Demand = customers.Sum(won => won.Customer.Demand * won.Share);
        DemandToday = customers.Sum(won => won.Customer.Demand * won.Today);
        (Share, ShareToday) = territory.Demand > 0 ? (Demand / territory.Demand, DemandToday / territory.Demand) : (0, 0);
        bool hasCosts = territory.Sites.Any(site => site is { Owner: SiteOwner.Candidate, Cost: not null });
        Cost = hasCosts && Opened.All(site => site.Cost is not null) ? Opened.Sum(site => site.Cost) : null;
    }

    /// <summary>The new sites, in the territory's order.</summary>
    public IReadOnlyList<Site> Opened { get; }

    /// <summary>Every open site: the new ones, then our present ones, then the rivals'.</summary>
    public IReadOnlyList<SiteDemand> Sites { get; }

    /// <summary>Every customer, in the territory's order.</summary>
    public IReadOnlyList<CustomerShare> Customers { get; }

    /// <summary>The demand that our present and new sites win together.</summary>
    public double Demand { get; }

    /// <summary><see cref="Demand"/> as a part of all demand.</summary>
    public double Share { get; }

    /// <summary>The demand that our present sites win without the new ones.</summary>
    public double DemandToday { get; }

    /// <summary><see cref="DemandToday"/> as a part of all demand.</summary>
    public double ShareToday { get; }

    /// <summary>The demand that we win beyond today's.</summary>
    public double Gain => Demand - DemandToday;

    /// <summary>The demand that our present sites lose to the new ones.</summary>
    public double Cannibalized => Sites.Where(won => won.Site.Owner == SiteOwner.Ours).Sum(won => won.Today - won.Demand);

    /// <summary>The demand of the customers whom no open site reaches.</summary>
    public double Unserved => Customers.Where(won => won.MainSite is null).Sum(won => won.Customer.Demand);

    /// <summary>What the new sites cost; null if that is not known.</summary>
    public double? Cost { get; }
}
