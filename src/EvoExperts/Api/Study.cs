using EvoExperts.Runs;
using EvoExperts.Studies;

namespace EvoExperts;

/// <summary>The paper's experiment: its two-expert network under each rule, and its control network, on bit-switch.</summary>
public sealed class Study
{
    private const int MostTrials = 10_000;
    private const int MostSteps = 1_000_000;
    private const double LargestWeightScale = 100;

    private static readonly PaperStudy Usual = new();

    /// <summary>The runs for each rule.</summary>
    public int Trials { get; init; } = Usual.Trials;

    /// <summary>The samples in each run.</summary>
    public int Steps { get; init; } = Usual.Steps;

    /// <summary>Whether one data bit is set in each sample; otherwise each is drawn by itself.</summary>
    public bool OneHot { get; init; }

    /// <summary>The spread of the starting weights.</summary>
    public double WeightScale { get; init; } = Usual.WeightScale;

    /// <summary>Of <paramref name="options"/>, the seed, the threads and the log count. Any other gets a notice.</summary>
    /// <exception cref="InputException">A number is out of range.</exception>
    public StudyResult Run(SearchOptions? options = null)
    {
        options ??= new SearchOptions();
        OptionChecks.CheckRanges(options);
        Limits.Require("--trials", Trials, 1, MostTrials);
        Limits.Require("--steps", Steps, PaperStudy.Window, MostSteps);
        Limits.Require("--weight-scale", WeightScale, 0, LargestWeightScale);

        string[] used = [nameof(options.Seed), nameof(options.Threads), nameof(options.Log)];
        string[] notices = options.WarnOfUnused("The study", options.Given().Except(used));
        var study = new PaperStudy(Trials, Steps, OneHot, WeightScale, options.Seed);
        return new StudyResult(study, study.Run(options.ThreadCount), notices);
    }
}
