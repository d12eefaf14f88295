using Quotient.Engine;

namespace Quotient.Methods.Convexity.Blocks;

/// <summary>Finds the blocks of the objective that have few variables and many terms.</summary>
internal sealed class SmallBlockDetector : IDetector
{
    private const int MostVariables = 4, MostAtoms = 200, LeastTerms = 4, MostTerms = 500;

    public void Detect(NormalFormBuilder builder)
    {
        var graph = builder.Graph;
        var (form, weight) = (graph.Objective, 1.0);
        if (graph.IsAffine(form) && form is { Columns: [int name], Values: [var factor] }
            && graph.Rows.Find(row => row.Form.Columns.Contains(name)) is { Form: { } definition })
        {
            (form, weight) = (definition, -factor / definition.Values[Array.IndexOf(definition.Columns, name)]);
        }

        form = builder.Locks.Spelling(form);
        if (form.Length is < LeastTerms or > MostTerms || form.Columns[^LeastTerms] < graph.Variables)
        {
            return;
        }

        var blocks = Blocks(builder, form).FindAll(block => block.Variables.Count > 1);
        foreach (var (_, terms) in blocks.Exists(block => block.Terms.Count >= LeastTerms) ? blocks : [])
        {
            var sum = LinearForm.Sum(terms).Times(Math.Sign(weight));
            var atoms = graph.ColumnsUnder([sum]).Select(graph.AtomOf).OfType<Atom>().ToList();
            if (atoms.Count <= MostAtoms && !atoms.Exists(atom => atom.Operator is MaxOperator))
            {
                int[] slots = Array.ConvertAll(sum.Columns, column => builder.Atoms[column]);
                builder.Add(new SmallBlock(sum, slots, form.Times(Math.Sign(weight)), Math.Abs(weight)));
            }
        }
    }

    /// <summary>None if some block is large, since planes on the others would not close the gap.</summary>
    private static List<(HashSet<int> Variables, List<LinearForm> Terms)> Blocks(NormalFormBuilder builder, LinearForm form)
    {
        var blocks = new List<(HashSet<int> Variables, List<LinearForm> Terms)>();
        foreach (var (column, weight) in form.Terms.Where(term => term.Column >= builder.Graph.Variables))
        {
            List<LinearForm> terms = [new([column], [weight], 0)];
            HashSet<int> variables = [.. builder.Graph.VariablesOf(terms[0])];
            foreach (var other in blocks.FindAll(other => other.Variables.Overlaps(variables)))
            {
                variables.UnionWith(other.Variables);
                terms.AddRange(other.Terms);
                blocks.Remove(other);
            }

            if (variables.Count > MostVariables || variables.Any(builder.Graph.IsInteger) || !builder.Atoms.ContainsKey(column))
            {
                return [];
            }

            blocks.Add((variables, terms));
        }

        return blocks;
    }
}

/// <summary>A sum of atoms in few variables, and the planes above it that one worker has proved.</summary>
/// <param name="sum">Over the graph's columns.</param>
/// <param name="slots">Those of its atoms.</param>
/// <param name="whole">The form that it is a part of.</param>
/// <param name="weight">What the objective gains from a unit of that form.</param>
internal sealed class SmallBlock(LinearForm sum, int[] slots, LinearForm whole, double weight) : Handler
{
    public LinearForm Sum => sum;

    public LinearForm Whole => whole;

    public double Weight => weight;

    public List<(int[] Variables, double[] Slopes, double Level)> Planes { get; } = [];

    public override int[] Watched => [];

    public override Handler ForThread() => new SmallBlock(sum, slots, whole, weight);

    public override void Separate(Separation separation)
    {
        foreach (var (variables, slopes, level) in Planes)
        {
            for (int k = 0; k < slots.Length; k++)
            {
                separation.Add(slots[k], sum.Values[k]);
            }

            for (int j = 0; j < variables.Length; j++)
            {
                separation.Add(variables[j], -slopes[j]);
            }

            separation.AddConstant(-level);
            separation.Commit("supporting plane of a block");
        }
    }
}
