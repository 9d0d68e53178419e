using EvoExperts.Reports;
using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

/// <summary>The text, the JSON and the page of a run give the same numbers.</summary>
[Collection(nameof(FinishedRuns))]
public sealed class AgreementTests(FinishedRuns runs)
{
    private const int FitnessColumn = 3;

    private static readonly string[] Measures = ["rmse", "logLoss", "meanReturn", "score"];

    [Theory]
    [InlineData("numbers")]
    [InlineData("classes")]
    [InlineData("two targets")]
    [InlineData("stream")]
    [InlineData("task")]
    [InlineData("readable")]
    [InlineData("policy")]
    [InlineData("lines")]
    [InlineData("own fitness")]
    [InlineData("earlier release")]
    public void TextJsonAndPage_OfEachKindOfRun_Agree(string kind)
    {
        string folder = RunOf(kind);
        string text = Run("inspect", folder, "--lineage").Succeeded().Output;
        JObject json = Json("inspect", folder, "--lineage");
        using var run = SearchRun.Open(folder);
        JObject page = new RunReport(run.Run).Data();

        JToken champion = json["champion"]!;
        string fitness = Words.Number((double)champion["fitness"]!);
        string estimate = Words.Number(ValueOf(json["model"]!["estimate"]!));
        AssertAllIn(
            text,
            fitness,
            estimate,
            $"{champion["parameters"]} parameters",
            page["summary"],
            page["answer"]!["about"],
            page["answer"]!["scores"]
        );
        AssertAllIn($"{page["answer"]!["verdict"]}", estimate);
        AssertAllIn($"{page["summary"]}", fitness, champion["hash"], $"{champion["parameters"]} parameters");
        Assert.Equal(
            json["history"]!.Select(record => Words.Number((double)record["fitness"]!)),
            page["fitnesses"]!.Values<string>()
        );

        string[] cards = ["estimate", "singleEstimate", "baselines.linear", "baselines.constant"];
        double[] scores = [.. cards.Select(card => json["model"]!.SelectToken(card)).OfType<JObject>().Select(ValueOf)];
        Assert.Subset(scores.ToHashSet(), page["answer"]!["bars"]!.Select(bar => (double)bar["value"]!).ToHashSet());

        JToken[] lineages = [.. new[] { json["ofRules"], json }.OfType<JToken>()];
        Assert.Equal(lineages.Length, page["lineages"]!.Count());
        foreach ((JToken listed, JToken shown) in lineages.Zip(page["lineages"]!))
        {
            AssertAllIn(text, shown["title"], shown["steps"], shown["operators"], shown["milestones"], shown["notes"]);
            Assert.Equal(
                listed["lineage"]!.Select(step => Words.Number((double)step["fitness"]!)),
                shown["steps"]!.Skip(1).Select(row => (string?)row[FitnessColumn])
            );
        }
    }

    [Fact]
    public void Recalls_BesideTheConfusionMatrix_AreThoseOfTheTestScore()
    {
        JToken test = Json("inspect", runs.Classes)["model"]!["test"]!;
        using var run = SearchRun.Open(runs.Classes);

        JToken target = new RunReport(run.Run).Data()["predictions"]!["targets"]![0]!;

        Assert.Equal((int)test["rows"]!, target["counts"]!.Sum(cell => (int)cell[2]!));
        Assert.Equal(
            target["classes"]!.Select(name => Words.Percent((double)test["recall"]![(string)name!]!)),
            target["recalls"]!.Values<string>()
        );
    }

    [Fact]
    public void LastValue_AsAStreamsBaseline_HasTheErrorOfRepeatingIt()
    {
        string walks = Synthetic.TwoRandomWalks(rows: 400, seed: 1);
        string[] flags = ["--data", runs.Folder.Write("walks.csv", walks), "--stream", "--lags", "1", .. Brief];
        string run = Evolve(runs.Folder, "walks", flags);
        JToken baseline = Json("inspect", run)["model"]!["baselines"]!["constant"]!;

        double[] values = [.. walks.TrimEnd().Split('\n')[1..].Select(row => Words.ParseNumber(row.Split(',')[^1]))];
        IEnumerable<double> changes = values.Zip(values[1..], (last, next) => next - last);
        double rmse = Math.Sqrt(changes.TakeLast((int)baseline["rows"]!).Average(change => change * change));

        Assert.Equal(rmse, (double)baseline["rmse"]!, tolerance: 1e-4);
        Assert.Contains("the last value, on held-out rows", Run("inspect", run).Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("mean_temperature_at_the_surface", "mean_temperature_at_the_roots")]
    [InlineData("sensor_of_the_north_wing_1_filtered_and_smoothed", "sensor_of_the_north_wing_2_filtered_and_smoothed")]
    public void ShortNames_ThatStartAlike_StayUnlike(string first, string second)
    {
        string[] cut = [ShortNames.Of(first, [first, second], 16), ShortNames.Of(second, [first, second], 16)];

        Assert.NotEqual(cut[0], cut[1]);
        Assert.All(cut, name => Assert.InRange(name.Length, 1, 16));
    }

    private static double ValueOf(JToken score) =>
        (double)Measures.Select(key => score[key]).First(value => value is not null)!;

    private static void AssertAllIn(string text, params JToken?[] parts)
    {
        IEnumerable<JToken> leaves = parts.SelectMany(part =>
            part is JContainer all ? all.Descendants().OfType<JValue>() : [(JValue)part!]
        );
        Assert.All(leaves, leaf => Assert.Contains($"{leaf}", text, StringComparison.Ordinal));
    }

    private string RunOf(string kind)
    {
        string Searched(params string[] flags) => Evolve(runs.Folder, $"agreeing {kind}", flags);
        return kind switch
        {
            "numbers" => runs.Numbers,
            "classes" => runs.Classes,
            "two targets" => Searched(["--data", runs.NumbersTest, "--target", "x5,y", .. Brief]),
            "stream" => Searched(["--data", runs.NumbersTest, "--stream", .. Brief]),
            "task" => Searched(["--task", "xor", .. Brief]),
            "readable" => Searched("--data", runs.NumbersTest, "--readable", "--generations", "2", "--population", "4"),
            "policy" => Searched(["--task", "pendulum", .. Brief]),
            "lines" => Searched("--task", "cartpole", "--max-environment-steps", "1000000", "--generations", "3"),
            "own fitness" => SearchedByOwnFitness(runs.Folder[kind]),
            _ => Copied("v5/runs/memory", runs.Folder[kind]),
        };
    }

    private static string Copied(string sample, string folder)
    {
        Repository.CopyFolder($"tests/EvoExperts.Tests/Formats/{sample}", folder);
        return folder;
    }

    private static string SearchedByOwnFitness(string folder)
    {
        var options = new SearchOptions
        {
            CustomFitness = new NearOne(),
            Population = 6,
            Generations = 2,
            Steps = 160,
            FinalRounds = "2,2",
            Out = folder,
        };
        return Search.Run(options).Folder;
    }

    private sealed class NearOne : IFitness
    {
        public int InputCount => 1;

        public int OutputCount => 1;

        public double Score(Network network, SeededRandom random) => Math.Abs(network.Predict(0.5f)[0] - 1);
    }
}
