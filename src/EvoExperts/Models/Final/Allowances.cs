using System.Globalization;

namespace EvoExperts.Models;

/// <summary>Trainings that the final model would like to have, the most wanted first.</summary>
/// <param name="Jobs">The trainings.</param>
/// <param name="Share">How much of what is left they may take.</param>
internal sealed record Wish(Job[] Jobs, double Share)
{
    /// <summary>Later trainings, which come off what is left.</summary>
    public Job[] Reserved { get; init; } = [];

    /// <summary>Whether they are only worth doing with time that would otherwise go unused.</summary>
    public bool IsSpare { get; init; }

    /// <summary>Whether they may be made somewhat shorter or longer, to end with the time.</summary>
    public bool IsElastic { get; init; }
}

/// <summary>How many of the first jobs are done, and at what percentage of their length.</summary>
internal readonly record struct Grant(int Count, int Percent = Grant.Whole)
{
    public const int Whole = 100;
    private const int MostPercent = 1000;

    public static Grant Parse(string text)
    {
        int? Number(string digits) =>
            int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : null;

        return Array.ConvertAll(text.Split('x'), Number) switch
        {
            [{ } count] => new Grant(count),
            [{ } count, > 0 and <= MostPercent and { } percent] => new Grant(count, percent),
            _ => throw new InputException($"{Words.Quote(text)} is not a round. Write them like 20,12,0,6x110."),
        };
    }

    public Job[] Of(Job[] jobs) => [.. jobs.Take(Count).Select(Stretched)];

    public override string ToString() => Percent == Whole || Count == 0 ? $"{Count}" : $"{Count}x{Percent}";

    private Job Stretched(Job job) => job with { Steps = Math.Max(1, job.Steps * Percent / Whole) };
}

/// <summary>Decides how much training the final model gets. Its answers are all that a model depends on.</summary>
internal interface IAllowance
{
    Grant Answer(Wish wish);
}

/// <summary>A fixed amount of work, which repeats on any machine.</summary>
internal sealed class WorkAllowance(long work) : IAllowance
{
    private long left = work;

    public Grant Answer(Wish wish)
    {
        double room = wish.IsSpare ? 0 : left * wish.Share;
        int count = 0;
        foreach (Job job in wish.Jobs)
        {
            if (job.Work > room)
                break;

            room -= job.Work;
            left -= job.Work;
            count++;
        }

        return new Grant(count);
    }
}

/// <summary>The answers that an earlier final training got, so that a timed one can be repeated.</summary>
internal sealed class RecordedAllowance(string rounds) : IAllowance
{
    private readonly Queue<Grant> grants = new(Parse(rounds));

    public static string Format(IEnumerable<Grant> grants) => string.Join(',', grants);

    public static Grant[] Parse(string rounds) => [.. rounds.Split(',').Select(Grant.Parse)];

    public Grant Answer(Wish wish) => grants.TryDequeue(out Grant grant) ? grant : new Grant(0);
}
