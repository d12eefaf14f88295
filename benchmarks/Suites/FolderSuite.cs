using Quotient.Benchmarks.Measuring;
using Quotient.Benchmarks.Peers;

namespace Quotient.Benchmarks.Suites;

/// <summary>Every model file of a folder, solved once by Quotient and by SCIP, side by side and on one thread each.</summary>
internal static class FolderSuite
{
    private static readonly string[] Solvers = ["Quotient", "SCIP"];

    public static bool Run(Settings settings)
    {
        string folder = settings.Data ?? throw new ArgumentException("Name the folder of models with --data.");
        string[] files = settings.Choose(Directory.GetFiles(folder).Where(IsModel).Order(), file => Path.GetFileName(file));
        var options = new SolveOptions { Gap = settings.Gap, TimeLimit = TimeSpan.FromSeconds(settings.Limit), Threads = 1 };
        string peer = settings.WithPeers ? Scip.Describe(settings.ScipLibrary) : "no peers";
        Console.WriteLine($"Gap {settings.Gap}, limit {settings.Limit} s, one thread each, {peer}.\n");
        var table = new Table(
            files.Max(file => Path.GetFileName(file).Length),
            "model", "objective", "SCIP's objective", "nodes", "SCIP's nodes", "Quotient's time or gap", "SCIP's time or gap",
                "agree");
        var runs = new List<(Outcome[] Outcomes, Sense Sense)>();
        foreach (string file in files)
        {
            var model = ModelFile.Read(file);
            var scip = Task.Run(() => settings.WithPeers ? Scip.Solve(ModelFile.Read(file), settings) : new(Ending.Failed, 0));
            var (ours, theirs) = (SolveTimer.Once(model, options), scip.Result);
            runs.Add(([ours, theirs], model.Sense));
            table.Add(
                Path.GetFileName(file), $"{ours.Objective:G7}", $"{theirs.Objective:G7}", $"{ours.Nodes:N0}",
                    $"{theirs.Nodes:N0}",
                $"{ours}", settings.WithPeers ? $"{theirs}" : "", Agree(runs[^1]) ? "yes" : "NO");
        }

        Summarize(runs, settings);
        if (settings.Plot is { } path)
        {
            Plot.ProvedAgainstTime(
                path, (1e-3, settings.Limit), runs.Count,
                Solvers.Select((name, k) =>
                    (name, runs.Where(run => run.Outcomes[k].IsProved).Select(run => run.Outcomes[k].Seconds))));
        }

        return runs.TrueForAll(Agree);
    }

    private static bool IsModel(string file) => Path.GetExtension(file) is ".mod" or ".nl";

    /// <summary>Each solver lets rows be missed by 1e-6, which on these models can move an optimum by far more.</summary>
    private static bool Agree((Outcome[] Outcomes, Sense Sense) run) =>
        run.Outcomes[0].AgreesWith(run.Outcomes[1], run.Sense, 2e-4);

    /// <summary>The mean time is geometric, shifted by a second, and counts the limit for a model that is not proved.</summary>
    private static void Summarize(List<(Outcome[] Outcomes, Sense Sense)> runs, Settings settings)
    {
        Console.WriteLine();
        var table = new Table(8, "solver", "models", "proved", "with a point", "within 1% of the better point", "mean time");
        for (int k = 0; k < (settings.WithPeers ? Solvers.Length : 1); k++)
        {
            var own = runs.ConvertAll(run => run.Outcomes[k]);
            int near = runs.Count(run => run.Outcomes[k].Objective is { } value && run.Outcomes.All(other =>
                !((run.Sense == Sense.Maximize ? 1 : -1) * (other.Objective - value) > 0.01 * Math.Abs(value) + 1e-5)));
            double mean =
                Math.Exp(own.Average(outcome => Math.Log(1 + (outcome.IsProved ? outcome.Seconds : settings.Limit)))) - 1;
            table.Add(
                Solvers[k], $"{own.Count}", $"{own.Count(outcome => outcome.IsProved)}",
                $"{own.Count(outcome => outcome.Objective is not null)}", $"{near}", Table.Digits(mean));
        }
    }
}
