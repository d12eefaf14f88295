namespace Quotient.Tests.Planning.Assortments;

public sealed class NestingTests
{
    private const int Size = 7;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 24)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_best_assortment_and_its_sales_match_enumeration(int seed)
    {
        var shop = new Shop(seed);
        int most = 2 + seed % 4;
        var result =
            new AssortmentProblem(shop.Market, AssortmentRule.MaxProducts(most)).Solve(new() { Gap = 1e-7, Threads = 1 });
        double best = Enumerable.Range(0, 1 << Size).Where(set => int.PopCount(set) <= most).Max(shop.Profit);
        Assert.Equal(SolveStatus.Optimal, result.Solution.Status);
        Assert.Equal(best, result.Best!.Profit, 1e-6 * best);
        foreach (var assortment in new[] { result.Best, result.HighestPriced! })
        {
            int set = SmallShop.SetOf(assortment);
            Assert.Equal(shop.Profit(set), assortment.Profit, 1e-9 * best);
            Assert.Equal(SmallShop.Members(set).Sum(j => shop.Sold(set, j)), assortment.Segments.Sum(s => s.Purchases), 1e-7);
            Assert.All(assortment.Products, sales => Assert.Equal(shop.Sold(set, Place(sales.Product)), sales.Purchases, 1e-7));
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Buyers_of_a_dropped_product_divide_as_the_sales_change_when_it_is_withdrawn(int seed)
    {
        var (shop, before, after) = (new Shop(seed), 0b0101111, 0b1110010);
        var diversions = Offer(before).Diversion(Offer(after));
        Assert.Equal(["p0", "p2", "p3"], diversions.Select(diversion => diversion.Product.Name));
        foreach (var diversion in diversions.Where(diversion => diversion.Purchases > 0))
        {
            int j = Place(diversion.Product), beside = after | (1 << j);
            Assert.All(SmallShop.Members(after), k => Assert.Equal(
                Enumerable.Range(0, shop.Shares.Length).Where(s => shop.Chance(before, s, j) > 0).Sum(s =>
                    shop.Shares[s] * shop.Chance(before, s, j) * (shop.Chance(after, s, k) - shop.Chance(beside, s, k))
                    / shop.Chance(beside, s, j)) / shop.Sold(before, j),
                diversion.Moves.Where(move => Place(move.Product) == k).Sum(move => move.Part), 1e-6));
            Assert.Equal(1, diversion.Lost + diversion.Moves.Sum(move => move.Part), 1e-9);
        }

        Assortment Offer(int set) => new(shop.Market, SmallShop.Members(set).ToArray(), 0);
    }

    [Fact]
    public void A_product_is_in_one_nest_at_most()
    {
        var market = new Shop(0).Market;
        Assert.Throws<ArgumentException>(() => market.WithNests(new("a", 0.5, ["p0"]), new("b", 0.5, ["p0"])));
        Assert.Throws<ArgumentException>(() => market.WithNests(new ProductNest("a", 0.5, ["tea"])));
        Assert.Throws<ArgumentOutOfRangeException>(() => new ProductNest("a", 0, []));
    }

    private static int Place(Product product) => product.Name[1] - '0';

    /// <summary>A random market, with its probabilities worked out from the definition. The last nest stands for none.</summary>
    private sealed class Shop
    {
        private readonly double[] _prices, _exponents, _stays, _outside;
        private readonly double[][] _weights;
        private readonly int[] _nests;

        public Shop(int seed)
        {
            var random = new Random(seed);
            int count = 1 + seed % 3;
            double[] choices = seed % 8 == 7 ? [1] : [0.3, 0.5, 0.8, 1, 1.5];
            _exponents = [.. random.GetItems(choices, count), 1];
            _stays = [.. random.GetItems([0, 0, 0.7], count), 0];
            _nests = [.. Enumerable.Range(0, Size).Select(_ => random.Next(count + seed / 12))];
            _prices = [.. _nests.Select(_ => 1 + 9 * random.NextDouble())];
            Shares = [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => 10 + 90 * random.NextDouble())];
            _outside = random.GetItems<double>(seed % 5 == 4 ? [0.0] : [0.5, 2], Shares.Length);
            double[][] utilities = [.. Shares.Select(_ => Array.ConvertAll(
                _prices, _ => random.Next(6) == 0 ? double.NegativeInfinity : 3 * random.NextDouble() - 2))];
            _weights = [.. utilities.Select(some => some.Select((u, j) => Math.Exp(u / _exponents[_nests[j]])).ToArray())];
            Market = new Market(
                    _prices.Select((price, j) => new Product($"p{j}", price, j % 3)),
                    Shares.Select((share, s) => s % 2 == 0 && _outside[s] > 0
                        ? Segment.FromUtilities($"s{s}", share, utilities[s], Math.Log(_outside[s]))
                        : new Segment($"s{s}", share, _weights[s], _outside[s])))
                .WithNests(Enumerable.Range(0, count).Select(k => new ProductNest(
                    $"n{k}", _exponents[k], Enumerable.Range(0, Size).Where(j => _nests[j] == k).Select(j => $"p{j}"),
                        _stays[k])));
        }

        public Market Market { get; }

        public double[] Shares { get; }

        public double Chance(int set, int segment, int product)
        {
            double[] weights = _weights[segment];
            double[] sizes =
                [.. _stays.Select((stay, k) => stay + SmallShop.Members(set).Sum(j => _nests[j] == k ? weights[j] : 0))];
            double[] pulls = [.. sizes.Zip(_exponents, Math.Pow)];
            return weights[product] == 0
                ? 0 : pulls[_nests[product]] / (_outside[segment] + pulls.Sum()) * weights[product] / sizes[_nests[product]];
        }

        public double Sold(int set, int product) => Shares.Select((share, s) => share * Chance(set, s, product)).Sum();

        public double Profit(int set) => SmallShop.Members(set).Sum(j => _prices[j] * Sold(set, j) - j % 3);
    }
}
