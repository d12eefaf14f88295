using Quotient.Engine;

namespace Quotient.Methods.Univariate;

/// <summary>
/// The values that switched rows compare a variable with. In t ≥ 3 − 10(1 − z) that is 3, and a row u ≥ t − 10(1 − y) hands it on
/// to u. A switch is any column that ranges over [0, 1]. Thresholds only place splits, so a wrong guess does no harm.
/// </summary>
internal static class Thresholds
{
    /// <summary>A variable with more thresholds is being scaled by its rows rather than compared, and gets none.</summary>
    private const int Most = 4;

    private const int MostSums = 32;

    /// <summary>Values within this share of a variable's range are the same.</summary>
    private const double Near = 1e-7;

    /// <summary>The thresholds inside the range of each of these variables.</summary>
    public static Dictionary<int, List<double>> Of(NormalForm form, IEnumerable<int> variables)
    {
        var domain = form.Domain;
        var found = variables.Distinct().Where(j => domain[j].IsFinite).ToDictionary(j => j, _ => new List<double>());
        var links = new List<(int From, int To)>();
        foreach (int slot in form.Forms)
        {
            var row = form.Definitions[slot]!;
            if (!Array.Exists(row.Columns, found.ContainsKey))
            {
                continue;
            }

            var open = row.Terms.Where(term => !domain.IsFixed(term.Column)).ToLookup(
                term => !found.ContainsKey(term.Column) && domain[term.Column] == (0, 1));
            var compared = open[false].ToArray();
            if (compared.Length > 2 || !Array.TrueForAll(compared, term => found.ContainsKey(term.Column)))
            {
                continue;
            }

            double constant = row.Constant
                + row.Terms.Sum(term => domain.IsFixed(term.Column) ? term.Coefficient * domain.Lower[term.Column] : 0);
            foreach (double side in (double[])[domain.Lower[slot], domain.Upper[slot]])
            {
                foreach (double sum in double.IsFinite(side) ? SubsetSums(open[true].Select(term => term.Coefficient)) : [])
                {
                    if (compared is [var (variable, weight)])
                    {
                        Add(variable, (side - sum - constant) / weight);
                    }
                    else if (compared is [var (first, a), var (second, b)] && a == -b
                        && Math.Abs((side - sum - constant) / a) <= Near * domain.Width(first))
                    {
                        links.AddRange([(first, second), (second, first)]);
                    }
                }
            }
        }

        for (bool changed = true; changed;)
        {
            changed = false;
            foreach (var (from, to) in links)
            {
                found[from].ForEach(value => changed |= Add(to, value));
            }
        }

        return found.Where(pair => pair.Value.Count is > 0 and <= Most).ToDictionary();

        bool Add(int variable, double value)
        {
            var (known, margin) = (found[variable], Near * domain.Width(variable));
            bool isNew = known.Count <= Most && IsInside(value, domain[variable], domain[variable])
                && !known.Exists(other => Math.Abs(other - value) <= margin);
            if (isNew)
            {
                known.Add(value);
            }

            return isNew;
        }
    }

    /// <summary>Whether a split at a value leaves more than rounding on both sides of a part of the whole range.</summary>
    public static bool IsInside(double value, Interval part, Interval whole) =>
        value > part.Lower + Near * whole.Width && value < part.Upper - Near * whole.Width;

    /// <summary>None if there are too many.</summary>
    private static HashSet<double> SubsetSums(IEnumerable<double> weights)
    {
        HashSet<double> sums = [0];
        foreach (double weight in weights)
        {
            sums.UnionWith([.. sums.Select(sum => sum + weight)]);
            if (sums.Count > MostSums)
            {
                return [];
            }
        }

        return sums;
    }
}
