using EvoExperts.Readable;
using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

/// <summary>A search that starts from an earlier run, on rows that have changed since.</summary>
public sealed class NextMonthTests : IDisposable
{
    private static readonly string[] Quick = ["--generations", "0", "--population", "6", .. FewFinalists];
    private readonly Scratch folder = new();

    [Fact]
    public void Search_OnMoreRows_ComparesBothModelsOnTheNewOnesAlone()
    {
        // The later rows lie 3 higher, which only the new model can know.
        string Row(int row) =>
            $"{Reading.Noise(row)},{(row < 200 ? "north" : "south")},{Words.Exact(Number(Reading.Noise(row)) + (row < 200 ? 0 : 3))}";
        string Write(int rows) =>
            folder.Write($"{rows}.csv", Reading.Lines("x,place,y", Enumerable.Range(0, rows).Select(Row)));
        string earlier = Evolve(folder, "earlier", ["--data", Write(200), .. Quick]);

        JToken from = Json(["evolve", "--from", earlier, "--data", Write(400), "--out", folder["later"], .. Quick])[
            "model"
        ]!["from"]!;

        Assert.InRange((int)from["earlier"]!["rows"]!, 30, 50);
        Assert.Equal((int)from["earlier"]!["rows"]!, (int)from["model"]!["rows"]!);
        Assert.Equal(3, (double)from["earlier"]!["rmse"]!, tolerance: 0.2);
        Assert.InRange((double)from["model"]!["rmse"]!, 0, 0.5);
        Assert.Contains("neither had learned", Run("inspect", folder["later"]).Output, StringComparison.Ordinal);
    }

