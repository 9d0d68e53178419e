using System.Globalization;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using EvoExperts.Benchmarks;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
(string Usage, Action<string[]> Run)[] benchmarks =
[
    ("kernel", _ =>
        BenchmarkRunner.Run<KernelBenchmark>(
            DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))
        )
    ),
    ("speed [WORD...]", SpeedBenchmark.Run),
    ("champions [GENOME...]", ChampionBenchmark.Run),
    ("quality DATA_FOLDER EARLIER_DLL [SECONDS,...] [SEEDS] [CASE...]", QualityBenchmark.Run),
    ("samples DATA_FOLDER EARLIER_DLL [TABLE...]", SamplesBenchmark.Run),
    ("peak DATA_FOLDER [TABLE...]", PeakBenchmark.Run),
    ("busy DATA_FOLDER [TIME] [CASE...]", BusyBenchmark.Run),
    ("generation [TABLE]", GenerationBenchmark.Run),
    ("ablation [FIRST-LAST] [VARIANT...]", SearchBenchmark.OnTasks),
    ("long-ablation [FIRST-LAST]", SearchBenchmark.OfLongSearches),
    ("planted-ablation [FIRST-LAST] [VARIANT...]", SearchBenchmark.OnPlanted),
    ("table-ablation TABLE... [FIRST-LAST] [VARIANT...]", SearchBenchmark.OnTables),
    ("evolution DATA_FOLDER [SECONDS] [SEEDS] [CASE...]", EvolutionBenchmark.Run),
    ("targets [NAME...]", SearchTargets.Run),
    ("tables DATA_FOLDER [TIME] [TABLE...]", AccuracyBenchmark.Tables),
    ("published DATA_FOLDER [TIME] [TABLE...]", PublishedBenchmark.Run),
    ("noisy DATA_FOLDER [SECONDS]", NoisyBenchmark.Run),
    ("extension DATA_FOLDER [TIME] [TABLE]", NightBenchmark.Extension),
    ("night [SECONDS...]", NightBenchmark.Night),
    ("divergence DATA_FOLDER [TIME]", DivergenceBenchmark.Run),
    ("planted DATA_FOLDER [SEED...]", ReadableBenchmark.OnPlanted),
    ("readable DATA_FOLDER [SEED...]", ReadableBenchmark.OnPublic),
    ("streams DATA_FOLDER [TIME] [CASE...]", StreamBenchmark.Run),
    ("intervals DATA_FOLDER PYTHON [TIME] [TABLE...]", DecisionBenchmark.OfIntervals),
    ("reasons DATA_FOLDER [TIME] [TABLE...]", DecisionBenchmark.OfReasons),
    ("next-month DATA_FOLDER", NextMonthBenchmark.Run),
    ("m4 DATA_FOLDER [TIME]", HorizonBenchmark.OfM4),
    ("day-ahead DATA_FOLDER PYTHON", HorizonBenchmark.OfBike),
    ("sequences", _ => HorizonBenchmark.OfManySequences()),
    ("returning DATA_FOLDER [TIME] [FLAG...]", ReturningBenchmark.Run),
    ("rules", _ => RuleBenchmark.Run()),
    ("memory [TIME] [CASE...]", MemoryBenchmark.Run),
    ("credit", _ => CreditBenchmark.Run()),
    ("trajectories DATA_FOLDER", TrajectoryBenchmark.Run),
    ("control [TIME] [SEEDS] [TASK...] [FLAG...]", ControlBenchmark.Run),
    ("gym-peer PYTHON PEER_SCRIPT [SECONDS] [SEEDS] [NAME...]", GymBenchmark.BesideAPeer),
    ("gym PYTHON [SECONDS] [SEEDS] [NAME...] [FLAG...]", GymBenchmark.Alone),
    ("control-speed", _ => ControlSpeedBenchmark.Run()),
    ("awkward DATA_FOLDER", AwkwardBenchmark.Run),
    ("rows", _ => RowsBenchmark.Run()),
    ("cluster [TABLE]", ClusterBenchmark.Speed),
    ("kills [stream]", DurabilityBenchmark.Kills),
    ("soak [FOLDER]", DurabilityBenchmark.Soak),
    ("fuzz", _ => DurabilityBenchmark.Fuzz()),
];
if (
    benchmarks.FirstOrDefault(benchmark => benchmark.Usage.Split(' ')[0] == args.FirstOrDefault())
        is not { Run: { } run, Usage: var usage }
    || args.Length < usage.Split(' ').TakeWhile(word => !word.StartsWith('[')).Count()
)
{
    Console.Error.WriteLine(
        $"Name a benchmark:\n  {string.Join("\n  ", benchmarks.Select(benchmark => benchmark.Usage))}"
    );
    return 2;
}

run(args[1..]);
return 0;
