using EvoExperts.Genomes;

namespace EvoExperts.Evolution;

/// <summary>A search after one of its generations.</summary>
public sealed class SearchProgress
{
    internal SearchProgress(Population population, TimeSpan elapsed)
    {
        Population = population;
        Elapsed = elapsed;
    }

    /// <summary>The founders are generation 0.</summary>
    public int Generation => Population.Generation;

    /// <summary>The number of genomes scored so far.</summary>
    public long Evaluations => Population.Evaluations;

    /// <summary>The champion's error plus its size penalty. Lower is better, and it can rise.</summary>
    public double BestFitness => Population.Best.Fitness;

    /// <summary>The present champion, as it is before training.</summary>
    public Genome Champion => Population.Best.Genome;

    /// <summary>The population, the fittest first. Rules that are bred beside networks are no part of it.</summary>
    public IReadOnlyList<PopulationMember> Members =>
        field ??= [.. Population.Members.Select(member => new PopulationMember(member))];

    /// <summary>Since this search, or its resumption, began.</summary>
    public TimeSpan Elapsed { get; }

    internal Population Population { get; }

    internal TimeSpan? TimeAllowed { get; init; }

    internal string? WorkerShares { get; init; }

    private string[] OfAPopulation =>
        [
            $"best {Words.Number(BestFitness)}",
            $"median {Words.Number(Population.MedianFitness)}",
            Words.Count(Champion.ParameterCount, "parameter"),
            $"{Population.SpeciesCount} species",
        ];

    private string[] OfLines =>
        [
            $"return {Words.Number(0 - Population.Champion.Error)}",
            Words.Count(Champion.ParameterCount, "parameter"),
            Words.Count(Population.Played.Steps, "step"),
        ];

    /// <summary>One line, as the tool shows it.</summary>
    public override string ToString()
    {
        List<string> parts =
        [
            TimeAllowed is { } limit ? $"{Clock(Elapsed)}/{Clock(limit)}" : Clock(Elapsed),
            $"generation {Generation}",
            .. Population.Lines is null ? OfAPopulation : OfLines,
        ];
        if (Population.Failures > 0)
            parts.Add($"{Words.Number(Population.Failures)} failed");
        if (WorkerShares is not null)
            parts.Add($"workers: {WorkerShares}");

        return Words.Printable(string.Join("  ", parts));
    }

    internal static string Clock(TimeSpan time) =>
        time.TotalHours >= 1 ? $"{(int)time.TotalHours}:{time:mm\\:ss}" : $"{time:m\\:ss}";
}
