// A night's work and its morning, from the packages alone.
using EvoExperts;
using EvoExperts.Data;
using EvoExperts.Models;
using EvoExperts.Reports;
using Microsoft.Data.Analysis;

const int Threads = 8;

var frame = DataFrame.LoadCsv("examples/heating.synthetic.csv");
var options = new SearchOptions
{
    Rows = Dataset.FromDataView(frame),
    Target = "energy",
    Generations = 3,
};
SearchResult result = Search.Run(options);

using var run = SearchRun.Open(result.Folder);
foreach (GenerationSummary generation in run.History)
    Console.WriteLine($"{generation}, {run.BestOf(generation.Number).Links.Length} links");

Require(run.Replay(generation: 1).IsExact, "Generation 1 replays exactly.");
Console.WriteLine(run.Explain());

File.WriteAllBytes("heating.onnx", Export.Onnx(result.Model));
Require(new FileInfo("heating.onnx").Length > 0, "The ONNX file is written.");

Day[] days = [.. Enumerable.Range(0, 4000).Select(at => new Day((at / 100.0) - 5, at % 9, 5, at % 7, "brick"))];
var predictor = new Predictor<Day>(result.Model);
double[] alone = [.. days.Select(day => predictor.Predict(day)[0])];
double[][] together = new double[Threads][];
Thread[] threads =
[
    .. Enumerable
        .Range(0, Threads)
        .Select(at => new Thread(() => together[at] = [.. days.Select(day => predictor.Predict(day)[0])])),
];
Array.ForEach(threads, thread => thread.Start());
Array.ForEach(threads, thread => thread.Join());
Require(together.All(alone.SequenceEqual), $"{Threads} threads predict what one does.");

static void Require(bool holds, string claim) =>
    Console.WriteLine(holds ? claim : throw new InvalidOperationException($"Not true: {claim}"));

internal sealed record Day(double Temperature, double Sun, double Wind, int People, string Walls);
