using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;
using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

[Collection(nameof(Crops))]
public sealed class DatasetTests(Crops crops) : IDisposable
{
    private readonly Scratch folder = new();

    [Fact]
    public void Search_OnADataFrameWithNulls_IsThatOnTheFileAndNeedsOnlyItsFolder()
    {
        var frame = new DataFrame(
            new Int32DataFrameColumn("id", crops.Plots.Select(plot => plot.Id)),
            new SingleDataFrameColumn("rain", crops.Plots.Select(plot => plot.Rain)),
            new StringDataFrameColumn("soil", crops.Plots.Select(plot => $"{plot.Soil}")),
            new DateTimeDataFrameColumn("sown", crops.Plots.Select(plot => plot.Sown.ToDateTime(default))),
            new StringDataFrameColumn("crop", crops.Plots.Select(plot => plot.Crop))
        );
        var rows = Dataset.FromDataView(frame);

        string run = Search.Run(Crops.Small with { Rows = rows, TestRows = rows, Out = folder["run"] }).Folder;

        Assert.InRange(frame["rain"].NullCount, 1, 30);
        Assert.Equal(Killer.Fingerprint(crops.Result.Folder), Killer.Fingerprint(run));
        Assert.True((bool)Json("replay", run)["exact"]!);
        Assert.Equal(
            150,
            (int)Json("resume", run, "--generations", "3", "--final-rounds", "2")["model"]!["test"]!["rows"]!
        );
    }

    [Fact]
    public void Predict_Records_GivesTheAnswersOfTheirFile()
    {
        var predictor = new TablePredictor(crops.Result.Model);

        Assert.Equal(
            predictor.Predict(crops.File).Answers,
            predictor.Predict(Dataset.FromRecords(crops.Plots)).Answers
        );
    }

    [Fact]
    public void Predict_RowsThatAFileWouldLose_KeepsEveryOne()
    {
        string?[] soils = ["clay", null, "Total"];
        var rows = Dataset.FromColumns(
            ("R-A-I-N", new double?[] { 1, null, 1 }),
            ("soil", soils),
            ("sown", new DateTime?[3])
        );

        Assert.Equal(3, new TablePredictor(crops.Result.Model).Predict(rows).Answers.Count);
    }

    [Fact]
    public void Open_AnyNumbersAndNames_ReadsBackTheSame() => Property.HoldsForSeeds(20, random =>
        {
            string[] names = ["a.b", "#1", "x,\"y\"", "7"];
            double[] values =
            [
                .. Enumerable
                    .Range(0, 4 * random.Between(1, 700))
                    .Select(_ => random.NextNormal() * Math.Pow(10, random.Between(-30, 30))),
            ];
            using Stream stored = Dataset.FromRows<double>(names, values).Open();

            Table table = TableReader.Read(stored, "copy", new ReadOptions());

            Assert.Equal(names, table.Columns.Select(column => column.Name));
            Assert.Equal(values.Chunk(4).Select(row => row[3]), Field.Numeric("7").Read(table, table.Columns[3]));
        });

    [Fact]
    public void FromDataView_VectorsAndKeys_BecomeColumnsAndValues()
    {
        var context = new MLContext(seed: 1);
        IDataView view = context.Data.LoadFromEnumerable([new Sample([1, 2], "oak"), new Sample([3, float.NaN], "")]);
        view = context.Transforms.Conversion.MapValueToKey(nameof(Sample.Tree)).Fit(view).Transform(view);

        Table table = Dataset.FromDataView(view).ToTable(new ReadOptions());

        Assert.Equal(
            ["Features.0: 1|3", "Features.1: 2|", "Tree: oak|"],
            table.Columns.Select(column => $"{column.Name}: {column.TextAt(0)}|{column.TextAt(1)}")
        );
    }

    [Fact]
    public void Dataset_WhatCannotBeATable_IsRefusedByName()
    {
        static void Refused(string words, Func<object> make) =>
            Reading.AssertSays(Assert.Throws<InputException>(make).Message, words);

        Refused("'b' has 1 value", () => Dataset.FromColumns(("a", new int[2]), ("b", new int[1])));
        Refused("named 'a'", () => Dataset.FromColumns(("a", new int[1]), ("a", new int[1])));
        Refused("'Features' is of the type", () => Dataset.FromRecords([new Sample([1], "oak")]));
        Refused("record 2 is null", () => Dataset.FromRecords([crops.Plots[0], null]));
        Refused("no record", () => Dataset.FromRecords([new[] { 1.0, 2 }]));
        Refused("rows of 2", () => Dataset.FromRows(["a", "b"], [1, 2, 3]));
        Refused("line 2, column 'a'", () => Dataset.FromColumns(("a", new object[] { 1, new Version() })).Open());
        Refused("not both", () =>
            Search.Run(new SearchOptions { Data = crops.File, Rows = Dataset.FromRecords(crops.Plots) })
        );
    }

    public void Dispose() => folder.Dispose();

    private sealed record Sample([property: VectorType(2)] float[] Features, string Tree);
}
