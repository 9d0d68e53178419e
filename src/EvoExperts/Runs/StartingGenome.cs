using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Tasks;

namespace EvoExperts.Runs;

/// <summary>The genome that --from names, fitted to the problem and to the other options.</summary>
internal static class StartingGenome
{
    public static Genome? Of(SearchOptions options, Problem problem)
    {
        if (options.From is not { } path)
            return null;

        Genome given = options.StoredFrom ?? (Directory.Exists(path) ? ChampionOf(path) : GenomeIn(path));
        return Fitted(given, options, problem, path);
    }

    /// <summary>A notice, if the run that it starts from read its data by flags that this search lacks.</summary>
    public static string[] ForgottenFlags(SearchOptions options)
    {
        if (options.From is not { } folder || !File.Exists(Path.Combine(folder, RunStore.FileName)))
            return [];

        using Run earlier = Run.Open(folder);
        return options.Lacking(earlier.Options) is [_, ..] flags
            ?
            [
                $"{folder} was searched with {string.Join(' ', flags)}, and this search is not. Flags do not carry over, so repeat those that still hold.",
            ]
            : [];
    }

    /// <summary>The parts of a table's model, the weightiest first, each design with neuron ids of its own. Those that do not suit are left out.</summary>
    public static ProvenPart[] PartsOf(Model model, Genome first, SearchOptions options, Problem problem)
    {
        // Networks that keep their weights are scored on one set of folds only.
        if (!problem.Strategy.Final.RefitsOnAllRows || options.Weights == WeightSource.Inherited)
            return [];

        Dictionary<string, Genome> designs = new() { [first.Hash] = first };
        List<ProvenPart> parts = [];
        foreach (Member member in model.Members.Where(member => member.Trials > 1))
        {
            if (TryFit(member.Design, options, problem) is not { } fitted)
                continue;

            long freeId = designs.Values.SelectMany(design => design.Neurons).Max(neuron => neuron.Id) + 1;
            designs.TryAdd(fitted.Hash, WithIdsFrom(freeId, fitted));
            long steps = Math.Clamp(member.Learner.StepsLearned, 1, Limits.Steps);
            parts.Add(new ProvenPart(designs[fitted.Hash], steps));
        }

        return [.. parts];
    }

    private static Genome? TryFit(Genome design, SearchOptions options, Problem problem)
    {
        try
        {
            Genome fitted = Fitted(design, options, problem, options.From!);
            return fitted.ParameterCount > options.MaxParameters ? null : fitted;
        }
        catch (InputException)
        {
            // The champion has passed, so the search has its start.
            return null;
        }
    }

    // Crossover takes neurons with one id for the same.
    private static Genome WithIdsFrom(long first, Genome genome)
    {
        var ids = genome
            .Neurons.Where(neuron => neuron.Role == NeuronRole.Hidden)
            .Index()
            .ToDictionary(one => one.Item.Id, one => first + one.Index);
        long IdOf(long id) => ids.GetValueOrDefault(id, id);
        return new Genome(
            genome.Neurons.Select(neuron => neuron with { Id = IdOf(neuron.Id) }),
            genome.Links.Select(link => link with { From = IdOf(link.From), To = IdOf(link.To) }),
            genome.Learning
        );
    }

    private static Genome Fitted(Genome given, SearchOptions options, Problem problem, string path)
    {
        Genome genome = InputException.At(path, () =>
            problem.Adopt(ColumnChanges.Suits(problem, given) ? ColumnChanges.Onto(problem, given) : given)
        );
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

    private static Genome GenomeIn(string file) =>
        JsonField.Load(file, json =>
            json.Optional("format")?.Text() == ModelJson.FormatName
                ? ModelJson.Read(json).Champion
                : GenomeJson.Read(json)
        );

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
