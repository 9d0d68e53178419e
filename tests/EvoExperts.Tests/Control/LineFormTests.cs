using EvoExperts.Policies;
using EvoExperts.Reports;
using Microsoft.CodeAnalysis;

namespace EvoExperts.Tests;

/// <summary>A line's policy as it learns, grows, and is served.</summary>
public sealed class LineFormTests
{
    private const int Observations = 3;
    private const int Steps = 12;

    private static readonly ControlTask Blank = new("test", ["x1", "x2", "x3"], MostSteps: Steps, () => new Pendulum());

    private static readonly ControlTask[] Spaces =
    [
        Blank with
        {
            Choices = 2,
        },
        Blank with
        {
            Choices = 3,
            FirstChoice = -1,
        },
        Blank with
        {
            Bounds = [new Extent(0, 20), new Extent(-Extent.Endless, Extent.Endless), new Extent(5, Extent.Endless)],
        },
        Blank with
        {
            Bounds = [new Extent(-3, 4), new Extent(0, 1)],
            Form = NumberForm.Whole,
        },
        Blank with
        {
            Bounds = [new Extent(-2, 1), new Extent(5, 6)],
            Form = NumberForm.Choice,
        },
    ];

    [Fact]
    public void Growth_OfAnyKind_ChangesNoAction() => Property.HoldsForSeeds(100, random =>
        {
            LineProblem problem = ProblemOf(random.Pick(Spaces));
            Line parent = Draw(problem, random);
            var growth = new Growth(parent, random);
            float[][] episode = EpisodeOf(random);

            Line[] children = [growth.Split(), growth.AddNeurons(2), growth.AddMemory(1)];

            Assert.All(children, child =>
                Assert.Equal(Outputs(parent.Policy, episode), Outputs(child.Policy, episode))
            );
            Assert.All(children[..2], child => Assert.True(child.Policy.Shape.Numbers > parent.Policy.Shape.Numbers));
        });

    [Fact]
    public void Scales_ThatFollowOtherStates_ChangeNoAction() => Property.HoldsForSeeds(50, random =>
        {
            Policy policy = Draw(ProblemOf(Spaces[2]), random).Policy;
            float[][] episode = EpisodeOf(random);
            float[] before = Outputs(policy, episode);
            float[] factors = policy.Scales.Factors;

            Observe(policy, [.. EpisodeOf(random).Select(seen => Array.ConvertAll(seen, value => 3 * value))]);

            Assert.NotEqual(factors, policy.Scales.Factors);
            Assert.All(before.Zip(Outputs(policy, episode)), pair =>
                Assert.Equal(pair.First, pair.Second, tolerance: 2e-3)
            );
        });

    [Fact]
    public void Genome_OfAnyPolicy_ReadsBackToTheSameRules() => Property.HoldsForSeeds(100, random =>
        {
            LineProblem problem = ProblemOf(random.Pick(Spaces));
            Line line = Draw(problem, random);
            var genomes = new PolicyGenome(problem.Encoder);

            Genome genome = problem.GenomeOf(line);

            Assert.Equal(genome.Hash, genomes.Write(genomes.Read(genome), line.Rule).Genome.Hash);
            Assert.InRange(genome.ParameterCount, 1, genomes.MostParameters(line.Policy.Shape));
            Assert.InRange(ServedPolicy.Of(problem.Encoder, genome).Numbers, 1, line.Policy.Shape.Numbers);
            Assert.Equal(line.Encode(), line.Copy().Encode());
        });

