using System.Text;
using System.Text.Json;

namespace Quotient.Cli.Output;

/// <summary>The file that <c>locate -o</c> names: the open sites as CSV, or those and the customers as GeoJSON.</summary>
internal sealed class LocationFile
{
    private readonly bool _isGeoJson;

    public LocationFile(string path)
    {
        string extension = System.IO.Path.GetExtension(path).ToUpperInvariant();
        (Path, _isGeoJson) = (path, extension is ".GEOJSON" or ".JSON");
        if (!_isGeoJson && extension != ".CSV")
        {
            throw new ModelException(
                $"quotient: --output needs a .csv or .geojson file, not '{path}'",
                "Name one, such as chosen.csv or map.geojson.");
        }
    }

    public string Path { get; }

    /// <summary>Sends the result on its way first, so that no fault here can cost it.</summary>
    public void Write(Terminal terminal, Territory territory, SitePlan? plan)
    {
        terminal.Out.Flush();
        if (plan is null)
        {
            terminal.Log($"quotient: no choice of sites was found, so {Path} was not written");
            return;
        }

        // Ctrl-C must not end the process while there is a temporary file.
        using var interrupt = new Interrupt(terminal.Cancellation);
        var known = plan.Sites.Select(won => won.Site.Position).Concat(territory.Customers.Select(customer => customer.Position))
            .FirstOrDefault(position => position is not null);
        if (!_isGeoJson)
        {
            WriteCsv(territory, plan, known is null ? [] : known.Value.IsOnGlobe ? ["longitude", "latitude"] : ["x", "y"]);
            return;
        }

        OutputFile.Write(Path, stream => JsonReport.Write(stream, json => WriteFeatures(json, territory, plan)));
        if (known is not { IsOnGlobe: true })
        {
            terminal.Log($"quotient: note: {Path} has " + (known is null
                ? "no geometry, since the tables have no coordinates"
                : "x and y where GeoJSON expects degrees, so set the layer's coordinate system when you open it"));
        }
    }

    private static void WriteFeatures(Utf8JsonWriter json, Territory territory, SitePlan plan)
    {
        (string Kind, Position? Place, Action Describe)[] features =
        [
            .. plan.Customers.Select(won =>
                ("customer", won.Customer.Position, (Action)(() => LocationJson.WriteCustomer(json, won)))),
            .. plan.Sites.Select(won =>
                ("site", won.Site.Position, (Action)(() => LocationJson.WriteSite(json, won, territory)))),
        ];
        json.WriteString("type", "FeatureCollection");
        JsonReport.WriteObjects(json, "features", features, feature =>
        {
            json.WriteString("type", "Feature");
            if (feature.Place is { } place)
            {
                json.WriteStartObject("geometry");
                json.WriteString("type", "Point");
                json.WriteStartArray("coordinates");
                json.WriteNumberValue(place.X);
                json.WriteNumberValue(place.Y);
                json.WriteEndArray();
                json.WriteEndObject();
            }
            else
            {
                json.WriteNull("geometry");
            }

            json.WriteStartObject("properties");
            json.WriteString("kind", feature.Kind);
            feature.Describe();
            json.WriteEndObject();
        });
    }

    private void WriteCsv(Territory territory, SitePlan plan, string[] axes) => OutputFile.Write(Path, stream =>
    {
        using var csv = new StreamWriter(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: true)) { NewLine = "\r\n" };
        csv.WriteLine(string.Join(',', ["site", "owner", .. axes, "attraction", "cost", "demand", "share", "demand_today"]));
        foreach (var (site, demand, today) in plan.Sites)
        {
            double?[] figures =
            [
                .. new[] { site.Position?.X, site.Position?.Y }[..axes.Length], site.Attraction, LocationSummary.Cost(site),
                demand, LocationSummary.Share(demand, territory), today,
            ];
            var cells = figures.Select(figure => figure is { } known ? Wording.Format(known, "R") : "");
            csv.WriteLine(string.Join(',', [CsvFile.Text(site.Name), LocationSummary.Owner(site), .. cells]));
        }
    });
}
