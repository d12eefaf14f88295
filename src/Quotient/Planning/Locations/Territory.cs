using Quotient.Formats;
using Quotient.Planning.Locations;

namespace Quotient;

/// <summary>Sites, customers, and the distances between them. Immutable.</summary>
public sealed class Territory
{
    private readonly double[][]? _distances;

    /// <summary>Describes a territory.</summary>
    /// <param name="sites">Candidates, our present sites and the rivals'.</param>
    /// <param name="customers">Those who divide their demand among them.</param>
    /// <param name="distance">
    /// Asked once for each pair, for a distance or a travel time; infinity is out of reach. If null, the positions give it.
    /// </param>
    /// <exception cref="ArgumentException">
    /// A list is empty, a name is repeated, a distance is negative or NaN, a position is needed and missing, or only some
    /// positions are on the globe.
    /// </exception>
    public Territory(IEnumerable<Site> sites, IEnumerable<Customer> customers, Func<Customer, Site, double>? distance = null)
        : this(Distinct(sites, nameof(sites)), Distinct(customers, nameof(customers)), null, [])
    {
        var positions = Sites.Select(site => site.Position).Concat(Customers.Select(customer => customer.Position));
        if (distance is null && positions.Contains(null))
        {
            throw new ArgumentException("Give each site and customer a position, or give the distances.", nameof(distance));
        }

        if (positions.OfType<Position>().DistinctBy(position => position.IsOnGlobe).Count() > 1)
        {
            throw new ArgumentException("Some positions are on the globe and others in the plane.", nameof(customers));
        }

        _distances = distance is null ? null : [.. Customers.Select(customer => Sites.Select(site =>
            distance(customer, site) is >= 0 and (<= 1e30 or double.PositiveInfinity) and var length
                ? length
                : throw new ArgumentException($"The distance from {customer} to {site} is out of range.", nameof(distance)))
            .ToArray())];
    }

    internal Territory(Site[] sites, Customer[] customers, double[][]? distances, string[] notes)
    {
        (Sites, Customers, Notes) = (Array.AsReadOnly(sites), Array.AsReadOnly(customers), Array.AsReadOnly(notes));
        (_distances, Demand) = (distances, customers.Sum(customer => customer.Demand));
    }

    /// <summary>The sites, in the order given.</summary>
    public IReadOnlyList<Site> Sites { get; }

    /// <summary>The customers, in the order given.</summary>
    public IReadOnlyList<Customer> Customers { get; }

    /// <summary>The demand of all customers.</summary>
    public double Demand { get; }

    /// <summary>What the user should know of how the tables were read, each with its place.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>Reads tables in CSV, TSV or xlsx. Coordinates are <c>x</c> and <c>y</c>, or latitude and longitude.</summary>
    /// <param name="sitesPath">Has <c>site</c>, coordinates, and optionally <c>owner</c>, <c>attraction</c>, <c>cost</c>.</param>
    /// <param name="customersPath">Has <c>customer</c>, coordinates and <c>demand</c>.</param>
    /// <param name="distancesPath">
    /// Replaces the coordinates. Has <c>customer</c>, <c>site</c> and <c>distance</c>, or one of the first two and a column
    /// for each of the other kind. A missing pair is out of reach.
    /// </param>
    /// <exception cref="ModelException">A table cannot be read or has a fault; the message names its place.</exception>
    public static Territory Read(string sitesPath, string customersPath, string? distancesPath = null)
    {
        ArgumentNullException.ThrowIfNull(sitesPath);
        ArgumentNullException.ThrowIfNull(customersPath);
        return TerritoryReader.Read(sitesPath, customersPath, distancesPath, InputFile.Read);
    }

    /// <summary>The distance between a customer and a site, by their places in the lists; infinity if out of reach.</summary>
    public double Distance(int customer, int site) =>
        _distances?[customer][site] ?? Customers[customer].Position!.Value.DistanceTo(Sites[site].Position!.Value);

    /// <summary>The places of an owner's sites in the list.</summary>
    internal int[] PlacesOf(SiteOwner owner) => [.. Enumerable.Range(0, Sites.Count).Where(j => Sites[j].Owner == owner)];

    private static T[] Distinct<T>(IEnumerable<T> items, string parameter)
    {
        ArgumentNullException.ThrowIfNull(items, parameter);
        var names = new HashSet<string?>();
        T[] all = [.. items.Select(item => item is null ? throw new ArgumentNullException(parameter)
            : names.Add(item.ToString()) ? item : throw new ArgumentException($"The name '{item}' is repeated.", parameter))];
        return all.Length > 0 ? all : throw new ArgumentException("The list is empty.", parameter);
    }
}
