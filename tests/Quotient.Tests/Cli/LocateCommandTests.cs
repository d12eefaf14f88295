using System.Text.Json;
using System.Xml.Linq;

namespace Quotient.Tests.Cli;

public sealed class LocateCommandTests : IDisposable
{
    private const string Sites =
        "site,x,y,owner,cost,postcode\nMill,1,0,,3,1\nQuay,3,0,Candidate,5,2\nOld,2,0,ours,,3\nFoe,-2,0,rival,,4\n";
    private const string Customers = "customer,x,y,demand\nTown,0,0,120\nFarm,3,0,10\n";

    private readonly string _folder = Directory.CreateTempSubdirectory().FullName;

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Fact]
    public void The_summary_shows_the_new_sites_and_what_the_present_ones_lose()
    {
        var run = Locate(Sites, "customer,x,y,demand\nTown,0,0,120\n", "--huff", "1", "--open", "1", "--quiet");
        Assert.Equal((0, ""), (run.Code, run.Error));
        Assert.Contains("gain     30.00 over today's 60.00 (50.0%), after our present sites lose 30.00", run.Output);
        Assert.Matches(@"\nMill +60\.00 +50\.0% +3\n", run.Output);
        Assert.Matches(@"\nOld +60\.00 +30\.00 +30\.00 +50\.0%\n", run.Output);
    }

    [Theory]
    [InlineData("customer,site,distance\nTown,Mill,1\nTown,Foe,3\nFarm,Quay,2\nFarm,Old,\n")]
    [InlineData("site,customer,minutes\nMill,Town,1\nFoe,Town,3\nQuay,Farm,2\n")]
    [InlineData("customer,Mill,Quay,Old,Foe,Closed\nTown,1,,,3,1\nFarm,,2,,,1\n")]
    [InlineData("site,FARM,Town\nMill,,1\nQuay,2,\nFoe,,3\n")]
    [InlineData(",Mill,Quay,Foe\nTown,1,,3\nFarm,,2,\n")]
    public void Distances_come_in_any_form_and_a_missing_pair_is_out_of_reach(string distances)
    {
        var json = Locate(
            Sites, "customer,demand\nTown,120\nFarm,10\n", "--distances", Saved("d.csv", distances), "--huff", "1", "--open", "1",
            "--json", "--report", In("page.html"), "-o", In("map.geojson")).Json;
        Assert.Equal(90, json.GetProperty("objective").GetDouble(), 1e-9);
        Assert.Equal(10, json.GetProperty("unserved").GetDouble());
    }

    [Theory]
    [InlineData("Mill,1,0", "Mill,,0", "sites.csv:2:2:", "'x'")]
    [InlineData("rival", "rivl", "sites.csv:5:4:", "Did you mean 'rival'?")]
    [InlineData("Candidate,5", "Candidate,", "sites.csv:3:5:", "'Quay' has no cost")]
    [InlineData("Quay", "Mill", "sites.csv:3:1:", "repeated")]
    [InlineData("site,x,y", "site,e,n", "sites.csv:1:1:", "no pair of coordinates")]
    [InlineData("customer,x,y", "customer,lat,lon", "customers.csv:1:3:", "another kind")]
    [InlineData("0,120", "0,-120", "customers.csv:2:4:", "negative")]
    public void A_fault_in_a_table_is_named_with_its_cell(string right, string wrong, string place, string cause) =>
        AssertRefused(
            Locate(Sites.Replace(right, wrong), Customers.Replace(right, wrong), "--huff", "2", "--budget", "5"), place, cause);

    [Theory]
    [InlineData("customer,site,distance\nTown,Mil,1\n", "d.csv:2:2:", "Did you mean 'Mill'?")]
    [InlineData("customer,site,distance\nTown,Mill,1\nTown,Mill,2\n", "d.csv:3:3:", "another distance in row 2")]
    [InlineData("customer,Mill\nTown,1\nTown,2\n", "d.csv:3:1:", "repeated")]
    [InlineData("customer,Mill\nTown,-1\n", "d.csv:2:2:", "negative")]
    [InlineData("customer,Mill\n", "d.csv:1:1:", "no distances")]
    [InlineData("from,to,km\nTown,Mill,1\n", "d.csv:1:1:", "no column 'customer' or 'site'")]
    public void A_fault_in_the_distances_is_named_with_its_cell(string distances, string place, string cause) =>
        AssertRefused(Locate(Sites, Customers, "--huff", "2", "--distances", Saved("d.csv", distances)), place, cause);

    [Theory]
    [InlineData("--open 1", "either --decay or --huff")]
    [InlineData("--decay 1 --huff 2", "either --decay or --huff")]
    [InlineData("--decay 1 --min-share 65", "from 0 to 1")]
    [InlineData("--decay 1 -o map.shp", ".csv or .geojson")]
    public void Wrong_options_are_refused(string options, string cause) =>
        AssertRefused(Locate(Sites, Customers, options.Split(' ')), "quotient:", cause);

    [Fact]
    public void Names_stay_text_in_every_file_and_longitude_comes_first()
    {
        const string name = "=<script>&", sites = $"site,latitude,longitude,owner\n{name},-17,179.9,\nFoe,-17,-179.9,rival\n";
        const string customers = "customer,latitude,longitude,demand\n</svg>,-17,180,10\n";
        Locate(sites, customers, "--huff", "2", "-o", In("open.csv"), "--report", In("page.html"));
        Locate(sites, customers, "--huff", "2", "-o", In("map.geojson"));
        Assert.Contains($"\"'{name}\",new,179.9,-17,1,,", File.ReadAllText(In("open.csv")));
        var site = JsonElement.Parse(File.ReadAllText(In("map.geojson"))).GetProperty("features")[1];
        Assert.Equal("[179.9,-17]", site.GetProperty("geometry").GetProperty("coordinates").GetRawText());
        Assert.Equal(name, site.GetProperty("properties").GetProperty("site").GetString());
        var map = XDocument.Load(In("page.html")).Descendants("svg").First();
        Assert.Contains($"{name} 50.0%", map.Descendants("text").Select(text => text.Value));
        Assert.Contains("2 km", map.Descendants("text").Select(text => text.Value));
    }

    private static void AssertRefused(Invocation run, string place, string cause)
    {
        Assert.Equal(2, run.Code);
        Assert.Contains(place, run.Error);
        Assert.Contains(cause, run.Error);
    }

    private Invocation Locate(string sites, string customers, params string[] options) =>
        Invocation.Of(["locate", Saved("sites.csv", sites), Saved("customers.csv", customers), .. options]);

    private string In(string name) => Path.Combine(_folder, name);

    private string Saved(string name, string text)
    {
        File.WriteAllText(In(name), text);
        return In(name);
    }
}
