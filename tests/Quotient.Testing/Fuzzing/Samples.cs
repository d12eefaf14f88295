using System.Globalization;
using System.IO.Compression;
using System.Text;
using Quotient.Tests.Formats;
using static Quotient.Tests.Tables.WorkbookSample;

namespace Quotient.Tests.Fuzzing;

internal enum InputFormat
{
    Mod,
    TextNl,
    BinaryNl,
    Csv,
    Xlsx,
}

/// <summary>A mutated model, or the two tables of a market, by file name.</summary>
internal sealed record FuzzInput(InputFormat Format, (string Name, byte[] Content)[] Files);

/// <summary>Valid inputs of each format, from the examples and the writers, and the mutation that a seed stands for.</summary>
internal static class Samples
{
    private const string EveryConstruct = """
        param p := 2.5; /* a comment */ var a binary; var n integer, >= -3, <= 9 := 2; var x >= 0.5, <= 4; var y >= -1, <= 2;
        var free; var d = 1 + a + x^2;
        maximize f: (p*a - n)/d + sqrt(x)*abs(y - 1)/(3 + y) - max(x, -y, 1)^3 + min(n, 2*a)*x^-2;
        subject to range: -2 <= n*y + 3*(x - 1)/7 <= 12;  # to the end of the line
        s.t. tie: free = x/(2/d) - 1.5e-3;
        low: 4 >= (x + y)*(a - 2)^2;
        curved: log(x + 1)*exp(-y/2) + x^0.6 - 2^y + log10(d)/x^-1.5 <= x^y + exp(800)*a/(1 + exp(799 + y)) + cos(p);
        solve; display x;
        """;

    private static readonly string[] ModWords =
        ("var |param |minimize g:|s.t. c:|binary|integer|Infinity|-Infinity|sqrt(|abs(|min(|max(|(|)|,|;|:|:=|=|<=|>=|^|^-1|^0|"
            + "^0.5|^0.3|^x|exp(|log(|log10(|sin(|exp(800)|**|-|/|*0|/0|(x - x)|(1/x)|1e|.|#|/*|'|\"|[|≤|option|end;")
            .Split('|');

    private static readonly string[] NlWords =
        ("o0|o1|o2|o3|o5|o6|o11\n2|o12\n1|o15|o16|o35|o39|o41|o42|o43|o44|o54\n0|o57|o64|o76|o77|o78|v0|v1|v3|n0|n-1|n0.5|n0.3|"
            + "n800|ninf|nnan|s2|l3|h1:a|f0 1|C0|O0 1|V3 0 0|J0 1|G0 1|r|b|x1|d1|k1|S0 1 sosno|F0 0 1 f|L0|3|4 1|0 2 1|5 1 1|#|"
            + "o16\nv0|o39\nv1|o43\nv0|o44\nv1").Split('|');

    private static readonly string[] CsvWords =
        (",|;|\t|\"|\"\"|sep=;\n|product|price|Price (EUR)|listing_cost|segment|share|no_purchase|Total|students|1,234|1.234,5|"
            + "1 234|25%|$|€|(5)|5-|−|NaN|#N/A|1e|'|-|\u001A").Split('|');

    private static readonly string[] XmlWords =
        ("<c/>|<row/>|<c><f>1</f></c>|<v/>|<row r='900000'><c r='IV900000'><v>1</v></c></row>|<mergeCell ref='A1:XFD1048576'/>|"
            + "A|XFD|ZZZZZ|ZZZZZZZ|A0|A1048576|s|str|e|b|d|n|inlineStr|hidden|&#27;|&amp;|_x001B_|_x0000_|_xD800_|<!--|"
            + "<![CDATA[|<!DOCTYPE a [<!ENTITY b 'c'>]>|product|price|share|Total|NaN|1,234|../").Split('|');

    private static readonly string Examples = Path.Combine((string)AppContext.GetData("RepositoryFolder")!, "examples");

    private static readonly string[] ModTexts =
        [.. Directory.GetFiles(Examples, "*.mod").Order(StringComparer.Ordinal).Select(File.ReadAllText), EveryConstruct];

    private static readonly Model[] Models = [.. ModTexts.Select(text => ModelFile.Parse(text))];

    private static readonly string[] NlTexts = [NlSample.Shop, .. Models.Select(RoundTrip.AsNl)];

    private static readonly byte[][] Mod = Encode([.. Models.Select(RoundTrip.AsMod), .. ModTexts]), TextNl = Encode(NlTexts);

    private static readonly byte[][] BinaryNl =
        [.. NlTexts.Select((text, k) => NlSample.ToBinary(WithPoints(text), bigEndian: k % 3 == 2))];

    private static readonly string[] Tables =
        [File.ReadAllText(Path.Combine(Examples, "products.csv")), File.ReadAllText(Path.Combine(Examples, "segments.csv"))];

