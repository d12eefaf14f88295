using System.Text.Json;

namespace Quotient.Cli.Output;

/// <summary>The standard result object, whose values are the prices, with the sales after its own fields.</summary>
internal static class PriceJson
{
    public static void Write(PriceResult result, Stream output) => JsonReport.Write(output, json =>
    {
        JsonReport.WriteOutcome(result.Solution, json);
        json.WriteStartObject("values");
        foreach (var sales in result.Best?.Products ?? [])
        {
            JsonReport.WriteNumber(json, sales.Product.Name, sales.Price);
        }

        json.WriteEndObject();
        WritePlan(result.Best, json);
        if (result.Current is { } today)
        {
            JsonReport.WriteNumber(json, "gain", result.Gain);
            JsonReport.WriteNumber(json, "relative_gain", result.RelativeGain);
            json.WriteStartObject("current");
            WritePlan(today, json);
            json.WriteEndObject();
        }
    });

    private static void WritePlan(PricePlan? plan, Utf8JsonWriter json)
    {
        WriteSales(plan?.Purchases, plan?.Revenue, plan?.Profit);
        JsonReport.WriteObjects(json, "products", plan?.Products ?? [], sales =>
        {
            json.WriteString("product", sales.Product.Name);
            JsonReport.WriteNumber(json, "price", sales.Price);
            JsonReport.WriteNumber(json, "cost", sales.Product.Cost);
            JsonReport.WriteNumber(json, "margin", sales.Margin);
            WriteSales(sales.Purchases, sales.Revenue, sales.Profit);
        });
        JsonReport.WriteObjects(json, "segments", plan?.Segments ?? [], sales =>
        {
            json.WriteString("segment", sales.Segment.Name);
            JsonReport.WriteNumber(json, "share", sales.Segment.Share);
            JsonReport.WriteNumber(json, "captured", sales.Captured);
            WriteSales(sales.Purchases, sales.Revenue, sales.Profit);
        });

        void WriteSales(double? purchases, double? revenue, double? profit)
        {
            JsonReport.WriteNumber(json, "purchases", purchases);
            JsonReport.WriteNumber(json, "revenue", revenue);
            JsonReport.WriteNumber(json, "profit", profit);
        }
    }
}
