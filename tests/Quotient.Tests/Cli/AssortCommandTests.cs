using System.Globalization;
using System.Text;
using Quotient.Cli.Output;

namespace Quotient.Tests.Cli;

public sealed class AssortCommandTests : IDisposable
{
    private const string Products = "product,price,brand,space,young,old\nTea,4,a,2,1,0\nCoffee,9,a,3,0,2\nCocoa,1,b,1,1,1\n";
    private const string Shelf = "product,price,today,young,old\nTea,4,x,1,0\nCoffee,9,,0,2\nCocoa,1,x,1,1\n";
    private const string Segments = "segment,share\nyoung,100\nold,30\n";

    private readonly string _folder = Directory.CreateTempSubdirectory().FullName;

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Fact]
    public void The_summary_shows_products_segments_gain_and_frontier()
    {
        var run = Assort(Products, Segments, "--per", "brand=1", "--frontier", "--quiet");
        Assert.Equal((0, ""), (run.Code, run.Error));
        Assert.Contains(
            "profit   200.00 from 1 of 3 products\ngain     7.50 (3.9%) over offering the highest-priced", run.Output);
        Assert.Matches(@"\nTea +4\.00 +50\.00 +200\.00\n", run.Output);
        Assert.Matches(@"\nyoung +100 +50\.0% +200\.00\nold +30 +0\.0% +0\.00\n", run.Output);
        Assert.Matches(@"\n1 +200\.00  chosen\n2 +192\.50\n3 +-  forbidden by the rules\n$", run.Output);
    }

    [Fact]
    public void Json_holds_the_standard_result_and_the_figures()
    {
        var json = Assort(Products, Segments, "--limit", "space=5", "--frontier", "--json").Json;
        Assert.Equal("optimal", json.GetProperty("status").GetString());
        Assert.Equal(380, json.GetProperty("objective").GetDouble(), 1e-9);
        Assert.Equal("""{"Tea":1,"Coffee":1,"Cocoa":0}""", json.GetProperty("values").GetRawText());
        Assert.Equal(20, json.GetProperty("products")[1].GetProperty("purchases").GetDouble(), 1e-9);
        Assert.Equal(0.5, json.GetProperty("segments")[0].GetProperty("captured").GetDouble(), 1e-9);
        Assert.Equal(
            ["optimal", "optimal", "optimal", "infeasible"],
            json.GetProperty("frontier").EnumerateArray().Select(point => point.GetProperty("status").GetString()));
    }

    [Fact]
    public void With_todays_products_every_output_leads_with_the_changes()
    {
        // Today Tea and Cocoa earn 100·5/3 + 30/2. Of Cocoa's 100/3 + 15 buyers, half of the young and no old ones take Tea.
        string path = Path.Combine(_folder, "chosen.csv");
        Assert.StartsWith(
            "add      Coffee\ndrop     Cocoa\ngain     198.33 (109.2%) over today's assortment, which earns 181.67 with 2\n",
            Assort(Shelf, Segments, "--current", "today", "-o", path).Output, StringComparison.Ordinal);
        string[][] rows = [.. File.ReadLines(path).Select(line => line.Split(','))];
        Assert.Equal(
            ["product profit change", "\"Coffee\" 180 add", "\"Cocoa\" 0 drop", "\"Tea\" 200 keep"],
            rows.Select(row => $"{row[0]} {row[5]} {row[6]}"));
        var json = Assort(Shelf, Segments, "--current", "today", "--json").Json;
        Assert.StartsWith("""{"add":["Coffee"],"drop":["Cocoa"],""", json.GetRawText(), StringComparison.Ordinal);
        double gain = json.GetProperty("gain_over_current").GetDouble();
        Assert.Equal(380 - (500.0 / 3) - 15, gain, 1e-9);
        Assert.Equal(gain, rows[1..].Sum(row => double.Parse(row[7], CultureInfo.InvariantCulture)), 1e-9);
        Assert.Equal(50.0 / 145, json.GetProperty("diversion")[0].GetProperty("to").GetProperty("Tea").GetDouble(), 1e-9);
    }

    [Fact]
    public void Alternatives_rule_costs_and_categories_are_shown_together_with_the_frontier()
    {
        string[] options = ["--max-products", "1", "--top", "9", "--rule-costs", "--category", "brand", "--frontier"];
        string text = Assort(Products, Segments, options).Output;
        Assert.Matches(@"\na +200\.00 +50\.00 +1\nb +0\.00 ", text);
        Assert.Matches(@"\n +180\.00 +1 of 1  At most 1 product\n", text);
        Assert.Matches(@"\n2 +180\.00 +20\.00  with Coffee; without Tea\n3 .*\n4 .*\n\nNo further assortment", text);
        var json = Assort(Products, Segments, [.. options, "--json"]).Json;
        Assert.Equal(180, json.GetProperty("rule_costs")[0].GetProperty("cost").GetDouble(), 1e-9);
        Assert.Equal(
            [200, 180, 65, 0],
            json.GetProperty("alternatives").EnumerateArray().Select(rank => Math.Round(rank.GetProperty("profit").GetDouble())));
        Assert.Equal("infeasible", json.GetProperty("alternatives_stop").GetString());
        Assert.Equal((2, 4), (json.GetProperty("categories").GetArrayLength(), json.GetProperty("frontier").GetArrayLength()));
    }

    [Fact]
    public void A_thousand_segments_print_a_summary()
    {
        string[] names = [.. Enumerable.Range(0, 1000).Select(k => $"s{k}")];
        var run = Assort(
            $"product,price,{string.Join(',', names)}\nTea,4{string.Concat(names.Select(_ => ",1"))}\n",
            "segment,share\n" + string.Concat(names.Select(name => name + ",1\n")));
        Assert.InRange(run.Output.Count('\n'), 10, 30);
        Assert.Matches(@"\n990 others +990 +50\.0% +1980\.00\ntotal +1000 +50\.0% +2000\.00\n$", run.Output);
    }

    [Fact]
    public void Utilities_may_be_negative_and_buying_nothing_then_has_0()
    {
        var run = Assort("product,price,all\nTea,4,-1\n", "segment,share,no_purchase\nall,1,\n", "--utilities", "--json");
        Assert.Equal(4 / (1 + Math.E), run.Json.GetProperty("objective").GetDouble(), 1e-12);
    }

    [Theory]
    [InlineData("Tea,4,", "Tea,four,", "products.csv:2:2:", "price")]
    [InlineData("3,0,2", "3,0,-2", "products.csv:3:6:", "negative weight")]
    [InlineData("3,0,2", "3,,2", "products.csv:3:5:", "young")]
    [InlineData("Tea,4,", "Tea,1e40,", "products.csv:2:2:", "too large")]
    [InlineData("Cocoa", "Tea", "products.csv:4:1:", "also in row 2")]
    [InlineData("Cocoa", "", "products.csv:4:1:", "no name")]
    [InlineData("old,30", "Young,30", "segments.csv:3:1:", "repeated")]
    [InlineData("old,30", "old,-30", "segments.csv:3:2:", "negative share")]
    [InlineData("young,100", "yuong,100", "segments.csv:2:1:", "Did you mean 'young'?")]
    [InlineData("young,100", "price,100", "segments.csv:2:1:", "holds no weights")]
    public void A_fault_in_a_table_is_named_with_its_cell(string right, string wrong, string place, string cause)
    {
        var run = Assort(Products.Replace(right, wrong), Segments.Replace(right, wrong));
        Assert.Equal((2, ""), (run.Code, run.Output));
        Assert.Contains(place, run.Error);
        Assert.Contains(cause, run.Error);
    }

    [Theory]
    [InlineData("--require Cofee", "Did you mean 'Coffee'?")]
    [InlineData("--limit spcae=3", "Did you mean 'space'?")]
    [InlineData("--per colour=1", "The columns are product, price, brand")]
    [InlineData("--category brnad", "Did you mean 'brand'?")]
    [InlineData("--limit brand=3", "products.csv:2:3:")]
    [InlineData("--limit space", "--limit needs a column and a number")]
    [InlineData("--per brand=1.5", "--per needs a column and a whole number")]
    [InlineData("--min-products 4", "no assortment of the 3 products satisfies --min-products 4")]
    [InlineData("--max-products 2 --require Tea --forbid Tea", "--require Tea and --forbid Tea conflict")]
    [InlineData("--per brand=1 --require Tea --require Cocoa --require Coffee",
        "--per brand=1, --require Tea and --require Coffee conflict")]
    [InlineData("-o chosen.xlsx", "writes CSV")]
    [InlineData("-o no-such-folder/chosen.csv", "its directory does not exist")]
    public void A_faulty_option_is_named(string options, string message)
    {
        var run = Assort(Products, Segments, ["--quiet", .. options.Split(' ')]);
        Assert.Equal((2, ""), (run.Code, run.Output));
        Assert.Contains(message, run.Error);
    }

    [Theory]
    [InlineData("Müsli, \"fine\"", "\"Müsli, \"\"fine\"\"\"")]
    [InlineData("=1+1", "\"'=1+1\"")]
    [InlineData("@SUM(A1)", "\"'@SUM(A1)\"")]
    [InlineData("a;=1+1", "\"a;=1+1\"")]
    [InlineData("007", "\"'007\"")]
    [InlineData("3-4", "\"'3-4\"")]
    [InlineData("1234", "\"1234\"")]
    public void A_name_stays_text_in_the_csv_file(string name, string cell)
    {
        string path = Path.Combine(_folder, "chosen.csv");
        Assort($"product,price,young,old\n\"{name.Replace("\"", "\"\"")}\",4,1,0\n", Segments, "-o", path);
        Assert.Equal(
            $"\uFEFFproduct,price,purchases,revenue,listing_cost,profit\r\n{cell},4,50,200,0,200\r\n",
            Encoding.UTF8.GetString(File.ReadAllBytes(path)));
    }

    [Theory]
    [InlineData("TRUE|false|Wahr|#N/A|#DIV/0!|Mar 5|SEPT2|MARCH1|5-Dec|1 Okt 2024|5 PM|2024-03-01T10:00|1E5|¥5|1 1/2", true)]
    [InlineData("True blue|May|Mars bar 2|A4|E5|7up|500 g|Decaf 2|No. 5|12 pack", false)]
    public void Only_names_that_a_spreadsheet_converts_are_marked(string names, bool converted) =>
        Assert.All(names.Split('|'), name => Assert.Equal(converted, SpreadsheetText.WouldChange(name)));

    [Theory]
    [InlineData("space", "listing_costs", "products.csv:1:4:", "listing_cost")]
    [InlineData("space", "Lisitng Cost (EUR)", "products.csv:1:4:", "listing_cost")]
    [InlineData("space", "listing_cost_eur", "products.csv:1:4:", "listing_cost")]
    [InlineData("share\nyoung,100\nold,30", "share,no_purchse\nyoung,100,2\nold,30,2", "segments.csv:1:3:", "no_purchase")]
    [InlineData("share\nyoung,100\nold,30", "share,non-purchases\nyoung,100,2\nold,30,2", "segments.csv:1:3:", "no_purchase")]
    public void A_near_miss_of_an_optional_header_is_refused(string right, string wrong, string place, string meant)
    {
        var run = Assort(Products.Replace(right, wrong), Segments.Replace(right, wrong));
        Assert.Equal((2, ""), (run.Code, run.Output));
        Assert.Contains(place, run.Error);
        Assert.Contains($"is nearly '{meant}'", run.Error);
    }

    [Theory]
    [InlineData("hosting_cost")]
    [InlineData("list price")]
    [InlineData("()")]
    public void Other_headers_are_no_near_misses(string header) =>
        Assert.Equal(0, Assort(Products.Replace("space", header), Segments).Code);

    [Fact]
    public void Weights_without_a_segment_are_noted_unless_a_rule_reads_them()
    {
        const string Young = "segment,share\nyoung,100\n";
        var run = Assort(Products, Young, "--quiet", "--json");
        Assert.Equal(200, run.Json.GetProperty("objective").GetDouble(), 1e-9);
        Assert.Contains("products.csv:1:6: note: column 'old' is not read: it looks like weights", run.Error);
        var market = Market.Read(Path.Combine(_folder, "products.csv"), Path.Combine(_folder, "segments.csv"));
        Assert.Equal([run.Error.TrimEnd()], market.Notes);
        Assert.Equal("", Assort(Products, Young, "--quiet", "--limit", "Old=2").Error);
    }

    [Fact]
    public void Other_names_for_the_optional_columns_are_noted()
    {
        var run = Assort(Products.Replace("space", "slotting fee"), "segment,share,outside\nyoung,100,2\nold,30,2\n");
        Assert.Matches("'slotting fee' is not read.*'listing_cost'\n.*'outside' is not read.*'no_purchase'", run.Error);
    }

    [Fact]
    public void A_segment_with_weights_may_be_called_average()
    {
        var run = Assort("product,price,low,high,average\nTea,4,1,1,1\n", "segment,share\nlow,1\nhigh,3\naverage,2\n", "--json");
        Assert.Equal(12, run.Json.GetProperty("objective").GetDouble(), 1e-9);
    }

    [Fact]
    public void An_input_is_not_overwritten_under_any_name()
    {
        string link = Path.Combine(_folder, "link.csv");
        File.CreateSymbolicLink(link, "segments.csv");
        Assert.Equal(2, Assort(Products, Segments, "-o", link).Code);
        Assert.Equal(Segments, File.ReadAllText(link));
        Assert.Equal(2, Assort(Products, Segments, "-o", Path.Combine(_folder, ".", "products.csv")).Code);
        Assert.Equal(Products, File.ReadAllText(Path.Combine(_folder, "products.csv")));
    }

    [Fact]
    public void A_refused_run_leaves_the_output_as_it_was()
    {
        string path = Path.Combine(_folder, "chosen.csv");
        File.WriteAllText(path, "before");
        Assert.Equal(2, Assort(Products, Segments, "--min-products", "4", "-o", path).Code);
        Assert.Equal("before", File.ReadAllText(path));
    }

    [Fact]
    public void Control_characters_in_names_do_not_reach_the_terminal()
    {
        string products = Products.Replace("Tea", "T\u001b[2Jea");
        Assert.Contains("TU+001B[2Jea", Assort(products, Segments).Output, StringComparison.Ordinal);
        Assert.Contains(
            "Did you mean 'TU+001B[2Jea'", Assort(products, Segments, "--require", "2Jea").Error, StringComparison.Ordinal);
        Assert.DoesNotContain('\u001b', Assort(products, Segments, "--json").Output);
    }

    private Invocation Assort(string products, string segments, params string[] options)
    {
        var (first, second) = (Path.Combine(_folder, "products.csv"), Path.Combine(_folder, "segments.csv"));
        File.WriteAllText(first, products);
        File.WriteAllText(second, segments);
        return Invocation.Of(["assort", first, second, .. options]);
    }
}
