using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Tasks;

namespace EvoExperts.Runs;

/// <summary>The genome that --from names, fitted to the problem and to the other options.</summary>
internal static class StartingGenome
{
    public static Genome? Of(SearchOptions options, Problem problem)
    {
        if (options.From is not { } path)
            return null;

        Genome given = options.StoredFrom ?? (Directory.Exists(path) ? ChampionOf(path) : Genome.Load(path));
        Genome genome = InputException.At(path, () => problem.Adopt(given));
        if (options.Weights == WeightSource.Fresh || !problem.Strategy.Founders.KeepsGivenWeights)
            genome = genome.WithoutWeights();
        if (options.Rule is { } rule && rule != genome.Learning.Rule)
            genome = InputException.At(path, () =>
                genome.WithRule(rule, rule == LearningRule.Gradient ? WinnerSelection.Soft : null)
            );
        if (options.NoMemory && genome.IsSwitching)
            throw new InputException(
                $"--no-memory: {path} has a group under the markov rule, which is a kind of memory."
            );
        if (options.NoMemory)
            genome = new Genome(genome.Neurons, genome.Links.Where(link => link.Delay == 0), genome.Learning);
        InputException.At(path, () => problem.RefuseIdleMemory(genome));
        if (options.MinExperts > LiveExperts.Possible(genome))
            throw new InputException(
                $"--min-experts: {path} has no competitive group of {options.MinExperts} experts to start from."
            );

        return options.NoGates ? WithoutGates(genome) : genome;
    }

    private static Genome ChampionOf(string folder)
    {
        string file = Path.Combine(folder, Run.ChampionFile);
        if (File.Exists(file))
            return Genome.Load(file);

        using Run run = Run.Open(folder);
        // This refuses a run without a finished generation, so there is a population to load.
        run.Generation(null);
        return run.Named(run.Store.LoadPopulation()!.Champion.Genome, isRules: false);
    }

    private static Genome WithoutGates(Genome genome)
    {
        IEnumerable<Neuron> neurons = genome.Neurons.Select(neuron => neuron with { Rule = null, Selection = null });
        IEnumerable<Link> links = genome
            .Links.Where(link => link.Label != LinkLabel.Competitive)
            .Select(link => link with { Label = LinkLabel.Ordinary })
            .DistinctBy(link => link.Key);
        return new Genome(neurons, links, genome.Learning);
    }
}
