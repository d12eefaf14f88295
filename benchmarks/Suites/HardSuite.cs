using Quotient.Benchmarks.Measuring;
using Quotient.Benchmarks.Peers;

namespace Quotient.Benchmarks.Suites;

/// <summary>
/// The 0-1 families that do not end at the root. Quotient solves every instance. The peers take an evenly spaced sample of each
/// family, or all of it, and the plot counts the instances of that sample that each solver proves within a time.
/// </summary>
internal static class HardSuite
{
    private static readonly string[] Solvers = ["Quotient", "HiGHS, on LEF", "SCIP, as written"];

    public static bool Run(Settings settings)
    {
        var instances = settings.Choose(Instances(settings.Data), item => item.Name);
        var options = new SolveOptions { Gap = settings.Gap, TimeLimit = TimeSpan.FromSeconds(Math.Max(settings.Limit, 120)) };
        Console.WriteLine($"Gap {settings.Gap}, the peers' limit {settings.Limit} s, {Environment.ProcessorCount} processors.\n");
        var table = new Table(
            26, "family", "instances", "proved", "as published", "median", "slowest", "most nodes", "its process", "peak MB");
        var (ours, agree) = (new Dictionary<Instance, Outcome>(), true);
        foreach (var family in instances.GroupBy(item => item.Family))
        {
            if (family.Key == "guo")
            {
                Measure("guo, without dominance", [.. family], options with { UsesDominance = false });
            }

            Measure(family.Key, [.. family], options);
        }

        return (!settings.WithPeers || Compare(settings, instances, ours)) && agree;

        void Measure(string name, Instance[] family, SolveOptions chosen)
        {
            SolveTimer.Once(family[0].Build(), chosen);
            var outcomes = Array.ConvertAll(family, item => ours[item] = SolveTimer.Once(item.Build(), chosen));
            var slowest = family.MaxBy(item => ours[item].Seconds)!;
            var process = chosen.UsesDominance && settings.WithPeers
                ? ProcessTimer.Solve(settings.Executable.Value, slowest.Build(), chosen.Gap, chosen.TimeLimit!.Value.TotalSeconds)
                : null;
            int reached = family.Count(item =>
                ours[item].Objective >= item.Published - chosen.Gap * Math.Abs(item.Published ?? 0));
            agree &= family.All(item =>
                new Outcome(Ending.OutOfTime, 0, item.Published).AgreesWith(ours[item], Sense.Maximize));
            table.Add(
                name, $"{family.Length}", $"{outcomes.Count(outcome => outcome.IsProved)}",
                family[0].Published is null ? "" : $"{reached}",
                Table.Digits(Median(outcomes.Select(outcome => outcome.Seconds))),
                Table.Digits(ours[slowest].Seconds), $"{outcomes.Max(outcome => outcome.Nodes):N0}",
                process is null ? "" : Table.Digits(process.Seconds), $"{process?.Megabytes:F0}");
        }
    }

    /// <summary>
    /// A peer counts as taking the limit unless it proves the optimum. A proof that our point refutes is wrong.
    /// </summary>
    private static bool Compare(Settings settings, Instance[] instances, Dictionary<Instance, Outcome> ours)
    {
        Console.WriteLine($"\n{Scip.Describe(settings.ScipLibrary)}.\n");
        var table = new Table(
            26, "family", "sample", "HiGHS proves", "SCIP proves", "wrong proofs", "least speed-up", "median speed-up", "agree");
        var (all, allAgree) = (new List<Outcome[]>(), true);
        foreach (var family in instances.GroupBy(item => item.Family).Select(group => group.ToArray()))
        {
            int count = Math.Min(settings.Instances ?? family.Length, family.Length);
            var runs = Enumerable.Range(0, count).Select(k => family[(2 * k + 1) * family.Length / (2 * count)])
                .Select(Race).ToList();
            double[] speedUps =
                [.. runs.Select(run =>
                    Math.Min(Time(run, 1) ?? settings.Limit, Time(run, 2) ?? settings.Limit) / run[0].Seconds)];
            bool agree = runs.TrueForAll(run => run[1..].All(peer =>
                new Outcome(Ending.OutOfTime, 0, peer.Objective).AgreesWith(run[0], Sense.Maximize)));
            table.Add(
                family[0].Family, $"{count}", $"{runs.Count(run => Time(run, 1) is not null)}",
                $"{runs.Count(run => Time(run, 2) is not null)}",
                $"{runs.Sum(run => run[1..].Count(peer => peer.IsProved && !peer.AgreesWith(run[0], Sense.Maximize)))}",
                Table.Digits(speedUps.Min()), Table.Digits(Median(speedUps)), agree ? "yes" : "NO");
            all.AddRange(runs);
            allAgree &= agree;
        }

        if (settings.Plot is { } path)
        {
            Plot.ProvedAgainstTime(
                path, (1e-4, settings.Limit), all.Count,
                Solvers.Select((name, k) => (name, all.Select(run => Time(run, k)).OfType<double>())));
        }

        return allAgree;

        static double? Time(Outcome[] run, int solver) =>
            run[solver].IsProved && run[solver].AgreesWith(run[0], Sense.Maximize) ? run[solver].Seconds : null;

        // Each peer searches on one thread, so the two run side by side.
        Outcome[] Race(Instance item)
        {
            var scip = Task.Run(() => Scip.Solve(item.Build(), settings));
            Outcome[] run = [ours[item], OnLef(item.Build(), settings), scip.Result];
            var results = run.Select(outcome => $"{outcome} at {outcome.Objective:G7}");
            Console.Error.WriteLine($"{item.Name}: {string.Join("; ", results)}");
            return run;
        }
    }

    /// <summary>Weights that lie too far apart have no linear formulation in double precision.</summary>
    private static Outcome OnLef(Model model, Settings settings)
    {
        try
        {
            return HighsMip.Solve(model, "lef", settings.Gap, settings.Limit);
        }
        catch (ModelException)
        {
            return new Outcome(Ending.Failed, 0);
        }
    }

    private static double Median(IEnumerable<double> values) =>
        values.Order().ToArray() is var sorted ? (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2 : 0;

    private static IEnumerable<Instance> Instances(string? data)
    {
        foreach (var (group, index, best) in data is null ? [] : PublicModels.GuoInstances(data))
        {
            yield return new("guo", $"guo-{group}-{index}", () => PublicModels.Guo(data!, group, index), best);
        }

        foreach (var (name, alpha, beta, open, best) in data is null ? [] : PublicModels.CaptureInstances(data))
        {
            yield return new(
                "capture", $"capture-{name}-{alpha}-{beta}-{open}",
                () => PublicModels.Capture(data!, name, alpha, beta, open), best);
        }

        foreach (var (ratios, seed) in from ratios in (int[])[7, 10] from seed in Enumerable.Range(1, 10) select (ratios, seed))
        {
            string family = $"uniform-{10 * ratios}x{ratios}";
            yield return new(family, $"{family}-{seed}", () => RandomModels.Uniform(10 * ratios, ratios, seed), null);
        }
    }

    private sealed record Instance(string Family, string Name, Func<Model> Build, double? Published);
}
