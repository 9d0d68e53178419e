using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Models;

/// <summary>Turns trained networks into a model: names their terminals, and drops the encodings that none of them reads.</summary>
internal static class ModelAssembly
{
    // These networks ended their training at a rate of 0, and their full rate would shake them out of what they found.
    private const double RateAfterAnnealing = 0.1;

    public static Model Assemble(Problem problem, IEnumerable<(Learner Learner, double Weight)> members, Learner single)
    {
        (Learner Learner, double Weight)[] all = [.. members];
        HashSet<long> read = [.. problem.PlainInputs, .. all.Select(member => member.Learner).Append(single).SelectMany(learner => learner.Genome.Links).Select(link => link.From)];
        Member Make(Learner learner, double weight)
        {
            Genome genome = Named(learner.Genome, problem.Encoder);
            genome = new Genome(genome.Neurons.Where(neuron => neuron.Role != NeuronRole.Input || read.Contains(neuron.Id)), genome.Links, genome.Learning, genome.TrialWeights);
            return new Member(learner with { Genome = genome }, weight, genome.Learning.Rate * (problem is StreamProblem ? 1 : RateAfterAnnealing), problem.Loss);
        }

        RowEncoder encoder = problem.Encoder.Keeping([.. Enumerable.Range(0, problem.InputCount).Where(input => read.Contains(input))]);
        return new Model(encoder, problem.Loss, [.. all.Select(member => Make(member.Learner, member.Weight))], Make(Member.OneTrial(single, TypicalTrial(problem, single.Genome)), 1));
    }

    /// <summary>A search's genomes carry no names, which would be the same in all of them.</summary>
    public static Genome Named(Genome genome, RowEncoder encoder)
    {
        string[] names = [.. encoder.Features.Select(feature => feature.Name), .. encoder.Schema.OutputNames];
        return new Genome(genome.Neurons.Select(neuron => neuron.Id < names.Length ? neuron with { Name = names[neuron.Id] } : neuron), genome.Links, genome.Learning, genome.TrialWeights);
    }

    /// <summary>One from the better half: not a trial that got stuck, nor the one that fits the rows most closely.</summary>
    private static int TypicalTrial(Problem problem, Genome trained)
    {
        using var network = new LaneNetwork(trained, problem.Loss, seed: 0);
        network.Predict(Batch.OfRows(problem.Scored.Samples, problem.Scored.Rows.AsSpan(Math.Max(0, problem.Scored.Rows.Length - 4096))), scored: true);
        return Enumerable.Range(0, Genome.Trials).OrderBy(network.TakeLoss).ElementAt(Genome.Trials / 4);
    }
}
