using Quotient.Engine;
using Quotient.Geometry;
using Lanes = System.Numerics.Vector<double>;

namespace Quotient.Methods.AffineRatios;

internal enum RatioUse
{
    /// <summary>The column is that of one ratio, which has another handler too.</summary>
    Atom,

    /// <summary>It occurs only in the objective, with coefficient 1.</summary>
    Objective,

    /// <summary>It occurs only in one row.</summary>
    Row,
}

/// <summary>The relation sign·column = Σ ratios, of which the relaxation needs the side "≤".</summary>
/// <param name="Column">The result.</param>
/// <param name="Sign">1 or −1.</param>
/// <param name="Ratios">The summands.</param>
/// <param name="Use">Where the column stands.</param>
internal sealed record RatioSum(int Column, double Sign, AffineRatio[] Ratios, RatioUse Use)
{
    /// <summary>Whether these are concave ratios of variables that are not all binary.</summary>
    public bool IsConcave => Ratios[0].Asymptote is not null;
}

/// <summary>Sums of ratios that share a vector register: lane l of every layer adds up to sum l.</summary>
internal sealed record RatioBundle(RatioSum[] Sums, RatioLanes[] Layers);

/// <summary>Sums of affine ratios of much the same bounded variables, held dense, and cut a register at a time.</summary>
internal sealed class RatioSumHandler : Handler
{
    /// <summary>With fewer free coefficients than this, waking a thread costs more than it saves.</summary>
    private const int ParallelWork = 100_000;

    /// <summary>From so many coefficients on, a copy of the numerators takes 64 MB.</summary>
    private const int LeanEntries = 8_000_000;

    private readonly FreeBox _box;
    private readonly BoxedRatios[][] _boxed;
    private readonly LaneCut[] _cuts;
    private readonly long _ratios;

    private RatioSumHandler(int[] support, int[] switches, RatioBundle[] bundles)
    {
        (Support, Bundles, _box) = (support, bundles, new FreeBox(support, switches));
        _boxed = Array.ConvertAll(bundles, bundle => Array.ConvertAll(bundle.Layers, layer => new BoxedRatios(layer, _box)));
        _cuts = Array.ConvertAll(bundles, _ => new LaneCut(support.Length));
        _ratios = bundles.Sum(bundle => bundle.Layers.Length * Lanes.Count);
    }

    /// <summary>The columns that occur in the ratios.</summary>
    public int[] Support { get; }

    public RatioBundle[] Bundles { get; }

    public bool IsConcave => Bundles[0].Sums[0].IsConcave;

    public override int[] Watched => Support;

    /// <summary>Packs consecutive sums into one handler while at least a quarter of its dense storage is used.</summary>
    /// <param name="sums">The sums.</param>
    /// <param name="slots">The number of slots.</param>
    /// <param name="switches">The variables' <see cref="Switches"/>, or nothing.</param>
    public static List<RatioSumHandler> Pack(IReadOnlyList<RatioSum> sums, int slots, int[] switches)
    {
        var (handlers, block, support) = (new List<RatioSumHandler>(), new List<RatioSum>(), new List<int>());
        var (places, owner) = (new int[slots], new int[slots]);
        long ratios = 0, entries = 0;
        int[]? included = null;
        for (int s = 0; s < sums.Count; s++)
        {
            int known = support.Count;
            foreach (var ratio in sums[s].Ratios)
            {
                Include(ratio.Unweighted);
                Include(ratio.Denominator);
                ratios++;
                entries += Math.Max(ratio.Unweighted.Length, ratio.Denominator.Length);
            }

            if (block.Count > 0 && ratios * support.Count > 4 * entries + 256)
            {
                support.RemoveRange(known, support.Count - known);
                Close();
                s--;
            }
            else
            {
                block.Add(sums[s]);
            }
        }

        if (block.Count > 0)
        {
            Close();
        }

        return handlers;

        void Include(LinearForm form)
        {
            // Dense ratios often share one array of columns.
            foreach (int column in form.Columns == included ? [] : included = form.Columns)
            {
                if (owner[column] <= handlers.Count)
                {
                    (owner[column], places[column]) = (handlers.Count + 1, support.Count);
                    support.Add(column);
                }
            }
        }

        void Close()
        {
            bool isLean = ratios * support.Count >= LeanEntries;
            int[] kept = isLean ? [.. places] : places;
            handlers.Add(new RatioSumHandler(
                [.. support],
                [.. support.Select(column => switches.Length > 0 ? switches[column] : -1)],
                [.. block.Chunk(Lanes.Count).Select(chunk => Bundle(chunk, kept, support.Count, isLean))]));
            block.Clear();
            support.Clear();
            (ratios, entries, included) = (0, 0, null);
        }
    }

