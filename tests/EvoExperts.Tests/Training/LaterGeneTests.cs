namespace EvoExperts.Tests;

public sealed class LaterGeneTests
{
    private static readonly GeneratedProblem Piecewise = new(BuiltInTasks.Find("piecewise"));

    [Fact]
    public void StepLimit_HugeRate_MovesTheOutputByJustThatMuch()
    {
        Neuron[] neurons = [new(0, NeuronRole.Input), new(1, NeuronRole.Output) { Bias = 0 }];
        var genome = new Genome(neurons, [new Link(0, 1, Weight: 0)], new LearningGenes { StepLimit = 0.5 });
        using var network = new LaneNetwork(genome, Loss.Squared, seed: 1);

        network.Learn(Batch.OfRow([3, 100]), rate: 50);
        network.Predict(Batch.OfRow([3, 100]));

        Assert.Equal(0.5, network.Prediction(0, 0), 1e-6);
    }

    [Fact]
    public void StepLimit_AnyDesignAtAWildRate_KeepsItFinite()
    {
        var settings = EvolutionSettings.Usual(Piecewise, 1) with { MaxParameters = 300 };
        Genome Design(int seed) =>
            Founders.RandomDesign(
                new BreedingContext(Piecewise, settings, new MutationContext(new SeededRandom(seed), 100, 1))
            )!;
        Genome[] designs = [.. Enumerable.Range(0, 30).Select(Design)];
        int Diverged(double limit) =>
            designs.Count(design =>
                Piecewise.TryTrain(
                    design.With(design.Learning with { Rate = 2, StepLimit = limit }),
                    new TrainingPlan(1, 1000)
                )
                    is null
            );

        Assert.InRange(Diverged(limit: 0), 5, 30);
        Assert.Equal(0, Diverged(limit: 2));
    }

    [Fact]
    public void SwapNoise_ShrinksASlopeByItsShare_WithTheSameBitsAtEveryWidth()
    {
        Problem line = MadeUp.ProblemOf(
            MadeUp.Csv("x,y", 1000, 1, random => random.NextNormal() is var x ? [x, x] : [])
        );
        Genome genome = line.Linear(new LearningGenes { SwapNoise = 0.25, Rate = 0.002 });
        float[] Weights(int bits) =>
            line.Train(
                genome,
                new TrainingPlan(1, 20_000, Stage.Final) { VectorBits = bits }
            ).Learner!.Genome.TrialWeights!;

        Assert.Equal(0.75, Weights(128)[16..].Average(), 0.02);
        Assert.Equal(Weights(128), Weights(256));
        Assert.Equal(Weights(128), Weights(512));
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(2.5, 2)]
    public void Genome_IsOfVersion2_OnlyWithTheGene(double limit, int version)
    {
        Genome genome = Piecewise.Linear(new LearningGenes { StepLimit = limit });

        Assert.Equal(version, (int)JObject.Parse(genome.ToJson())["version"]!);
        Assert.Equal(limit, Genome.Parse(genome.ToJson()).Learning.StepLimit);
        Assert.Equal(limit, GenomeCodec.Decode(genome.Bytes).Learning.StepLimit);
    }
}
