using EvoExperts.Reports;

namespace EvoExperts.Tests;

/// <summary>What a caller gives an export means what it does to predict.</summary>
[Collection(nameof(FinishedRuns))]
public sealed class ExportedInputTests(FinishedRuns runs)
{
    private const double Tolerance = 1e-4;

    [Fact]
    public void Category_InAnotherSpelling_IsReadAsPredictReadsIt()
    {
        string[] soils = ["clay", "Clay", "LOAM", " sand", "Sand.", "NA", "?", "", "chalk"];
        var model = Model.Load(runs.Classes);
        Field[] columns = model.Encoder.Schema.Inputs;
        double[] RowWith(double soil) => [500, soil, 18_400];
        double[] levels = Array.ConvertAll(soils, soil => model.ValueOf("soil", soil));
        Type exported = Compiler
            .Compile([Export.CSharp(model, "Crops")], Microsoft.CodeAnalysis.OutputKind.DynamicallyLinkedLibrary)
            .GetType("Crops")!;

        using var session = new Microsoft.ML.OnnxRuntime.InferenceSession(Export.Onnx(model));
        Field[] asSpelled = [columns[0], columns[1] with { Levels = soils }, columns[2]];
        using var results = session.Run(Exported.Feeds(session, asSpelled, [.. soils.Select((_, at) => RowWith(at))]));

        Assert.Equal(
            [0, 0, 1, 2, 2, double.NaN, double.NaN, double.NaN, -1],
            levels.Select(level =>
                level >= 0 ? Array.IndexOf(["clay", "loam", "sand"], columns[1].Levels[(int)level]) : level
            )
        );
        Assert.Equal(
            levels,
            soils.Select(soil => (double)exported.GetMethod("LevelOf")!.Invoke(null, ["soil", soil])!)
        );
        Assert.Equal(
            levels.SelectMany(level => model.Predict(RowWith(level))),
            results
                .Single(result => result.Name == "probabilities")
                .AsEnumerable<float>()
                .Select(chance => (double)chance),
            (expected, actual) => Math.Abs(expected - actual) < Tolerance
        );
    }

    [Theory]
    [InlineData("v5/runs/latch")]
    [InlineData("v6/runs/turns")]
    public void State_OfAOneAndZeros_IsAnEmptyMemory(string sample)
    {
        var model = Model.Load(Repository.At($"tests/EvoExperts.Tests/Formats/{sample}"));
        Field[] columns = model.Encoder.Schema.Inputs;
        model.MoveOn([.. columns.Select(_ => 1.0)]);
        byte[] onnx = Export.Onnx(model);
        double[][] rows =
        [
            .. Enumerable.Range(0, 3).Select(row => Enumerable.Repeat(row / 2.0, columns.Length).ToArray()),
        ];
        double[] carried = Exported.RunOnnx(onnx, columns, rows);

        model.StartSequence();
        double[] afresh = [.. rows.SelectMany(row => model.PredictRow(row, willLearn: false))];

        Assert.Equal(afresh, Exported.RunOnnx(onnx, columns, rows, startsEmpty: true), (expected, actual) =>
            Math.Abs(expected - actual) < Tolerance
        );
        Assert.NotEqual(afresh[0], carried[0], Tolerance);
    }
}
