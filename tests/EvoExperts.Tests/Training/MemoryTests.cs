namespace EvoExperts.Tests;

/// <summary>Delayed links in the kernel and its twin.</summary>
public sealed class MemoryTests
{
    [Fact]
    public void Link_WithADelay_CarriesTheEarlierStateUntilASequenceStarts()
    {
        Genome genome = new(
            [new(0, NeuronRole.Input), new(1, NeuronRole.Output) { Bias = 0 }],
            [new(0, 1, Weight: 1) { Delay = 2 }]
        );
        using var network = new LaneNetwork(genome, Loss.Squared, 1);
        float Next(float input)
        {
            network.Peek([-1, 0]);
            network.Predict(Batch.OfRow([input, 0]));
            return network.Prediction(0, lane: 5);
        }

        float[] before = [Next(1), Next(2), Next(3), Next(4)];
        network.Forget();

        Assert.Equal([0, 0, 1, 2, 0, 0, 5], (float[])[.. before, Next(5), Next(6), Next(7)]);
    }

    [Fact]
    public void Loop_ThatDoublesItsState_StaysBounded()
    {
        Genome genome = new(
            [new(0, NeuronRole.Input), new(1, NeuronRole.Output) { Bias = 1 }],
            [new(1, 1, Weight: 2) { Delay = 1 }]
        );
        using var network = new LaneNetwork(genome, Loss.Squared, 1);
        new RowFeed([0, 0], [0]).Teach(network, 500, rate: 0, scored: false);

        Assert.Equal(1 + (2 * History.Bound), network.Prediction(0, lane: 0));
    }

    [Fact]
    public void Bptt_RandomGraphs_MatchesFiniteDifferencesThroughTime()
    {
        const double Rate = 1e-9;
        const double Step = 1e-6;
        int checkedGraphs = 0;
        Property.HoldsForSeeds(60, random =>
        {
            // Small weights keep states and the error signal within their bounds.
            Genome genome = RandomGenomes.WithDelays(RandomGenomes.Draw(random, softOnly: true), random, longest: 5);
            Link[] parameters = [.. genome.Parameters()];
            genome = genome.WithParameters(at => (parameters[at].Weight ?? random.NextNormal()) / 4);
            float[][] samples = Samples(genome, random, History.BpttInterval);
            double LossWith(int parameter, double change)
            {
                var probe = new ReferenceNetwork(genome, Loss.Squared);
                probe.Weights[parameter] += change;
                return samples.Sum(sample =>
                {
                    double loss = probe.LossAt(Inputs(genome, sample), Targets(genome, sample));
                    probe.MoveOn();
                    return loss;
                });
            }

            var learner = new ReferenceNetwork(genome, Loss.Squared);
            double[] before = [.. learner.Weights];
            Array.ForEach(samples, sample => learner.Learn(Inputs(genome, sample), Targets(genome, sample), Rate));

            checkedGraphs += History.BpttDepthOf(genome.Topology) > 0 ? 1 : 0;
            for (int at = 0; at < before.Length; at++)
            {
                double gradient = (before[at] - learner.Weights[at]) / Rate;
                double measured = (LossWith(at, Step) - LossWith(at, -Step)) / (2 * Step);
                Assert.Equal(measured, gradient, 1e-4 * (1 + Math.Abs(gradient)));
            }
        });

        Assert.True(checkedGraphs > 40);
    }

    [Fact]
    public void Lanes_RandomGraphsWithDelays_FollowTheTwin() => Property.HoldsForSeeds(80, random =>
        {
            Genome genome = RandomGenomes.Draw(random, softOnly: random.Chance(0.5), weighted: false);
            genome = RandomGenomes.WithDelays(genome, random, longest: 20);
            genome = genome.With(genome.Learning with { ErrorClip = 2, WeightScale = 0.2 });
            int lane = random.Next(16);
            var twin = new ReferenceNetwork(genome, Loss.Squared, seed: 3, lane);
            using var network = new LaneNetwork(genome, Loss.Squared, seed: 3);
            foreach (float[] sample in Samples(genome, random, 100))
            {
                if (random.Chance(0.03))
                {
                    network.Forget(lane);
                    twin.Forget();
                }

                network.Learn(Batch.OfRow(sample), 0.002);
                twin.Learn(Inputs(genome, sample), Targets(genome, sample), 0.002);
            }

            Assert.Equal(
                twin.Weights,
                network.Snapshot().Trial(lane).Parameters().Select(link => link.Weight!.Value),
                (left, right) => Math.Abs(left - right) < 2e-5 * (1 + Math.Abs(left))
            );
        });

