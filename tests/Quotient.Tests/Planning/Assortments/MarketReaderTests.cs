using System.Text;

namespace Quotient.Tests.Planning.Assortments;

public sealed class MarketReaderTests
{
    private const string Products = "product,price,brand,nest\na,4,x,hot\nb,2,y,hot\nc,1,X,\n";
    private const string Segments = "segment,share\nyoung,10\nold,20\n";
    private const string Stores = "segment,share,store\nyoung,10,north\nold,20,north\nyoung,30,south\n";
    private const string Pairs = "product,segment,weight\na,young,1\nb,old,1\n";
    private const double Never = double.NegativeInfinity;

    [Theory]
    [InlineData("product,segment,weight\nb,old,3\na,young,1\nC,Young,2\n", false)]
    [InlineData("segment;product;utility\nold;b;1,09861228867\nyoung;a;0\nyoung;c;0,69314718056\nold;a;n/a\n", false)]
    [InlineData("product,segment,weight\nb,old,1.09861228867\na,young,0\nc,young,0.69314718056\n", true)]
    public void A_missing_pair_never_buys(string weights, bool utilities) => AssertUtilities(
        Read(Products, Segments, new() { Weights = weights, Utilities = utilities }), [0, Never, Math.Log(2)],
        [Never, Math.Log(3), Never]);

    [Theory]
    [InlineData("-inf")]
    [InlineData("−Infinity")]
    [InlineData("N/A")]
    [InlineData("-")]
    public void A_wide_utility_can_say_never(string mark) => AssertUtilities(
        Read($"product,price,young,old\na,1,{mark},1\nb,1,-2,{mark}\n", Segments, new() { Utilities = true }), [Never, -2],
            [1, Never]);

    [Fact]
    public void A_row_for_a_store_replaces_that_for_all()
    {
        const string Weights = "product,segment,store,utility\na,young,,1\nb,young,,2\nb,young,south,3\nc,old,north,4\n";
        var market = Read(Products, Stores, new() { Weights = Weights, Stores = "store" });
        AssertUtilities(market, [1, 2, Never], [Never, Never, 4], [1, 3, Never]);
        Assert.Equal(["north", "south"], market.Stores);
        Assert.Equal([[10, 20], [30.0]], market.ByStore().Select(store => store.Segments.Select(s => s.Share).ToArray()));
        Assert.Equal(["x", "y", "X"], market.ByStore()[1].Labels("brand"));
    }

    [Theory]
    [InlineData("segment,intercept,Price,brand=x,b,remark\nyoung,1,-0.5,2,,new\nold,1,-1,0,3,\n")]
    [InlineData("segment,constant,price,brand = X,product=b\n,1,-1,,\nyoung,,-0.5,2,\nold,,,,3\n")]
    [InlineData("segment,attribute,coefficient\n,(Intercept),1\nyoung,price,-0.5\nyoung,brand=x,2\nold,price,-1\nold,b,3\n")]
    public void Utilities_are_coefficients_times_attributes(string coefficients) =>
        AssertUtilities(Read(Products, Segments, new() { Coefficients = coefficients }), [1, 0, 2.5], [-3, 2, 0]);

    [Fact]
    public void Beside_utilities_buying_nothing_is_a_weight_unless_told()
    {
        const string Both = "segment,share,no_purchase,price\nyoung,1,2,-1\n";
        var market = Read(Products, Both, new() { Coefficients = Both });
        AssertUtilities(market, [-4 - Math.Log(2), -2 - Math.Log(2), -1 - Math.Log(2)]);
        Assert.Contains("is read as a weight", Assert.Single(market.Notes));
        AssertUtilities(Read(Products, Both, new() { Coefficients = Both, Utilities = true }), [-6, -4, -3]);
    }