    /// <summary>The sums that <see cref="Pack"/> put into any of these handlers.</summary>
    public static IEnumerable<RatioSum> SumsIn(Handler[] handlers) =>
        handlers.OfType<RatioSumHandler>().SelectMany(handler => handler.Bundles).SelectMany(bundle => bundle.Sums);

    public override Handler ForThread() => new RatioSumHandler(Support, _box.Switches, Bundles);

    public override void Evaluate(Span<double> point)
    {
        // Most points choose few of many variables.
        var used = Support.Length <= 1024 ? stackalloc int[Support.Length] : new int[Support.Length];
        int count = 0;
        for (int j = 0; j < Support.Length; j++)
        {
            used[count] = j;
            count += point[Support[j]] != 0 ? 1 : 0;
        }

        foreach (var bundle in Bundles)
        {
            var total = Lanes.Zero;
            foreach (var layer in bundle.Layers)
            {
                var (a, b, numerator, denominator) = (layer.A, layer.B, layer.B0, layer.A0);
                foreach (int j in used[..count])
                {
                    numerator += point[Support[j]] * b[j];
                    denominator += point[Support[j]] * a[j];
                }

                total += numerator / denominator;
            }

            for (int lane = 0; lane < bundle.Sums.Length; lane++)
            {
                point[bundle.Sums[lane].Column] = bundle.Sums[lane].Sign * total[lane];
            }
        }
    }

    public override void Propagate(Domain domain)
    {
        Load(domain);
        for (int b = 0; b < Bundles.Length; b++)
        {
            var sums = Bundles[b].Sums;
            bool isOpen = false;
            foreach (var sum in sums)
            {
                isOpen |= double.IsInfinity(domain.Width(sum.Column));
            }

            Lanes least = new(isOpen ? 0 : double.NegativeInfinity), most = default;
            double error = Rounding.OfSum(_boxed[b].Length);
            foreach (var layer in _boxed[b])
            {
                var minimum = isOpen ? layer.Minimum() : default;
                least += minimum - error * System.Numerics.Vector.Abs(minimum);
                most += layer.Maximum + error * System.Numerics.Vector.Abs(layer.Maximum);
            }

            for (int lane = 0; lane < sums.Length; lane++)
            {
                var (from, to) = (Math.Min(least[lane], double.MaxValue), Math.Max(most[lane], double.MinValue));
                domain.Restrict(sums[lane].Column, sums[lane].Sign > 0 ? from : -to, sums[lane].Sign > 0 ? to : -from);
            }
        }
    }

    public override void Separate(Separation separation)
    {
        Load(separation.Domain);
        CutAt(separation, separation.Point);
        if (IsConcave && separation.Best is { } best)
        {
            CutAt(separation, best);
        }
    }

    /// <summary>
    /// Cuts are tight at 0-1 points and on concave ratios, so this matters only where rounding has weakened them. An open switch
    /// goes first, since its split ends where that of a continuous variable does not.
    /// </summary>
    public override void Suggest(BranchingCandidates candidates)
    {
        double[] exact = [.. candidates.Point];
        Evaluate(exact);
        int[] open = [.. _box.Switches.Where((z, j) => z >= 0 && !candidates.Domain.IsFixed(z) && exact[Support[j]] > 0)];
        foreach (var sum in Bundles.SelectMany(bundle => bundle.Sums).Where(sum => sum.Use != RatioUse.Atom))
        {
            candidates.Add(candidates.Error(sum.Column, exact[sum.Column], Locks.Down), open.Length > 0 ? open : Support);
        }
    }

