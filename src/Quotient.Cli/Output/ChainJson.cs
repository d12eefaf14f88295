using System.Text.Json;

namespace Quotient.Cli.Output;

/// <summary>The standard result object, with the range and the stores after its own fields.</summary>
internal static class ChainJson
{
    public static void Write(ChainFindings findings, Stream output) => JsonReport.Write(output, json =>
    {
        var (problem, result) = findings;
        bool hasPlan = result.Solution.HasPoint;
        JsonReport.WriteFields(problem.Model, result.Solution, json);
        JsonReport.WriteNumber(json, "revenue", hasPlan ? result.Products.Sum(sales => sales.Revenue) : null);
        JsonReport.WriteNumber(json, "listing_cost", hasPlan ? result.Products.Sum(sales => sales.ListingCost) : null);
        if (result.CurrentProfit is not null)
        {
            JsonReport.WriteNumber(json, "current_profit", result.CurrentProfit);
            JsonReport.WriteNumber(json, "gain_over_current", result.GainOverCurrent);
        }

        JsonReport.WriteObjects(json, "products", result.Products, sales =>
        {
            WriteSales(json, sales.Product, sales.Purchases, sales.Revenue, sales.ListingCost);
            json.WriteNumber("stores", sales.Stores);
        });
        JsonReport.WriteObjects(json, "stores", result.Stores, store => WriteStore(json, store));
        if (findings.RuleCosts is { } costs)
        {
            JsonReport.WriteObjects(json, "rule_costs", costs, cost =>
            {
                json.WriteString("rule", cost.Rule?.ToString() ?? $"--range {problem.Range}");
                json.WriteString("description", findings.Describe(cost));
                json.WriteString("status", Wording.Name(cost.Status));
                JsonReport.WriteNumber(json, "cost", cost.Cost);
                JsonReport.WriteNumber(json, "bound", cost.Bound);
            });
        }

        if (findings.Categories is not null)
        {
            JsonReport.WriteObjects(json, "categories", findings.CategoryTotals(), category =>
            {
                json.WriteString("category", category.Name);
                JsonReport.WriteNumber(json, "purchases", category.Best.Purchases);
                JsonReport.WriteNumber(json, "revenue", category.Best.Revenue);
                JsonReport.WriteNumber(json, "profit", category.Best.Profit);
            });
        }
    });

    private static void WriteStore(Utf8JsonWriter json, StorePlan store)
    {
        json.WriteString("store", store.Store);
        JsonReport.WriteNumber(json, "profit", store.Best.Profit);
        JsonReport.WriteNumber(json, "revenue", store.Best.Revenue);
        JsonReport.WriteNumber(json, "listing_cost", store.Best.ListingCost);
        if (store.Current is { } current)
        {
            JsonReport.WriteNumber(json, "current_profit", current.Profit);
            JsonReport.WriteNumber(json, "gain_over_current", store.GainOverCurrent);
            WriteNames(json, "add", store.Added);
            WriteNames(json, "drop", store.Dropped);
        }

        JsonReport.WriteObjects(json, "products", store.Best.Products, sales =>
            WriteSales(json, sales.Product, sales.Purchases, sales.Revenue, sales.Product.ListingCost));
        JsonReport.WriteObjects(json, "segments", store.Best.Segments, sales =>
        {
            json.WriteString("segment", sales.Segment.Name);
            JsonReport.WriteNumber(json, "share", sales.Segment.Share);
            JsonReport.WriteNumber(json, "captured", sales.Captured);
            JsonReport.WriteNumber(json, "purchases", sales.Purchases);
            JsonReport.WriteNumber(json, "revenue", sales.Revenue);
        });
    }

    private static void WriteSales(Utf8JsonWriter json, Product product, double purchases, double revenue, double listingCost)
    {
        json.WriteString("product", product.Name);
        JsonReport.WriteNumber(json, "price", product.Price);
        JsonReport.WriteNumber(json, "purchases", purchases);
        JsonReport.WriteNumber(json, "revenue", revenue);
        JsonReport.WriteNumber(json, "listing_cost", listingCost);
        JsonReport.WriteNumber(json, "profit", revenue - listingCost);
    }

    private static void WriteNames(Utf8JsonWriter json, string name, IEnumerable<Product> products)
    {
        json.WriteStartArray(name);
        foreach (var product in products)
        {
            json.WriteStringValue(product.Name);
        }

        json.WriteEndArray();
    }
}
