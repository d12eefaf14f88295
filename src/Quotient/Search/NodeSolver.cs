using Quotient.Engine;

namespace Quotient.Search;

/// <summary>Works on one node at a time: propagates, cuts, fixes, looks for points, and splits what it cannot close.</summary>
internal sealed class NodeSolver : INode, IDisposable
{
    private readonly Deadline _deadline;
    private readonly NodeRelaxation _relaxation;
    private readonly NodeProgram _program;
    private readonly NodeBound _bound;
    private readonly CuttingLoop _cuts;
    private readonly Row _objective;
    private readonly IPropagator[] _propagators;
    private readonly IBranchingRule[] _rules;
    private Fork? _fork;
    private (int Count, Interval[]? Best) _unresolved;
    private Node? _child;

    public NodeSolver(NormalForm form, Domain root, Incumbent incumbent, SolveContext context)
    {
        (Form, Root, Incumbent, Context, _deadline, Domain) = (form, root, incumbent, context, context.Deadline, root.Copy());
        Handlers = Array.ConvertAll(form.Handlers, handler => handler.ForThread());
        _relaxation = new NodeRelaxation(form, Handlers, Domain, incumbent, context);
        (_program, _bound, Costs) = (_relaxation.Program, _relaxation.Bound, new(root.Count));
        _objective = new Row(form.Definitions[form.Objective]!, "row", form.Objective);
        Candidates = new BranchingCandidates(Domain, Point, _program.Weights) { Root = root };
        _propagators = [.. context.Methods.Propagators.Select(create => create(this)).OfType<IPropagator>()];
        _rules = Array.ConvertAll(context.Methods.BranchingRules, create => create(this));
        _bound.Observers = Array.ConvertAll(context.Methods.Observers, create => create(this));
        _cuts = new CuttingLoop(this, _relaxation) { Heuristics = new HeuristicScheduler(this) };
    }

    public NormalForm Form { get; }

    public SolveContext Context { get; }

    public Handler[] Handlers { get; }

    public Incumbent Incumbent { get; }

    public BranchingCandidates Candidates { get; }

    public Domain Domain { get; }

    public double[] Point => _program.Point;

    public bool HasPoint => _cuts.HasPoint;

    public double Bound => _bound.Value;

    public IReadOnlyList<Row> Rows => _program.Rows;

    public double[] ReducedCosts => _program.ReducedCosts;

    public long Work => _relaxation.Work;

    public int Depth => _relaxation.Separation.Depth;

    public int Fallbacks { get; private set; }

    /// <inheritdoc cref="NodeBound.Discarded"/>
    public double Discarded => _bound.Discarded;

    public Pseudocosts Costs { get; }

    /// <summary>The ranges that nodes are relative to: the root's, as they stood when it was split.</summary>
    public Domain Root { get; private set; }

    /// <summary>The threads that a round of cuts may use.</summary>
    public int Threads { get => _relaxation.Separation.Threads; set => _relaxation.Separation.Threads = value; }

    /// <inheritdoc cref="CuttingLoop.Progress"/>
    public Action<double>? Progress { get => _cuts.Progress; init => _cuts.Progress = value; }

    public double Gap =>
        Incumbent.Point is not null ? Bound - _bound.Level : (_cuts.Heuristics is null ? 1e-3 : 0.1) * Math.Abs(Bound) + 1e-9;

    private bool IsSinglePoint => Domain.Lower.AsSpan(0, Form.Variables).SequenceEqual(Domain.Upper.AsSpan(0, Form.Variables));

    /// <summary>Returns what is left of a node: nothing, two children with the better first, or itself when time is up.</summary>
    public Node[] Solve(Node node)
    {
        _bound.Value = node.Bound;
        bool isOpen = Process(node);
        if (_deadline.HasPassed && isOpen)
        {
            return [node with { Bound = Bound }];
        }

        if (node.Branch is { } branch)
        {
            Costs.Learn(branch, node.Bound - Math.Max(Bound, Incumbent.Value));
        }

        return isOpen ? Split(node) : [];
    }

    /// <summary>Cuts at the root without looking for points, and returns the ranges and rows that bound it.</summary>
    public (Domain Domain, Row[] Rows) Relax()
    {
        (_bound.Value, _cuts.Heuristics) = (double.PositiveInfinity, null);
        if (Enter(Node.Root) && _cuts.Run() && Tighten())
        {
            return (Domain, _program.Save(false).Rows);
        }

        Domain.MakeEmpty();
        return (Domain, []);
    }

    /// <summary>The parts since the last call that could be neither closed nor split, and the ranges of a new best one.</summary>
    public (int Count, Interval[]? Best) TakeUnresolved()
    {
        var unresolved = _unresolved;
        _unresolved = default;
        return unresolved;
    }

    public bool BasisRow(int column, Span<double> multipliers) => _program.BasisRow(column, multipliers);

    public IFork Fork()
    {
        (_fork ??= new Fork(this)).Restore(new ForkState(Domain, _program.Save(false)));
        return _fork;
    }