    private static RatioBundle Bundle(RatioSum[] sums, int[] places, int count, bool isLean)
    {
        var layers = new RatioLanes[sums.Max(sum => sum.Ratios.Length)];
        var ratios = new AffineRatio?[Lanes.Count];
        for (int layer = 0; layer < layers.Length; layer++)
        {
            for (int lane = 0; lane < sums.Length; lane++)
            {
                ratios[lane] = layer < sums[lane].Ratios.Length ? sums[lane].Ratios[layer] : null;
            }

            layers[layer] = new RatioLanes(ratios, places, count, isLean);
        }

        return new RatioBundle(sums, layers);
    }

    private void Load(Domain domain)
    {
        bool changed = _box.Load(domain);
        foreach (var layers in _boxed)
        {
            foreach (var layer in layers)
            {
                layer.Load(domain, changed);
            }
        }
    }

    private void CutAt(Separation separation, double[] point)
    {
        _box.MoveTo(point, separation.ReducedCosts);
        bool inParallel = separation.Threads > 1 && _ratios * _box.FreeCount >= ParallelWork;
        if (inParallel)
        {
            Parallel.For(0, Bundles.Length, new ParallelOptions { MaxDegreeOfParallelism = separation.Threads }, Cut);
        }

        for (int b = 0; b < Bundles.Length; b++)
        {
            CancellationScope.Pass((long)_box.FreeCount * _boxed[b].Length);
            if (!inParallel)
            {
                Cut(b);
            }

            for (int lane = 0; lane < Bundles[b].Sums.Length; lane++)
            {
                Emit(separation, Bundles[b].Sums[lane], _cuts[b], lane);
            }
        }
    }

    private void Cut(int bundle)
    {
        _cuts[bundle].Clear(_box.FreeCount);
        foreach (var layer in _boxed[bundle])
        {
            _cuts[bundle].Add(layer);
        }
    }

    private void Emit(Separation separation, RatioSum sum, LaneCut cut, int lane)
    {
        var (point, domain) = (separation.Point, separation.Domain);
        var slopes = System.Runtime.InteropServices.MemoryMarshal.Cast<Lanes, double>(cut.Slopes.AsSpan());
        double value = cut.Constant[lane];
        for (int k = 0; k < (sum.IsConcave ? _box.FreeCount : _box.Moved); k++)
        {
            int column = Support[_box.Order[k]], binary = _box.Switches[_box.Order[k]];
            value += binary < 0 ? 0 : cut.SwitchSlopes[k][lane] * point[binary];
            value += slopes[k * Lanes.Count + lane] * (point[column] - Corner(k, column)) / _box.Step[k];
        }

        if (!(sum.Sign * point[sum.Column] - value > (sum.Use == RatioUse.Objective ? separation.Negligible : 0)))
        {
            return;
        }

        separation.Add(sum.Column, sum.Sign);
        separation.AddConstant(-cut.Constant[lane]);
        for (int k = 0; k < _box.FreeCount; k++)
        {
            int column = Support[_box.Order[k]];
            double slope = slopes[k * Lanes.Count + lane] / _box.Step[k];
            separation.Add(column, -slope);
            separation.AddConstant(slope * Corner(k, column));
            if (_box.Switches[_box.Order[k]] is >= 0 and int binary)
            {
                separation.Add(binary, -cut.SwitchSlopes[k][lane]);
            }
        }

        separation.Commit("ratio cut");

        double Corner(int k, int column) => _box.Step[k] > 0 ? domain.Lower[column] : domain.Upper[column];
    }
}
