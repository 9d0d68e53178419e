using System.Globalization;

namespace EvoExperts.Models;

/// <summary>Trainings that the final model would like to have, the most wanted first.</summary>
/// <param name="Jobs">The trainings.</param>
/// <param name="Share">How much of what is left they may take.</param>
internal sealed record TrainingRequest(FinalistJob[] Jobs, double Share)
{
    /// <summary>Later trainings, which come off what is left.</summary>
    public FinalistJob[] Reserved { get; init; } = [];

    /// <summary>Whether they are only worth doing with time that would otherwise go unused.</summary>
    public bool IsSpare { get; init; }

    /// <summary>Whether they may be made somewhat shorter or longer, to end with the time.</summary>
    public bool IsElastic { get; init; }

    /// <summary>Whether it is all of them or none.</summary>
    public bool IsIndivisible { get; init; }
}

/// <summary>How many of the first jobs are done, and at what percentage of their length.</summary>
internal readonly record struct TrainingQuota(int Count, int Percent = TrainingQuota.Whole)
{
    public const int Whole = 100;
    private const int MostPercent = 1000;

    public static TrainingQuota Parse(string text)
    {
        int? Number(string digits) =>
            int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : null;

        return Array.ConvertAll(text.Split('x'), Number) switch
        {
            [{ } count] => new TrainingQuota(count),
            [{ } count, > 0 and <= MostPercent and { } percent] => new TrainingQuota(count, percent),
            _ => throw new InputException($"{Words.Quote(text)} is not a round. Write them like 20,12,0,6x110."),
        };
    }

    public FinalistJob[] Of(FinalistJob[] jobs) => [.. jobs.Take(Count).Select(Stretched)];

    public override string ToString() => Percent == Whole || Count == 0 ? $"{Count}" : $"{Count}x{Percent}";

    private FinalistJob Stretched(FinalistJob job) => job with { Steps = Math.Max(1, job.Steps * Percent / Whole) };
}

/// <summary>Decides how much training the final model gets. Its answers are all that a model depends on.</summary>
internal interface ITrainingBudget
{
    TrainingQuota Answer(TrainingRequest request);
}

/// <summary>A fixed amount of work, which repeats on any machine.</summary>
internal sealed class WorkBudget(long work) : ITrainingBudget
{
    private long left = work;

    public TrainingQuota Answer(TrainingRequest request)
    {
        double room = request.IsSpare ? 0 : left * request.Share;
        if (request.IsIndivisible && request.Jobs.Sum(job => job.Work) > room)
            return new TrainingQuota(0);

        int count = 0;
        foreach (FinalistJob job in request.Jobs)
        {
            if (job.Work > room)
                break;

            room -= job.Work;
            left -= job.Work;
            count++;
        }

        return new TrainingQuota(count);
    }
}

/// <summary>The answers that an earlier final training got, so that a timed one can be repeated.</summary>
internal sealed class RecordedBudget(string rounds) : ITrainingBudget
{
    private readonly Queue<TrainingQuota> quotas = new(Parse(rounds));

    public static string Format(IEnumerable<TrainingQuota> quotas) => string.Join(',', quotas);

    public static TrainingQuota[] Parse(string rounds) => [.. rounds.Split(',').Select(TrainingQuota.Parse)];

    public TrainingQuota Answer(TrainingRequest request) =>
        quotas.TryDequeue(out TrainingQuota quota) ? quota : new TrainingQuota(0);
}
