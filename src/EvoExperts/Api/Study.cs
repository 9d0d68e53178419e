using EvoExperts.Runs;
using EvoExperts.Studies;
using EvoExperts.Tasks;

namespace EvoExperts;

/// <summary>
/// The paper's experiment: experts under each rule, and a control network. It runs on bit-switch as the paper does, or on
/// any task that names its subtasks.
/// </summary>
public sealed class Study
{
    private const int MostTrials = 10_000;
    private const int MostSteps = 1_000_000;
    private const double LargestWeightScale = 100;

    private static readonly PaperStudy Usual = new();

    /// <summary>A built-in task, or a class of the <see cref="Plugin"/>. Without any task it is the paper's own study.</summary>
    public string? Task { get; init; }

    /// <summary>The path of an assembly with a task of your own.</summary>
    public string? Plugin { get; init; }

    /// <summary>A task of your own.</summary>
    public ITaskWithSubtasks? CustomTask { get; init; }

    /// <summary>The runs for each rule.</summary>
    public int Trials { get; init; } = Usual.Trials;

    /// <summary>The samples in each run.</summary>
    public int Steps { get; init; } = Usual.Steps;

    /// <summary>Whether one data bit is set in each sample; otherwise each is drawn by itself.</summary>
    public bool OneHot { get; init; }

    /// <summary>The spread of the starting weights.</summary>
    public double WeightScale { get; init; } = Usual.WeightScale;

    /// <summary>Of <paramref name="options"/>, the seed, the threads and the log count. Any other gets a notice.</summary>
    /// <exception cref="InputException">A number is out of range, or the task has no subtasks.</exception>
    public StudyResult Run(SearchOptions? options = null)
    {
        options ??= new SearchOptions();
        OptionChecks.CheckRanges(options);
        Limits.Require("--trials", Trials, 1, MostTrials);
        Limits.Require("--steps", Steps, Trial.Window, MostSteps);
        Limits.Require("--weight-scale", WeightScale, 0, LargestWeightScale);

        string[] used = [nameof(options.Seed), nameof(options.Threads), nameof(options.Log)];
        string[] notices = options.WarnOfUnused("The study", options.Given().Except(used));
        IStudy study = ChosenTask() is { } task
            ? new TaskStudy(task, Trials, Steps, WeightScale, options.Seed)
            : new PaperStudy(Trials, Steps, OneHot, WeightScale, options.Seed);
        if (OneHot && study is TaskStudy)
            throw new InputException("--inputs is for the paper's own study, and cannot go with a task.");

        return new StudyResult(study, study.Run(options.ThreadCount), notices);
    }

    private GeneratedTask? ChosenTask()
    {
        if (CustomTask is not null && (Task ?? Plugin) is not null)
            throw new InputException("give a study either a CustomTask, or a Task or Plugin.");

        if ((CustomTask ?? FromThePlugin()) is { } own)
            return GeneratedTask.Of(own, own.GetType().Name);
        if (ControlTask.Find(Task) is not null)
            throw new InputException($"--task: {Task} is a control task, which has no subtasks to study.");
        return Task is null ? null : BuiltInTasks.Find(Task);
    }

    private ITask? FromThePlugin() =>
        Plugin is null
            ? null
            : EvoExperts.Plugin.Load(Plugin, Task, new SearchOptions()).CustomTask
                ?? throw new InputException($"{Plugin}: a study needs an ITaskWithSubtasks.");
}
