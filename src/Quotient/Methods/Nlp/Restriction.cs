using Quotient.Engine;

namespace Quotient.Methods.Nlp;

/// <summary>The ranges that are left of a normal form's when some of its integers are fixed.</summary>
internal sealed class Restriction : TrialDomain
{
    /// <summary>A bound beyond this that propagation has found says nothing of a variable's scale.</summary>
    private const double Vast = 1e9;

    private readonly NormalForm _form;
    private readonly Domain _root;

    public Restriction(NormalForm form)
        : base(form, form.Domain)
    {
        Propagate(everything: true);
        (_form, _root) = (form, Domain.Copy());
    }

    /// <summary>The variables' ranges.</summary>
    public Interval[] Box => BoxOf(Domain);

    /// <summary>Those before any integer is fixed.</summary>
    public Interval[] RootBox => field ??= BoxOf(_root);

    public void Reset()
    {
        Domain.Reset(_root);
        OtherWork += _root.Count;
    }

    /// <summary>Starts again with every integer at its value in a point. False if that leaves no point.</summary>
    public bool FixAll(double[] point)
    {
        Reset();
        for (int j = 0; j < _form.Variables; j++)
        {
            Domain.Restrict(j, Domain.IsInteger[j] ? (point[j], point[j]) : Interval.Whole);
        }

        return Propagate();
    }

    private Interval[] BoxOf(Domain domain) => [.. Enumerable.Range(0, _form.Variables).Select(j => new Interval(
        domain.Lower[j] > -Vast ? domain.Lower[j] : _form.Graph.Range(j).Lower,
        domain.Upper[j] < Vast ? domain.Upper[j] : _form.Graph.Range(j).Upper))];
}
