using Quotient.Engine;
using Quotient.Search;

namespace Quotient.Methods.Subsearches;

/// <summary>
/// Takes turns between rounding the relaxation's point, with propagation, and moving to the relaxation's nearest point, until
/// that is whole. A rounding that the relaxation could not reach costs more the next time, which breaks cycles. It works on the
/// root's ranges, since a deep node seldom has a point, and each run goes on where the last one stopped.
/// </summary>
internal sealed class FeasibilityPump : IHeuristic, IDisposable
{
    private const int Rounds = 3, MostSteps = 100;
    private const double MostWeight = 1e6;

    private readonly INode _node;
    private readonly Fixing _fixing;
    private readonly SubTree _tree;
    private readonly NodeRelaxation _relaxation;
    private readonly Random _random;

    /// <summary>By variable, the weight of its distance when it is rounded down, and up.</summary>
    private readonly double[][] _weights;

    private double _share = 0.3;
    private int _steps;

    public FeasibilityPump(INode node)
    {
        (_node, _fixing, _tree, _random) = (node, new(node), new(node), new(node.Context.Options.Seed));
        var handlers = Array.ConvertAll(node.Form.Handlers, handler => handler.ForThread());
        _relaxation = new NodeRelaxation(node.Form, handlers, _fixing.Root.Copy(), node.Incumbent, node.Context);
        _weights = [new double[node.Form.Variables], new double[node.Form.Variables]];
        _relaxation.Separation.Threads = 1;
    }

    public long Work => _relaxation.Work + _fixing.Work + _tree.Work;

    public static FeasibilityPump? For(INode node) => Fixing.Suits(node) && node.Incumbent.Point is null ? new(node) : null;

    public void Run(double[] start, StartKind kind, long workLimit)
    {
        long last = Work + workLimit / 2;
        double[] point = _steps > 0 ? _relaxation.Program.Point : Restart();
        for (; Work < last && _steps < MostSteps && !_node.Context.Deadline.HasPassed; _steps++)
        {
            int[] sides = Round(point);
            if (!Project(sides) || !Reweigh(sides))
            {
                _steps = 0;
                return;
            }

            point = _relaxation.Program.Point;
        }

        _steps %= MostSteps;

        // The integers that have given the most trouble stay open for a search.
        _fixing.Reset();
        var order = _fixing.Integers.OrderBy(j => !Completion.IsWhole(point[j]))
            .ThenBy(j => _weights[0][j] + _weights[1][j] + _random.NextDouble());
        _fixing.FixIntegers(order, point, _share);
        _share = Math.Clamp(_share * (_tree.Search(_fixing.Domain, workLimit / 2, "feasibility pump") ? 1.2 : 0.8), 0.02, 0.9);
    }

    public void Dispose()
    {
        _tree.Dispose();
        _relaxation.Dispose();
    }

    /// <summary>From the node's point, and for a better objective than the best so far.</summary>
    private double[] Restart()
    {
        Array.ForEach(_weights, weights => Array.Fill(weights, 1));
        _relaxation.Domain.Reset(_fixing.Root);
        _relaxation.Domain.Restrict(_node.Form.Objective, _node.Incumbent.Cutoff, double.NaN);
        _relaxation.Program.Load(null);
        _relaxation.Program.AddFirstRows();
        return _node.Point;
    }

    private bool Project(int[] sides)
    {
        var sum = new FormBuilder();
        Array.ForEach(_fixing.Integers, j => sum.Add(j, (2 * sides[j] - 1) * _weights[sides[j]][j]));
        var nearness = sum.Build();
        for (int round = 0; _relaxation.Program.Maximize(nearness, _node.Context.Deadline); round++)
        {
            _relaxation.Separate(0);
            if (round == 0)
            {
                _relaxation.Program.RetireRows(_relaxation.Pool);
            }

            if (!_relaxation.AddFound() || round == Rounds)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>False, after completing the point, if every integer is whole.</summary>
    private bool Reweigh(int[] sides)
    {
        int[] fractional = Array.FindAll(_fixing.Integers, j => !Completion.IsWhole(_relaxation.Program.Point[j]));
        foreach (int j in fractional)
        {
            _weights[sides[j]][j] = Math.Min(_weights[sides[j]][j] * (1.5 + _random.NextDouble()), MostWeight);
        }

        if (fractional.Length == 0)
        {
            _tree.Completion.Run(_relaxation.Program.Point, "feasibility pump");
        }

        return fractional.Length > 0;
    }

    /// <summary>By variable, 1 where the rounded point pulls it up and 0 where down.</summary>
    private int[] Round(double[] point)
    {
        var (target, sides) = (new double[_node.Form.Variables], new int[_node.Form.Variables]);
        _fixing.Reset();
        foreach (int j in _fixing.Integers)
        {
            double floor = Math.Floor(point[j] + Domain.Integrality), part = point[j] - floor;
            target[j] = part * _weights[0][j] > (1 - part) * _weights[1][j] ? floor + 1 : floor;
        }

        var order = _fixing.Integers.OrderBy(j => Math.Abs(point[j] - target[j]) + 0.1 * _random.NextDouble());
        _fixing.FixIntegers(order, target, 0);
        foreach (int j in _fixing.Integers)
        {
            double value = Math.Clamp(target[j], _fixing.Domain.Lower[j], _fixing.Domain.Upper[j]);
            sides[j] = value == _fixing.Root.Upper[j] || value > Math.Max(point[j], _fixing.Root.Lower[j]) ? 1 : 0;
        }

        return sides;
    }
}
