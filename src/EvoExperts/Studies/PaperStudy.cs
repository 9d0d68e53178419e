using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace EvoExperts.Studies;

/// <summary>The paper's experiment: its two-expert network under each rule, and its control network.</summary>
internal sealed record PaperStudy(int Trials = 96, int Steps = 20_000, bool OneHot = false, double WeightScale = 0.01, long Seed = 1)
{
    public const int Window = 100;
    private const int Lanes = LaneNetwork.Lanes;

    public StudyResult[] Run(int threads) =>
        [.. Enum.GetValues<LearningRule>().Select(rule => Run(Words.Of(rule), PaperNetworks.TwoExperts().WithRule(rule, null), threads)), Run("control", PaperNetworks.Control(), threads)];

    public StudyResult Run(string name, Genome genome, int threads)
    {
        genome = genome.With(genome.Learning with { WeightScale = WeightScale });
        TrialRecord[][] batches = Cores.Map((Trials + Lanes - 1) / Lanes, threads, batch => RunSixteen(genome, SeededRandom.Derive(Seed, Purpose.Trials, batch)));
        return new StudyResult(name, [.. batches.SelectMany(batch => batch).Take(Trials)], genome.Topology.Groups.Count > 0);
    }

    private TrialRecord[] RunSixteen(Genome genome, long seed)
    {
        using var network = new LaneNetwork(genome, Loss.Squared, seed);
        GeneratedTask task = BitTasks.BitSwitch(OneHot);
        SampleWriter write = task.Open(seed, 1);
        float[] sample = new float[task.Width * Lanes];
        int firstMember = genome.Topology.Groups.FirstOrDefault()?.Members[0] ?? genome.Topology.Outputs[0];
        TrialRecord[] records = [.. Enumerable.Range(0, Lanes).Select(_ => new TrialRecord(Steps / Window))];
        for (int window = 0; window < Steps / Window; window++)
        {
            for (int step = 0; step < Window; step++)
            {
                write(sample);
                network.Learn(Batch.PerLane(sample, 1), genome.Learning.Rate, scored: true);
                for (int lane = 0; lane < Lanes; lane++)
                    records[lane].Wins[window, (int)sample[lane], network.State(firstMember, lane) == 1 ? 0 : 1]++;
            }

            for (int lane = 0; lane < Lanes; lane++)
                records[lane].Errors[window] = network.TakeLoss(lane) / Window;
        }

        return records;
    }
}

/// <summary>One run, window by window.</summary>
internal sealed class TrialRecord(int windows)
{
    private int? copier;

    public double[] Errors { get; } = new double[windows];

    /// <summary>By window, subtask and expert.</summary>
    public byte[,,] Wins { get; } = new byte[windows, 2, 2];

    public double FinalError => Errors[LastTenth..].Average();

    public bool IsSeparated => Separates(LastTenth, windows);

    /// <summary>The end of the first window that is separated.</summary>
    public int? FirstSeparated => Enumerable.Range(0, windows).Where(window => Separates(window, window + 1)).Select(window => (int?)((window + 1) * PaperStudy.Window)).FirstOrDefault();

    /// <summary>The expert that ends up with more of the copying subtask; runs are aligned by it before they are averaged.</summary>
    public int Copier => copier ??= Share(LastTenth, windows, 0, 0) >= 0.5 ? 0 : 1;

    private int LastTenth => windows - Math.Max(1, windows / 10);

    public double Share(int from, int to, int subtask, int expert)
    {
        int Total(int winner) => Enumerable.Range(from, to - from).Sum(window => Wins[window, subtask, winner]);
        return Total(expert) / Math.Max(1.0, Total(0) + Total(1));
    }

    // Each subtask has an expert of its own, which wins at least 90% of it.
    private bool Separates(int from, int to) => Enumerable.Range(0, 2).Any(expert => Share(from, to, 0, expert) >= 0.9 && Share(from, to, 1, 1 - expert) >= 0.9);
}

internal sealed record StudyResult(string Name, TrialRecord[] Trials, bool HasExperts)
{
    public int Separated => HasExperts ? Trials.Count(trial => trial.IsSeparated) : 0;

    public double FinalError => Trials.Average(trial => trial.FinalError);

    public double? MedianFirstSeparated => Separated == 0 ? null : Trials.Where(trial => trial.IsSeparated).Select(trial => (double?)trial.FirstSeparated).Median();

    /// <summary>The exact (Clopper-Pearson) 95% interval of the share that separates.</summary>
    public (double Low, double High) SeparatedInterval => (
        Separated == 0 ? 0 : Beta.InvCDF(Separated, Trials.Length - Separated + 1, 0.025),
        Separated == Trials.Length ? 1 : Beta.InvCDF(Separated + 1, Trials.Length - Separated, 0.975));

    /// <summary>Half the width of the 95% interval of <see cref="FinalError"/>.</summary>
    public double ErrorMargin => Trials.Length < 2 ? 0
        : StudentT.InvCDF(0, 1, Trials.Length - 1, 0.975) * Trials.Select(trial => trial.FinalError).StandardDeviation() / Math.Sqrt(Trials.Length);

    public double[] MeanCurve => [.. Trials[0].Errors.Select((_, window) => Trials.Average(trial => trial.Errors[window]))];

    /// <summary>The mean share of a subtask won by the expert that ends up copying, or by the other.</summary>
    public double[] MeanShare(int subtask, bool ofCopier) =>
        [.. Trials[0].Errors.Select((_, window) => Trials.Average(trial => trial.Share(window, window + 1, subtask, ofCopier ? trial.Copier : 1 - trial.Copier)))];
}