    [Fact]
    public void Search_ThatForgetsAFlagOrRepeatsRows_IsToldSo()
    {
        var planted = new Planted("single", seed: 1);
        string old = planted.Draw(100).Csv;
        string earlier = Evolve(
            folder,
            "earlier",
            ["--data", folder.Write("old.csv", old), "--ignore", "x3", .. Quick]
        );
        string fresh = folder.Write("fresh.csv", planted.Draw(100).Csv);
        string both = folder.Write("both.csv", old + File.ReadAllText(fresh).Split('\n', 2)[1]);

        string notices =
            $"{Json(["evolve", "--from", earlier, "--data", fresh, "--out", folder["later"], .. Quick])["notices"]}";

        Assert.Contains("searched with --ignore 'x3', and this search is not", notices, StringComparison.Ordinal);
        Assert.Contains("Hardly any row equals", notices, StringComparison.Ordinal);
        Assert.Contains(
            "Of 200 rows, 100 have",
            $"{Json("evaluate", earlier, "--data", both)["notices"]}",
            StringComparison.Ordinal
        );
        Assert.DoesNotContain(
            "flatter",
            $"{Json("evaluate", earlier, "--data", fresh)["notices"]}",
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Search_WithAColumnGoneAndANewClass_StartsFromTheEarlierDesigns()
    {
        string Write(string name, string header, int classes)
        {
            string Row(int row) =>
                $"{Reading.Noise(row)},{Reading.Noise(-row)},{Reading.Noise(row + 1000)},{(row % classes) + (0.1 * (row % 7))},c{row % classes}";
            return folder.Write(name, Reading.Lines(header, Enumerable.Range(1, 240).Select(Row)));
        }

        string earlier = Evolve(
            folder,
            "earlier",
            ["--data", Write("old.csv", "a,b,gone,size,y", classes: 3), .. Quick]
        );

        JObject later = Json([
            "evolve",
            "--from",
            earlier,
            "--data",
            Write("new.csv", "b,a,added,size,y", classes: 4),
            "--out",
            folder["later"],
            .. Quick,
        ]);

        Assert.InRange((double)later["model"]!["estimate"]!["accuracy"]!, 0.8, 1);
        Assert.Contains("the column 'gone'", $"{later["notices"]}", StringComparison.Ordinal);
    }

    [Fact]
    public void Search_WithRoomForOnePass_ServesTheEarlierDesignsAtTheirLengths()
    {
        var planted = new Planted("bent-tree", seed: 1);
        string[] networksAlone = ["--no-gates", "--generations", "0", "--population", "6"];
        string earlier = Evolve(
            folder,
            "earlier",
            ["--data", folder.Write("old.csv", planted.Draw(300).Csv), .. networksAlone, .. FewFinalists]
        );
        string[] later =
        [
            "--from",
            Path.Combine(earlier, "model.json"),
            "--data",
            folder.Write("new.csv", planted.Draw(400).Csv),
            .. networksAlone,
        ];
        static (int, long)[] PartsOf(string run) =>
            [.. Model.Load(run).Members.Select(member => (member.Design.ParameterCount, member.Learner.StepsLearned))];

        // No entries for halving, no brief trainings, and then all the parts.
        string run = Evolve(folder, "later", [.. later, "--final-rounds", "0,0,20"]);

        Assert.NotEmpty(PartsOf(run).Intersect(PartsOf(earlier)));
        Assert.Subset(
            PartsOf(earlier).Select(part => part.Item2).ToHashSet(),
            PartsOf(run).Select(part => part.Item2).ToHashSet()
        );
        Assert.True((bool)Json("inspect", run)["model"]!["complete"]!);
    }

    [Fact]
    public void Rules_AfterAShortSearch_LeaveMostOfTheTimeToTheEarlierDesigns()
    {
        Problem problem = MadeUp.ProblemOf(new Planted("single", seed: 1).Draw(200).Csv);
        ProvenPart[] parts = [new(problem.Linear(new LearningGenes()), Steps: 1_000_000)];
        EvolutionSettings settings = EvolutionSettings.Usual(problem, seed: 1) with { Parts = parts };
        var rules = new Lazy<ReadableProblem>(() => new BentRuleProblem(problem, ReadableEncoding.For(problem)));
        var search = new Runs.NetworkSearch(problem, settings, new Hardware(Threads: 1), rules);

        long ofRules = search.WorkOfFinalRules(new Population { Readable = new Population() });

        Assert.InRange((double)ofRules / Retraining.WorkOf(problem, parts), 0.1, 0.3);
    }

    [Fact]
    public void Rules_OnOtherRowsInAnotherOrderOfColumns_PredictWhatTheyDid()
    {
        var planted = new Planted("tree", seed: 2);
        string earlier = Evolve(
            folder,
            "earlier",
            ["--data", folder.Write("old.csv", planted.Draw(500).Csv), "--readable", "--generations", "4"]
        );
        Model model = Model.Load(earlier);
        string[][] cells = [.. planted.Draw(100).Csv.Split('\n')[..^1].Select(line => line.Split(','))];
        Problem source = MadeUp.ProblemOf(
            string.Join('\n', cells.Select(row => string.Join(',', row[..^1].Reverse().Append(row[^1]))))
        );
        var problem = new BentRuleProblem(source, ReadableEncoding.InUnitsOf(source));

        Node rules = RuleTransfer.Onto(problem, model)!;

        Assert.InRange(rules.Experts, 2, 8);
        foreach ((int row, string[] own) in cells[1..].Index())
        {
            double[] inputs = [.. own[..^2].Select(Number), Array.IndexOf(model.Schema.Inputs[^1].Levels, own[^2])];
            Moments unit = problem.Encoder.TargetScales[0];
            double inUnits = rules.LeafFor(problem.Data[row]).Formulas[0].At(problem.Data[row]);
            Assert.Equal(model.Predict(inputs)[0], unit.Mean + (unit.Spread * inUnits), tolerance: 1e-3);
        }
    }

    [Fact]
    public void Genome_OnChangedColumns_IsValidAndReadsTheNewColumn()
    {
        Problem problem = MadeUp.ProblemOf(
            MadeUp.Csv("x0,added,y", 40, 1, random => [random.NextNormal(), random.NextNormal(), random.NextNormal()])
        );
        var random = new SeededRandom(1);
        int suited = 0;
        foreach (Genome drawn in Enumerable.Range(0, 300).Select(_ => RandomGenomes.Draw(random)))
        {
            var named = new Genome(
                drawn.Neurons.Select((neuron, at) => neuron with { Name = $"x{at}" }),
                drawn.Links,
                drawn.Learning
            );
            if (!ColumnChanges.Suits(problem, named))
                continue;

            Genome fitted = problem.Adopt(ColumnChanges.Onto(problem, named));
            Assert.Single(fitted.Topology.Outputs);
            suited += fitted.Links.Any(link => link.From == problem.PlainInputs[1]) ? 1 : 0;
        }

        Assert.InRange(suited, 20, 300);
    }

    [Fact]
    public void Search_FromAGenomeThatMostlyReadsWavesThatHaveGone_StartsFromIt()
    {
        string[] names = ["a", "b", .. Enumerable.Range(1, 6).Select(wave => $"b wave {wave}")];
        var output = new Neuron(names.Length, NeuronRole.Output);
        new Genome(
            [.. names.Select((name, id) => new Neuron(id, NeuronRole.Input) { Name = name }), output],
            names.Select((_, id) => new Link(id, output.Id)),
            new LearningGenes()
        ).Save(folder["earlier.json"]);
        string Row(int row) =>
            $"{Reading.Noise(row)},{Reading.Noise(-row)},{Words.Exact(2 * Number(Reading.Noise(-row)))}";
        string straight = folder.Write("new.csv", Reading.Lines("a,b,y", Enumerable.Range(1, 100).Select(Row)));

        string run = Evolve(folder, "later", ["--data", straight, "--from", folder["earlier.json"], .. Quick]);

        using Runs.Run later = Runs.Run.Open(run);
        Assert.Equal(
            ["a", "b"],
            later
                .From!.Links.Select(link => later.Problem.Encoder.Features[link.From].Name)
                .Order(StringComparer.Ordinal)
        );
    }

    [Fact]
    public void Genome_WhoseEncodingsHaveGone_ReadsTheirColumnsStill()
    {
        Problem problem = MadeUp.ProblemOf(
            MadeUp.Csv("few,even,y", 200, 1, random => [random.Next(8), random.NextDouble(), random.NextNormal()])
        );
        string[] earlier = ["few step 1/6 fine", "few step 2/6 fine", "even log", "few", "even"];
        var output = new Neuron(earlier.Length, NeuronRole.Output);
        var genome = new Genome(
            [.. earlier.Select((name, id) => new Neuron(id, NeuronRole.Input) { Name = name }), output],
            [new Link(0, output.Id), new Link(1, output.Id), new Link(2, output.Id)],
            new LearningGenes()
        );

        Assert.True(ColumnChanges.Suits(problem, genome));
        Genome fitted = problem.Adopt(ColumnChanges.Onto(problem, genome));

        Assert.Equal(
            Enumerable.Range(1, 7).Select(step => $"few step {step}/7 fine").Prepend("even"),
            fitted.Links.Select(link => problem.Encoder.Features[link.From].Name).Order(StringComparer.Ordinal)
        );
    }

    public void Dispose() => folder.Dispose();
}
