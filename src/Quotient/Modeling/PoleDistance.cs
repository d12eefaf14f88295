namespace Quotient.Modeling;

/// <summary>
/// Measures how near a point is to a pole. A row that is missed by ε can move a ratio by ε over its denominator, so the rows'
/// tolerance has to shrink with the denominators. Only continuous variables can approach a pole, and only they count.
/// </summary>
internal sealed class PoleDistance
{
    /// <summary>A denominator above this share of its largest weight leaves the tolerance as it is.</summary>
    private const double Near = 0.01;

    private const double Harmless = 1e-6;

    /// <summary>Under this share of its weight, a denominator's terms lose digits to underflow.</summary>
    private const double Underflow = 1e-300;

    /// <summary>Both sides of a ratio that cancel to this share of their terms leave too few digits for its value.</summary>
    private const double Cancelled = 1e-9;

    private readonly Evaluator _evaluator;
    private readonly List<(Expression Top, Expression Bottom)> _ratios = [];

    /// <summary>For each node with a continuous variable under it, the largest weight of such a term.</summary>
    private readonly Dictionary<Expression, double> _weights = [];
    private readonly Dictionary<Expression, HashSet<Expression>> _variables = [];
    private readonly HashSet<Expression> _positive = [];

    public PoleDistance(Model model, Evaluator evaluator)
    {
        _evaluator = evaluator;
        foreach (var node in model.Variables.Any(IsContinuous) ? evaluator.Nodes : [])
        {
            var sum = (node as WeightedSum)?.Written;
            var operands = sum is null ? node.Operands : sum.Operands;
            double largest = 0;
            for (int k = 0; k < operands.Length; k++)
            {
                double weight = Weight(operands[k]);
                largest = Math.Max(largest, sum is null ? Math.Sign(weight) : Math.Abs(sum.Weights[k]) * weight);
            }

            bool isPositive = sum is { Offset.Value: >= 0 } && !sum.Weights.Any(weight => weight < 0)
                && sum.Operands.All(_positive.Contains);
            _ = (isPositive || node is Operation { IsExponential: true }) && _positive.Add(node);
            if (largest > 0)
            {
                _weights[node] = Math.Min(largest, double.MaxValue);
            }

            if (node is Operation { Pole: { } bottom } operation && IsContinuous(bottom))
            {
                _ratios.Add((operation.Kind == OperationKind.Divide ? operands[0] : 1, bottom));
            }
        }
    }

    /// <summary>Whether a node holds a continuous variable that is not fixed.</summary>
    public bool IsContinuous(Expression node) => Weight(node) > 0;

    /// <summary>
    /// The share of the rows' tolerance that is left at the evaluator's point, or NaN if digits have underflowed.
    /// </summary>
    public double Share(ReadOnlySpan<double> point)
    {
        double share = 1;
        foreach (var (top, bottom) in _ratios)
        {
            // Near a pole, a numerator with larger weights gains that much more from a miss.
            double distance = Distance(bottom, point);
            distance *= distance is < Near * Near and > 1e-100 ? Math.Clamp(Weight(bottom) / Weight(top), 1e-6, 1) : 1;

            // Exponentials keep their digits at any size, and no miss of a row takes them to zero.
            share = _positive.Contains(bottom) ? share : Math.Min(share, distance < Underflow ? double.NaN : distance / Near);
        }

        return share;
    }

    /// <summary>The miss of a row that moves no denominator with one of its variables by a share that matters.</summary>
    public double HarmlessMiss(Expression row, ReadOnlySpan<double> point)
    {
        double distance = double.PositiveInfinity;
        foreach (var (_, bottom) in _ratios)
        {
            double next = Distance(bottom, point);
            distance = next < distance && !_positive.Contains(bottom) && VariablesOf(row).Overlaps(VariablesOf(bottom))
                ? next : distance;
        }

        return Harmless * distance * Math.Max(Weight(row), double.Epsilon);
    }

    /// <summary>Whether the value of some ratio is rounding noise.</summary>
    /// <param name="point">The evaluator's point.</param>
    /// <param name="holdsExactly">Whether it misses no row at all, so that terms without rounding can be trusted.</param>
    public bool HasNoisyRatio(ReadOnlySpan<double> point, bool holdsExactly)
    {
        foreach (var (top, bottom) in _ratios)
        {
            // A guard that is all that is left of a denominator has kept its digits.
            if (IsCancelled(bottom, point, false) && IsCancelled(top, point, false) && (!holdsExactly
                || ((IsCancelled(bottom, point, true) || IsCancelled(top, point, true))
                    && _evaluator.Value(bottom, point) != (bottom as WeightedSum)?.Written.Offset.Value)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The size of the terms that a node adds up, which its rounding error is a share of.</summary>
    public double Size(Expression node, ReadOnlySpan<double> point, bool onlyRounded = false, int depth = 2)
    {
        if (node is not WeightedSum { Written: var sum } || depth == 0)
        {
            return onlyRounded && node is (Variable or Constant) ? 0 : Math.Abs(_evaluator.Value(node, point));
        }

        double size = onlyRounded && double.IsInteger(sum.Offset.Large) ? 0 : Math.Abs(sum.Offset.Large);
        for (int k = 0; k < sum.Weights.Length; k++)
        {
            // A shift such as x − 2020 is exact where it cancels, so only what is left of it counts.
            var (operand, weight) = (sum.Operands[k], sum.Weights[k]);
            double value = _evaluator.Value(operand, point);
            bool isExact = onlyRounded && Math.FusedMultiplyAdd(weight, value, -weight * value) == 0;
            size += Math.Abs(weight) * (operand is WeightedSum { Written: { Operands: [Variable], Weights: [1 or -1] } }
                ? isExact ? 0 : Math.Abs(value) : Size(operand, point, isExact, depth - 1));
        }

        return size;
    }

    private HashSet<Expression> VariablesOf(Expression root)
    {
        if (!_variables.TryGetValue(root, out var found))
        {
            var tape = new Tape();
            tape.Add(root);
            _variables[root] = found = [.. tape.Nodes.SelectMany(node => node.Operands.ToArray()).Append(root)
                .Where(node => node is Variable && IsContinuous(node))];
        }

        return found;
    }

    private double Distance(Expression bottom, ReadOnlySpan<double> point) =>
        Math.Abs((_evaluator.Of(bottom, point) / Weight(bottom)).ToDouble());

    private double Weight(Expression node) => node is Variable variable
        ? variable.Kind == VariableKind.Continuous && variable.Lower < variable.Upper ? 1 : 0 : _weights.GetValueOrDefault(node);

    private bool IsCancelled(Expression node, ReadOnlySpan<double> point, bool onlyRounded) =>
        Math.Abs(_evaluator.Value(node, point)) < Cancelled * Size(node, point, onlyRounded);
}
