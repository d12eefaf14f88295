using System.Diagnostics;
using Quotient.Engine;

namespace Quotient.Search;

/// <summary>
/// The branch-and-cut search: it dives from the node with the best bound until none is left or a limit is met. On several threads
/// the dives take turns to report and to learn the best point and the pseudocosts, in a fixed order.
/// </summary>
internal sealed class BranchAndCut
{
    public const int WorkersPerThread = 4;

    /// <summary>After this many parts that cannot be split, more of the same would not close the gap either.</summary>
    private const int MostUnresolved = 200;

    /// <summary>A smaller tree is over before threads would pay.</summary>
    private const int NodesAlone = 24;

    private const int NodesPerTurn = 2, MostThreads = 16;

    private static readonly TimeSpan ReportInterval = TimeSpan.FromSeconds(0.2);

    private readonly NormalForm _form;
    private readonly SolveContext _context;
    private readonly Action<SearchState, long, string?>? _report;
    private readonly OpenNodes _open = new();
    private readonly Pseudocosts _costs;
    private readonly Scheduler<Worker> _scheduler;
    private readonly List<Worker> _workers = [];
    private readonly Stack<Worker> _idle = new();

    /// <summary>The dives under way, each with the bound that it started from.</summary>
    private readonly Dictionary<Worker, double> _busy = [];

    private SearchState _best = SearchState.Unknown;
    private Tolerances _tolerances;
    private double _discarded = double.NegativeInfinity;
    private long _lastReport = Stopwatch.GetTimestamp();
    private long _nodes, _promised, _nodeBudget, _lastNode;
    private int _threads = 1, _unresolved;
    private bool _isVast;

    /// <param name="form">The model.</param>
    /// <param name="context">The methods, and the limits that are its budget.</param>
    /// <param name="report">Told of the state, the open nodes, and the source of a new point.</param>
    public BranchAndCut(NormalForm form, SolveContext context, Action<SearchState, long, string?>? report = null) =>
        (_form, _context, _report, _costs, _scheduler) =
            (form, context, report, new(form.Domain.Count), new(worker => worker.Run(), Collect));

    /// <summary>The form to search next: this one, unless the run ended for a restart.</summary>
    public NormalForm Next { get => field ?? _form; private set; }

    private double Cutoff => _tolerances.Cutoff(_best.Value);

    private double OpenBound
    {
        get
        {
            double bound = _open.Bound;
            foreach (var (_, start) in _busy)
            {
                bound = Math.Max(bound, start);
            }

            return bound;
        }
    }

    /// <summary>The ranges and rows of the root after its cuts, with no point of the model excluded.</summary>
    public static (Domain Domain, Row[] Rows) Relax(NormalForm form, SolveContext context)
    {
        var root = form.Narrowed();
        using var solver = new NodeSolver(form, root, new Incumbent(form, default, _ => { }), context);
        return root.IsEmpty ? (root, []) : solver.Relax();
    }

    /// <summary>Goes on from a state, once. The node limit counts the nodes that the state has taken.</summary>
    /// <exception cref="ArgumentException">The state's open nodes belong to another model.</exception>
    public Outcome Run(SearchState state)
    {
        var root = _form.Narrowed();
        (_best, _nodes) = (state with { Tree = null, Unresolved = state.Tree is null ? null : state.Unresolved }, state.Nodes);
        (_tolerances, _lastNode) =
            (Tolerances.Of(_context.Options, root[_form.Objective]), _context.Options.NodeLimit ?? long.MaxValue);
        _isVast = NodeBudget.AreBeyondSplitting(_form.Graph) && _form.Graph.IsCompact;
        _nodeBudget = _isVast ? NodeBudget.OnVastRanges
            : Enumerable.Range(0, _form.Variables).All(j => root[j].IsFinite) && !NodeBudget.HasWideExponentials(_form.Graph)
                ? long.MaxValue : NodeBudget.WithoutBound;
        if (state.Tree is { } tree)
        {
            Load(tree, root);
        }
        else
        {
            _open.Add(Node.Root with
            {
                Bound = root.IsEmpty
                ? double.NegativeInfinity : Math.Min(state.Bound, root.Upper[_form.Objective])
            });
        }

        try
        {
            _idle.Push(NewWorker(root));
            _workers[0].Changed = () => Follow(_workers[0]);
            _workers[0].Solver.Costs.CopyFrom(_costs);
            StartDives(null);
            _scheduler.Run();
        }
        finally
        {
            _workers.ForEach(worker => worker.Dispose());
        }

        return End();
    }

    private void Load(OpenTree tree, Domain root)
    {
        if (tree.ModelHash != _form.Hash)
        {
            throw new ArgumentException("The search state belongs to another model.", nameof(tree));
        }

        for (int slot = 0; slot < root.Count; slot++)
        {
            (root.Lower[slot], root.Upper[slot]) = tree.Root[slot];
        }

        Array.ForEach(tree.Open, _open.Add);
        tree.Costs.CopyTo(_costs.Sums, 0);
        _discarded = tree.Discarded;
    }

    private Outcome End()
    {
        var state = State();
        var stop = state.Bound <= Cutoff ? StopReason.Closed
            : _open.Bound <= Cutoff || _unresolved >= MostUnresolved || _nodeBudget <= 0 ? StopReason.Unresolved
            : _context.Deadline.HasPassed ? StopReason.Deadline
            : Next != _form ? StopReason.None : StopReason.NodeLimit;
        var tree = stop is StopReason.Deadline or StopReason.NodeLimit && Next == _form
            ? new OpenTree(_form.Hash, _workers[0].Solver.Root.Ranges(), _open.All, _costs.Sums, _discarded) : null;
        return new Outcome(state with { Tree = tree, Unresolved = stop == StopReason.Closed ? null : state.Unresolved }, stop);
    }

