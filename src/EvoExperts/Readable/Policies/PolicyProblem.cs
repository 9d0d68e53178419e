using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Readable;

/// <summary>
/// A control task, to be played by a few linear experts under hard gates. Only the numbers that a reader will see are
/// trained, starting from those that the genome holds.
/// </summary>
internal sealed class PolicyProblem(Problem source) : ReadableProblem(source.Encoder, source.Loss)
{
    // A formula is sampled in proportion to its weights, within these sizes. Without the upper one they would grow for
    // ever wherever an action is at its bound.
    private const double LeastSizeOfWeights = 0.3;
    private const double MostSizeOfWeights = 1.5;

    // An action is bounded, so a steeper formula is only a switch, which samples can no longer turn.
    private const double SteepestExpert = 10;

    // Samples that differ less than this need many episodes to be told apart.
    private const double WidestFineTuning = 0.2;

    public override SearchStrategy Strategy { get; } =
        source.Strategy with
        {
            Breeding = source.Strategy.Breeding with { TournamentSizes = [2], UsesSpecies = false },
            HasMemory = false,
            Resamples = false,
            Final = new FinalSettings { WorkShare = 0.03 },
        };

    public override IEpisodes Episodes => source.Episodes!;

    public override double? SolvedAt => source.SolvedAt;

    public override EpisodeCount PlayedBeforehand => source.PlayedBeforehand;

    public override ScoredRows Scored => source.Scored;

    public override string ErrorMeaning => source.ErrorMeaning;

    public override long FirstSteps => source.FirstSteps;

    public override double StepCost(Genome genome) => source.StepCost(genome);

    public override double SelectionNoise(double error) => source.SelectionNoise(error);

    public override SampleFeed OpenFeed(long seed) => source.OpenFeed(seed);

    public override ISearchSpace SpaceFor(EvolutionSettings settings) => new PolicySpace(this, settings);

    public override Explanation Explain(Population population, Evolver evolver) =>
        PolicyCandidate.Explain(this, population, evolver.Hardware.Threads);

    // A child goes on from what its parent learned, so it must not meet the same episodes again.
    public override Fit Train(Genome genome, TrainingPlan plan)
    {
        long seed = SeededRandom.Derive(plan.Seed, Purpose.Samples, Convert.ToInt64(genome.Hash[..8], fromBase: 16));
        return Episodes.Tune(genome, SpaceOf(genome), plan with { Seed = seed });
    }

    /// <summary>The gene weightScale says how far the samples reach, for each unit of a formula's weights.</summary>
    public Genome GenomeOf(Node rules, double reach)
    {
        var genes = new LearningGenes { Selection = WinnerSelection.Max, WeightScale = reach };
        return new GenomeWriter(Loosened(rules), InputCount, genes).Genome;
    }

    /// <summary>With the weights that it learned, or else with those that it holds.</summary>
    public Node RulesOf(Genome genome, float[]? weights = null)
    {
        Node rules = new GenomeReader(new EncodedRows([], Encoder, Loss.Kind), genome, weights).Read();
        return Encoder.Schema.ChoosesActions ? Choices.Tidied(rules) : rules;
    }

    /// <summary>What a policy sees in its first episodes, a row for each step.</summary>
    public (EncodedRows Data, int[] Rows) Visited(Genome policy)
    {
        RecordedStep[] moments = [.. Episodes.Record(policy).Moments];
        float[] samples = new float[moments.Length * Encoder.SampleWidth];
        foreach ((int row, RecordedStep moment) in moments.Index())
        {
            foreach ((int input, float value) in moment.Observation.Index())
                samples[(row * Encoder.SampleWidth) + input] = (float)Encoder.Scales[input].Standardise(value);
        }

        return (new EncodedRows(samples, Encoder, Loss.Kind), [.. Enumerable.Range(0, moments.Length)]);
    }

    // Only the sign of a gate's score matters, so its size is set anew before it can drift away.
    private static Node Loosened(Node node)
    {
        if (node is not Fork fork)
            return new Leaf([.. ((Leaf)node).Formulas.Select(NoSteeperThanNeeded)]);

        Formula lead = ((ScoreGate)fork.Gate).Scores[0];
        double size = SlopeOf(lead);
        var gate = new ScoreGate([size > 0 ? lead.Times(1 / size) : lead, Formula.Zero]) { IsLoose = true };
        return new Fork(gate, [.. fork.Branches.Select(Loosened)]);
    }

    private static Formula NoSteeperThanNeeded(Formula formula) =>
        SlopeOf(formula) > SteepestExpert ? formula.Times(SteepestExpert / SlopeOf(formula)) : formula;

    private static double SlopeOf(Formula formula) => Math.Sqrt(formula.Terms.Sum(term => term.Weight * term.Weight));

    private WeightSpace SpaceOf(Genome genome)
    {
        Topology topology = genome.Topology;
        Link[] parameters = [.. genome.Parameters()];
        IEnumerable<int> gates = topology.Groups.Select(group => group.Members[0]);
        IEnumerable<int> experts = topology.Order.Where(neuron =>
            topology.GroupOf[neuron] is null && topology.Sources(neuron).All(source => source < InputCount)
        );

        // One expert that is a choice has no gate, and its own bias is then all there is to train.
        bool hasFixedExperts = Encoder.Schema.ChoosesActions && topology.Groups.Count > 0;
        List<int> free = [];
        List<double> spreads = [];
        foreach (int neuron in hasFixedExperts ? gates : gates.Concat(experts))
        {
            int[] own = [.. topology.Feeds[neuron].Select(feed => feed.Parameter), topology.BiasParameter[neuron]];
            double size = Math.Sqrt(own.Average(at => (double)parameters[at].Weight! * parameters[at].Weight!.Value));
            free.AddRange(own);
            spreads.AddRange(
                own.Select(_ => genome.Learning.WeightScale * Math.Clamp(size, LeastSizeOfWeights, MostSizeOfWeights))
            );
        }

        return new WeightSpace([.. free], [.. spreads]) { IsTrained = genome.Learning.WeightScale < WidestFineTuning };
    }
}
