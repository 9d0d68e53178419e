using System.IO.Hashing;
using System.Text;

namespace EvoExperts.Tests;

public sealed class BundleTests
{
    [Fact]
    public void Learn_FourRows_AddsTheStepsThatTheTwinTakesForEach() => Property.HoldsForSeeds(150, random =>
        {
            const double Rate = 0.01;
            Genome genome = RandomGenomes.Draw(random, softOnly: true);
            genome = genome.With(genome.Learning with { Bundled = true, ErrorClip = 2 });
            var loss = new Loss(random.Pick(Enum.GetValues<LossKind>()));
            float[][] rows = Rows(genome, loss, count: 4, random);
            int inputs = genome.Topology.Inputs.Length;

            double[] start = new ReferenceNetwork(genome, loss).Weights;
            double[] expected = [.. start];
            foreach (double[] row in rows.Select(row => Array.ConvertAll(row, value => (double)value)))
            {
                var twin = new ReferenceNetwork(genome, loss);
                twin.Learn(row[..inputs], row[inputs..], Rate);
                expected = [.. expected.Select((weight, at) => weight + twin.Weights[at] - start[at])];
            }

            using var network = new LaneNetwork(genome, loss, seed: 0);
            network.Learn(Batch.OfRows([.. rows.SelectMany(row => row)], [0, 1, 2, 3]), Rate);

            IEnumerable<double> learned = network.Snapshot().Trial(0).Parameters().Select(link => link.Weight!.Value);
            Assert.Equal(expected, learned, (left, right) => Math.Abs(left - right) < 2e-5 * (1 + Math.Abs(left)));
        });

    // Stored runs replay only while these stay.
    [Theory]
    [InlineData(16, "D5D6D9D4A33725D2")]
    [InlineData(8, "5987E044CEB69AB6")]
    public void Learn_AnyGraphGenesAndWidth_GivesTheReleasedBits(int trials, string released)
    {
        string DigestAt(int bits)
        {
            IEnumerable<string> results = Enumerable
                .Range(0, 120)
                .Select(seed => Train(new SeededRandom(seed), bits, trials));
            return Convert.ToHexString(XxHash64.Hash(Encoding.UTF8.GetBytes(string.Concat(results))));
        }

        Assert.All([128, 256, 512], bits => Assert.Equal(released, DigestAt(bits)));
    }

    [Fact]
    public void PredictRows_AnyGraph_GivesTheBitsOfOneRowAtATime() => Property.HoldsForSeeds(150, random =>
        {
            const int Count = 10;
            Genome genome = RandomGenomes.Draw(random, weighted: false);
            genome = genome.With(genome.Learning with { Bundled = true });
            var loss = new Loss(random.Pick(Enum.GetValues<LossKind>()));
            float[][] rows = Rows(genome, loss, Count, random);
            int floatsPerRow = genome.Topology.Outputs.Length * LaneNetwork.Lanes;
            using var network = new LaneNetwork(genome, loss, 1, random.Pick([128, 256, 512]));

            float[] together = new float[Count * floatsPerRow];
            network.PredictRows(
                Batch.OfRows([.. rows.SelectMany(row => row)], [.. Enumerable.Range(0, Count)]),
                together
            );
            float[] singly = new float[together.Length];
            foreach ((int at, float[] row) in rows.Index())
            {
                network.Predict(Batch.OfRow(row));
                network.CopyPredictions(singly.AsSpan(at * floatsPerRow));
            }

            Assert.Equal(singly, together);
        });

    [Theory]
    [InlineData(0.25, 0, 0, 0.75)]
    [InlineData(0, 1, 0, 0.5)]
    [InlineData(0, 0, 1, 0.67)]
    public void Regularisers_OnALine_ShrinkItsSlopeAsTheoryHasIt(double swaps, double noise, double decay, double slope)
    {
        Problem line = MadeUp.ProblemOf(
            MadeUp.Csv("x,y", 1000, 1, random => random.NextNormal() is var x ? [x, x] : [])
        );
        var genes = new LearningGenes
        {
            Bundled = true,
            SwapNoise = swaps,
            InputNoise = noise,
            Decay = decay,
            Rate = 0.0005,
        };

        Fit fit = line.Train(line.Linear(genes), new TrainingPlan(1, 40_000, Stage.Final));

        Assert.Equal(slope, fit.Learner!.Genome.TrialWeights![16..].Average(), 0.04);
    }

