using CsCheck;

namespace EvoExperts.Tests;

internal static class Property
{
    /// <summary>Runs the check on values from a fixed stream, so that a failure repeats.</summary>
    public static void Holds<T>(Gen<T> values, int times, Action<T> check)
    {
        var stream = new PCG(1, 2026);
        for (int time = 0; time < times; time++)
            values.Sample(check, seed: new PCG(1, stream.Next64()).ToString(), iter: 1, threads: 1);
    }

    public static void HoldsForSeeds(int times, Action<SeededRandom> check) =>
        Holds(Gen.Long, times, seed => check(new SeededRandom(seed)));
}

/// <summary>Graphs drawn without the mutations, so that they reach shapes a search rarely makes.</summary>
internal static class RandomGenomes
{
    private static readonly LearningRule[] RulesOfAnyGroup =
    [
        .. Enum.GetValues<LearningRule>().Except([LearningRule.Markov]),
    ];

    public static Genome Draw(SeededRandom random, bool softOnly = false, bool weighted = true, int outputs = 2)
    {
        int inputs = random.Between(1, 4),
            count = inputs + random.Between(0, 12) + outputs;
        List<Neuron> neurons = [.. Enumerable.Range(0, inputs).Select(id => new Neuron(id, NeuronRole.Input))];
        List<Link> links = [];
        double? Weight() => weighted ? (float)(0.5 * random.NextNormal()) : null;
        while (neurons.Count < count)
        {
            int first = neurons.Count,
                size = Math.Min(count - first, random.Chance(0.3) ? random.Between(2, 3) : 1);
            LearningRule rule = softOnly ? LearningRule.Gradient : random.Pick(RulesOfAnyGroup);
            var selection = softOnly
                ? WinnerSelection.Soft
                : (WinnerSelection)random.Next(rule == LearningRule.Gradient ? 4 : 3);
            for (int id = first; id < first + size; id++)
            {
                neurons.Add(
                    new Neuron(
                        id,
                        id >= count - outputs ? NeuronRole.Output : NeuronRole.Hidden,
                        random.Pick(Enum.GetValues<Activation>())
                    )
                    {
                        Slope = random.Pick([1, 1, 0.5, 2]),
                        Bias = Weight(),
                        Rule = size > 1 ? rule : null,
                        Selection = size > 1 ? selection : null,
                    }
                );

                // Members always read an input, or their ties would be settled by rounding.
                links.AddRange(
                    Enumerable
                        .Range(0, first)
                        .Where(source => random.Chance(0.6) || (source == 0 && size > 1))
                        .Select(source => new Link(source, id, LinkLabel.Ordinary, Weight()))
                );
                links.AddRange(
                    Enumerable
                        .Range(0, first)
                        .Where(_ => size == 1 && random.Chance(0.12))
                        .Select(source => new Link(source, id, LinkLabel.Gating))
                );
                links.AddRange(id > first ? [new Link(id - 1, id, LinkLabel.Competitive)] : []);
            }
        }

        return new Genome(
            neurons,
            links,
            new LearningGenes
            {
                WeightScale = 0.5,
                Sharpness = 2,
                EmSlope = 2,
                CompetitionFactor = softOnly ? 1 : 0.1,
            }
        );
    }

    /// <summary>One of whose groups has the markov rule.</summary>
    public static Genome Switching(SeededRandom random, bool weighted = true)
    {
        Genome genome = Draw(random, weighted: weighted);
        while (genome.Topology.Groups.Count == 0)
            genome = Draw(random, weighted: weighted);

        int[] members = random.Pick(genome.Topology.Groups).Members;
        IEnumerable<Neuron> neurons = genome.Neurons.Select(
            (neuron, at) => members.Contains(at) ? neuron with { Rule = LearningRule.Markov, Selection = null } : neuron
        );
        return new Genome(neurons, genome.Links, genome.Learning);
    }

    /// <summary>With some delayed links between any neurons, ordinary and gating.</summary>
    public static Genome WithDelays(Genome genome, SeededRandom random, int longest)
    {
        Link Delayed(int _)
        {
            int to = random.Pick(genome.Topology.Order);
            bool gates = genome.Topology.GroupOf[to] is null && random.Chance(0.15);
            long from = random.Chance(0.3) ? to : random.Next(genome.Neurons.Length);
            return new Link(from, to, gates ? LinkLabel.Gating : LinkLabel.Ordinary)
            {
                Delay = random.Chance(0.5) ? 1 : random.Between(1, longest),
            };
        }

        IEnumerable<Link> delayed = Enumerable.Range(0, random.Between(1, 8)).Select(Delayed).Distinct();
        return new Genome(genome.Neurons, [.. genome.Links, .. delayed], genome.Learning);
    }

    public static float[] Sample(Genome genome, SeededRandom random, LossKind loss)
    {
        int outputs = genome.Topology.Outputs.Length,
            hot = random.Next(outputs);
        return
        [
            .. genome.Topology.Inputs.Select(_ => (float)random.NextNormal()),
            .. Enumerable
                .Range(0, outputs)
                .Select(output =>
                    loss == LossKind.SquaredError ? (float)random.NextDouble()
                    : output == hot ? 1
                    : 0
                ),
        ];
    }
}
