namespace Quotient.Methods.Nlp.Barrier;

/// <summary>A constant plus multiples of a tape's nodes, with its value and its gradient at the tape's point.</summary>
internal sealed class TapeSum(int[] nodes, double[] weights, double constant, int[] pattern, bool isAffine)
{
    public int[] Nodes => nodes;

    public double[] Weights => weights;

    public double Constant { get; } = constant;

    /// <summary>The unknowns that it depends on, in rising order.</summary>
    public int[] Pattern => pattern;

    public bool IsAffine => isAffine;

    /// <summary>At the pattern's places.</summary>
    public double[] Gradient { get; } = new double[pattern.Length];

    public double Value { get; set; } = constant;

    /// <summary>The sum of the terms' magnitudes.</summary>
    public double Size { get; set; }
}

/// <summary>
/// Sums over nodes, each an unknown or an operator on two earlier sums, with exact sparse derivatives. Gradients are carried
/// forward. An operator f(a, b) with adjoint w adds w·(f_aa ∇a∇aᵀ + f_ab (∇a∇bᵀ + ∇b∇aᵀ) + f_bb ∇b∇bᵀ) to the Hessian.
/// </summary>
internal sealed class SparseTape
{
    // A root has no slope at the end of its domain, so the slope this far inside stands in.
    private const double Inside = 1e-30;

    private readonly List<Node> _nodes = [];
    private readonly List<Node> _unknowns = [];
    private readonly List<int> _seen = [], _union = [];
    private (Node Node, bool IsSecond, int Place)[][] _uses = [];
    private int[][] _hessianPattern = [];
    private double[] _scatter = [];
    private int _stamp;

    public int Count => _unknowns.Count;

    /// <summary>Roughly, the multiplications so far.</summary>
    public long Work { get; set; }

    public int AddUnknown(double value)
    {
        _unknowns.Add(new Node(null, null!, null!, [Count]) { Value = value });
        _unknowns[^1].Gradient[0] = 1;
        _nodes.Add(_unknowns[^1]);
        _seen.Add(0);
        return _nodes.Count - 1;
    }

    public int AddOperator(Operator function, TapeSum a, TapeSum b)
    {
        Unite(a.Pattern);
        Unite(b.Pattern);
        _nodes.Add(new Node(function, a, b, TakeUnion()) { Value = function.Value(a.Value, b.Value) });
        return _nodes.Count - 1;
    }

    public TapeSum Sum(int[] nodes, double[] weights, double constant)
    {
        bool isAffine = true;
        foreach (int node in nodes)
        {
            Unite(_nodes[node].Pattern);
            isAffine &= _nodes[node].Function is null;
        }

        var sum = new TapeSum(nodes, weights, constant, TakeUnion(), isAffine);
        for (int k = 0; k < nodes.Length && isAffine; k++)
        {
            sum.Gradient[Array.BinarySearch(sum.Pattern, _nodes[nodes[k]].Pattern[0])] += weights[k];
        }

        Evaluate(sum);
        return sum;
    }

    /// <summary>For each unknown the earlier ones that a second derivative links it to, and last itself.</summary>
    public int[][] HessianPattern()
    {
        var uses = new List<(Node, bool, int)>[Count];
        for (int j = 0; j < Count; j++)
        {
            uses[j] = [];
        }

        foreach (var node in _nodes.Where(node => node.Function is not null))
        {
            for (int k = 0; k < node.A.Pattern.Length + node.B.Pattern.Length; k++)
            {
                int second = k - node.A.Pattern.Length;
                uses[second < 0 ? node.A.Pattern[k] : node.B.Pattern[second]].Add((node, second >= 0, second < 0 ? k : second));
            }
        }

        _uses = Array.ConvertAll(uses, list => list.ToArray());
        (_hessianPattern, _scatter) = (new int[Count][], new double[Count]);
        for (int j = 0; j < Count; j++)
        {
            Unite([j]);
            foreach (var (node, isSecond, _) in _uses[j])
            {
                Unite(node.Bends(isSecond) ? (isSecond ? node.B : node.A).Pattern : [], j);
                Unite((isSecond ? node.A : node.B).Pattern, j);
            }

            _hessianPattern[j] = TakeUnion();
        }

        return _hessianPattern;
    }

    /// <summary>Whether no operator holds an unknown. The Hessian's pattern must have been found.</summary>
    public bool IsLinear(int unknown) => _uses[unknown].Length == 0;

    /// <summary>False if one of the sums is undefined there.</summary>
    public bool MoveTo(ReadOnlySpan<double> unknowns, TapeSum[] sums)
    {
        bool isDefined = true;
        foreach (var node in _nodes)
        {
            node.Value = node.Function?.Value(Evaluate(node.A), Evaluate(node.B)) ?? unknowns[node.Pattern[0]];
        }

        foreach (var sum in sums)
        {
            isDefined &= Math.Abs(Evaluate(sum)) < 1e100;
        }

        Work += 8 * _nodes.Count;
        return isDefined;
    }

