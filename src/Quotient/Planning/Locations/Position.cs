using Quotient.Planning.Assortments;

namespace Quotient;

/// <summary>A point in the plane, or on the globe.</summary>
public readonly record struct Position
{
    /// <summary>The mean radius, in kilometres.</summary>
    private const double EarthRadius = 6371;

    /// <summary>A point in the plane, in any unit of length.</summary>
    /// <exception cref="ArgumentException">A coordinate is NaN or beyond ±1e30.</exception>
    public Position(double x, double y) => (X, Y) = (Figure.Checked(x), Figure.Checked(y));

    /// <summary>The first coordinate; on the globe, the longitude.</summary>
    public double X { get; }

    /// <summary>The second coordinate; on the globe, the latitude.</summary>
    public double Y { get; }

    /// <summary>Whether the coordinates are degrees.</summary>
    public bool IsOnGlobe { get; private init; }

    /// <summary>A point on the globe, in degrees north and east.</summary>
    /// <exception cref="ArgumentException">The latitude is beyond ±90, or the longitude beyond ±360.</exception>
    public static Position OnGlobe(double latitude, double longitude) =>
        !(Math.Abs(latitude) <= 90) ? throw new ArgumentOutOfRangeException(nameof(latitude), latitude, "It is beyond ±90.")
        : !(Math.Abs(longitude) <= 360)
            ? throw new ArgumentOutOfRangeException(nameof(longitude), longitude, "It is beyond ±360.")
        : new(Math.IEEERemainder(longitude, 360), latitude) { IsOnGlobe = true };

    /// <summary>The length of the straight line, or on the globe that of the great circle in kilometres.</summary>
    /// <exception cref="ArgumentException">Only one of the two is on the globe.</exception>
    public double DistanceTo(Position other)
    {
        if (IsOnGlobe != other.IsOnGlobe)
        {
            throw new ArgumentException("One position is on the globe and the other in the plane.", nameof(other));
        }

        var (east, north) = (other.X - X, other.Y - Y);
        if (!IsOnGlobe)
        {
            return Math.Sqrt(east * east + north * north);
        }

        // The haversine formula, which keeps its digits for near points.
        var (across, up) = (double.SinPi(east / 360), double.SinPi(north / 360));
        double haversine = up * up + double.CosPi(Y / 180) * double.CosPi(other.Y / 180) * across * across;
        return 2 * EarthRadius * Math.Asin(Math.Sqrt(Math.Min(haversine, 1)));
    }
}
