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
    private const int RowsThatRankTrials = 4096;

    // One from the better half: not a trial that got stuck, nor the one that fits the rows most closely.
    private const int TypicalRank = Genome.Trials / 4;

    public static Model Assemble(Problem problem, IEnumerable<(Learner Learner, double Weight)> members, Learner single)
    {
        (Learner Learner, double Weight)[] all = [.. members];
        IEnumerable<Genome> genomes = all.Select(member => member.Learner.Genome).Append(single.Genome);
        HashSet<long> read = [.. problem.PlainInputs, .. genomes.SelectMany(Sources)];
        int[] keptInputs = [.. Enumerable.Range(0, problem.InputCount).Where(input => read.Contains(input))];

        Member[] ensemble = [.. all.Select(member => MemberOf(problem, member.Learner, member.Weight, read))];
        Learner typical = Member.OneTrial(single, TypicalTrial(problem, single.Genome));
        Member singleMember = MemberOf(problem, typical, 1, read);
        return new Model(problem.Encoder.Keeping(keptInputs), problem.Loss, ensemble, singleMember);
    }

    /// <summary>A search's genomes carry no names, which would be the same in all of them.</summary>
    public static Genome Named(Genome genome, RowEncoder encoder)
    {
        string[] names = [.. encoder.Features.Select(feature => feature.Name), .. encoder.Schema.OutputNames];
        Neuron Name(Neuron neuron) => neuron.Id < names.Length ? neuron with { Name = names[neuron.Id] } : neuron;
        return WithNeurons(genome, genome.Neurons.Select(Name));
    }

    private static IEnumerable<long> Sources(Genome genome) => genome.Links.Select(link => link.From);

    private static Genome WithNeurons(Genome genome, IEnumerable<Neuron> neurons) =>
        new(neurons, genome.Links, genome.Learning, genome.TrialWeights);

    private static Member MemberOf(Problem problem, Learner learner, double weight, HashSet<long> read)
    {
        Genome named = Named(learner.Genome, problem.Encoder);
        bool IsKept(Neuron neuron) => neuron.Role != NeuronRole.Input || read.Contains(neuron.Id);
        Genome genome = WithNeurons(named, named.Neurons.Where(IsKept));

        double rate = genome.Learning.Rate * problem.Policy.Final.RateAfterwards;
        return new Member(learner with { Genome = genome }, weight, rate, problem.Loss);
    }

    private static int TypicalTrial(Problem problem, Genome trained)
    {
        int[] rows = problem.Scored.Rows;
        ReadOnlySpan<int> latest = rows.AsSpan(Math.Max(0, rows.Length - RowsThatRankTrials));
        using var network = new LaneNetwork(trained, problem.Loss, seed: 0);
        network.Predict(Batch.OfRows(problem.Scored.Samples, latest), scored: true);
        return Enumerable.Range(0, Genome.Trials).OrderBy(network.TakeLoss).ElementAt(TypicalRank);
    }
}