    [Fact]
    public void A_utility_is_divided_by_the_dissimilarity()
    {
        var market = Read(Products, "segment,share,store\nall,1,north\n", new()
        {
            Weights = "product,segment,utility\na,all,1\nb,all,0\nc,all,1\n",
            Nests = "nest,dissimilarity,no_purchase\nhot,0.5,-1\n",
            Utilities = true,
            Stores = "store",
        }).ByStore()[0];
        double size = Math.Exp(2) + 1 + Math.Exp(-2), total = 1 + Math.Sqrt(size) + Math.E;
        var sales = new Assortment(market, new[] { 0, 1, 2 }, 0).Products;
        Assert.Equal(Math.Sqrt(size) / total * Math.Exp(2) / size, sales[0].Purchases, 1e-12);
        Assert.Equal(Math.E / total, sales[2].Purchases, 1e-12);
    }

    [Theory]
    [InlineData("product,segment,weight\nd,young,1\n", null, null, "2:1: products has no product 'd'")]
    [InlineData("product,segment,weight\na,yuong,1\n", null, null, "2:2: segments has no segment 'yuong'")]
    [InlineData("product,segment,weight\na,,1\n", null, null, "2:2: the segment has no name")]
    [InlineData("product,segment,weight\na,old,1\na,old,2\n", null, null, "3:1: product 'a' of segment 'old' is repeated")]
    [InlineData("product,segment,weight\na,old,-1\n", null, null, "2:3: '-1' is a negative weight")]
    [InlineData("product,segment,utility\na,old,\n", null, null, "or -inf if it is never bought")]
    [InlineData("product,segment,weight,utility\na,old,1,0\n", null, null, "1:4: the table has both")]
    [InlineData("product,segment,score\na,old,1\n", null, null, "no column 'weight' or 'utility'")]
    [InlineData(null, "segment,prise\n,1\n", null, "1:2: products has no column or product 'prise'")]
    [InlineData(null, "segment,brand\n,1\n", null, "'brand=x'")]
    [InlineData(null, "segment,brand=z\n,1\n", null, "1:2: no product of products has 'z'")]
    [InlineData(null, "segment,a,product=a\n,1,2\n", null, "1:3: column 2 is for the same attribute")]
    [InlineData(null, "segment,price\nold,1\n", null, "segments:2:1: segment 'young' has no row")]
    [InlineData(null, "segment,price\nyoung,1\nold,1\nold,2\n", null, "4:1: segment 'old' is repeated")]
    [InlineData(null, "segment,attribute,coefficient\n,price,1\n,Price,2\n", null, "3:2: attribute 'Price' is repeated")]
    [InlineData(Pairs, Pairs, null, "both weights and coefficients")]
    [InlineData(Pairs, null, "nest,dissimilarity\ncold,0.5\n", "products:2:4: nests has no nest 'hot'")]
    [InlineData(Pairs, null, "nest,dissimilarity\nhot,0\n", "nests:2:2: '0' is not above 0")]
    [InlineData(null, "segment,price\n,9\n", "nest,dissimilarity\nhot,0.01\n", "segments:2:1: under the nests")]
    public void A_fault_names_its_place(string? weights, string? coefficients, string? nests, string message) => Assert.Contains(
        message,
        Assert.Throws<ModelException>(() =>
            Read(Products, Segments, new() { Weights = weights, Coefficients = coefficients, Nests = nests })).Message);

    /// <summary>The further tables are given by their text in place of their paths.</summary>
    private static Market Read(string products, string segments, MarketTables tables)
    {
        var files = new Dictionary<string, string> { ["products"] = products, ["segments"] = segments };
        return Market.Read(
            "products", "segments",
            tables with
            {
                Weights = Save("weights", tables.Weights),
                Coefficients = tables.Coefficients == segments ? "segments" : Save("coefficients", tables.Coefficients),
                Nests = Save("nests", tables.Nests),
            },
            name => Encoding.UTF8.GetBytes(files[name]));

        string? Save(string name, string? text) => text is not null && files.TryAdd(name, text) ? name : null;
    }

    private static void AssertUtilities(Market market, params double[][] expected) => Assert.Equal(
        expected.SelectMany(utilities => utilities.Select(Math.Exp)),
        market.Segments.SelectMany(segment =>
            segment.Attraction.Weights.Select(weight => weight / segment.Attraction.NoPurchase)),
        (one, other) => Math.Abs(one - other) <= 1e-9 * one);
}
