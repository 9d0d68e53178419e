using System.Globalization;
using EvoExperts.Evolution;

namespace EvoExperts.Benchmarks;

internal sealed record Variant(string Name, Func<EvolutionSettings, EvolutionSettings> Change);

/// <summary>A problem, and the error that a variant of the search ends with on it for a seed.</summary>
internal sealed record Subject(string Name, Func<Variant, int, double> Error);

/// <summary>Variants of a search beside the first of them, seed by seed.</summary>
internal sealed class Comparison
{
    private const int UsualSeeds = 10;

    // Below this an error is rounding, and its ratios would swamp all others.
    private const double LeastError = 1e-6;

    private readonly Variant[] variants;
    private readonly int[] seeds;

    /// <param name="all">The variants.</param>
    /// <param name="arguments">May name seeds as FIRST-LAST, and some of the variants.</param>
    public Comparison(Variant[] all, string[] arguments)
    {
        Variant[] named = [.. all.Where(variant => arguments.Contains(variant.Name))];
        variants = named.Length > 0 ? named : all;

        string? range = arguments.FirstOrDefault(word =>
            word.Split('-') is [_, _] ends && ends.All(end => int.TryParse(end, out _))
        );
        int[] bounds = range is null
            ? [1, UsualSeeds]
            : [.. range.Split('-').Select(end => int.Parse(end, CultureInfo.InvariantCulture))];
        seeds = [.. Enumerable.Range(bounds[0], bounds[1] - bounds[0] + 1)];
    }

    public void Print(IEnumerable<Subject> subjects)
    {
        Measure.Header(["problem", .. variants.Select(variant => variant.Name)]);

        // By subject, variant and seed.
        List<double[][]> table = [];
        foreach (Subject subject in subjects)
        {
            double Error(int at) =>
                Math.Max(LeastError, subject.Error(variants[at / seeds.Length], seeds[at % seeds.Length]));
            double[] errors = Cores.Map(variants.Length * seeds.Length, Environment.ProcessorCount, Error);
            table.Add([.. errors.Chunk(seeds.Length)]);
            Measure.Row([subject.Name, .. table[^1].Select(Summary)]);
        }

        Measure.Row(["ratio, with its 95% interval", .. variants.Select((_, variant) => Ratio(table, variant))]);
    }

    private static string Summary(double[] errors)
    {
        string mean = Words.Number(Measure.GeometricMean(errors.Where(double.IsFinite)), 3);
        int diverged = errors.Count(double.IsInfinity);
        return diverged == 0 ? mean : $"{mean} ({diverged} diverged)";
    }

    /// <summary>Pairs in which a champion diverged are left out, and show in their cell.</summary>
    private string Ratio(List<double[][]> table, int variant)
    {
        if (variant == 0)
            return "1";

        double LogRatio(int seed) =>
            table.Select(row => Math.Log(row[variant][seed] / row[0][seed])).Where(double.IsFinite).Average();
        return MeanRatio.Describe([.. Enumerable.Range(0, seeds.Length).Select(LogRatio)], decimals: 2);
    }
}