    /// <summary>Fills in the gradients at the point of the last move.</summary>
    public void Differentiate(TapeSum[] sums)
    {
        foreach (var node in _nodes)
        {
            if (node.Function is { } function)
            {
                Differentiate(node.A);
                Differentiate(node.B);
                node.By = function.Derivatives(Math.Max(node.A.Value, function.Domain.Lower + Inside), node.B.Value);
                Scatter(node.By.A, node.A.Pattern, node.A.Gradient);
                Scatter(node.By.B, node.B.Pattern, node.B.Gradient);
                Gather(node.Pattern, node.Gradient);
                Work += 20;
            }
        }

        foreach (var sum in sums)
        {
            Differentiate(sum);
        }
    }

    /// <summary>Writes the Hessian of a combination of sums, at the point of the last gradients, in its pattern.</summary>
    public void Hessian(TapeSum[] sums, ReadOnlySpan<double> multipliers, double[][] rows)
    {
        _nodes.ForEach(node => node.Adjoint = 0);
        for (int i = 0; i < sums.Length; i++)
        {
            Pull(multipliers[i], sums[i]);
        }

        for (int k = _nodes.Count - 1; k >= 0; k--)
        {
            if (_nodes[k] is { Function: not null } node)
            {
                Pull(node.Adjoint * node.By.A, node.A);
                Pull(node.Adjoint * node.By.B, node.B);
            }
        }

        for (int j = 0; j < Count; j++)
        {
            foreach (var (node, isSecond, place) in _uses[j])
            {
                var (own, other, bend) = isSecond ? (node.B, node.A, node.By.BB) : (node.A, node.B, node.By.AA);
                double weight = node.Adjoint * own.Gradient[place];
                Scatter(weight * bend, node.Bends(isSecond) ? own.Pattern : [], own.Gradient, j);
                Scatter(weight * node.By.AB, other.Pattern, other.Gradient, j);
            }

            Gather(_hessianPattern[j], rows[j]);
        }
    }

    private double Evaluate(TapeSum sum)
    {
        var (nodes, weights) = (sum.Nodes, sum.Weights);
        double value = sum.Constant, size = Math.Abs(value);
        for (int k = 0; k < nodes.Length; k++)
        {
            double term = weights[k] * _nodes[nodes[k]].Value;
            (value, size) = (value + term, size + Math.Abs(term));
        }

        (sum.Value, sum.Size, Work) = (value, size, Work + 3 + 2 * nodes.Length);
        return value;
    }

    private void Differentiate(TapeSum sum)
    {
        if (!sum.IsAffine)
        {
            for (int k = 0; k < sum.Nodes.Length; k++)
            {
                var node = _nodes[sum.Nodes[k]];
                Scatter(sum.Weights[k], node.Pattern, node.Gradient);
            }

            Gather(sum.Pattern, sum.Gradient);
        }
    }

    private void Pull(double adjoint, TapeSum sum)
    {
        for (int k = 0; k < sum.Nodes.Length && !sum.IsAffine; k++, Work += 2)
        {
            _nodes[sum.Nodes[k]].Adjoint += adjoint * sum.Weights[k];
        }
    }

    private void Scatter(double factor, int[] pattern, double[] values, int last = int.MaxValue)
    {
        int k = 0;
        for (; k < pattern.Length && pattern[k] <= last; k++)
        {
            _scatter[pattern[k]] += factor * values[k];
        }

        Work += 3 + k;
    }

    private void Gather(int[] pattern, double[] values)
    {
        for (int k = 0; k < pattern.Length; k++)
        {
            (values[k], _scatter[pattern[k]]) = (_scatter[pattern[k]], 0);
        }

        Work += 3 + pattern.Length;
    }

    private void Unite(int[] pattern, int last = int.MaxValue)
    {
        for (int k = 0; k < pattern.Length && pattern[k] <= last; k++, Work += 2)
        {
            if (_seen[pattern[k]] <= _stamp)
            {
                _seen[pattern[k]] = _stamp + 1;
                _union.Add(pattern[k]);
            }
        }
    }

    private int[] TakeUnion()
    {
        int[] union = [.. _union];
        CancellationScope.Pass(union.Length);
        Array.Sort(union);
        _union.Clear();
        (_stamp, Work) = (_stamp + 1, Work + 100 + 5 * union.Length);
        return union;
    }

    /// <summary>An unknown has no function and no arguments.</summary>
    private sealed class Node(Operator? function, TapeSum a, TapeSum b, int[] pattern)
    {
        public readonly Operator? Function = function;
        public readonly TapeSum A = a, B = b;
        public readonly int[] Pattern = pattern;
        public readonly double[] Gradient = new double[pattern.Length];
        public double Value, Adjoint;
        public Partials By;

        /// <summary>Whether the second derivative by one argument can be other than zero.</summary>
        public bool Bends(bool isSecond) => Function is not ProductOperator && (isSecond || Function is not RatioOperator);
    }
}