    [Fact]
    public void Model_OfAnyPolicy_ActsAsTheLineDoesButForRounding()
    {
        (int Alike, int All) count = (0, 0);
        Property.HoldsForSeeds(100, random =>
        {
            LineProblem problem = ProblemOf(random.Pick(Spaces));
            Line line = Draw(problem, random);
            Model model = problem.ModelOf(problem.GenomeOf(line));
            float[][] episode = EpisodeOf(random);
            float[][] outputs = [.. Outputs(line.Policy, episode).Chunk(problem.Actions.Outputs)];

            foreach ((float[] seen, float[] own) in episode.Zip(outputs))
            {
                double[] served = model.Act([.. seen.Select(value => (double)value)]);
                bool IsAlike(ActionPart part, double value) =>
                    Math.Abs(problem.Actions.ValueOf(part, part.BestOf(own)) - value) < 0.06 * part.Unit.Spread;
                count = (
                    count.Alike + (problem.Actions.Parts.Zip(served, IsAlike).All(alike => alike) ? 1 : 0),
                    count.All + 1
                );
            }
        });

        // Rounding may put a state on the other side of a gate.
        Assert.InRange((double)count.Alike / count.All, 0.97, 1);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void Exports_OfAPolicyWithAllParts_AnswerInTheEnvironmentsValues(int space)
    {
        var random = new SeededRandom(space);
        LineProblem problem = ProblemOf(Spaces[space]);
        Line line = Draw(problem, random, least: 1);
        Model model = problem.ModelOf(problem.GenomeOf(line));
        double[][] rows = [.. EpisodeOf(random).Select(seen => Array.ConvertAll(seen, value => (double)value))];
        Type exported = Compiler
            .Compile([Export.CSharp(model, "Policy")], OutputKind.DynamicallyLinkedLibrary)
            .GetType("Policy")!;
        byte[] onnx = Export.Onnx(model);
        string rules = $"{Description.OfRules(model)}";

        double[] ofClass = Exported.RunClass(exported, rows);
        double[] actions = [.. rows.SelectMany(row => model.Act(row))];

        Reading.AssertSays(rules, "h1 = max(0, ", "[-1]");
        if (Spaces[space].Choices > 0)
        {
            Assert.Equal(["-1", "0", "1"], model.Outputs);
            Assert.Equal(ofClass.Chunk(3).Select(chances => Array.IndexOf(chances, chances.Max()) - 1.0), actions);
            return;
        }

        foreach (double[] answers in new[] { ofClass, Exported.RunOnnx(onnx, model.Encoder.Schema.Inputs, rows) })
            Assert.All(actions.Zip(answers), pair => Assert.Equal(pair.First, pair.Second, tolerance: 0.01));
        Assert.Equal(Spaces[space].Form != NumberForm.Real, actions.All(double.IsInteger));
    }

    [Fact]
    public void Slopes_OfAMixtureOfExperts_AreThoseOfItsLogLikelihood() => Property.HoldsForSeeds(60, random =>
        {
            const float Nudge = 0.01f;
            LineProblem problem = ProblemOf(random.Pick(Spaces));
            PolicyShape shape = Draw(problem, random).Policy.Shape;
            var explorer = new StochasticPolicy(shape, problem.Actions, [0.7f, 1, 1.3f]);
            float[] sums = [.. Enumerable.Range(0, shape.Stride).Select(_ => (float)random.NextNormal())];
            float[] action = new float[problem.Actions.Parts.Length];
            float[] slopes = new float[shape.Stride];
            double LogWith(int column, float change) =>
                Math.Log(explorer.Likelihood([.. sums.Select((sum, at) => at == column ? sum + change : sum)], action));

            explorer.Draw(sums, random, action);
            explorer.Likelihood(sums, action);
            explorer.Slopes(1, slopes, new float[shape.Outputs]);

            for (int column = 0; column < shape.Stride; column++)
                Assert.Equal(
                    (LogWith(column, Nudge) - LogWith(column, -Nudge)) / (2 * Nudge),
                    slopes[column],
                    tolerance: 2e-3
                );
        });

    [Theory]
    [InlineData(true, 1)]
    [InlineData(false, 6)]
    public void Advantage_OfALastStep_KeepsTheValueAheadOnlyIfTheEpisodeWasCutOff(bool isTerminated, float expected)
    {
        var batch = new Experience(inputs: 1, actionParts: 1);
        batch.AddStep(
            batch.AddState(),
            reward: 3,
            isTerminated ? EpisodeEnd.Terminated : EpisodeEnd.Truncated,
            batch.AddState()
        );

        Assert.Equal([expected, 0], batch.Advantages(values: [2, 10], discount: 0.5f, lambda: 0.9f));
    }

    [Fact]
    public void Product_OfAnySizes_IsThePlainSum() => Property.HoldsForSeeds(40, random =>
        {
            (int rows, int terms, int columns) = (
                random.Between(1, 11),
                random.Between(1, 9),
                Matrix.Block * random.Between(1, 3)
            );
            Matrix Filled(int height, int width) =>
                new([.. Enumerable.Range(0, height * width).Select(_ => (float)random.Between(-9, 9))], 0, width);
            (Matrix left, Matrix right, Matrix sums) = (
                Filled(terms, rows),
                Filled(terms, columns),
                Matrix.Zeros(rows, columns)
            );
            float CellAt(int place) =>
                Enumerable.Range(0, terms).Sum(term => left[term][place / columns] * right[term][place % columns]);

            sums.AddProduct(left.Transposed, right, rows, terms);

            Assert.Equal(Enumerable.Range(0, rows * columns).Select(CellAt), sums.Cells);
        });

    private static LineProblem ProblemOf(ControlTask task) =>
        new(task, PolicyEncoding.Of(task, [.. task.Observations.Select(_ => new Moments(1, 0, 1 << 20))]), threads: 1);

    // The observations differ in size and offset.
    private static float[][] EpisodeOf(SeededRandom random) =>
        [
            .. Enumerable
                .Range(0, Steps)
                .Select(_ =>
                    new[]
                    {
                        (float)random.NextNormal(),
                        500 + (20 * (float)random.NextNormal()),
                        (float)random.NextNormal() / 100,
                    }
                ),
        ];

    private static Line Draw(LineProblem problem, SeededRandom random, int least = 0)
    {
        Line line = problem.Founder(ControlRule.Td);
        line = new Growth(line, random).AddMemory(random.Between(least, Observations - 1));
        line = new Growth(line, random).AddNeurons(random.Between(least, 3));
        for (int splits = random.Between(least, 3); splits > 0; splits--)
            line = new Growth(line, random).Split();

        Observe(line.Policy, EpisodeOf(random));
        foreach (int place in line.Policy.Shape.Free)
            line.Policy.Weights.Cells[place] = (float)(0.4 * random.NextNormal());
        return line with { Visited = RawInputs(line.Policy, EpisodeOf(random)) };
    }

    private static float[][] RawInputs(Policy policy, float[][] episode)
    {
        float[][] raw = [.. episode.Select(_ => new float[policy.Shape.Inputs])];
        for (int step = 0; step < episode.Length; step++)
            policy.Perceive(episode[step], episode[Math.Max(0, step - 1)], raw[step]);
        return raw;
    }

    private static void Observe(Policy policy, float[][] episode)
    {
        var seen = new StateSummary(policy.Shape.Inputs);
        foreach (float[] raw in RawInputs(policy, episode))
            seen.Add(raw);
        policy.Rescale(policy.Scales.After(seen));
    }

    /// <summary>Those of the expert in charge, step after step.</summary>
    private static float[] Outputs(Policy policy, float[][] episode)
    {
        var reader = new PolicyReader(policy.Shape);
        float[] OutputsAt(float[] raw)
        {
            ReadOnlySpan<float> sums = reader.SumsOf(policy, raw);
            return sums.Slice(policy.Shape.ExpertColumn(policy.Shape.ExpertOf(sums)), policy.Shape.Outputs).ToArray();
        }

        return [.. RawInputs(policy, episode).SelectMany(OutputsAt)];
    }
}
