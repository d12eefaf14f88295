using System.CommandLine;
using Quotient.Benchmarks.Measuring;
using Quotient.Benchmarks.Peers;
using Quotient.Benchmarks.Suites;

namespace Quotient.Benchmarks;

/// <summary>What every suite is told.</summary>
/// <param name="Gap">The relative gap of every solver.</param>
/// <param name="Limit">The time limit of every solver, in seconds.</param>
/// <param name="Only">Parts of the names of the cases to run; none for all.</param>
/// <param name="Data">The folder of public instances, if any.</param>
/// <param name="Executable">The published command line.</param>
/// <param name="WithPeers">Whether the other solvers run.</param>
internal sealed record Settings(double Gap, double Limit, string[] Only, string? Data, Lazy<string> Executable, bool WithPeers)
{
    /// <summary>The instances of each size; null for as many as the paper has.</summary>
    public int? Instances { get; init; }

    /// <summary>Where a suite of random trials starts.</summary>
    public int FirstSeed { get; init; }

    /// <summary>The SVG file for a suite that draws a plot, if any.</summary>
    public string? Plot { get; init; }

    /// <summary>The CSV file for the differential suite's result on each model, if any.</summary>
    public string? Results { get; init; }

    /// <summary>The path of SCIP's shared library.</summary>
    public required string ScipLibrary { get; init; }

    public bool Selects(string name) => Only.Length == 0 || Only.Any(part => name.Contains(part, StringComparison.Ordinal));

    /// <summary>The cases that are selected, of which there must be one.</summary>
    public T[] Choose<T>(IEnumerable<T> cases, Func<T, string> name) =>
        cases.Where(item => Selects(name(item))).ToArray() is [_, ..] chosen
            ? chosen
            : throw new ArgumentException($"--only matches none of: {string.Join(", ", cases.Select(name))}");
}

/// <summary>Runs a suite. The table goes to standard output; the exit code is 1 if solvers contradict each other.</summary>
internal static class Program
{
    private static readonly Dictionary<string, Func<Settings, bool>> Suites = new()
    {
        ["binary"] = BinarySuite.Run,
        ["general"] = GeneralSuite.Run,
        ["quadratic"] = QuadraticSuite.Run,
        ["univariate"] = UnivariateSuite.Run,
        ["curvature"] = CurvatureSuite.Run,
        ["prices"] = PricesSuite.Run,
        ["locations"] = LocationsSuite.Run,
        ["stores"] = StoresSuite.Run,
        ["phrasing"] = PhrasingSuite.Run,
        ["hard"] = HardSuite.Run,
        ["nested"] = NestedSuite.Run,
        ["folder"] = FolderSuite.Run,
        ["threads"] = ThreadsSuite.Run,
        ["table1"] = Table1Suite.Run,
        ["table2"] = Table2Suite.Run,
        ["poles"] = PolesSuite.Run,
        ["differential"] = DifferentialSuite.Run,
        ["exports"] = ExportSuite.Run,
        ["sdplib"] = SdplibSuite.Run,
        ["startup"] = StartupSuite.Run,
        ["readers"] = ReadersSuite.Run,
        ["stopping"] = StoppingSuite.Run,
    };

    private static readonly Dictionary<string, Func<string[], double[]>> Jobs = new()
    {
        [nameof(Scip)] = Scip.RunJob,
        [nameof(Scip.Points)] = Scip.RunBatch,
        [nameof(Scip.Describe)] = Scip.RunDescription,
        [nameof(HighsMip)] = HighsMip.RunJob,
        [nameof(ProcessTimer)] = ProcessTimer.RunJob,
    };

    private static int Main(string[] arguments)
    {
        if (arguments is [ChildJob.Marker, var job, var resultFile, .. var rest])
        {
            return RunJob(Jobs[job], resultFile, rest);
        }

        var suite = new Argument<string>("SUITE").AcceptOnlyFromAmong([.. Suites.Keys]);
        var gap = new Option<double>("--gap") { Description = "Every solver's relative gap", DefaultValueFactory = _ => 1e-4 };
        var limit = new Option<double>("--limit") { Description = "Seconds for each solve", DefaultValueFactory = _ => 60 };
        var only = new Option<string[]>("--only") { Description = "Run the cases whose names hold this text; may be repeated" };
        var data = new Option<DirectoryInfo>("--data") { Description = "A folder of public instances" }.AcceptExistingOnly();
        var cli = new Option<FileInfo>("--cli") { Description = "Time this executable, as it is" }.AcceptExistingOnly();
        var scip = new Option<FileInfo>("--scip") { Description = "The shared library of another SCIP 10" }.AcceptExistingOnly();
        var alone = new Option<bool>("--no-peers") { Description = "Run Quotient alone" };
        var instances = new Option<int?>("--instances")
        {
            Description = "Instances a size [default: 30 in table1, 10 in table2, 100 in poles]",
        };
        var firstSeed = new Option<int>("--first-seed") { Description = "Where random trials start; --instances counts them" };
        var plot = new Option<FileInfo>("--plot") { Description = "The SVG file that poles, hard or folder draws its plot in" };
        var results = new Option<FileInfo>("--results") { Description = "The CSV file that differential lists each solve in" };
        var root = new RootCommand("Times Quotient beside other solvers.")
        {
            suite, gap, limit, only, data, cli, scip, alone, instances, firstSeed, plot, results,
        };
        root.SetAction(result =>
        {
            var settings = new Settings(
                result.GetValue(gap), result.GetValue(limit), result.GetValue(only) ?? [], result.GetValue(data)?.FullName,
                new Lazy<string>(() => result.GetValue(cli)?.FullName ?? ProcessTimer.Publish()), !result.GetValue(alone))
            {
                Instances = result.GetValue(instances),
                FirstSeed = result.GetValue(firstSeed),
                Plot = result.GetValue(plot)?.FullName,
                Results = result.GetValue(results)?.FullName,
                ScipLibrary = result.GetValue(scip)?.FullName ?? Scip.Restored,
            };
            if (settings is not { Gap: >= 0 and < 1, Limit: > 0 and <= 1e5, Instances: null or > 0, FirstSeed: >= 0 })
            {
                throw new ArgumentException(
                    "--gap must be from 0 to below 1, --limit above 0 and at most 100000, --instances above 0, "
                    + "and --first-seed at least 0.");
            }

            return Suites[result.GetRequiredValue(suite)](settings) ? 0 : 1;
        });

        try
        {
            return root.Parse(arguments).Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
        }
        catch (Exception fault) when (fault is ModelException or IOException or ArgumentException)
        {
            Console.Error.WriteLine(fault.Message);
            return 2;
        }
    }

    private static int RunJob(Func<string[], double[]> job, string resultFile, string[] words)
    {
        try
        {
            ChildJob.Answer(resultFile, job(words));
            return 0;
        }
        catch (Exception fault) when (fault is DllNotFoundException or EntryPointNotFoundException or BadImageFormatException)
        {
            Console.Error.WriteLine(fault.Message);
            return 2;
        }
    }
}
