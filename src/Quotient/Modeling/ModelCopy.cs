namespace Quotient.Modeling;

/// <summary>A new model with some of another's variables, into which expressions are copied as they were written.</summary>
internal sealed class ModelCopy
{
    private readonly Model _original;
    private readonly Tape _tape = new(sum => sum.Written);
    private readonly List<Expression> _copies = [];
    private readonly Dictionary<Variable, Expression> _values = [];
    private readonly HashSet<Variable> _used = [];

    /// <param name="original">The model.</param>
    /// <param name="variables">Those to keep.</param>
    /// <param name="ranges">Their bounds, if those change.</param>
    public ModelCopy(Model original, IEnumerable<Variable> variables, Func<Variable, Interval>? ranges = null)
    {
        (_original, Kept) = (original, [.. variables]);
        foreach (var x in Kept)
        {
            var (lower, upper) = ranges?.Invoke(x) ?? (x.Lower, x.Upper);
            var copy = Model.AddVariable(x.Name, x.Kind, lower, upper, x.Location);
            (copy.Start, _values[x]) = (x.Start, copy);
        }
    }

    public Model Model { get; init; } = new();

    /// <summary>The original's variables that the copy has, in its order.</summary>
    public Variable[] Kept { get; }

    /// <summary>What stands for a variable of the original. One that was not kept must be set before it is met.</summary>
    public Expression this[Variable variable] { get => _values[variable]; set => _values[variable] = value; }

    public bool HasMet(Variable variable) => _used.Contains(variable);

    public Expression Of(Expression root)
    {
        _tape.Add(root);
        while (_copies.Count < _tape.Nodes.Count)
        {
            var node = _tape.Nodes[_copies.Count];
            _copies.Add(node is WeightedSum { Written: var sum }
                ? WeightedSum.Of([.. sum.Weights], Array.ConvertAll(sum.Operands, Known), sum.Offset)
                : new Operation(((Operation)node).Kind, Array.ConvertAll([.. node.Operands], Known), ((Operation)node).Exponent));
        }

        return Known(root);
    }

    public void Add(Constraint row) => Model.AddAt(new Constraint(Of(row.Body), row.Lower, row.Upper), row.Name, row.Location);

    /// <summary>An expression of the original, under the name and in the sense of its objective.</summary>
    public void SetObjective(Expression objective)
    {
        Model.SetObjective(_original.Sense, Of(objective), _original.ObjectiveName);
        Model.ObjectiveLocation = _original.ObjectiveLocation;
    }

    /// <summary>The kept entries of a point of the original.</summary>
    public double[] Project(double[] point) => Array.ConvertAll(Kept, variable => point[variable.Index]);

    private Expression Known(Expression node)
    {
        if (node is not Variable variable)
        {
            return node is Constant ? node : _copies[_tape[node]];
        }

        _used.Add(variable);
        return _values[variable];
    }
}