    [Fact]
    public void Learn_WithDelaysAtAnyWidthCompiledOrRestored_GivesTheSameBits() => Property.HoldsForSeeds(25, random =>
        {
            Genome genome = RandomGenomes.WithDelays(RandomGenomes.Draw(random, weighted: false), random, Limits.Delay);
            genome = genome.With(genome.Learning with { ErrorClip = 1, Adaptive = random.Chance(0.5), StepLimit = 5 });
            float[] samples = [.. Samples(genome, random, 50).SelectMany(sample => sample)];
            string Train(int bits, bool compiled = false, bool restored = false)
            {
                var feed = new RowFeed(samples, [.. Enumerable.Range(0, 50)]);
                using var first = new LaneNetwork(genome, Loss.Squared, 1, bits);
                first.PrepareFor(compiled ? int.MaxValue : 0, scored: false);
                feed.Teach(first, 141, 0.01, scored: false);

                using var second = new LaneNetwork(first.Snapshot(), Loss.Squared, 1, bits);
                second.RestoreLearner(first.SaveLearner(), first.StepsLearned);
                LaneNetwork network = restored ? second : first;
                feed.Teach(network, 200, 0.01, scored: false);
                return network.Snapshot().Hash;
            }

            string[] hashes =
            [
                Train(512),
                Train(256),
                Train(128, restored: true),
                Train(random.Pick([128, 256, 512]), compiled: true),
            ];
            Assert.Single(hashes.Distinct());
        });

    [Fact]
    public void Genome_WithDelays_SurvivesBothFormatsInANewVersion() => Property.HoldsForSeeds(50, random =>
        {
            Genome plain = RandomGenomes.Draw(random).WithRule(LearningRule.Gradient);
            Genome genome = RandomGenomes.WithDelays(plain, random, Limits.Delay);

            Assert.Equal<Link>(genome.Links, Genome.Parse(genome.ToJson()).Links);
            Assert.Equal<Link>(genome.Links, GenomeCodec.Decode(genome.Bytes).Links);
            Assert.Equal(
                (1, 3),
                ((int)JObject.Parse(plain.ToJson())["version"]!, (int)JObject.Parse(genome.ToJson())["version"]!)
            );
        });

    [Theory]
    [InlineData(1, 2, LinkLabel.Competitive, 1, "only ordinary and gating")]
    [InlineData(1, 1, LinkLabel.Ordinary, 65, "0 to 64")]
    [InlineData(1, 1, LinkLabel.Ordinary, 0, "cycle")]
    [InlineData(1, 0, LinkLabel.Ordinary, 1, "enters an input")]
    public void Genome_AWrongDelay_IsRefused(long from, long to, LinkLabel label, int delay, string cause) =>
        Reading.AssertRefused(
            () =>
                new Genome(
                    [new(0, NeuronRole.Input), new(1, NeuronRole.Output), new(2, NeuronRole.Output)],
                    [new(from, to, label) { Delay = delay }]
                ),
            cause
        );

    private static float[][] Samples(Genome genome, SeededRandom random, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => RandomGenomes.Sample(genome, random, LossKind.SquaredError))];

    private static double[] Inputs(Genome genome, float[] sample) =>
        [.. sample[..genome.Topology.Inputs.Length].Select(value => (double)value)];

    private static double[] Targets(Genome genome, float[] sample) =>
        [.. sample[genome.Topology.Inputs.Length..].Select(value => (double)value)];
}
