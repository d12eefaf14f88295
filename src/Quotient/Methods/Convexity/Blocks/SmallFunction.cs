namespace Quotient.Methods.Convexity.Blocks;

/// <summary>
/// A form of the graph in a few variables, with ranges that hold its value, gradient and Hessian on a box in spite of rounding.
/// They lie in this order in an expansion, the Hessian as its lower triangle by rows. For one thread.
/// </summary>
internal sealed class SmallFunction
{
    private readonly (Operator Operator, Sum[] Arguments)[] _atoms;
    private readonly Sum _form;
    private readonly Interval[][] _columns;
    private readonly Interval[] _a, _b, _result;
    private readonly int _n;

    public SmallFunction(ExpressionGraph graph, LinearForm form)
    {
        int[] columns = [.. graph.ColumnsUnder([form]).Order()];
        Variables = Array.FindAll(columns, column => column < graph.Variables);
        _n = Variables.Length;
        _atoms = [.. columns[_n..].Select(graph.AtomOf)
            .Select(atom => (atom!.Operator, Array.ConvertAll(atom.Arguments, Local)))];
        int size = 1 + _n + _n * (_n + 1) / 2;
        (_form, _a, _b, _result) = (Local(form), new Interval[size], new Interval[size], new Interval[size]);
        _columns = Array.ConvertAll(columns, _ => new Interval[size]);
        for (int j = 0; j < _n; j++)
        {
            _columns[j][1 + j] = (1, 1);
        }

        Sum Local(LinearForm sum) =>
            new(Array.ConvertAll(sum.Columns, column => Array.BinarySearch(columns, column)), sum.Values, sum.Constant);
    }

    public int[] Variables { get; }

    /// <summary>About the multiplications of one expansion.</summary>
    public long Work => 60L * _atoms.Length * _result.Length;

    public static int Entry(int n, int i, int j) => 1 + n + Math.Max(i, j) * (Math.Max(i, j) + 1) / 2 + Math.Min(i, j);

    /// <summary>The expansion on a box, until the next call. Its derivatives are not finite where it is not smooth.</summary>
    public ReadOnlySpan<Interval> Expand(ReadOnlySpan<Interval> box, bool withHessian)
    {
        int size = withHessian ? _result.Length : 1 + _n;
        for (int j = 0; j < _n; j++)
        {
            _columns[j][0] = box[j];
        }

        for (int k = 0; k < _atoms.Length; k++)
        {
            var (function, arguments) = _atoms[k];
            Add(arguments[0], _a.AsSpan(0, size));
            Add(arguments.Length > 1 ? arguments[1] : Sum.Zero, _b.AsSpan(0, size));
            var (value, fa, fb, faa, fab, fbb) = Partials(function, arguments.Length, _a[0], _b[0]);
            var own = _columns[_n + k];
            own[0] = value;
            for (int i = 1; i < size; i++)
            {
                own[i] = Dot(fa, _a[i], fb, _b[i]);
            }

            for (int i = 1, entry = 1 + _n; i <= _n && withHessian; i++)
            {
                var (first, second) = (Dot(faa, _a[i], fab, _b[i]), Dot(fab, _a[i], fbb, _b[i]));
                for (int j = 1; j <= i; j++, entry++)
                {
                    own[entry] = Plus(own[entry], Dot(first, _a[j], second, _b[j]));
                }
            }
        }

        Add(_form, _result.AsSpan(0, size));
        return _result.AsSpan(0, size);
    }

    private static (Interval Value, Interval A, Interval B, Interval AA, Interval AB, Interval BB) Partials(
        Operator function, int arguments, Interval a, Interval b)
    {
        if (function is ProductOperator)
        {
            return (a * b, b, a, default, (1, 1), default);
        }

        // In b·log(a/b) the chain rule would not see that the powers of a/b cancel.
        if (ReferenceEquals(function, PerspectiveOperator.OfLog) && a.Lower > 0 && b.Lower > 0)
        {
            var (overA, overB) = (Jet.Raised(a, -1), Jet.Raised(b, -1));
            var (logarithm, share) = ((a * overB).Log(), b * overA);
            return (b * logarithm, share, Jet.Sum(logarithm, (-1, -1)), -(share * overA), overA, -overB);
        }

        var byA = function.Enclose(Jet.Variable(a), new Jet(b, default, default));
        if (arguments == 1)
        {
            return (byA.Value, byA.Slope, default, byA.Curvature, default, default);
        }

        var byB = function.Enclose(new Jet(a, default, default), Jet.Variable(b));
        var mixed = function is RatioOperator ? -Jet.Raised(b, -2) : Jet.Scaled(
            0.5, Jet.Sum(function.Enclose(Jet.Variable(a), Jet.Variable(b)).Curvature, -Jet.Sum(byA.Curvature, byB.Curvature)));
        return (byA.Value, byA.Slope, byB.Slope, byA.Curvature, mixed, byB.Curvature);
    }

    private static bool IsZero(Interval range) => range.Lower == 0 && range.Upper == 0;

    private static Interval Plus(Interval left, Interval right) =>
        IsZero(left) ? right : IsZero(right) ? left : Jet.Sum(left, right);

    private static Interval Dot(Interval a, Interval x, Interval b, Interval y) =>
        Plus(IsZero(a) || IsZero(x) ? default : a * x, IsZero(b) || IsZero(y) ? default : b * y);

    private void Add(Sum sum, Span<Interval> into)
    {
        into.Clear();
        into[0] = (sum.Constant, sum.Constant);
        for (int k = 0; k < sum.Columns.Length; k++)
        {
            var (column, weight) = (_columns[sum.Columns[k]], sum.Weights[k]);
            for (int i = 0; i < into.Length; i++)
            {
                into[i] = IsZero(column[i]) ? into[i] : Plus(into[i], weight == 1 ? column[i] : Jet.Scaled(weight, column[i]));
            }
        }
    }

    /// <summary>A form over the places of the columns here.</summary>
    private sealed record Sum(int[] Columns, double[] Weights, double Constant)
    {
        public static Sum Zero { get; } = new([], [], 0);
    }
}
