namespace Quotient;

/// <summary>
/// Where the buyers of a dropped product go. In each segment they divide as the product's customers would, if it stood beside
/// the new assortment and were then withdrawn. Segments count by what they bought of it before. Immutable.
/// </summary>
public sealed class Diversion
{
    private Diversion(ProductSales sales, IReadOnlyList<(Product Product, double Part)> moves) =>
        (Product, Purchases, Moves) = (sales.Product, sales.Purchases, moves);

    /// <summary>The dropped product.</summary>
    public Product Product { get; }

    /// <summary>What it sold before.</summary>
    public double Purchases { get; }

    /// <summary>
    /// The products that its buyers move to, each with its part of them, from the largest part down. A part can be negative only
    /// in a nest whose dissimilarity exceeds 1.
    /// </summary>
    public IReadOnlyList<(Product Product, double Part)> Moves { get; }

    /// <summary>The part of its buyers that then buys nothing. With the parts of the moves it adds up to 1.</summary>
    public double Lost => Math.Max(0, 1 - Moves.Sum(move => move.Part));

    /// <summary>The places are in rising order, and the sales are those of the first assortment.</summary>
    internal static Diversion[] Between(Market market, int[] before, IReadOnlyList<ProductSales> sales, int[] after)
    {
        int[] dropped = [.. Enumerable.Range(0, before.Length).Where(i => Array.BinarySearch(after, before[i]) < 0)];
        double[][] moved = Array.ConvertAll(dropped, _ => new double[after.Length]);
        var (was, now) = (new double[before.Length], new double[after.Length]);
        foreach (var segment in market.Segments)
        {
            segment.Attraction.Choose(before, was);
            segment.Attraction.Choose(after, now);
            var nesting = segment.Attraction.Nesting;
            double[] sizes = nesting?.Sizes(after) ?? [];
            foreach (var (d, i) in dropped.Index().Where(entry => segment.Share * was[entry.Item] > 0))
            {
                double part = segment.Share * was[i] / sales[i].Purchases, leaving = nesting?.Leaving(before[i], sizes) ?? 1;
                for (int k = 0; k < after.Length; k++)
                {
                    int j = after[k];
                    double within = nesting?.Weights[j] > 0 && nesting.NestOf[j] == nesting.NestOf[before[i]]
                        ? nesting.Weights[j] / sizes[nesting.NestOf[j]] : 0;
                    moved[d][k] += part * (leaving * now[k] + (1 - leaving) * within);
                }
            }
        }

        return
        [
            .. dropped.Select((i, d) => new Diversion(sales[i],
            [
                .. after.Select((j, k) => (market.Products[j], Part: moved[d][k])).Where(move => move.Part != 0)
                    .OrderByDescending(move => move.Part),
            ])),
        ];
    }
}
