using Quotient.Formats.Tables;
using Quotient.Planning.Assortments;

namespace Quotient.Planning.Locations;

/// <summary>Reads the positions in the tables of sites and customers, which must be of one kind.</summary>
internal static class Coordinates
{
    private const string Remedy = "Give both tables 'x' and 'y', or both 'latitude' and 'longitude'; or add --distances.";

    /// <summary>Positions that are not needed serve the map alone, and may be missing.</summary>
    public static (Position?[] Sites, Position?[] Customers) Read(Table sites, Table customers, bool areNeeded)
    {
        bool Has(Table table, bool onGlobe) => Columns(table, onGlobe) is ( >= 0, >= 0);
        bool planar = Has(sites, false) && Has(customers, false), globe = Has(sites, true) && Has(customers, true);
        if (areNeeded && planar && globe)
        {
            throw sites.Fault(
                -1, sites.Find("x"),
                "both tables have x and y as well as latitude and longitude, so the unit of distance is in doubt",
                "Rename or delete one pair of columns.");
        }

        if (areNeeded && !planar && !globe)
        {
            throw Array.Find([sites, customers], table => !Has(table, false) && !Has(table, true)) is { } bare
                ? bare.Fault(-1, 0, "the table has no pair of coordinates", Remedy)
                : customers.Fault(
                    -1, Columns(customers, Has(customers, true)).X,
                    $"the coordinates are of another kind than in {sites.Name}", Remedy);
        }

        globe |= !planar && (Has(sites, true) || Has(customers, true));
        return (Read(sites, globe, areNeeded), Read(customers, globe, areNeeded));
    }

    private static (int X, int Y) Columns(Table table, bool onGlobe)
    {
        int First(params string[] headers) => headers.Select(table.Find).FirstOrDefault(column => column >= 0, -1);
        return onGlobe ? (First("longitude", "lon", "lng", "long"), First("latitude", "lat")) : (First("x"), First("y"));
    }

    private static Position?[] Read(Table table, bool onGlobe, bool areNeeded)
    {
        var (positions, (across, up)) = (new Position?[table.RowCount], Columns(table, onGlobe));
        if (across < 0 || up < 0)
        {
            return positions;
        }

        double? empty = areNeeded ? null : 0;
        var (x, y) = (MarketReader.Figures(table, across, empty), MarketReader.Figures(table, up, empty));
        for (int row = 0; row < positions.Length; row++)
        {
            if (onGlobe && (Math.Abs(y[row]) > 90 ? up : Math.Abs(x[row]) > 360 ? across : -1) is >= 0 and int column)
            {
                throw table.Fault(
                    row, column, $"{Table.Quote(table.Text(row, column))} is not a {(column == up ? "latitude" : "longitude")}",
                    "Write decimal degrees, and check that the columns are not swapped. Name projected coordinates 'x' and 'y'.");
            }

            positions[row] = table.Text(row, across) == "" || table.Text(row, up) == "" ? null
                : onGlobe ? Position.OnGlobe(y[row], x[row]) : new Position(x[row], y[row]);
        }

        return positions;
    }
}