    private Worker NewWorker(Domain root)
    {
        var options = _context.Options with { Seed = _context.Options.Seed + _workers.Count };
        var methods = _workers.Count == 0 ? _context.Methods : _context.Methods with { Subsearches = [] };
        _workers.Add(new Worker(_form, root, _tolerances, _context with { Options = options, Methods = methods }));
        return _workers[^1];
    }

    private void Collect(Worker worker)
    {
        bool isBoundless = _nodeBudget <= NodeBudget.WithoutBound && double.IsPositiveInfinity(Math.Max(OpenBound, _discarded));
        _nodeBudget -= isBoundless || _isVast ? worker.Solved : 0;
        (_nodes, _promised) = (_nodes + worker.Solved, _promised - worker.Quota);
        var solver = worker.Solver;
        if (solver.TakeUnresolved() is ( > 0 and var count, var part))
        {
            _unresolved += count;
            _best = solver.Discarded > _discarded && part is not null ? _best with { Unresolved = part } : _best;
        }

        _discarded = Math.Max(_discarded, Math.Max(solver.Discarded, worker.Incumbent.Overflow));
        _unresolved = double.IsPositiveInfinity(worker.Incumbent.Overflow) ? MostUnresolved : _unresolved;
        solver.Costs.Teach(_costs);
        worker.Siblings.ForEach(_open.Add);
        _busy[worker] = worker.Next?.Bound ?? double.NegativeInfinity;
        Report(TakePoint(worker));
        _busy.Remove(worker);
        if (IsRestartDue())
        {
            _lastNode = _nodes;
        }
        else if (_threads == 1 && _nodes >= NodesAlone && _open.Count > 0)
        {
            AddThreads();
        }

        StartDives(worker);
    }

    /// <summary>Asks once, when the search has proved not to be short, whether there is a stronger form.</summary>
    private bool IsRestartDue()
    {
        if (_best.Restart is not null || _threads > 1 || _nodes < _context.Options.NodesBeforeRestart || _open.Bound <= Cutoff
            || Quota() == 0 || _context.Methods.RestartDetectors.Length == 0)
        {
            return false;
        }

        _best = _best with { Restart = new Restart(_best.Point) };
        return (Next = NormalFormBuilder.Reinforce(_form, _context, _best.Restart)) != _form;
    }

    private void AddThreads()
    {
        for (; _threads < Math.Min(_context.Options.ThreadCount, MostThreads); _threads++)
        {
            (_workers[0].Changed, _workers[0].Solver.Threads) = (null, 1);
            _scheduler.AddThread();
        }
    }

    /// <summary>Sends a worker on its way down, if it has one, and then others from the best open nodes.</summary>
    private void StartDives(Worker? worker)
    {
        if (worker is { Next: { } child } && IsOpen(child))
        {
            if (Quota() > 0)
            {
                Start(worker, child);
                worker = null;
            }
            else
            {
                _open.Add(child);
            }
        }

        if (worker is not null)
        {
            _idle.Push(worker);
        }

        while (_busy.Count < (_threads == 1 ? 1 : WorkersPerThread * _threads) && Quota() > 0
            && _open.Take(_best.Point is not null) is { } node)
        {
            if (IsOpen(node))
            {
                Start(_idle.TryPop(out var next) ? next : NewWorker(_workers[0].Solver.Root), node);
            }
        }
    }

    private void Start(Worker worker, Node node)
    {
        (worker.Next, worker.Quota, _busy[worker]) = (node, Quota(), node.Bound);
        _promised += worker.Quota;
        worker.Incumbent.Adopt(_best.Point, _best.Value);
        if (_threads > 1)
        {
            worker.Solver.Threads = 1;
            worker.Solver.Costs.CopyFrom(_costs);
        }

        _scheduler.Start(worker);
    }

    private int Quota() => _unresolved >= MostUnresolved || _nodeBudget <= 0 || _context.Deadline.HasPassed ? 0
        : (int)Math.Min(_threads == 1 ? 1 : NodesPerTurn, Math.Max(0, _lastNode - _nodes - _promised));

    /// <summary>Gives a node up if its bound is within the gap.</summary>
    private bool IsOpen(Node node)
    {
        _discarded = node.Bound <= Cutoff ? Math.Max(_discarded, node.Bound) : _discarded;
        return node.Bound > Cutoff;
    }

    /// <summary>Takes a worker's point if it is the best, and then tells what found it.</summary>
    private string? TakePoint(Worker worker)
    {
        var incumbent = worker.Incumbent;
        if (!(incumbent.Value > _best.Value))
        {
            return null;
        }

        _best = _best with { Point = incumbent.Point![.._form.Variables], Value = incumbent.Value };
        return worker.Source;
    }

    /// <summary>While one thread works alone, its news need not wait for the end of a node.</summary>
    private void Follow(Worker worker)
    {
        _busy[worker] = worker.Bound;
        Report(TakePoint(worker), worker.Solved);
    }

    private SearchState State() =>
        _best with { Bound = Math.Max(OpenBound, Math.Max(_discarded, _best.Value)), Nodes = _nodes };

    private void Report(string? source, int unfinished = 0)
    {
        if (_report is not null && (source is not null || Stopwatch.GetElapsedTime(_lastReport) >= ReportInterval))
        {
            _lastReport = Stopwatch.GetTimestamp();
            _report(State() with { Nodes = _nodes + unfinished }, _open.Count, source);
        }
    }
}
