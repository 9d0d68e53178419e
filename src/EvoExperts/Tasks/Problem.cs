using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>What is learned, and how a genome is trained and scored on it. Training is a pure function of genome and plan.</summary>
internal abstract class Problem(RowEncoder encoder, Loss loss)
{
    /// <summary>A training is cut into this many parts, which are the points of its learning curve.</summary>
    public const int Windows = 40;

    /// <summary>For a stream, as it stands after the last row.</summary>
    public RowEncoder Encoder => encoder;

    public Loss Loss => loss;

    public int InputCount => encoder.Features.Length;

    public int OutputCount { get; } = encoder.Schema.OutputCount;

    /// <summary>The inputs that come and go together.</summary>
    public InputSet[] InputSets { get; } =
        [.. encoder.Features.Index().GroupBy(input => (input.Item.Column, input.Item.Minus, input.Item.Family))
            .Select(set => new InputSet(set.Key.Column, set.Key.Family, [.. set.Select(input => (long)input.Index)]))];

    public long[] PlainInputs => [.. InputSets.Where(set => set.Family == Family.Plain).SelectMany(set => set.Ids).Order()];

    public long[] OutputIds => [.. Enumerable.Range(InputCount, OutputCount).Select(id => (long)id)];

    /// <summary>The rows that <see cref="Fit.Predictions"/> are made for.</summary>
    public abstract ScoredRows Scored { get; }

    /// <summary>What an error means here, in words.</summary>
    public abstract string ErrorMeaning { get; }

    public virtual double UsualSizePrice => 2e-5;

    public abstract long DefaultSteps(TimeSpan time);

    /// <summary>How many trainings, each with a seed of its own, make up a champion's error.</summary>
    public virtual int ChampionTrainings(long steps) => 1;

    public abstract Fit Train(Genome genome, TrainingPlan plan);

    /// <summary>Null if the training diverges or is stopped, or a user's task or loss throws.</summary>
    public Fit? TryTrain(Genome genome, TrainingPlan plan)
    {
        try
        {
            return !plan.Stop.IsCancellationRequested && Train(genome, plan) is var fit && double.IsFinite(fit.Error) ? fit : null;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return null;
        }
    }

    /// <summary>All the samples, none held out.</summary>
    public abstract SampleFeed OpenFeed(long seed);

    /// <summary>The input and output neurons that all genomes of a search share. Their ids are their positions.</summary>
    public IEnumerable<Neuron> Terminals() =>
        Enumerable.Range(0, InputCount + OutputCount).Select(id => new Neuron(id, id < InputCount ? NeuronRole.Input : NeuronRole.Output));

    public Genome Linear(LearningGenes genes) => new(Terminals(), PlainInputs.SelectMany(input => OutputIds.Select(output => new Link(input, output))), genes);

    /// <summary>The same genome on this problem's terminals. Inputs are matched by name, or else by position.</summary>
    public Genome Adopt(Genome genome) => AdoptWithIds(genome).Genome;

    /// <summary>Also gives each neuron's new id by its old one.</summary>
    public (Genome Genome, Dictionary<long, long> Ids) AdoptWithIds(Genome genome)
    {
        Topology topology = genome.Topology;
        long[] inputs = MatchInputs(genome);
        if (topology.Outputs.Length != OutputCount)
            throw new InputException($"the genome has {Words.Count(topology.Outputs.Length, "output")}, but {OutputCount} are needed.");
        Dictionary<long, long> ids = topology.Inputs.Zip(inputs).Concat(topology.Outputs.Zip(OutputIds)).ToDictionary(pair => genome.Neurons[pair.First].Id, pair => pair.Second);
        foreach ((int rank, Neuron hidden) in genome.Neurons.Where(neuron => neuron.Role == NeuronRole.Hidden).OrderBy(neuron => neuron.Id).Index())
            ids[hidden.Id] = InputCount + OutputCount + rank;
        var adopted = new Genome(
            [.. Terminals().Take(InputCount), .. genome.Neurons.Where(neuron => neuron.Role != NeuronRole.Input).Select(neuron => neuron with { Id = ids[neuron.Id], Name = null }).OrderBy(neuron => neuron.Id)],
            genome.Links.Select(link => link with { From = ids[link.From], To = ids[link.To] }),
            genome.Learning);
        return (adopted, ids);
    }

    /// <summary>For each of the genome's inputs, the problem's.</summary>
    public long[] MatchInputs(Genome genome)
    {
        Dictionary<string, long> byName = encoder.Features.Index().DistinctBy(input => input.Item.Name).ToDictionary(input => input.Item.Name, input => (long)input.Index);
        long[] named = [.. genome.Topology.Inputs.Select(input => byName.GetValueOrDefault(genome.Neurons[input].Name ?? "", -1))];
        return !named.Contains(-1) && named.Distinct().Count() == named.Length ? named
            : named.Length == PlainInputs.Length ? PlainInputs
            : named.Length == InputCount ? [.. Enumerable.Range(0, InputCount).Select(id => (long)id)]
            : throw new InputException($"the genome has {Words.Count(named.Length, "input")}, but {PlainInputs.Length} are needed: {Words.List(PlainInputs.Select(id => Words.Quote(encoder.Features[id].Name)))}.");
    }

    protected static long WindowEnd(long steps, int window) => steps * (window + 1) / Windows;

    protected double MeanLoss(float[] predictions) => loss.Mean(predictions, Scored.Truth, OutputCount);

    /// <summary>The trials' mean prediction for each scored row.</summary>
    protected float[] PredictTogether(LaneNetwork network)
    {
        float[] predictions = new float[Scored.Truth.Length];
        for (int at = 0; at < Scored.Rows.Length; at++)
        {
            network.Predict(Batch.OfRows(Scored.Samples, Scored.Rows.AsSpan(at, 1)));
            network.MeanPrediction(predictions.AsSpan(at * OutputCount, OutputCount));
        }

        return predictions;
    }
}

/// <summary>One column's inputs of one family, by neuron id.</summary>
internal sealed record InputSet(int Column, Family Family, long[] Ids);
