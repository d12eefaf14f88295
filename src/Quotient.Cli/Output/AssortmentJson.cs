using System.Text.Json;

namespace Quotient.Cli.Output;

/// <summary>The standard result object, with the changes from today before its own fields, and the sales after them.</summary>
internal static class AssortmentJson
{
    public static void Write(AssortmentFindings findings, Stream output) => JsonReport.Write(output, json =>
    {
        WriteChanges(findings, json);
        JsonReport.WriteFields(findings.Problem.Model, findings.Result.Solution, json);
        WriteSales(findings.Result, json);
        WriteCategories(findings, json);
        WriteRuleCosts(findings.RuleCosts, json);
        WriteAlternatives(findings.Result, json);
    });

    private static void WriteChanges(AssortmentFindings findings, Utf8JsonWriter json)
    {
        if (findings.Result is not { Current: { } today } result)
        {
            return;
        }

        WriteNames(json, "add", findings.Added.Select(sales => sales.Product));
        WriteNames(json, "drop", findings.Dropped.Select(sales => sales.Product));
        JsonReport.WriteNumber(json, "gain_over_current", result.GainOverCurrent);
        JsonReport.WriteNumber(json, "relative_gain_over_current", result.RelativeGainOverCurrent);
        json.WriteStartObject("current");
        WriteAssortment(json, today);
        WriteNames(json, "broken_rules", result.BrokenByCurrent);
        json.WriteEndObject();
        JsonReport.WriteObjects(json, "diversion", findings.Diversions, diversion =>
        {
            json.WriteString("product", diversion.Product.Name);
            JsonReport.WriteNumber(json, "purchases", diversion.Purchases);
            JsonReport.WriteNumber(json, "lost", diversion.Lost);
            json.WriteStartObject("to");
            foreach (var (product, part) in diversion.Moves)
            {
                JsonReport.WriteNumber(json, product.Name, part);
            }

            json.WriteEndObject();
        });
    }

    private static void WriteCategories(AssortmentFindings findings, Utf8JsonWriter json)
    {
        if (findings is not { Categories: { } categories, Result: var result })
        {
            return;
        }

        JsonReport.WriteObjects(json, "categories", result.Best is { } best ? categories.Totals(best, result.Current) : [], sum =>
        {
            json.WriteString("category", sum.Name);
            json.WriteNumber("size", sum.Best.Products);
            JsonReport.WriteNumber(json, "purchases", sum.Best.Purchases);
            JsonReport.WriteNumber(json, "revenue", sum.Best.Revenue);
            JsonReport.WriteNumber(json, "profit", sum.Best.Profit);
            JsonReport.WriteNumber(json, "current_profit", result.Current is null ? null : sum.Today.Profit);
        });
    }

    private static void WriteRuleCosts(IReadOnlyList<RuleCost>? costs, Utf8JsonWriter json)
    {
        if (costs is null)
        {
            return;
        }

        JsonReport.WriteObjects(json, "rule_costs", costs, cost =>
        {
            json.WriteString("rule", cost.Rule.ToString());
            json.WriteString("description", cost.Rule.Description);
            JsonReport.WriteNumber(json, "used", cost.Used);
            JsonReport.WriteNumber(json, "min", cost.Least);
            JsonReport.WriteNumber(json, "max", cost.Most);
            json.WriteString("status", Wording.Name(cost.Status));
            JsonReport.WriteNumber(json, "cost", cost.Cost);
            JsonReport.WriteNumber(json, "bound", cost.Bound);
            WriteAssortment(json, cost.Without);
        });
    }

    private static void WriteAlternatives(AssortmentResult result, Utf8JsonWriter json)
    {
        if (result is { Alternatives: [], AlternativesStop: null })
        {
            return;
        }

        JsonReport.WriteObjects(json, "alternatives", result.Alternatives, other =>
        {
            json.WriteNumber("rank", other.Rank);
            json.WriteString("status", Wording.Name(other.Status));
            JsonReport.WriteNumber(json, "bound", other.Bound);
            JsonReport.WriteNumber(json, "loss", other.Loss);
            WriteAssortment(json, other.Assortment);
        });
        json.WriteString("alternatives_stop", result.AlternativesStop is { } stop ? Wording.Name(stop) : null);
    }

    private static void WriteSales(AssortmentResult result, Utf8JsonWriter json)
    {
        JsonReport.WriteNumber(json, "revenue", result.Best?.Revenue);
        JsonReport.WriteNumber(json, "listing_cost", result.Best?.ListingCost);
        JsonReport.WriteObjects(json, "products", result.Best?.Products ?? [], sales =>
        {
            json.WriteString("product", sales.Product.Name);
            JsonReport.WriteNumber(json, "price", sales.Product.Price);
            JsonReport.WriteNumber(json, "purchases", sales.Purchases);
            JsonReport.WriteNumber(json, "revenue", sales.Revenue);
            JsonReport.WriteNumber(json, "listing_cost", sales.Product.ListingCost);
            JsonReport.WriteNumber(json, "profit", sales.Profit);
        });
        JsonReport.WriteObjects(json, "segments", result.Best?.Segments ?? [], sales =>
        {
            json.WriteString("segment", sales.Segment.Name);
            JsonReport.WriteNumber(json, "share", sales.Segment.Share);
            JsonReport.WriteNumber(json, "captured", sales.Captured);
            JsonReport.WriteNumber(json, "purchases", sales.Purchases);
            JsonReport.WriteNumber(json, "revenue", sales.Revenue);
        });
        json.WriteStartObject("highest_priced");
        WriteAssortment(json, result.HighestPriced);
        json.WriteEndObject();
        JsonReport.WriteNumber(json, "gain", result.Gain);
        JsonReport.WriteNumber(json, "relative_gain", result.RelativeGain);
        if (result.Frontier.Count > 0)
        {
            JsonReport.WriteObjects(json, "frontier", result.Frontier, point =>
            {
                json.WriteNumber("size", point.Size);
                json.WriteString("status", Wording.Name(point.Status));
                JsonReport.WriteNumber(json, "bound", point.Bound);
                WriteAssortment(json, point.Best);
            });
        }
    }

    private static void WriteAssortment(Utf8JsonWriter json, Assortment? assortment)
    {
        JsonReport.WriteNumber(json, "profit", assortment?.Profit);
        WriteNames(json, "products", assortment?.Offered ?? []);
    }

    private static void WriteNames(Utf8JsonWriter json, string field, IEnumerable<object> items)
    {
        json.WriteStartArray(field);
        foreach (object item in items)
        {
            json.WriteStringValue(item.ToString());
        }

        json.WriteEndArray();
    }
}