    private static readonly byte[][][] Csv = [.. Tables.Select(text => (byte[][])
    [
        Encoding.UTF8.GetBytes(text),
        Encoding.Latin1.GetBytes("Café\r\n" + text.Replace(',', ';').Replace('.', ',').ReplaceLineEndings("\r\n")),
        Encoding.UTF8.GetBytes("\uFEFF\"" + text.TrimEnd().Replace(",", "\",\"").ReplaceLineEndings("\"\n\"") + "\""),
        [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text.Replace(',', '\t'))],
    ])];

    private static readonly (string Path, string Text)[] Workbook = Parts([.. Tables.Select(AsSheet)], "<calcPr/>");

    private static readonly byte[] Archive = Zip(Workbook);

    /// <summary>Formats come in the proportions that make a run spend a like time on each.</summary>
    public static FuzzInput Mutated(int seed)
    {
        var random = new Random(seed);
        return (seed % 20) switch
        {
            < 7 => new(InputFormat.Mod, [("m.mod", new Mutator(random, ModWords).Mutate(Pick(Mod)))]),
            < 11 => new(InputFormat.TextNl, [("m.nl", new Mutator(random, NlWords).Mutate(Pick(TextNl)))]),
            < 15 => new(InputFormat.BinaryNl, [("m.nl", new Mutator(random, NlWords).Mutate(Pick(BinaryNl), isBinary: true))]),
            < 19 => MutatedCsv(random),
            _ => MutatedWorkbook(random),
        };

        // The last sample has the most kinds of things in it.
        byte[] Pick(byte[][] samples) => samples[random.Next(2) == 0 ? ^1 : random.Next(samples.Length)];
    }

    private static FuzzInput MutatedCsv(Random random)
    {
        byte[][] tables = Array.ConvertAll(Csv, forms => forms[random.Next(2) == 0 ? 0 : random.Next(forms.Length)]);
        int changed = random.Next(3) / 2;
        tables[changed] = new Mutator(random, CsvWords).Mutate(tables[changed]);
        return new(InputFormat.Csv, [("products.csv", tables[0]), ("segments.csv", tables[1])]);
    }

    /// <summary>A checksum stops most changes to the archive's bytes, so most are made to the XML before it is packed.</summary>
    private static FuzzInput MutatedWorkbook(Random random)
    {
        var (mutator, parts) = (new Mutator(random, XmlWords), Workbook.ToArray());
        if (random.Next(5) == 0)
        {
            return new(InputFormat.Xlsx, [("book.xlsx", mutator.Mutate(Archive, isBinary: true))]);
        }

        ref string text = ref parts[random.Next(2) == 0 ? ^2 : random.Next(parts.Length)].Text;
        text = Encoding.UTF8.GetString(mutator.Mutate(Encoding.UTF8.GetBytes(text)));
        return new(InputFormat.Xlsx, [("book.xlsx", Zip(parts, CompressionLevel.NoCompression))]);
    }

    private static byte[][] Encode(string[] texts) => Array.ConvertAll(texts, Encoding.UTF8.GetBytes);

    /// <summary>The top of a table, with a shared string, a formula, a style and a merged cell among its plain cells.</summary>
    private static string AsSheet(string table) => "<dimension ref='A1:J6'/><cols><col min='1' max='2' width='9'/></cols>"
        + Sheet([.. table.Split('\n', StringSplitOptions.TrimEntries).Take(6).Select((line, i) => "\n" + Row(
            i + 1, [.. line.Split(',').Select((cell, j) => (i, j) switch
            {
                (1, 0) when table == Tables[0] => "<c r='A2' t='s'><v>0</v></c>",
                (2, 1) => $"<c r='B3' s='2'><f>{cell}</f><v>{cell}</v></c>",
                _ => cell is [>= '0' and <= '9', ..] ? $"<c r='{(char)('A' + j)}{i + 1}'><v>{cell}</v></c>" : Text(cell),
            })]))])
        + "\n<mergeCells count='1'>\n<mergeCell ref='C3:C4'/>\n</mergeCells>";

    /// <summary>Gives each real the decimal point by which <see cref="NlSample.ToBinary"/> knows it.</summary>
    private static string WithPoints(string text)
    {
        string[] lines = text.TrimEnd().Split('\n');
        char segment = ' ';
        for (int k = text == NlSample.Shop ? lines.Length : 10; k < lines.Length; k++)
        {
            string[] fields = lines[k].Split(' ');
            segment = char.IsLetter(lines[k][0]) ? lines[k][0] : segment;
            lines[k] = lines[k][0] == 'n' ? "n" + Real(lines[k][1..])
                : char.IsDigit(lines[k][0]) && "xrbJG".Contains(segment)
                    ? string.Join(' ', [fields[0], .. fields[1..].Select(Real)])
                : lines[k];
        }

        return string.Join('\n', lines);

        static string Real(string field) =>
            double.Parse(field, CultureInfo.InvariantCulture).ToString("e16", CultureInfo.InvariantCulture);
    }
}
