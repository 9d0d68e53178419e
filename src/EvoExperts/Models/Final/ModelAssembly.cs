using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Models;

/// <summary>
/// Turns trained networks into a model: names their terminals, and drops the encodings that none of them reads.
/// </summary>
internal static class ModelAssembly
{
    public static Model Assemble(Problem problem, IEnumerable<(Learner Learner, double Weight)> members, Learner single)
    {
        (Learner Learner, double Weight)[] all = [.. members];
        IEnumerable<Genome> genomes = all.Select(member => member.Learner.Genome).Append(single.Genome);
        HashSet<long> read = [.. problem.PlainInputs, .. genomes.SelectMany(Sources)];
        int[] keptInputs = [.. Enumerable.Range(0, problem.InputCount).Where(input => read.Contains(input))];

        Member[] ensemble = [.. all.Select(member => MemberOf(problem, member.Learner, member.Weight, read))];
        Member singleMember = MemberOf(problem, single, 1, read);
        return new Model(problem.Encoder.Keeping(keptInputs), problem.Loss, ensemble, singleMember)
        {
            Paused = PausedOf(problem, [.. all.Select(member => member.Learner), single], keptInputs),
        };
    }

    /// <summary>A search's genomes carry no names, which would be the same in all of them.</summary>
    public static Genome Named(Genome genome, RowEncoder encoder)
    {
        string[] names = [.. encoder.Features.Select(feature => feature.Name), .. encoder.Schema.OutputNames];
        Neuron Name(Neuron neuron) => neuron.Id < names.Length ? neuron with { Name = names[neuron.Id] } : neuron;
        return WithNeurons(genome, genome.Neurons.Select(Name));
    }

    /// <summary>Each trained network is shown the last rows of each sequence, and keeps what it remembers of them.</summary>
    private static PausedSequences PausedOf(Problem problem, Learner[] learners, int[] keptInputs)
    {
        if (problem.SequenceEnds is [])
            return new PausedSequences([]);

        LaneNetwork?[] networks = Array.ConvertAll(learners, learner =>
            learner.Genome.HasMemory ? new Member(learner, 1, 0, problem.Loss).Network : null
        );
        PausedSequence Pause(SequenceEnd end) =>
            new(end.Name, end.State.Keeping(keptInputs))
            {
                Memories = networks.All(network => network is null)
                    ? []
                    : Array.ConvertAll(networks, network => MemoryOf(network, problem.Scored, end)),
            };

        var paused = new PausedSequences(problem.SequenceEnds.Select(Pause));
        Array.ForEach(networks, network => network?.Dispose());
        return paused;
    }

    private static float[] MemoryOf(LaneNetwork? network, ScoredRows scored, SequenceEnd end)
    {
        if (network is null)
            return [];

        network.Forget();
        foreach (int row in end.LastRows)
        {
            if (scored.Untaught.Contains(row))
                network.Predict(Batch.OfRows(scored.Samples, [row]));
            else
                network.Watch(Batch.OfRows(scored.Samples, [row]));
        }

        return network.SaveMemory();
    }

    private static IEnumerable<long> Sources(Genome genome) => genome.Links.Select(link => link.From);

    private static Genome WithNeurons(Genome genome, IEnumerable<Neuron> neurons) =>
        new(neurons, genome.Links, genome.Learning, genome.TrialWeights);

    private static Member MemberOf(Problem problem, Learner learner, double weight, HashSet<long> read)
    {
        Genome named = Named(learner.Genome, problem.Encoder);
        bool IsKept(Neuron neuron) => neuron.Role != NeuronRole.Input || read.Contains(neuron.Id);
        Genome genome = WithNeurons(named, named.Neurons.Where(IsKept));

        double rate = genome.Learning.Rate * problem.Strategy.Final.RateAfterwards;
        return new Member(learner with { Genome = genome }, weight, rate, problem.Loss);
    }
}
