using EvoExperts.Studies;

namespace EvoExperts.Tests;

public class KernelTests
{
    [Theory]
    [InlineData(LossKind.SquaredError)]
    [InlineData(LossKind.BinaryLogLikelihood)]
    [InlineData(LossKind.SoftmaxCrossEntropy)]
    public void SoftGradient_RandomGraphs_MatchesFiniteDifferences(LossKind kind) =>
        Property.HoldsForSeeds(100, random =>
        {
            const double Step = 1e-6;
            Genome genome = RandomGenomes.Draw(random, softOnly: true);
            (double[] inputs, double[] targets) = Split(genome, RandomGenomes.Sample(genome, random, kind));
            ReferenceNetwork probe = new(genome, new Loss(kind)),
                learner = new(genome, new Loss(kind));

            // The floor under a probability bends the loss on purpose.
            if (
                kind != LossKind.SquaredError
                && probe.Predict(inputs).Any(probability => probability is < 1e-5 or > 1 - 1e-5)
            )
                return;
            learner.Learn(inputs, targets, rate: 1);
            for (int at = 0; at < probe.Weights.Length; at++)
            {
                double weight = probe.Weights[at],
                    gradient = weight - learner.Weights[at];
                probe.Weights[at] = weight + Step;
                double above = probe.LossAt(inputs, targets);
                probe.Weights[at] = weight - Step;
                Assert.Equal(
                    (above - probe.LossAt(inputs, targets)) / (2 * Step),
                    gradient,
                    1e-5 * (1 + Math.Abs(gradient))
                );
                probe.Weights[at] = weight;
            }
        });

    [Theory]
    [InlineData(LossKind.SquaredError)]
    [InlineData(LossKind.BinaryLogLikelihood)]
    [InlineData(LossKind.SoftmaxCrossEntropy)]
    public void Lanes_RandomGraphsWithMixedRules_FollowTheTwin(LossKind kind) => Property.HoldsForSeeds(150, random =>
        {
            Genome genome = RandomGenomes.Draw(random, weighted: false);
            genome = genome.With(genome.Learning with { ErrorClip = 2, RelativeQuality = random.Chance(0.5) });
            int lane = random.Next(16);
            var twin = new ReferenceNetwork(genome, new Loss(kind), seed: 3, lane);
            using var network = new LaneNetwork(genome, new Loss(kind), seed: 3);
            for (int step = 0; step < 5; step++)
            {
                float[] sample = RandomGenomes.Sample(genome, random, kind);
                network.Learn(Batch.OfRow(sample), 0.01);
                twin.Learn(Split(genome, sample).Inputs, Split(genome, sample).Targets, 0.01);
            }

            Assert.Equal(
                twin.Weights,
                network.Snapshot().Trial(lane).Parameters().Select(link => link.Weight!.Value),
                (left, right) => Math.Abs(left - right) < 2e-4 * (1 + Math.Abs(left))
            );
        });

    [Fact]
    public void Learn_AnyWidthCompiledOrNot_GivesTheSameBits() => Property.HoldsForSeeds(40, random =>
        {
            Genome genome = RandomGenomes.Draw(random, weighted: false);
            genome = genome.With(
                genome.Learning with
                {
                    ErrorClip = 1,
                    Adaptive = random.Chance(0.5),
                    RelativeQuality = random.Chance(0.5),
                    Decay = random.Pick([0, 0.01]),
                    InputNoise = random.Pick([0, 0.1]),
                }
            );
            var loss = new Loss(random.Pick(Enum.GetValues<LossKind>()));
            float[] samples =
            [
                .. Enumerable.Range(0, 50).SelectMany(_ => RandomGenomes.Sample(genome, random, loss.Kind)),
            ];
            var folds = Folds.Stratified([.. Enumerable.Range(0, 50)], 50, foldCount: 8, repeats: 2, seed: 1);
            bool scored = random.Chance(0.5);
            (string, double) Train(int bits, bool compiled)
            {
                using var network = new LaneNetwork(genome, loss, 1, bits);
                network.PrepareFor(compiled ? int.MaxValue : 0, scored);
                new RowFeed(samples, folds.Order, folds.Masks).Teach(network, 300, 0.01, scored);
                return (network.Snapshot().Hash, network.TakeTotalLoss());
            }

            Assert.Single(
                new[]
                {
                    Train(512, false),
                    Train(256, false),
                    Train(128, false),
                    Train(random.Pick([128, 256, 512]), true),
                }.Distinct()
            );
        });

