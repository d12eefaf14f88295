namespace Quotient.Modeling;

/// <summary>Splits a model into parts that share no variable, so that its optimum is the sum of theirs.</summary>
internal sealed class Components(Model model)
{
    private readonly DisjointSets _parts = new(model.Variables.Count);
    private readonly Tape _tape = new();

    /// <summary>For each node of the tape, a variable under it; negative if it has none.</summary>
    private readonly List<int> _members = [];

    /// <summary>
    /// One model for each part with a nonlinear term, and one for all the others; none if that would leave the work undivided.
    /// The objective's constant is in no part.
    /// </summary>
    public ModelCopy[] Split()
    {
        if (model.Objective is not WeightedSum { Flat: { Offset.LosesDigits: false } objective })
        {
            return [];
        }

        Expression[] roots = [.. objective.Operands, .. model.Constraints.Select(row => row.Body)];
        int[] members = [.. roots.TakeWhile(_ => _parts.Count > 1).Select(Join)];
        var nonlinear = _tape.Nodes.Index().Where(node => node.Item is Operation && _members[node.Index] >= 0)
            .Select(node => _parts.Find(_members[node.Index])).ToHashSet();
        if (nonlinear.Count < 2)
        {
            return [];
        }

        var byPart = Enumerable.Range(0, roots.Length).ToLookup(k => Part(members[k]));
        return [.. model.Variables.GroupBy(variable => Part(variable.Index)).Select(variables =>
        {
            var copy = new ModelCopy(model, variables);
            int[] terms = [.. byPart[variables.Key].Where(k => k < objective.Operands.Length)];
            copy.SetObjective(Expression.Dot(terms.Select(k => objective.Weights[k]), terms.Select(k => roots[k])));
            foreach (int k in byPart[variables.Key].Skip(terms.Length))
            {
                copy.Add(model.Constraints[k - objective.Operands.Length]);
            }

            return copy;
        })];

        // What has no variable goes with the first.
        int Part(int member) => _parts.Find(Math.Max(member, 0)) is var leader && nonlinear.Contains(leader) ? leader : -1;
    }

    /// <summary>Puts the variables under an expression in one part, and returns one of them.</summary>
    private int Join(Expression root)
    {
        _tape.Add(root);
        while (_members.Count < _tape.Nodes.Count)
        {
            int first = -1;
            foreach (var operand in _tape.Nodes[_members.Count].Operands)
            {
                first = MemberOf(operand) is >= 0 and var member ? _parts.Join(first >= 0 ? first : member, member) : first;
            }

            _members.Add(first);
        }

        return MemberOf(root);
    }

    private int MemberOf(Expression node) =>
        node is Variable variable ? variable.Index : node is Constant ? -1 : _members[_tape[node]];
}
