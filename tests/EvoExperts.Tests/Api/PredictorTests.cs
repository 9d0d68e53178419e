namespace EvoExperts.Tests;

[Collection(nameof(Crops))]
public sealed class PredictorTests(Crops crops) : IDisposable
{
    private readonly Scratch folder = new();

    [Fact]
    public void Predict_FromEightThreads_GivesTheAnswersOfTheFile()
    {
        IReadOnlyList<double[]> expected = new TablePredictor(crops.Result.Model).Predict(crops.File).Answers;
        var predictor = new Predictor<Plot>(crops.Result.Model);

        double[][][] answers = Cores.Map(16, threads: 8, _ => crops.Plots.Select(predictor.Predict).ToArray());

        Assert.All(answers, ofThread => Assert.Equal(expected, ofThread));
    }

    [Fact]
    public void PredictInto_NumbersTextsAndEnums_AllocatesNothing()
    {
        var rows = crops
            .Plots.Select(plot => new Row(
                plot.Rain,
                plot.Id % 7 * 1.5m,
                plot.Soil,
                plot.Crop,
                plot.Id % 3 == 0,
                plot.Id % 11
            ))
            .ToArray();
        Model model = Search
            .Run(
                Crops.Small with
                {
                    Rows = Dataset.FromRecords(rows),
                    Kind = TargetKind.Regression,
                    Generations = 0,
                    Out = folder["run"],
                }
            )
            .Model;
        var predictor = new Predictor<Row>(model);
        double[] answers = new double[rows.Length];
        predictor.PredictInto(rows, answers);

        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int at = 0; at < rows.Length; at++)
            predictor.PredictInto(rows.AsSpan(at, 1), answers.AsSpan(at, 1));

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.Equal(5, model.Inputs.Count);
        Assert.Equal(
            new TablePredictor(model).Predict(Dataset.FromRecords(rows)).Answers.Select(row => row[0]),
            answers
        );
    }

    [Fact]
    public void PredictInto_Dictionaries_CountsNewCategoriesAndNamesBadRecords()
    {
        var predictor = new Predictor<Dictionary<string, object?>>(crops.Result.Model);
        Dictionary<string, object?> Of(object? rain, string soil) =>
            new()
            {
                ["rain"] = rain,
                ["soil"] = soil,
                ["sown"] = "2020-05-01",
            };
        double[] answers = new double[2 * predictor.Outputs.Count];

        Assert.Equal(
            new Doubts { FarOutside = 1, NewGaps = 1 },
            predictor.PredictInto([Of(5e5, "clay"), Of(500, "")], answers)
        );
        Assert.Equal(
            new Doubts { NewCategories = 1 },
            predictor.PredictInto([Of(500, "clay"), Of(null, "peat")], answers)
        );
        const string Request = """{"Rain": 500, "soil": "clay", "sown": "2020-05-01"}""";
        Assert.Equal(
            answers[..3],
            predictor.Predict(System.Text.Json.JsonSerializer.Deserialize<Dictionary<string, object?>>(Request)!)
        );
        Assert.Equal(answers[..3], predictor.Predict(Of("500", "Clay")));
        var refusal = Assert.Throws<InputException>(() =>
            predictor.PredictInto([Of(1, "clay"), Of("wet", "clay")], answers)
        );
        Reading.AssertSays(refusal.Message, "record 2", "'rain'", "'wet'");
        Reading.AssertSays(Assert.Throws<InputException>(() => predictor.Predict([])).Message, "no 'rain'");
    }

    [Fact]
    public void Predictor_ARecordWithoutAnInputOrAModelWithMemory_IsRefused()
    {
        Model stream = Model.Load(Repository.At("tests/EvoExperts.Tests/Formats/v5/runs/memory"));

        Reading.AssertSays(
            Assert.Throws<InputException>(() => new Predictor<Row>(crops.Result.Model)).Message,
            "'sown'"
        );
        Reading.AssertSays(Assert.Throws<InputException>(() => new Predictor<Row>(stream)).Message, "earlier rows");
    }

    public void Dispose() => folder.Dispose();

    private sealed record Row(float? Rain, decimal Price, Soil Soil, string Crop, bool IsFenced, int Yield);
}
