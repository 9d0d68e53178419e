using EvoExperts.Runs;
using EvoExperts.Testing;

namespace EvoExperts.Benchmarks;

/// <summary>The long versions of the tests for kills and fuzzing, and a soak.</summary>
internal static class DurabilityBenchmark
{
    public static void Kills(string[] arguments)
    {
        using var folder = new Scratch();
        string[] subject = arguments is ["stream"]
            ?
            [
                "--data",
                folder.Write("stream.csv", Sequences.Csv(Sequences.Rows("narma-10", 1000, seed: 1))),
                "--stream",
                "--generations",
                "200",
            ]
            :
            [
                "--data",
                folder.Write("table.csv", Synthetic.Regression(rows: 300, inputs: 5, seed: 1)),
                "--generations",
                "900",
            ];
        string[] flags = [.. subject, "--steps", "1000", "--max-parameters", "600"];
        Tool.Json(["evolve", "--out", folder["calm"], .. flags]);
        int kills = Killer.KillAndResume(folder["killed"], flags, kills: 50, longestWaitMilliseconds: 900);
        Console.WriteLine(
            $"{kills} kills landed. Same history, champion and model: {Killer.Fingerprint(folder["calm"]) == Killer.Fingerprint(folder["killed"])}"
        );
    }

    public static void Soak(string[] arguments)
    {
        const int Generations = 20_000,
            Stretch = 2000;
        using var folder = new Scratch();
        string path = arguments.FirstOrDefault() ?? folder["run"];
        using var search = new Background(
            "evolve",
            "--task",
            "mux-6",
            "--steps",
            "200",
            "--max-parameters",
            "150",
            "--generations",
            $"{Generations + 200}",
            "--out",
            path
        );
        search.WaitFor("generation 0");
        using (Run run = Run.Open(path))
        {
            Measure.Header("generation", "memory, MB", "ms a generation", "mean parameters");
            for (int mark = Stretch; mark <= Generations; mark += Stretch)
            {
                long memory = 0;
                for (; run.Generation(null).Number < mark; Thread.Sleep(200))
                    memory = search.Memory(peak: false);
                GenerationRecord[] stretch = [.. run.Store.History().Skip(mark - Stretch).Take(Stretch + 1)];
                Measure.Row(
                    mark,
                    Measure.Megabytes(memory),
                    (stretch[^1].Seconds - stretch[0].Seconds) * 1000 / Stretch,
                    stretch.Average(record => record.MeanParameters)
                );
            }
        }

        search.Process.WaitForExit();
        Console.WriteLine(
            $"\nStored for each generation: {new DirectoryInfo(path).EnumerateFiles().Sum(file => file.Length) / Generations} bytes."
        );
        Console.WriteLine(
            $"inspect: {Measure.Seconds(() => Tool.Run("inspect", path)):0.00} s; with --json {Measure.Seconds(() => Tool.Run("inspect", path, "--json")):0.00} s."
        );
        Console.WriteLine(
            $"report: {Measure.Seconds(() => Tool.Run("report", path, "--out", folder["report.html"])):0.00} s, {Measure.Megabytes(new FileInfo(folder["report.html"]).Length):0.0} MB."
        );
    }

    public static void Fuzz()
    {
        AppContext.SetData("GCHeapHardLimit", 1UL << 30);
        GC.RefreshMemoryLimit();
        Measure.Header("reader", "inputs", "read", "refused clearly", "slowest, s");
        foreach (string reader in Fuzzer.Readers)
        {
            const int Inputs = 25_000;
            (int read, double slowest) = Fuzzer.Run(reader, Inputs, seed: 2);
            Measure.Row(reader, Inputs, read, Inputs - read, slowest);
        }

        double cap = Measure.Megabytes(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);
        double peak = Measure.Megabytes(System.Diagnostics.Process.GetCurrentProcess().PeakWorkingSet64);
        Console.WriteLine(
            $"\nHeap cap {cap:0} MB; peak memory {peak:0} MB. Any other exception would have ended this run."
        );
    }
}
