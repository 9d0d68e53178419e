using EvoExperts.Runs;

namespace EvoExperts;

/// <summary>One line of a run's history. <see cref="SearchRun.BestOf"/> gives its genome.</summary>
public sealed class GenerationSummary
{
    private readonly GenerationRecord record;

    internal GenerationSummary(GenerationRecord record) => this.record = record;

    /// <summary>The founders are generation 0.</summary>
    public int Number => record.Number;

    /// <summary>The hash by which the run and the commands name its best genome.</summary>
    public string Hash => record.Hash;

    /// <summary>The best genome's error plus its size penalty. Lower is better.</summary>
    public double Fitness => record.Fitness;

    /// <summary>That error alone.</summary>
    public double Error => record.Error;

    /// <summary>Of the survivors.</summary>
    public double MedianFitness => record.Median;

    /// <summary>Of the best genome.</summary>
    public int ParameterCount => record.Parameters;

    /// <summary>The number of genomes scored by its end.</summary>
    public long Evaluations => record.Evaluations;

    /// <summary>The time that the search had taken by its end.</summary>
    public TimeSpan Elapsed => TimeSpan.FromSeconds(record.Seconds);

    /// <summary>Its number, and its best in brief.</summary>
    public override string ToString() =>
        $"generation {Number}: {Hash}, fitness {Words.Number(Fitness)}, {Words.Count(ParameterCount, "parameter")}";
}