    public void PrepareProbe()
    {
        _program.RetireRows(_relaxation.Pool);
        if (double.IsFinite(Domain.Lower[Form.Objective]))
        {
            _program.Add(_objective);
        }
    }

    public (double Bound, bool HasPoint) Maximize(LinearForm objective)
    {
        bool hasPoint = _program.Maximize(objective, _deadline);
        return (_program.Bound, hasPoint);
    }

    public bool CutProbe(double negligible)
    {
        _relaxation.Separate(double.IsFinite(Gap) ? Gap * negligible / NodeRelaxation.NegligibleShare : 0);
        LongRows.KeepMostViolated(_relaxation.Separation.Found, Domain, Point);
        return _relaxation.AddFound();
    }

    public void FixByProbe(double least)
    {
        for (int j = 0; j < Form.Variables; j++)
        {
            if (Domain.IsInteger[j])
            {
                _relaxation.KeepWithin(j, Rounding.Up(_program.Bound - least));
            }
        }

        _bound.Narrowed("reduced-cost fixing in a probe");
    }

    public void Discard(double level) => _bound.Discard(level);

    public bool Propagate() => _relaxation.Propagate();

    public bool Resolve()
    {
        _program.RestoreObjective();
        return Propagate() && _cuts.Run();
    }

    public void Dispose()
    {
        _relaxation.Dispose();
        _fork?.Dispose();
        _cuts.Heuristics?.Dispose();
    }

    /// <summary>False if the node is closed. One whose work is abandoned stays open, with the bound so far.</summary>
    private bool Process(Node node)
    {
        using var scope = CancellationScope.Watch(_deadline);
        try
        {
            return Enter(node) && _cuts.Run() && Tighten();
        }
        catch (OperationCanceledException) when (_deadline.HasPassed)
        {
            return true;
        }
    }

    private bool Enter(Node node)
    {
        bool isDive = ReferenceEquals(node, _child);
        if (!isDive)
        {
            Domain.Reset(Root);
            _relaxation.Pool.Clear();
            foreach (var range in node.Ranges)
            {
                (Domain.Lower[range.Slot], Domain.Upper[range.Slot]) = (range.Lower, range.Upper);
            }

            // On the parent's ranges the basis is whole: the columns that this node fixes would be left out of it.
            if (node.Start is not null)
            {
                _program.Load(node.Start);
            }
        }

        if (node.Branch is { Range: var split })
        {
            Domain.Restrict(split.Slot, split.Lower, split.Upper);
        }

        (_child, _cuts.HasPoint, _relaxation.Separation.Depth) = (null, false, node.Depth);
        Fallbacks = node.Fallbacks + (node.Branch is { IsFallback: true } ? 1 : 0);
        Array.ForEach(_bound.Observers, observer => observer.OnNode());
        if (node.Depth == 0)
        {
            _cuts.Heuristics?.AtStart();
        }

        if (!_relaxation.Narrow())
        {
            return false;
        }

        if (node.Start is not null)
        {
            _program.Update();
        }
        else
        {
            _program.Load(null);
            _program.AddFirstRows();
        }

        return true;
    }

    private bool Tighten() => Array.TrueForAll(_propagators, propagator => propagator.Run());

    /// <summary>A single point is simply judged. Anything larger that cannot be split keeps its bound to the end.</summary>
    private void GiveUp()
    {
        // A propagator may have fixed the last variable since the relaxation was solved.
        Incumbent.Offer(IsSinglePoint ? Domain.Lower : Point, "leaf", screen: false);
        if ((!IsSinglePoint || Incumbent.IsUndecided) && !_bound.Closes(Bound))
        {
            _unresolved = (_unresolved.Count + 1, Bound > Discarded ? Domain.Ranges() : _unresolved.Best);
            Discard(Bound);
        }
    }

    private Node[] Split(Node node)
    {
        if (node.Depth == 0)
        {
            Candidates.Root = Root = Domain.Copy();
        }

        for (int slot = 0; slot < Domain.Count && !HasPoint; slot++)
        {
            Point[slot] = Domain[slot].IsFinite
                ? Domain.Lower[slot] + Domain.Width(slot) / 2 : Math.Clamp(0, Domain.Lower[slot], Domain.Upper[slot]);
        }

        var choice = IsSinglePoint ? null : _rules.Select(rule => rule.Choose()).FirstOrDefault(split => split is not null);
        if (choice is null or { First.IsFallback: true } && Incumbent.OfferInside(Point, Domain) && _bound.Closes(Bound))
        {
            return [];
        }

        if (choice is not var (first, second))
        {
            GiveUp();
            return [];
        }

        var ranges = new List<SlotRange>();
        for (int slot = 0; slot < Domain.Count; slot++)
        {
            if (Domain.Lower[slot] != Root.Lower[slot] || Domain.Upper[slot] != Root.Upper[slot])
            {
                ranges.Add(new SlotRange(slot, Domain.Lower[slot], Domain.Upper[slot]));
            }
        }

        _child = new Node(Bound, node.Depth + 1, [.. ranges], _program.Save(false), first) { Fallbacks = Fallbacks };
        return [_child, _child with { Branch = second }];
    }
}
