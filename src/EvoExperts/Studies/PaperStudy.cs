using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Studies;

/// <summary>The paper's experiment: its two-expert network under each rule, and its control network.</summary>
internal sealed record PaperStudy(
    int Trials = 96,
    int Steps = 20_000,
    bool OneHot = false,
    double WeightScale = 0.01,
    long Seed = 1
) : IStudy
{
    private const int Window = Trial.Window;
    private const int Lanes = LaneNetwork.Lanes;

    private static readonly LearningRule[] Rules =
    [
        LearningRule.Gradient,
        LearningRule.Em,
        LearningRule.Q,
        LearningRule.OjaQ,
        LearningRule.EmCritic,
    ];

    public string About =>
        $"Means of {Words.Count(Trials, "run")} on bit-switch with {(OneHot ? "one-hot" : "uniform")} data bits, "
        + $"from weights with a spread of {Words.Number(WeightScale)}.";

    public string ErrorMeaning => "summed squared error";

    public RuleTrials[] Run(int threads)
    {
        List<RuleTrials> results = [];
        foreach (LearningRule rule in Rules)
        {
            Genome experts = PaperNetworks.TwoExperts().WithRule(rule, selection: null);
            results.Add(Run(Words.Of(rule), experts, threads));
        }

        results.Add(Run("control", PaperNetworks.Control(), threads));
        return [.. results];
    }

    public RuleTrials Run(string name, Genome genome, int threads)
    {
        Genome scaled = genome.With(genome.Learning with { WeightScale = WeightScale });
        int batchCount = (Trials + Lanes - 1) / Lanes;
        TrialRecord[][] batches = Cores.Map(batchCount, threads, batch => RunBatch(scaled, batch));

        Trial[] trials = [.. batches.SelectMany(batch => batch).Take(Trials)];
        return new RuleTrials(name, trials, HasExperts: scaled.Topology.Groups.Count > 0);
    }

    /// <summary>The control network has no group, so an output stands in; its wins mean nothing.</summary>
    private static int FirstMember(Topology topology) =>
        topology.Groups.Count > 0 ? topology.Groups[0].Members[0] : topology.Outputs[0];

    private TrialRecord[] RunBatch(Genome genome, int batch)
    {
        long seed = SeededRandom.Derive(Seed, Purpose.Trials, batch);
        using var network = new LaneNetwork(genome, Loss.Squared, seed);
        int firstMember = FirstMember(genome.Topology);

        GeneratedTask task = BitTasks.BitSwitch(OneHot);
        SampleWriter write = task.Open(seed, 1);
        float[] sample = new float[task.Width * Lanes];

        int windows = Steps / Window;
        TrialRecord[] records = [.. Enumerable.Range(0, Lanes).Select(_ => new TrialRecord(windows))];
        for (int window = 0; window < windows; window++)
        {
            for (int step = 0; step < Window; step++)
            {
                write(sample);
                network.Learn(Batch.PerLane(sample, 1), genome.Learning.Rate, scored: true);

                for (int lane = 0; lane < Lanes; lane++)
                {
                    // The sample starts with each lane's bit 0, which chooses the subtask.
                    int subtask = (int)sample[lane];
                    int winner = network.State(firstMember, lane) == 1 ? 0 : 1;
                    records[lane].Wins[window, subtask, winner]++;
                }
            }

            for (int lane = 0; lane < Lanes; lane++)
                records[lane].Errors[window] = network.TakeLoss(lane) / Window;
        }

        return records;
    }
}
