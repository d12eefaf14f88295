namespace Quotient.Cli.Reports;

/// <summary>
/// Fits positions into a picture, with north up and one scale for both axes. The globe is drawn equirectangular, true at the
/// middle latitude, and is cut along the widest gap in longitude so that a region across the date line stays whole.
/// </summary>
internal sealed class MapProjection
{
    public const double Width = 900;
    private const double Margin = 48, Tallest = 640, Shortest = 280, KilometresInDegree = 111.195;

    private readonly double _cut, _east = 1, _north = 1, _middleX, _middleY;

    public MapProjection(Position[] positions)
    {
        IsOnGlobe = positions[0].IsOnGlobe;
        var (south, north) = (positions.Min(position => position.Y), positions.Max(position => position.Y));
        if (IsOnGlobe)
        {
            double[] longitudes = [.. positions.Select(position => position.X).Order()];
            _cut = longitudes.Zip([longitudes[^1] - 360, .. longitudes]).MaxBy(pair => pair.First - pair.Second).First;
            (_east, _north) = (KilometresInDegree * double.CosPi((south + north) / 360), KilometresInDegree);
        }

        var (left, right) = (positions.Min(Easting), positions.Max(Easting));
        double tall = (north - south) * _north;
        double unitsInPixel = Math.Max((right - left) / (Width - (2 * Margin)), tall / (Tallest - (2 * Margin)));
        Scale = unitsInPixel > 1e-300 ? 1 / unitsInPixel : 1;
        (_middleX, _middleY) = ((left + right) / 2, (south + north) / 2);
        Height = Math.Max(Shortest, Math.Round((tall * Scale) + (2 * Margin)));
    }

    public bool IsOnGlobe { get; }

    public double Height { get; }

    /// <summary>The pixels in a unit of length, which on the globe is a kilometre.</summary>
    public double Scale { get; }

    public (double X, double Y) Place(Position position) =>
        ((Width / 2) + ((Easting(position) - _middleX) * Scale), (Height / 2) - ((position.Y - _middleY) * _north * Scale));

    private double Easting(Position position) => _east * (IsOnGlobe && position.X < _cut ? position.X + 360 : position.X);
}
