namespace Quotient.Planning.Locations;

/// <summary>How customers divide their demand. Weights are compared by their logarithms, so that none underflows.</summary>
internal sealed class Patronage(Territory territory, DistanceDecay decay)
{
    private readonly double[] _logAttractions = [.. territory.Sites.Select(site => Math.Log(site.Attraction))];

    public Territory Territory => territory;

    /// <summary>The parts of a customer's demand that go to the open sites. All are zero if none is in reach.</summary>
    public double[] Shares(int customer, int[] open)
    {
        double[] shares = Weights(customer, open, open.Length);
        double total = shares.Sum();
        return total > 0 ? Array.ConvertAll(shares, weight => weight / total) : shares;
    }

    /// <summary>
    /// The weights of some sites, in units of the greatest among the first few. A later one is infinite if it would take all
    /// from those: it is at distance zero under Huff's rule and they are not, or it is in reach and they are not.
    /// </summary>
    public double[] Weights(int customer, int[] sites, int first)
    {
        var logs = new double[sites.Length];
        for (int k = 0; k < logs.Length; k++)
        {
            double attraction = _logAttractions[sites[k]];
            logs[k] = attraction + (double.IsFinite(attraction) ? decay.LogWeight(territory.Distance(customer, sites[k])) : 0);
        }

        if (logs.AsSpan(0, first).Contains(double.PositiveInfinity))
        {
            logs = [.. logs.Zip(sites, (log, j) => log > double.MaxValue ? _logAttractions[j] : double.NegativeInfinity)];
        }

        double unit = logs.Take(first).Append(double.NegativeInfinity).Max();
        return Array.ConvertAll(logs, log => double.IsNegativeInfinity(log) ? 0 : Math.Exp(log - unit));
    }
}
