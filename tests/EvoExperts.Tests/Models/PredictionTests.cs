using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

/// <summary>Two finished runs that several test classes read.</summary>
public sealed class FinishedRuns : IDisposable
{
    public FinishedRuns()
    {
        NumbersTest = Folder.Write("numbers.test.csv", Synthetic.Regression(300, 5, 2));
        Numbers = Evolve(
            Folder,
            "numbers",
            "--data",
            Folder.Write("numbers.csv", Synthetic.Regression(500, 5, 1)),
            "--test",
            NumbersTest,
            "--generations",
            "4",
            "--steps",
            "2000",
            "--max-parameters",
            "500"
        );
        ClassesTest = Folder.Write("classes.test.csv", Synthetic.Mixed(100, 2));
        Classes = Evolve(
            Folder,
            "classes",
            "--data",
            Folder.Write("classes.csv", Synthetic.Mixed(300, 1)),
            "--test",
            ClassesTest,
            "--generations",
            "2",
            "--steps",
            "2000",
            "--max-parameters",
            "400"
        );
    }

    public string Numbers { get; }

    public string NumbersTest { get; }

    public string Classes { get; }

    public string ClassesTest { get; }

    internal Scratch Folder { get; } = new();

    public void Dispose() => Folder.Dispose();
}

[CollectionDefinition(nameof(FinishedRuns))]
public sealed class FinishedRunsUsers : ICollectionFixture<FinishedRuns>;

[Collection(nameof(FinishedRuns))]
public class PredictionTests(FinishedRuns runs)
{
    [Fact]
    public void Model_Regression_BeatsItsBaselinesAndEstimatesHonestly()
    {
        JToken model = Json("inspect", runs.Numbers)["model"]!;
        double Rmse(string card) => (double)model.SelectToken(card + ".rmse")!;
        Assert.True(
            Rmse("test") < 0.5 * Rmse("baselines.linear") && Rmse("baselines.linear") < Rmse("baselines.constant")
        );
        Assert.InRange(Rmse("estimate") / Rmse("test"), 0.7, 1.4);
        double[] truth = [.. File.ReadLines(runs.NumbersTest).Skip(1).Select(line => Number(line.Split(',')[^1]))];
        Assert.Equal(
            Rmse("test"),
            Math.Sqrt(
                Predict(runs.Numbers, runs.NumbersTest)
                    .Skip(1)
                    .Zip(truth, (text, y) => Math.Pow(Number(text) - y, 2))
                    .Average()
            ),
            1e-6
        );
    }

    [Fact]
    public void Predict_Classes_GivesLabelsAndProbabilities()
    {
        string[] lines = Predict(runs.Classes, runs.ClassesTest);
        Assert.Equal("prediction,p_barley,p_oats,p_rye", lines[0]);
        Assert.All(lines.Skip(1), line => Assert.Equal(1, line.Split(',').Skip(1).Sum(Number), 1e-5));
        Assert.InRange(
            lines
                .Zip(File.ReadLines(runs.ClassesTest))
                .Count(pair => pair.First.Split(',')[0] == pair.Second.Split(',')[^1]),
            90,
            100
        );
    }

    [Fact]
    public void Predict_ColumnsInAnotherOrderAndCase_GivesTheSame()
    {
        string shuffled = runs.Folder.Write("shuffled.csv", "SOWN;extra;Soil;Rain\n2020-03-01;x;loam;450,5\n");
        Assert.Equal(
            Predict(runs.Classes, runs.Folder.Write("plain.csv", "rain,soil,sown\n450.5,loam,2020-03-01\n")),
            Predict(runs.Classes, shuffled)
        );
        AssertRefused(
            "'soil', an input of the model, is missing",
            "predict",
            runs.Classes,
            "--data",
            runs.Folder.Write("short.csv", "rain,sown\n450,2020-03-01\n")
        );
    }

    [Fact]
    public void Predict_DatesInAnOrderTheModelNeverSaw_AsksOrTakesTheFilesWord()
    {
        string unclear = runs.Folder.Write("unclear.csv", "rain,soil,sown\n450,loam,3/1/2020\n"),
            plain = runs.Folder.Write("iso.csv", "rain,soil,sown\n450,loam,2020-03-01\n");
        AssertRefused("--dates", "predict", runs.Classes, "--data", unclear);
        Assert.Equal(Predict(runs.Classes, plain), Predict(runs.Classes, unclear, "--dates", "mdy"));
    }

    [Fact]
    public void Predict_OutliersGapsAndNewCategories_StayFinite()
    {
        string[] lines = Predict(
            runs.Classes,
            runs.Folder.Write("wild.csv", "rain,soil,sown\n1e300,peat,9999-12-31\n-1e308,,0001-01-01\ninf,?,\n")
        );
        Assert.Equal(4, lines.Length);
        Assert.All(lines.Skip(1).SelectMany(line => line.Split(',').Skip(1)), cell =>
            Assert.InRange(Number(cell), 0, 1)
        );
    }

    [Fact]
    public void PredictInto_OneRow_AllocatesNothing()
    {
        Model model = Model.Load(runs.Classes);
        double[] inputs = [450, model.ValueOf("soil", "loam"), model.ValueOf("sown", "2020-03-01")],
            answers = model.Predict(inputs);
        long before = GC.GetAllocatedBytesForCurrentThread();
        model.PredictInto(inputs, answers);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal("oats", model.Outputs[Array.IndexOf(answers, answers.Max())]);
    }

    [Fact]
    public void Pick_SizeCap_GivesASmallWorkingModel()
    {
        int cap = (int)Json("inspect", runs.Numbers)["front"]![1]!["parameters"]!;
        Assert.Equal(
            cap,
            (int)
                Json("pick", runs.Numbers, "--max-parameters", $"{cap}", "--out", runs.Folder["small.json"])[
                    "parameters"
                ]!
        );
        Assert.Equal(301, Predict(runs.Folder["small.json"], runs.NumbersTest, "--single").Length);
    }

    [Fact]
    public void Champion_OfATable_CanBeTrainedAndEvolvedFurther()
    {
        string champion = Path.Combine(runs.Numbers, "champion.json");
        Assert.InRange(
            (double)
                Json(
                    "train",
                    champion,
                    "--data",
                    runs.NumbersTest,
                    "--steps",
                    "3000",
                    "--rate",
                    "0.003",
                    "--out",
                    runs.Folder["again.json"]
                )["finalError"]!,
            0,
            0.3
        );
        Assert.Equal(
            Genome.Load(champion).WithoutWeights().Links,
            Genome.Load(runs.Folder["again.json"]).WithoutWeights().Links,
            EqualityComparer<Link>.Default
        );
        using Run further = Runs.Run.Open(
            Evolve(
                runs.Folder,
                "further",
                "--data",
                runs.NumbersTest,
                "--from",
                champion,
                "--generations",
                "0",
                "--population",
                "4",
                "--steps",
                "400"
            )
        );
        Assert.Equal(Genome.Load(champion).ParameterCount, further.Settings.From!.ParameterCount);
    }

    [Fact]
    public void Evolve_SeveralTargets_PredictsEach()
    {
        string run = Evolve(runs.Folder, "two", ["--data", runs.NumbersTest, "--target", "Y,5", .. Brief]);
        Assert.Equal("prediction_y,prediction_x5", Predict(run, runs.NumbersTest)[0]);
    }
}
