namespace EvoExperts.Tests;

/// <summary>The markov rule in the kernel.</summary>
public class SwitchingTests
{
    [Theory]
    [InlineData(LossKind.SquaredError)]
    [InlineData(LossKind.BinaryLogLikelihood)]
    [InlineData(LossKind.SoftmaxCrossEntropy)]
    public void Lanes_RandomGraphs_FollowTheTwinWhileTheyLearnMoveOnAndForget(LossKind kind) =>
        Property.HoldsForSeeds(60, random =>
        {
            Genome genome = RandomGenomes.Switching(random, weighted: false);
            genome = genome.With(genome.Learning with { ErrorClip = 2 });
            int lane = random.Next(16);
            var twin = new ReferenceNetwork(genome, new Loss(kind), seed: 3, lane);
            using var network = new LaneNetwork(genome, new Loss(kind), seed: 3);
            for (int step = 0; step < 12; step++)
            {
                float[] sample = RandomGenomes.Sample(genome, random, kind);
                double[] inputs = [.. sample[..^2].Select(value => (double)value)];
                double[] expected = twin.Predict(inputs);
                network.Peek(sample);
                Assert.Equal(expected, [network.Prediction(0, lane), network.Prediction(1, lane)], IsClose);

                if (step % 4 == 3)
                {
                    network.Predict(Batch.OfRow(sample));
                    twin.MoveOn();
                }
                else
                {
                    network.Learn(Batch.OfRow(sample), 0.001);
                    twin.Learn(inputs, [sample[^2], sample[^1]], 0.001);
                }

                if (step == 8)
                {
                    network.Forget();
                    twin.Forget();
                }
            }

            Assert.Equal(
                twin.Weights,
                network.Snapshot().WeightsOfTrial(lane).Select(weight => (double)weight),
                IsClose
            );
        });

    [Fact]
    public void Learn_AnyWidthOrSavedHalfWay_GivesTheSameBits() => Property.HoldsForSeeds(20, random =>
        {
            Genome genome = RandomGenomes.Switching(random, weighted: false);
            genome = genome.With(genome.Learning with { StepLimit = 2, Adaptive = random.Chance(0.5) });
            float[] samples =
            [
                .. Enumerable
                    .Range(0, 200)
                    .SelectMany(_ => RandomGenomes.Sample(genome, random, LossKind.SquaredError)),
            ];
            int[] rows = [.. Enumerable.Range(0, 200)];
            string Train(int bits, int savedAt)
            {
                using var first = new LaneNetwork(genome, Loss.Squared, 1, bits);
                first.Learn(Batch.OfRows(samples, rows.AsSpan(0, savedAt)), 0.01);
                using LaneNetwork second = Learner.Of(first, 1).Resume(Loss.Squared);
                second.Learn(Batch.OfRows(samples, rows.AsSpan(savedAt)), 0.01);
                return second.Snapshot().Hash;
            }

            Assert.Single(new[] { Train(512, 199), Train(256, 150), Train(128, 77) }.Distinct());
        });

    [Fact]
    public void IdleExpert_HoweverLongItIsAway_KeepsItsLawToTheBit()
    {
        using var network = new LaneNetwork(TwoLines(new LearningGenes { Decay = 0.01 }), Loss.Squared, 1, trials: 1);
        var random = new SeededRandom(1);
        void Follow(float slope, int rows)
        {
            foreach (float x in Enumerable.Range(0, rows).Select(_ => (float)random.NextNormal()))
                network.Learn(Batch.OfRow([x, (slope * x) + slope]), 0.01);
        }

        // An expert's own law: the outputs' bias, its holder's bias and weight, and the link between the two.
        double?[] LawOf(int member)
        {
            Genome now = network.Snapshot().Trial(0);
            return
            [
                .. now.Parameters()
                    .Where(link => link.Touches([4 + member]) || link is { From: 1, To: 1 })
                    .Select(link => link.Weight),
            ];
        }

        Follow(slope: 1, rows: 300);
        int first = network.ChainOf(0).InCharge;
        Follow(slope: -1, rows: 20);
        double?[] law = LawOf(first);
        Follow(slope: -1, rows: 5000);

        Assert.Equal(1 - first, network.ChainOf(0).InCharge);
        Assert.Equal(law, LawOf(first));
        Follow(slope: 1, rows: 2);
        network.Peek([1, 0]);
        Assert.Equal(2, network.Prediction(0, 0), tolerance: 0.1);
    }

    [Fact]
    public void Genome_WithAMarkovGroupAndADelay_IsRefused()
    {
        Genome genome = TwoLines(LearningGenes.Paper);

        var error = Assert.Throws<InputException>(() =>
            new Genome(genome.Neurons, [.. genome.Links, new Link(0, 1) { Delay = 1 }])
        );

        Assert.Contains("cannot go with delayed links", error.Message, StringComparison.Ordinal);
        Assert.Equal(genome.Hash, Genome.Parse(genome.ToJson()).Hash);
        Assert.Equal(4, (int)JObject.Parse(genome.ToJson())["version"]!);
    }

    private static bool IsClose(double left, double right) => Math.Abs(left - right) < 5e-4 * (1 + Math.Abs(left));

    /// <summary>Input 0 and output 1. The members 2 and 3 gate the holders 4 and 5.</summary>
    private static Genome TwoLines(LearningGenes genes)
    {
        Neuron Member(long id) => new(id, NeuronRole.Hidden) { Rule = LearningRule.Markov };
        IEnumerable<Link> Expert(long member, long holder) =>
            [new(0, holder), new(member, holder, LinkLabel.Gating), new(holder, 1, Weight: 1)];
        return new Genome(
            [
                new(0, NeuronRole.Input),
                new(1, NeuronRole.Output),
                Member(2),
                Member(3),
                new(4, NeuronRole.Hidden),
                new(5, NeuronRole.Hidden),
            ],
            [new(2, 3, LinkLabel.Competitive), .. Expert(2, 4), .. Expert(3, 5)],
            genes
        );
    }
}
