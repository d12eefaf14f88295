using Quotient.Engine;
using Quotient.Methods.AffineRatios;
using Quotient.Methods.Branching;
using Quotient.Methods.Convexity;
using Quotient.Methods.Convexity.Blocks;
using Quotient.Methods.Elementary;
using Quotient.Methods.Heuristics;
using Quotient.Methods.Mip;
using Quotient.Methods.Multilinear;
using Quotient.Methods.Presolve;
using Quotient.Methods.QuadraticRatios;
using Quotient.Methods.QuadraticRatios.Counts;
using Quotient.Methods.QuadraticRatios.Holdings;
using Quotient.Methods.Separable;
using Quotient.Methods.Separable.Nests;
using Quotient.Methods.Subsearches;
using Quotient.Methods.Tightening;
using Quotient.Methods.Univariate;
using Quotient.Search;

namespace Quotient.Solving;

/// <summary>The methods of a solve. A new one takes a line here.</summary>
internal static class DefaultMethods
{
    private static readonly MethodSet All = new()
    {
        Reducers = [DefinedVariables.Presolve, ObjectiveVariable.Presolve, LinearPresolve.Presolve],
        Presolvers =
        [
            OriginShift.Presolve,
            Homogeneity.Presolve,
            DenominatorRanges.Presolve,
            VanishingRatios.Presolve,
            EmptyNests.Presolve,
            CommonDenominators.Presolve,
            Portfolio.Presolve,
        ],
        RootSolvers =
        [
            new AffineRatioSolver(),
            new ChainSolver(),
            new UnivariateSolver(),
            new BoxRatioSolver(),
            new PolytopeRatioSolver(),
            new SharpeSolver(),
            new BallSolver(),
            new BlockRatioSolver(),
            new ComponentSolver(),
        ],
        Detectors =
        [
            new BlockDetector(),
            new CountDetector(),
            new HoldingsDetector(),
            new VertexDetector(),
            new ElementaryDetector(),
            new ConvexTermDetector(),
            new LogRatioDetector(),
            new ChoiceDetector(),
            new PerspectiveDetector(),
            new SmallBlockDetector(),
            new DivisibilityDetector(),
            new BivariateDetector(),
            new NormDetector(),
            new FamilyDetector(),
            new RatioSumDetector(),
            new RowProductDetector(),
            new PolytopeRatioDetector(),
            new MonomialDetector(),
            new ProbingDetector(),
        ],
        RestartDetectors = [new ShortfallDetector(), new Dominance(), new ProbingDetector()],
        Separators = [ImpliedBoundSeparator.For, RoundingSeparator.For],
        Propagators =
        [
            DantzigWolfe.For,
            CountRelaxation.For,
            HoldingsRelaxation.For,
            SupportingPlanes.For,
            node => new OuterApproximation(node),
            node => new Obbt(node),
        ],
        Heuristics = [FlipHeuristic.For, PeakHeuristic.For, TabuSearch.For, LocalSearch.For, FirstPoint.For, SwitchSearch.For],
        Subsearches = [FeasibilityPump.For, Diving.For, Multistart.For, NeighbourhoodSearch.For, Undercover.For],
        BranchingRules =
        [
            node => new BlockBranching(node),
            node => new CountBranching(node),
            node => new HoldingsBranching(node),
            node => new ThresholdBranching(node),
            node => new PseudocostBranching(node),
            node => new SpatialBranching(node),
            node => new FallbackBranching(node),
        ],
    };

    /// <summary>All of them, less those that a test or a benchmark turns off.</summary>
    public static MethodSet For(SolveOptions options) => All with
    {
        RootSolvers = Array.FindAll(
            All.RootSolvers, solver => options.UsesRootSolvers && (options.UsesDominance || solver is not ChainSolver)),
        Detectors = Array.FindAll(All.Detectors, detector => options.UsesFamilies || detector is not FamilyDetector),
        RestartDetectors = Array.FindAll(All.RestartDetectors, detector => options.UsesDominance || detector is not Dominance),
        Heuristics = options.UsesHeuristics ? All.Heuristics : [],
        Subsearches = options.UsesHeuristics ? All.Subsearches : [],
        Observers = options.DebugSolution is { } point ? [node => new DebugSolution(node, point)] : [],
    };

    /// <summary>The default options and methods, for work that is no whole solve.</summary>
    public static SolveContext Context(Deadline deadline = default) => new(new SolveOptions(), deadline, All);
}