    [Fact]
    public void PrepareFor_LongTrainingOnX86_Compiles()
    {
        using var network = new LaneNetwork(PaperNetworks.TwoExperts(), Loss.Squared, 1);
        Assert.False(network.PrepareFor(1000, scored: true));
        Assert.Equal(
            System.Runtime.Intrinsics.X86.Fma.IsSupported && System.Runtime.Intrinsics.X86.Avx2.IsSupported,
            network.PrepareFor(int.MaxValue, scored: true)
        );
    }

    [Theory]
    [InlineData(WinnerSelection.Proportional, new[] { 0.2, 0.3, 0.5 })]
    [InlineData(WinnerSelection.EpsilonGreedy, new[] { 0.1 / 3, 0.1 / 3, 0.9 + (0.1 / 3) })]
    [InlineData(WinnerSelection.Max, new[] { 0.0, 0, 1 })]
    public void Selection_ManySteps_WinsAtItsFrequency(WinnerSelection selection, double[] expected)
    {
        const int Steps = 5000,
            Draws = Steps * 16;
        Neuron[] members =
        [
            .. new[] { 0.2, 0.3, 0.5 }.Select(
                (share, at) =>
                    new Neuron(at + 1, NeuronRole.Output) { Bias = Math.Log(share) / 5, Selection = selection }
            ),
        ];
        using var network = new LaneNetwork(
            new Genome(
                [new(0, NeuronRole.Input), .. members],
                [new(1, 2, LinkLabel.Competitive), new(2, 3, LinkLabel.Competitive)]
            ),
            Loss.Squared,
            7
        );
        double[] wins = new double[3];
        for (int step = 0; step < Steps; step++)
        {
            network.Learn(Batch.OfRow(new float[4]), rate: 0);
            for (int cell = 0; cell < 48; cell++)
                wins[cell % 3] += network.State(1 + (cell % 3), cell / 3);
        }

        Assert.All(expected.Zip(wins), pair =>
            Assert.Equal(pair.First, pair.Second / Draws, 4 * Math.Sqrt(pair.First * (1 - pair.First) / Draws))
        );
    }

    [Fact]
    public void Learn_HeldOutRow_LeavesItsLanesUntouched()
    {
        Genome genome = RandomGenomes.Draw(new SeededRandom(4));
        genome = genome.With(genome.Learning with { Adaptive = true });
        var folds = Folds.Stratified([.. Enumerable.Range(0, 40)], 40, foldCount: 8, repeats: 2, seed: 1);
        string[] Train(float firstRowsTarget)
        {
            var random = new SeededRandom(1);
            float[][] rows =
            [
                .. Enumerable.Range(0, 40).Select(_ => RandomGenomes.Sample(genome, random, LossKind.SquaredError)),
            ];
            rows[0][^1] = firstRowsTarget;
            using var network = new LaneNetwork(genome, Loss.Squared, 1);
            new RowFeed([.. rows.SelectMany(row => row)], folds.Order, folds.Masks).Teach(
                network,
                400,
                0.002,
                scored: false
            );
            return [.. Enumerable.Range(0, 16).Select(lane => network.Snapshot().Trial(lane).Hash)];
        }

        Assert.Equal(
            [folds.LaneHolding(0, 0), folds.LaneHolding(0, 1)],
            Train(0).Zip(Train(5)).Index().Where(lane => lane.Item.First == lane.Item.Second).Select(lane => lane.Index)
        );
    }

    [Fact]
    public void Learn_ManySteps_AllocatesNothing()
    {
        using var network = new LaneNetwork(PaperNetworks.TwoExperts(), Loss.Squared, 1);
        SampleFeed feed = new GeneratedProblem(BuiltInTasks.Find("bit-switch")).OpenFeed(1);
        feed.Teach(network, 100, 0.01, scored: true);
        long before = GC.GetAllocatedBytesForCurrentThread();
        feed.Teach(network, 10_000, 0.01, scored: true);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    private static (double[] Inputs, double[] Targets) Split(Genome genome, float[] sample) =>
        (
            [.. sample[..genome.Topology.Inputs.Length].Select(value => (double)value)],
            [.. sample[genome.Topology.Inputs.Length..].Select(value => (double)value)]
        );
}
