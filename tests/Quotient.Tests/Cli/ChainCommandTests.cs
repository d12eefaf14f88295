namespace Quotient.Tests.Cli;

/// <summary>
/// Each store's one segment likes one product, and half of it buys that: 5·2 in the north and 10·3 in the south.
/// </summary>
public sealed class ChainCommandTests : IDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory().FullName;

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Theory]
    [InlineData(2, 40, 1)]
    [InlineData(1, 30, 0)]
    public void A_range_keeps_the_products_that_earn_most(int range, double profit, int offersTea)
    {
        var run = Chain("--range", $"{range}", "--json");
        Assert.Equal(
            ("optimal", profit), (run.Json.GetProperty("status").GetString(), run.Json.GetProperty("objective").GetDouble()));
        Assert.Equal(offersTea, run.Json.GetProperty("values").GetProperty("offer['=north','Tea']").GetDouble());
        Assert.Equal(2, run.Json.GetProperty("stores").GetArrayLength());
    }

    [Fact]
    public void Names_of_stores_stay_text_in_the_files()
    {
        var (csv, html) = (Path.Combine(_folder, "plan.csv"), Path.Combine(_folder, "plan.html"));
        Assert.Equal(0, Chain("--max-products", "1", "-o", csv, "--report", html).Code);
        Assert.StartsWith("\"'=north\",\"Tea\",2,5,10", File.ReadAllLines(csv)[1]);
        Assert.Contains("&lt;south&gt;", File.ReadAllText(html));
    }

    [Theory]
    [InlineData("--top compares single assortments", "--top", "2")]
    [InlineData("--min-share 0.4 and --range 1 conflict", "--min-share", "0.4", "--range", "1")]
    public void What_cannot_be_done_is_named(string cause, params string[] options)
    {
        var run = Chain(options);
        Assert.Equal(2, run.Code);
        Assert.Contains(cause, run.Error);
    }

    private Invocation Chain(params string[] options)
    {
        var (products, segments) = (Path.Combine(_folder, "products.csv"), Path.Combine(_folder, "segments.csv"));
        File.WriteAllText(products, "product,price,young,old\nTea,2,1,0\nCoffee,3,0,1\n");
        File.WriteAllText(segments, "segment,store,share\nyoung,=north,10\nold,<south>,20\n");
        return Invocation.Of(["assort", products, segments, "--stores", "store", "-q", .. options]);
    }
}
