using Quotient.Engine;

namespace Quotient.Methods.Nlp;

/// <summary>The ranges that are left of a normal form's when some of its integers are fixed.</summary>
internal sealed class Restriction
{
    /// <summary>A bound beyond this that propagation has found says nothing of a variable's scale.</summary>
    private const double Vast = 1e9;

    private readonly NormalForm _form;
    private readonly Propagator _propagator;
    private readonly Domain _root;

    public Restriction(NormalForm form)
    {
        (_form, _root) = (form, form.Domain.Copy());
        _propagator = new Propagator(Array.ConvertAll(form.Handlers, handler => handler.ForThread()), _root.Count);
        _propagator.Run(_root, everything: true);
        (Domain, Work) = (_root.Copy(), form.RoundWork);
    }

    public Domain Domain { get; }

    /// <summary>Roughly, the multiplications so far.</summary>
    public long Work { get; private set; }

    /// <summary>The variables' ranges.</summary>
    public Interval[] Box => BoxOf(Domain);

    /// <summary>Those before any integer is fixed.</summary>
    public Interval[] RootBox => field ??= BoxOf(_root);

    public void Reset()
    {
        Domain.Reset(_root);
        Work += _root.Count;
    }

    /// <summary>Starts again with every integer at its value in a point. False if that leaves no point.</summary>
    public bool FixAll(double[] point)
    {
        Reset();
        for (int j = 0; j < _form.Variables; j++)
        {
            Domain.Restrict(j, Domain.IsInteger[j] ? (point[j], point[j]) : Interval.Whole);
        }

        Work += _form.RoundWork / 2;
        return _propagator.Run(Domain);
    }

    /// <summary>Narrows one variable. False, with nothing changed, if that leaves no point.</summary>
    public bool Try(int variable, Interval range)
    {
        var before = Domain.Copy();
        Domain.Restrict(variable, range);
        Work += _form.RoundWork / 10;
        if (_propagator.Run(Domain))
        {
            return true;
        }

        Domain.Reset(before);
        return false;
    }

    private Interval[] BoxOf(Domain domain) => [.. Enumerable.Range(0, _form.Variables).Select(j => new Interval(
        domain.Lower[j] > -Vast ? domain.Lower[j] : _form.Graph.Range(j).Lower,
        domain.Upper[j] < Vast ? domain.Upper[j] : _form.Graph.Range(j).Upper))];
}
