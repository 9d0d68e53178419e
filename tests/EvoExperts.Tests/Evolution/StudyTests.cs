using EvoExperts.Studies;

namespace EvoExperts.Tests;

public class StudyTests
{
    [Theory]
    [InlineData(LearningRule.Gradient, 0.85)]
    [InlineData(LearningRule.Em, 0.60)]
    [InlineData(LearningRule.Q, 0.70)]
    [InlineData(LearningRule.OjaQ, 0.90)]
    public void Study_EachRule_SeparatesTheSubtasks(LearningRule rule, double leastShare)
    {
        RuleTrials result = new PaperStudy().Run("", PaperNetworks.TwoExperts().WithRule(rule, null), threads: 1);
        Assert.InRange(result.Separated / 96.0, leastShare, 1);
        Assert.InRange(result.FinalError, 0.5, 0.9);
    }

    [Theory]
    [InlineData("bit-switch")]
    [InlineData("bit-switch-one-hot")]
    [InlineData("xor")]
    [InlineData("mux-6")]
    [InlineData("mux-20")]
    [InlineData("mux-37")]
    public void BitTask_Samples_FollowItsDefinition(string name)
    {
        RawTable rows = new GeneratedProblem(BuiltInTasks.Find(name)).Scored.Raw;
        int address = int.Log2(rows.Inputs.Length);
        for (int row = 0; row < rows.Rows; row++)
        {
            int[] x = [.. rows.Inputs.Select(column => (int)column[row])];
            int[] expected =
                name[0] == 'b' ? [.. x.Select(bit => bit ^ x[0])]
                : name == "xor" ? [x[0] ^ x[1]]
                : [x[address + x[..address].Aggregate((high, bit) => (2 * high) + bit)]];
            Assert.Equal(expected, rows.Targets.Select(column => (int)column[row]));
        }

        Assert.All(rows.Inputs.Skip(1), column =>
            Assert.Equal(name.EndsWith("hot", StringComparison.Ordinal) ? 1 / 7.0 : 0.5, column.Average(), 0.03)
        );
    }

    [Fact]
    public void Search_BitSwitch_BeatsThePapersNetworkOnNewSeeds()
    {
        using var folder = new Scratch();
        string[] training = ["--task", "bit-switch", "--steps", "2000"];
        string[] search = [.. training, "--generations", "20", "--max-parameters", "400", .. Commands.FewFinalists];

        double ErrorOfChampion(int seed)
        {
            string run = Commands.Evolve(folder, $"run-{seed}", [.. search, "--seed", $"{seed}"]);
            string champion = Path.Combine(run, "champion.json");
            return (double)Commands.Json(["train", champion, .. training, "--fresh", "--seed", "99"])["finalError"]!;
        }

        // So short a search ends anywhere from 1e-5 to 0.03, as its seed has it.
        double median = Enumerable.Range(1, 3).Select(ErrorOfChampion).Order().ElementAt(1);
        Assert.InRange(median, 0, 0.01);
    }

    [Fact]
    public void NoGates_FromAGatedGenome_KeepsOrdinaryLinksOnly()
    {
        using var folder = new Scratch();
        using Run run = Run.Open(
            Commands.Evolve(
                folder,
                "run",
                [
                    "--task",
                    "bit-switch",
                    "--no-gates",
                    "--from",
                    Repository.At("genomes/paper-two-experts.json"),
                    .. Commands.Brief,
                ]
            )
        );
        Assert.Equal(12, run.Settings.From!.Neurons.Count(neuron => neuron.Role == NeuronRole.Hidden));
        Assert.All(run.Store.LoadPopulation()!.Members.SelectMany(member => member.Genome.Links), link =>
            Assert.Equal(LinkLabel.Ordinary, link.Label)
        );
    }

    [Theory]
    [InlineData(true, 6)]
    [InlineData(false, 1)]
    public void RandomDesigns_RulesAsGenesOrNot_MixThemOrNot(bool evolvesRules, int rules)
    {
        var breeding = new BreedingContext(
            new GeneratedProblem(BuiltInTasks.Find("piecewise")),
            new EvolutionSettings(1, 100, GeneratedStrategy.Default.Breeding) { EvolvesRules = evolvesRules },
            new MutationContext(new SeededRandom(1), 100, 1)
        );
        LearningRule[][] used =
        [
            .. Enumerable
                .Range(0, 200)
                .Select(_ =>
                    Founders.RandomDesign(breeding)!.Topology.Groups.Select(group => group.Rule).Distinct().ToArray()
                ),
        ];
        Assert.Equal(rules, used.SelectMany(genome => genome).Distinct().Count());
        Assert.Equal(evolvesRules, used.Any(genome => genome.Length > 1));
    }
}
