namespace Quotient.Methods.Separable;

/// <summary>Functions of one variable, given as forms of a graph, with the atoms that they need.</summary>
internal sealed class BlockCurve
{
    /// <summary>A value that counts as zero. Every enclosure allows for it.</summary>
    public const double Faded = 1e-250;

    private readonly Atom[] _atoms;
    private readonly LinearForm[] _forms;

    public BlockCurve(ExpressionGraph graph, int variable, LinearForm[] forms)
    {
        int[] columns = [.. graph.ColumnsUnder(forms).Append(variable).Distinct().Order()];
        _atoms = [.. columns.Skip(1).Select(column => graph.AtomOf(column)!)
            .Select(atom => atom with { Arguments = Array.ConvertAll(atom.Arguments, Renumbered) })];
        _forms = Array.ConvertAll(forms, Renumbered);

        LinearForm Renumbered(LinearForm form) =>
            new(Array.ConvertAll(form.Columns, column => Array.BinarySearch(columns, column)), form.Values, form.Constant);
    }

    /// <summary>The length of the working memory that <see cref="At"/> needs.</summary>
    public int Columns => _atoms.Length + 1;

    /// <summary>
    /// If every function is a sum of terms (a·t + b)·e^(u − βt) with β > 0, a place beyond which each is under
    /// <see cref="Faded"/>; otherwise infinity. From a place t on, such a term is at most (|a·t + b| + |a|/β)·e^(u − βt).
    /// </summary>
    public double Horizon(double from)
    {
        const double Large = 1e25;
        double horizon = from;
        foreach (var (column, weight) in _forms.SelectMany(form => form.Terms))
        {
            var (factor, power) = column == 0 ? default : _atoms[column - 1] switch
            {
                (ProductOperator, [var a, var b]) => Exponent(b) is { } second ? (a, second) : (b, Exponent(a)),
                _ => (1, Exponent(LinearForm.OfColumn(column))),
            };
            if (power is not { Columns: [0], Values: [< -1 / Large and var slope], Constant: > -1e6 and < 1e6 }
                || factor is not { Columns: [] or [0] }
                || Math.Abs(weight) * (Math.Abs(factor.Constant) + factor.Values.Sum(Math.Abs)) > Large)
            {
                return double.PositiveInfinity;
            }

            horizon = Math.Max(horizon, Math.Ceiling((power.Constant + 740) / -slope));
        }

        return Math.Abs(horizon) < Large ? horizon : double.PositiveInfinity;

        LinearForm? Exponent(LinearForm form) => form is { Columns: [> 0 and int column], Values: [1], Constant: 0 }
            && _atoms[column - 1] is (ExpOperator, [var power]) ? power : null;
    }

    /// <summary>Whether every function is defined and finite on all of a range.</summary>
    public bool IsDefinedOn(Interval range)
    {
        var jets = Jets(range);
        return Array.TrueForAll(jets, jet => jet.Value.IsFinite) && Array.TrueForAll(_atoms, atom =>
            Jet.Of(atom.Arguments[0], jets).Value.Lower >= atom.Operator.Domain.Lower
            && (atom.Operator.Pole < 0 || !Jet.Of(atom.Arguments[atom.Operator.Pole], jets).Value.HasZero));
    }

    public Jet[] On(Interval range)
    {
        var jets = Jets(range);
        return Array.ConvertAll(_forms, form => Jet.Of(form, jets));
    }

    /// <summary>Adds function i at a place to values[targets[i]].</summary>
    public void At(double place, Span<double> memory, int[] targets, Span<double> values)
    {
        memory[0] = place;
        for (int k = 0; k < _atoms.Length; k++)
        {
            memory[k + 1] = _atoms[k].At(memory);
        }

        for (int i = 0; i < _forms.Length; i++)
        {
            values[targets[i]] += _forms[i].At(memory);
        }
    }

    private Jet[] Jets(Interval range)
    {
        var jets = new Jet[Columns];
        jets[0] = Jet.Variable(range);
        for (int k = 0; k < _atoms.Length; k++)
        {
            jets[k + 1] = _atoms[k].Enclose(jets);
        }

        return jets;
    }
}
