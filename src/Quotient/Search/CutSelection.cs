using Quotient.Engine;

namespace Quotient.Search;

/// <summary>
/// Picks among cuts that the model does not need: the deepest first, and none that is nearly parallel to one already picked.
/// </summary>
internal static class CutSelection
{
    private const double MostCosine = 0.9, LeastEfficacy = 1e-4;
    private const int MostAtRoot = 100, MostBelow = 10;

    /// <summary>Thins out the rows of a list from an index on.</summary>
    public static void KeepBest(List<Row> rows, int first, Separation separation)
    {
        if (first == rows.Count)
        {
            return;
        }

        var candidates = rows[first..].ConvertAll(row => new Candidate(row, separation));
        var picked = new List<Candidate>();
        rows.RemoveRange(first, rows.Count - first);
        foreach (var next in candidates.Where(cut => cut.Efficacy > LeastEfficacy).OrderByDescending(cut => cut.Score))
        {
            if (picked.Count < (separation.Depth == 0 ? MostAtRoot : MostBelow)
                && picked.TrueForAll(other => next.Cosine(other) <= MostCosine))
            {
                picked.Add(next);
                rows.Add(next.Row);
            }
        }
    }

    /// <summary>
    /// A cut with a normal of length 1, where each column is measured by its range, so that units do not matter.
    /// </summary>
    private sealed class Candidate
    {
        private readonly double[] _normal;

        public Candidate(Row row, Separation separation)
        {
            var form = row.Form;
            _normal = [.. form.Terms.Select(term => term.Coefficient
                * Math.Min(separation.Domain.Width(term.Column), 1 + 10 * Math.Abs(separation.Point[term.Column])))];
            double length = Math.Sqrt(_normal.Sum(value => value * value));
            _normal = Array.ConvertAll(_normal, value => value / length);
            (Row, Efficacy) = (row, form.At(separation.Point) / length);
        }

        public Row Row { get; }

        /// <summary>The distance by which it cuts the point off.</summary>
        public double Efficacy { get; }

        /// <summary>A long row slows every pivot.</summary>
        public double Score => Efficacy / (1 + _normal.Length / 100.0);

        public double Cosine(Candidate other)
        {
            var (left, right, sum) = (Row.Form.Columns, other.Row.Form.Columns, 0.0);
            for (int a = 0, b = 0; a < left.Length && b < right.Length;)
            {
                int order = left[a] - right[b];
                sum += order == 0 ? _normal[a] * other._normal[b] : 0;
                (a, b) = (order <= 0 ? a + 1 : a, order >= 0 ? b + 1 : b);
            }

            return sum;
        }
    }
}
