using System.Text.Json;

namespace Quotient.Cli.Output;

/// <summary>The result as one JSON object on one line. Numbers read back exactly; one that does not exist is null.</summary>
internal static class JsonReport
{
    public static void Write(Model model, Solution solution, Stream output) =>
        Write(output, json => WriteFields(model, solution, json));

    /// <summary>The fields before the values.</summary>
    public static void WriteOutcome(Solution solution, Utf8JsonWriter json)
    {
        json.WriteString("status", Wording.Name(solution.Status));
        if (solution.Note is not null)
        {
            json.WriteString("note", solution.Note);
        }

        WriteNumber(json, "objective", solution.Objective);
        WriteNumber(json, "bound", solution.Bound);
        WriteNumber(json, "gap", solution.Gap);
        json.WriteNumber("nodes", solution.Nodes);
        json.WriteNumber("seconds", Math.Round(solution.Elapsed.TotalSeconds, 6));
    }

    public static void WriteFields(Model model, Solution solution, Utf8JsonWriter json)
    {
        WriteOutcome(solution, json);
        json.WriteStartObject("values");
        foreach (var variable in solution.HasPoint ? model.Variables : [])
        {
            double value = solution[variable];
            if (variable.Kind == VariableKind.Continuous)
            {
                WriteNumber(json, variable.Name, value);
            }
            else
            {
                json.WritePropertyName(variable.Name);
                json.WriteRawValue(Wording.Whole(value), skipInputValidation: true);
            }
        }

        json.WriteEndObject();
    }

    public static void Write(Stream output, Action<Utf8JsonWriter> writeFields)
    {
        using (var json = new Utf8JsonWriter(output))
        {
            json.WriteStartObject();
            writeFields(json);
            json.WriteEndObject();
        }

        output.Write("\n"u8);
    }

    public static void WriteNumber(Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumber(name, Wording.WithoutNegativeZero(number));
        }
        else
        {
            json.WriteNull(name);
        }
    }

    public static void WriteObjects<T>(Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeFields)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            json.WriteStartObject();
            writeFields(item);
            json.WriteEndObject();

            // The writer holds everything until it is flushed, and a long frontier has millions of names.
            if (json.BytesPending > 1 << 16)
            {
                json.Flush();
            }
        }

        json.WriteEndArray();
    }
}
