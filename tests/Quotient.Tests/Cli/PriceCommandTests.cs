namespace Quotient.Tests.Cli;

public sealed class PriceCommandTests : IDisposable
{
    private const string Products = "product,cost,min_price,max_price,now,young,old\nTea,1,2,6,2,3,-inf\n<b>=,1,4,4,4,-inf,2\n";
    private const string Segments = "segment,share,price_sensitivity\nyoung,100,1\nold,30,0.5\n";

    private readonly string _folder = Directory.CreateTempSubdirectory().FullName;

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Fact]
    public void The_summary_leads_with_the_changes_and_the_gain()
    {
        // At 3 and 4 half of each segment buys, which earns 50·2 + 15·3.
        var run = Price(Products, Segments, "--current", "now", "-q");
        Assert.Equal((0, ""), (run.Code, run.Error));
        Assert.StartsWith("status   optimal\nchanges  raise 1 price and keep 1\ngain     26.89 (22.8%) over", run.Output);
        Assert.Matches(@"\nTea +2\.00 +3\.00 +\+1\.00 +2\.00 +50\.00 +100\.00\n<b>= .* 45\.00  fixed\n", run.Output);
    }

    [Fact]
    public void A_ladder_gives_listed_prices_within_the_range_in_every_output()
    {
        var (csv, html) = (Path.Combine(_folder, "out.csv"), Path.Combine(_folder, "out.html"));
        string ladder = Save("ladder.csv", "product,price\nTea,9\nTea,4.99\nTea,2.99\nTea,2.49\n");
        var run = Price(Products, Segments, "--ladder", ladder, "--current", "now", "--json", "-o", csv, "--report", html);
        Assert.Contains("ladder.csv:2:2: note: prices outside their product's range are left out (1 of 4)", run.Error);
        Assert.Equal("""{"Tea":2.99,"\u003Cb\u003E=":4}""", run.Json.GetProperty("values").GetRawText());
        Assert.Equal(2, run.Json.GetProperty("current").GetProperty("products")[0].GetProperty("price").GetDouble());
        Assert.StartsWith("\"Tea\",2.99,1,1.99", File.ReadAllLines(csv)[1]);
        string page = File.ReadAllText(html);
        Assert.Matches("(?s)Raise 1 price.*Profit against each price.*Tea: 2.99.*How sure is this", page);
        Assert.DoesNotContain("<b>", page);
    }

    [Fact]
    public void Many_segments_take_a_few_lines()
    {
        int[] all = [.. Enumerable.Range(0, 500)];
        var run = Price(
            $"product,cost,min_price,max_price{string.Concat(all.Select(s => $",s{s}"))}\n"
                + $"Tea,1,1,9{string.Concat(all.Select(s => $",{s % 5}"))}\n",
            "segment,share,price_sensitivity\n" + string.Concat(all.Select(s => $"s{s},1,1\n")), "-q");
        Assert.Contains("\n490 more\ntotal", run.Output);
    }

    [Theory]
    [InlineData("Tea,1,2,6", "Tea,1,7,6", "products.csv:2:4", "the range of 'Tea' is empty")]
    [InlineData("100,1", "100,-1", "segments.csv:2:3", "negative sensitivity")]
    [InlineData("old,30", "olde,30", "segments.csv:3:1", "has no column")]
    [InlineData("Tea,3", "Tee,3", "ladder.csv:2:1", "has no product 'Tee'")]
    [InlineData("Tea,3", "Tea,30", "ladder.csv:2:2", "no listed price of 'Tea' lies in its range")]
    [InlineData("now", "then", "products.csv", "no column 'now'")]
    public void A_fault_names_its_place(string right, string wrong, string place, string cause)
    {
        string ladder = Save("ladder.csv", "product,price\nTea,3\n".Replace(right, wrong));
        var run = Price(Products.Replace(right, wrong), Segments.Replace(right, wrong), "--ladder", ladder, "--current", "now");
        Assert.Equal(2, run.Code);
        Assert.Contains(place, run.Error);
        Assert.Contains(cause, run.Error);
    }

    private string Save(string name, string text)
    {
        string path = Path.Combine(_folder, name);
        File.WriteAllText(path, text);
        return path;
    }

    private Invocation Price(string products, string segments, params string[] options) =>
        Invocation.Of(["price", Save("products.csv", products), Save("segments.csv", segments), .. options]);
}
