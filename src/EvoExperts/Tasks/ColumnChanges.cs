using System.Text.RegularExpressions;
using EvoExperts.Genomes;

namespace EvoExperts.Tasks;

/// <summary>Fits a design that was found on other data to a problem whose columns, levels or classes have changed.</summary>
internal static partial class ColumnChanges
{
    // An input with so few readers is only embedded there.
    private const int WidestEmbedding = 3;

    /// <summary>Whether enough of what it reads is still there by name, in any encoding. If not, its inputs can only go by their places.</summary>
    public static bool Suits(Problem problem, Genome genome)
    {
        ILookup<string, string> byStem = problem.Encoder.Features.Select(feature => feature.Name).ToLookup(StemOf);
        HashSet<long> sources = [.. genome.Links.Select(link => link.From)];
        Neuron[] read = [.. Of(genome, NeuronRole.Input).Where(input => sources.Contains(input.Id))];
        int left = read.Count(input => StandInsFor(input.Name ?? "", byStem).Length > 0);
        return problem.RowCount > 0 && 2 * left >= Math.Max(1, read.Length);
    }

    /// <summary>Without weights, and with inputs and outputs that <see cref="Adoption"/> finds by name.</summary>
    public static Genome Onto(Problem problem, Genome genome)
    {
        string[] features = [.. problem.Encoder.Features.Select(feature => feature.Name)];
        genome = WithStandIns(genome.WithoutWeights(), features);
        long nextId = genome.Neurons.Max(neuron => neuron.Id) + 1;

        Neuron[] kept =
        [
            .. Of(genome, NeuronRole.Input).IntersectBy(features, input => input.Name).DistinctBy(input => input.Name),
        ];
        Neuron[] added =
        [
            .. features
                .At([.. problem.PlainInputs.Select(id => (int)id)])
                .Except(kept.Select(input => input.Name))
                .Select(name => new Neuron(nextId++, NeuronRole.Input) { Name = name }),
        ];
        long[] readers = FirstLayer(genome);
        List<Link> links =
        [
            .. genome.Links,
            .. added.SelectMany(input => readers.Select(reader => new Link(input.Id, reader))),
        ];

        // A new class is wired as the first is.
        Neuron[] old = [.. Of(genome, NeuronRole.Output)];
        Neuron LikeTheFirst()
        {
            Neuron output = old[0] with { Id = nextId++ };
            links.AddRange([
                .. links
                    .Where(link => link.To == old[0].Id && link.Label != LinkLabel.Competitive)
                    .Select(link => link with { To = output.Id }),
            ]);
            if (genome.Topology.GroupOf[genome.Topology.Outputs[0]] is not null)
                links.Add(new Link(old[0].Id, output.Id, LinkLabel.Competitive));
            return output;
        }

        // Without weights, one output is as good as another.
        Neuron[] outputs =
        [
            .. Enumerable.Range(0, problem.OutputCount).Select(at => at < old.Length ? old[at] : LikeTheFirst()),
        ];
        Neuron[] neurons = [.. kept, .. added, .. outputs, .. Of(genome, NeuronRole.Hidden)];
        HashSet<long> present = [.. neurons.Select(neuron => neuron.Id)];
        IEnumerable<Link> left = links.Where(link => present.Contains(link.From) && present.Contains(link.To));
        return new Genome(neurons, left, genome.Learning).WithoutUnreadNeurons();
    }

    /// <summary>
    /// Other rows may give a column another number of steps, or no logarithm or waves. Whoever read an encoding that has gone reads
    /// the column's present steps, or else its number.
    /// </summary>
    private static Genome WithStandIns(Genome genome, string[] features)
    {
        ILookup<string, string> byStem = features.ToLookup(StemOf);
        List<Neuron> neurons = [.. genome.Neurons];
        Dictionary<string, long> ids = [];
        foreach (Neuron input in Of(genome, NeuronRole.Input))
            ids.TryAdd(input.Name ?? "", input.Id);

        long nextId = neurons.Max(neuron => neuron.Id) + 1;
        long IdOf(string name)
        {
            if (ids.TryAdd(name, nextId))
                neurons.Add(new Neuron(nextId++, NeuronRole.Input) { Name = name });
            return ids[name];
        }

        ILookup<long, Link> linksFrom = genome.Links.ToLookup(link => link.From);
        List<Link> links = [.. genome.Links];
        foreach (string gone in ids.Keys.Except(features).ToArray())
        {
            foreach (string standIn in StandInsFor(gone, byStem))
                links.AddRange(linksFrom[ids[gone]].Select(link => link with { From = IdOf(standIn) }));
        }

        return new Genome(neurons, links.Distinct(), genome.Learning);
    }

    private static string[] StandInsFor(string name, ILookup<string, string> byStem) =>
        byStem.Contains(StemOf(name)) ? [.. byStem[StemOf(name)]]
        : name.LastIndexOf(' ') is > 0 and var end ? StandInsFor(name[..end], byStem)
        : [];

    private static string StemOf(string feature) => NumberOfAStep().Replace(feature, "");

    [GeneratedRegex(@"(?<= step) \d+/\d+")]
    private static partial Regex NumberOfAStep();

    private static IEnumerable<Neuron> Of(Genome genome, NeuronRole role) =>
        genome.Neurons.Where(neuron => neuron.Role == role);

    /// <summary>The neurons that read its best-read column.</summary>
    private static long[] FirstLayer(Genome genome)
    {
        ILookup<long, long> readersOf = genome
            .Links.Where(link => link is { Label: LinkLabel.Ordinary, Delay: 0 })
            .ToLookup(link => link.From, link => link.To);
        long[] readers = Of(genome, NeuronRole.Input)
            .Select(input => readersOf[input.Id].ToArray())
            .MaxBy(own => own.Length)!;
        long[] beyond = [.. readers.SelectMany(reader => readersOf[reader]).Distinct()];
        return readers.Length <= WidestEmbedding && beyond.Length > readers.Length ? beyond : readers;
    }
}