    [Fact]
    public void StepLimit_HugeRate_LetsEachRowMoveTheOutputByThatMuch()
    {
        Neuron[] neurons = [new(0, NeuronRole.Input), new(1, NeuronRole.Output) { Bias = 0 }];
        var genes = new LearningGenes { Bundled = true, StepLimit = 0.5 };
        using var network = new LaneNetwork(new Genome(neurons, [new Link(0, 1, Weight: 0)], genes), Loss.Squared, 1);

        network.Learn(Batch.OfRows([3, 100], [0, 0, 0, 0]), rate: 50);
        network.Predict(Batch.OfRow([3, 100]));

        Assert.Equal(2, network.Prediction(0, 0), 1e-5);
    }

    [Fact]
    public void Genome_WithTheGene_IsOfVersion3AndKeepsIt()
    {
        Genome plain = Studies.PaperNetworks.TwoExperts();
        Genome genome = plain.With(plain.Learning with { Bundled = true });

        Assert.Equal(3, (int)JObject.Parse(genome.ToJson())["version"]!);
        Assert.True(Genome.Parse(genome.ToJson()).Learning.Bundled);
        Assert.True(GenomeCodec.Decode(genome.Bytes).Learning.Bundled);
        Assert.NotEqual(plain.Hash, genome.Hash);
    }

    private static string Train(SeededRandom random, int bits, int trials)
    {
        Genome genome = random.Chance(0.5) ? RandomGenomes.Draw(random, weighted: false) : DenseLayers(random);
        genome = genome.With(
            genome.Learning with
            {
                Bundled = true,
                ErrorClip = 1,
                Adaptive = random.Chance(0.5),
                StepLimit = random.Pick([0, 0.1]),
                Decay = random.Pick([0, 0.01]),
                InputNoise = random.Pick([0, 0.1]),
                SwapNoise = random.Pick([0, 0.1]),
            }
        );
        var loss = new Loss(random.Pick(Enum.GetValues<LossKind>()));
        float[] table = [.. Rows(genome, loss, count: 50, random).SelectMany(row => row)];
        var folds = Folds.Stratified([.. Enumerable.Range(0, 50)], 50, foldCount: 8, repeats: trials / 8, seed: 1);

        using var network = new LaneNetwork(genome, loss, 1, bits, trials);
        var feed = new RowFeed(table, folds.Order, folds.Masks);
        feed.Teach(network, 103, 0.01, scored: true);
        feed.Teach(network, 202, 0.01, scored: true);
        IEnumerable<float> weights = network.Snapshot().TrialWeights!.Where((_, at) => at % LaneNetwork.Lanes < trials);
        return $"{string.Join(',', weights.Select(BitConverter.SingleToInt32Bits))},{Words.Exact(network.TakeTotalLoss())}";
    }

    /// <summary>Of any widths, some with a gate for each neuron or a shortcut, and with a few links missing.</summary>
    private static Genome DenseLayers(SeededRandom random)
    {
        List<Neuron> neurons = [];
        List<Link> links = [];
        long[] Add(int count, NeuronRole role, Activation activation, long[] sources)
        {
            long[] ids = [.. Enumerable.Range(neurons.Count, count).Select(id => (long)id)];
            neurons.AddRange(ids.Select(id => new Neuron(id, role, activation)));
            links.AddRange(
                ids.SelectMany(id => sources.Where(_ => random.Chance(0.99)).Select(source => new Link(source, id)))
            );
            return ids;
        }

        long[] inputs = Add(random.Between(1, 9), NeuronRole.Input, Activation.Linear, []);
        long[] layer = inputs;
        for (int depth = random.Between(1, 3); depth > 0; depth--)
        {
            long[] sources = random.Chance(0.3) ? [.. layer.Union(inputs)] : layer;
            layer = Add(random.Between(1, 16), NeuronRole.Hidden, random.Pick(Enum.GetValues<Activation>()), sources);
            long[] gates = random.Chance(0.5) ? Add(layer.Length, NeuronRole.Hidden, Activation.Tanh, sources) : [];
            links.AddRange(gates.Zip(layer, (gate, gated) => new Link(gate, gated, LinkLabel.Gating)));
        }

        Add(random.Between(1, 7), NeuronRole.Output, Activation.Linear, layer);
        return new Genome(neurons, links, new LearningGenes { FanInScaled = true });
    }

    private static float[][] Rows(Genome genome, Loss loss, int count, SeededRandom random) =>
        [.. Enumerable.Range(0, count).Select(_ => RandomGenomes.Sample(genome, random, loss.Kind))];
}
