using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

public class TaskStudyTests
{
    [Fact]
    public void Study_OfHiddenContexts_SeparatesThemOnlyByTheMarkovRule()
    {
        Dictionary<string, JToken> rules = Studied(new Contexts { Cue = 0, Block = 200 });

        Assert.InRange((int)rules["markov"]["separated"]!, 12, 16);
        Assert.InRange((double)rules["markov"]["forgetting"]!, -0.1, 0.1);
        Assert.Equal(0, (int)rules["gradient"]["separated"]!);
        Assert.InRange((double)rules["gradient"]["forgetting"]!, 0.3, 5);
    }

    [Fact]
    public void Study_OfClusters_SeparatesThemByTheHebbRuleInAnyUnit()
    {
        Dictionary<string, JToken> rules = Studied(new Contexts { Cue = 4 });
        Dictionary<string, JToken> inOtherUnits = Studied(new Contexts { Cue = 4, Unit = 16 });

        Assert.InRange((int)rules["hebb"]["separated"]!, 12, 16);
        Assert.Equal(rules.Values, inOtherUnits.Values, JToken.EqualityComparer);
    }

    [Theory]
    [InlineData(LearningRule.Em)]
    [InlineData(LearningRule.Q)]
    [InlineData(LearningRule.OjaQ)]
    public void RelativeQuality_TargetsInOtherUnits_TeachesAGroupTheSame(LearningRule rule)
    {
        // Two outputs that are gated straight away, so that their weights simply scale with the targets.
        var builder = new GenomeBuilder();
        long[] inputs = builder.AddInputs(2);
        long[] members = builder.AddHidden(2);
        long[] outputs = builder.AddOutputs(2);
        builder.Connect(inputs, members);
        builder.Compete(members);
        foreach ((long member, long output) in members.Zip(outputs))
            builder.Gate(member, [output]);
        Genome graph = builder.Build();
        IEnumerable<Neuron> neurons = graph.Neurons.Select(neuron =>
            neuron.Role == NeuronRole.Output ? neuron with { Bias = 0 } : neuron
        );

        double?[] GateAfter(float unit, bool isRelative)
        {
            using var network = new Network(
                new Genome(neurons, graph.Links, new LearningGenes { Rule = rule, RelativeQuality = isRelative })
            );
            var random = new SeededRandom(1);
            foreach (float side in Enumerable.Range(0, 300).Select(_ => (float)random.Next(2)))
                network.Learn([side, 1 - side], [unit * side, unit * (1 - side)]);
            return [.. network.ToGenome().Links.Select(link => link.Weight)];
        }

        Assert.Equal(GateAfter(1, isRelative: true), GateAfter(16, isRelative: true));
        Assert.NotEqual(GateAfter(1, isRelative: false), GateAfter(16, isRelative: false));
    }

    [Theory]
    [InlineData("xor", "has no subtasks")]
    [InlineData("cartpole", "control task")]
    public void Study_OfATaskWithoutSubtasks_IsRefused(string task, string words) =>
        AssertRefused(words, "study", "--task", task);

    [Fact]
    public void EvolveAndCompare_AChampionWithoutAGroup_SayThatItsRuleWasNotUsed()
    {
        using var folder = new Scratch();
        string run = Evolve(folder, "run", ["--task", "xor", "--rule", "hebb", "--no-gates", .. Brief]);

        Assert.Contains("never used the rule hebb", Run("inspect", run).Output, StringComparison.Ordinal);
        Assert.Contains("never used the rule hebb", $"{Json("compare", run)["notices"]}", StringComparison.Ordinal);
    }

    private static Dictionary<string, JToken> Studied(Contexts task)
    {
        StudyResult result = new Study
        {
            Trials = 16,
            Steps = 6000,
            CustomTask = task,
        }.Run();
        return JObject.Parse(result.ToJson())["rules"]!.ToDictionary(rule => (string)rule["name"]!);
    }
}
