using System.Text.Json;

namespace Quotient.Cli.Output;

/// <summary>The standard result object, with the figures of the sites and customers after its own fields.</summary>
internal static class LocationJson
{
    public static void Write(LocationProblem problem, LocationResult result, Stream output) => JsonReport.Write(output, json =>
    {
        var best = result.Best;
        JsonReport.WriteFields(problem.Model, result.Solution, json);
        json.WriteStartArray("opened");
        foreach (var site in best?.Opened ?? [])
        {
            json.WriteStringValue(site.Name);
        }

        json.WriteEndArray();
        JsonReport.WriteNumber(json, "cost", best?.Cost);
        JsonReport.WriteNumber(json, "demand", best?.Demand);
        JsonReport.WriteNumber(json, "share", best?.Share);
        JsonReport.WriteNumber(json, "demand_today", best?.DemandToday);
        JsonReport.WriteNumber(json, "share_today", best?.ShareToday);
        JsonReport.WriteNumber(json, "gain", best?.Gain);
        JsonReport.WriteNumber(json, "cannibalized", best?.Cannibalized);
        JsonReport.WriteNumber(json, "unserved", best?.Unserved);
        JsonReport.WriteObjects(json, "sites", best?.Sites ?? [], won => WriteSite(json, won, problem.Territory));
        JsonReport.WriteObjects(json, "customers", best?.Customers ?? [], won => WriteCustomer(json, won));
    });

    public static void WriteSite(Utf8JsonWriter json, SiteDemand won, Territory territory)
    {
        json.WriteString("site", won.Site.Name);
        json.WriteString("owner", LocationSummary.Owner(won.Site));
        JsonReport.WriteNumber(json, "attraction", won.Site.Attraction);
        JsonReport.WriteNumber(json, "cost", LocationSummary.Cost(won.Site));
        JsonReport.WriteNumber(json, "demand", won.Demand);
        JsonReport.WriteNumber(json, "share", LocationSummary.Share(won.Demand, territory));
        JsonReport.WriteNumber(json, "demand_today", won.Today);
    }

    public static void WriteCustomer(Utf8JsonWriter json, CustomerShare won)
    {
        json.WriteString("customer", won.Customer.Name);
        JsonReport.WriteNumber(json, "demand", won.Customer.Demand);
        JsonReport.WriteNumber(json, "share", won.Share);
        JsonReport.WriteNumber(json, "share_today", won.Today);
        json.WriteString("main_site", won.MainSite?.Name);
    }
}
