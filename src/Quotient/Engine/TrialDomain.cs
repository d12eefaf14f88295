namespace Quotient.Engine;

/// <summary>Ranges that a heuristic narrows step by step, with propagation. A step that leaves no point is taken back.</summary>
/// <param name="form">Gives the handlers.</param>
/// <param name="start">It is copied.</param>
internal abstract class TrialDomain(NormalForm form, Domain start)
{
    private readonly Propagator _propagator = new(Array.ConvertAll(form.Handlers, handler => handler.ForThread()), start.Count);
    private readonly Domain _saved = start.Copy();

    public Domain Domain { get; } = start.Copy();

    /// <summary>Roughly, the multiplications so far.</summary>
    public long Work => OtherWork + _propagator.Work;

    /// <summary>The work beside propagation.</summary>
    protected long OtherWork { get; set; }

    /// <summary>Narrows one slot. False, with nothing changed, if that leaves no point.</summary>
    public bool Try(int slot, Interval range)
    {
        _saved.Reset(Domain);
        OtherWork += 2 * Domain.Count;
        Domain.Restrict(slot, range);
        if (Propagate())
        {
            return true;
        }

        Domain.Reset(_saved);
        return false;
    }

    protected bool Propagate(bool everything = false) => _propagator.Run(Domain, everything);
}
