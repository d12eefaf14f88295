using Quotient.Engine;
using Quotient.Methods.Subsearches;
using Quotient.Solving;

namespace Quotient.Tests.Methods.Subsearches;

/// <summary>Jobs go to machines. A machine's cost is the wait in its queue, or else a concave function of its load.</summary>
public sealed class SubsearchTests
{
    private const int Jobs = 7, Machines = 3;

    private static readonly Dictionary<string, Func<INode, IHeuristic?>> Methods = new()
    {
        ["pump"] = node => new FeasibilityPump(node),
        ["diving"] = Diving.For,
        ["neighbourhoods"] = NeighbourhoodSearch.For,
        ["undercover"] = Undercover.For,
    };

    [Theory]
    [InlineData("pump", true, 0.01)]
    [InlineData("diving", true, 0.2)]
    [InlineData("neighbourhoods", true, 0.01)]
    [InlineData("neighbourhoods", false, 0.01)]
    [InlineData("undercover", false, 0.01)]
    public void Each_comes_near_the_best_assignment_from_the_root_alone(string method, bool isConvex, double share)
    {
        var (model, best) = Assignment(isConvex);
        double found = FoundAtRoot(model, Methods[method]);
        Assert.InRange(found, best * (1 - 1e-5), best * (1 + share));
        Assert.Equal(found, FoundAtRoot(model, Methods[method]));
    }

    private static double FoundAtRoot(Model model, Func<INode, IHeuristic?> create)
    {
        var options = new SolveOptions { NodeLimit = 1, UsesRootSolvers = false, UsesHeuristics = false, Threads = 1 };
        var methods = DefaultMethods.For(options) with { Separators = [], Propagators = [node => new Repeat(node, create)] };
        return new Solver(model, new(options, default, methods)).Run().Objective!.Value;
    }

    private static (Model Model, double Best) Assignment(bool isConvex)
    {
        var (random, model) = (new Random(3), new Model());
        double[] Draw() => [.. Enumerable.Range(0, Jobs).Select(_ => 0.5 + random.NextDouble())];
        var (sizes, costs) = (Draw(), Enumerable.Range(0, Machines).Select(_ => Draw()).ToArray());
        double capacity = 1.3 * sizes.Sum() / Machines;
        var takes = Array.ConvertAll(costs, row => Array.ConvertAll(row, _ => model.AddBinary()));
        var loads = Array.ConvertAll(costs, _ => model.AddContinuous(null, 0, 0.95 * capacity));
        for (int j = 0; j < Jobs; j++)
        {
            model.Add(Expression.Sum(takes.Select(row => row[j])) == 1);
        }

        for (int m = 0; m < Machines; m++)
        {
            model.Add(Expression.Dot(sizes, takes[m]) <= loads[m]);
        }

        model.Minimize(Expression.Sum(loads.Select((load, m) =>
            Expression.Dot(costs[m], takes[m]) + (isConvex ? 1 / (capacity - load) : 5 * load / (1 + load)))));
        return (model, Enumerable.Range(0, (int)Math.Pow(Machines, Jobs)).Min(code => Enumerable.Range(0, Machines).Sum(m =>
        {
            int[] own = [.. Enumerable.Range(0, Jobs).Where(j => code / (int)Math.Pow(Machines, j) % Machines == m)];
            double load = own.Sum(j => sizes[j]);
            return load > 0.95 * capacity ? 1e9
                : own.Sum(j => costs[m][j]) + (isConvex ? 1 / (capacity - load) : 5 * load / (1 + load));
        })));
    }

    private sealed class Repeat(INode node, Func<INode, IHeuristic?> create) : IPropagator
    {
        public bool Run()
        {
            var heuristic = create(node)!;
            using var owner = heuristic as IDisposable;
            for (int run = 0; run < 40 && node.Gap > 0; run++)
            {
                heuristic.Run([], StartKind.Root, 3_000_000);
            }

            return true;
        }
    }
}
