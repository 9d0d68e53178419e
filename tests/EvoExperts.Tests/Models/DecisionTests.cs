using EvoExperts.Reports;
using Microsoft.CodeAnalysis;
using Microsoft.ML.OnnxRuntime;
using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

/// <summary>Two machines with laws of their own, of which the old one is ten times as noisy. The column idle does nothing.</summary>
public sealed class Machines : IDisposable
{
    public static readonly string[] Quick = ["--generations", "1", "--population", "6", .. FewFinalists];

    public Machines()
    {
        Test = Write("test", rows: 2000, seed: 2);
        Run = Evolve(
            Folder,
            "run",
            ["--data", Write("train", rows: 1500, seed: 1), "--target", "y,z", "--ignore", "fails", .. Quick]
        );
        Rules = Evolve(
            Folder,
            "rules",
            [
                "--data",
                Folder["train.csv"],
                "--target",
                "y",
                "--ignore",
                "z,fails",
                "--readable",
                "--min-experts",
                "2",
                "--generations",
                "4",
            ]
        );
        Classes = Evolve(Folder, "classes", ["--data", Folder["train.csv"], "--ignore", "y,z", .. Quick]);
    }

    public string Test { get; }

    public string Run { get; }

    public string Rules { get; }

    public string Classes { get; }

    internal Scratch Folder { get; } = new();

    public void Dispose() => Folder.Dispose();

    private string Write(string name, int rows, int seed)
    {
        var random = new SeededRandom(seed);
        string Row(int row)
        {
            (double a, double b, bool isOld) = (
                (2 * random.NextDouble()) - 1,
                (2 * random.NextDouble()) - 1,
                row % 2 == 0
            );
            double y = (isOld ? 5 + (4 * a) : -3 * b) + ((isOld ? 1 : 0.1) * random.NextNormal());
            string fails = random.Chance(1 / (1 + Math.Exp(2.5 - (2 * a)))) ? "broken" : "sound";
            return FormattableString.Invariant(
                $"{a:0.000},{b:0.000},{random.NextDouble():0.000},{(isOld ? "old" : "new")},{y:0.000},{100 * (a + random.NextNormal()):0.0},{fails}"
            );
        }

        return Folder.Write(
            $"{name}.csv",
            Reading.Lines("a,b,idle,machine,y,z,fails", Enumerable.Range(0, rows).Select(Row))
        );
    }
}

public sealed class DecisionTests(Machines machines) : IClassFixture<Machines>
{
    [Theory]
    [InlineData(0.9)]
    [InlineData(0.5)]
    [InlineData(0.9, "--single")]
    public void Intervals_HoldTheirShare_ForEachMachineAndTarget(double level, params string[] flags)
    {
        Dictionary<string, string>[] rows = Table(
            machines.Run,
            ["--interval", Words.Exact(level), "--keep", "machine,y,z", .. flags]
        );
        double Width(IEnumerable<Dictionary<string, string>> some) =>
            some.Average(row => Number(row["upper_y"]) - Number(row["lower_y"]));
        var byMachine = rows.ToLookup(row => row["machine"]);

        foreach (string target in (string[])["y", "z"])
        {
            bool Holds(Dictionary<string, string> row) =>
                Number(row[$"lower_{target}"]) <= Number(row[target])
                && Number(row[target]) <= Number(row[$"upper_{target}"]);
            Assert.All(byMachine, own =>
                Assert.Equal(level, own.Average(row => Holds(row) ? 1.0 : 0), tolerance: 0.07)
            );
        }

        Assert.True(Width(byMachine["old"]) > 3 * Width(byMachine["new"]));
    }

    [Fact]
    public void Intervals_OfATargetThatIsMostlyAtItsCap_HoldTheCapAndTheirShareOfTheRest()
    {
        using var folder = new Scratch();
        var random = new SeededRandom(1);
        (double X, double Y) Draw(int _)
        {
            double x = random.NextDouble();
            return (x, x > 0.3 ? 100 : (200 * x) + (5 * random.NextNormal()));
        }

        string Write(string name, IEnumerable<(double X, double Y)> rows) =>
            folder.Write(name, Reading.Lines("x,y", rows.Select(row => $"{Words.Exact(row.X)},{Words.Exact(row.Y)}")));
        string run = Evolve(
            folder,
            "run",
            ["--data", Write("train.csv", Enumerable.Range(0, 2000).Select(Draw)), .. Machines.Quick]
        );
        (double X, double Y)[] test = [.. Enumerable.Range(0, 2000).Select(Draw)];

        var holds = Predict(run, Write("test.csv", test), "--interval", "0.9")[1..]
            .Select(line => Array.ConvertAll(line.Split(','), Number))
            .Zip(test)
            .ToLookup(
                row => row.Second.Y == 100,
                row => row.First[1] <= row.Second.Y && row.Second.Y <= row.First[2] ? 1.0 : 0
            );

        Assert.InRange(holds[true].Average(), 0.98, 1);
        Assert.InRange(holds[false].Average(), 0.85, 0.95);
    }

    [Fact]
    public void Reasons_OfRules_AreTheTermsOfTheExpertThatTakesTheRow()
    {
        Dictionary<string, string>[] rows = Table(machines.Rules, "--reasons", "--keep", "a,b,machine");
        double MeanMiss(string column, Func<double, double, double> ofOld, Func<double, double, double> ofNew) =>
            rows.Average(row =>
                Math.Abs(
                    Number(row[column]) - (row["machine"] == "old" ? ofOld : ofNew)(Number(row["a"]), Number(row["b"]))
                )
            );

        Assert.InRange(MeanMiss("by_a", (a, _) => 4 * a, (_, _) => 0), 0, 0.1);
        Assert.InRange(MeanMiss("by_b", (_, _) => 0, (_, b) => -3 * b), 0, 0.1);
        Assert.InRange(MeanMiss("base", (_, _) => 5, (_, _) => 0), 0, 0.15);
    }

    [Fact]
    public void Reasons_OfAnEnsemble_SumToEachPredictionFromOneBase()
    {
        Dictionary<string, string>[] rows = Table(machines.Run, "--reasons", "--single");

        foreach (string target in (string[])["y", "z"])
        {
            double Sum(Dictionary<string, string> row) =>
                row.Where(cell => cell.Key.StartsWith($"by_{target}_", StringComparison.Ordinal))
                    .Sum(cell => Number(cell.Value));
            double typical = Number(rows[0][$"base_{target}"]);
            Assert.All(rows, row =>
                Assert.Equal(Number(row[$"prediction_{target}"]), typical + Sum(row), tolerance: 1e-5)
            );
        }
    }

    [Fact]
    public void Classes_GoByTheRarerOne_InReasonsAndThresholds()
    {
        Dictionary<string, string>[] rows = Table(machines.Classes, "--reasons", "--threshold", "0.2");

        Assert.Contains(rows, row => row["prediction"] == "broken");
        Assert.All(rows, row =>
        {
            double probability = Number(row["p_broken"]);
            double sum = row.Where(cell => cell.Key.StartsWith('b')).Sum(cell => Number(cell.Value));
            Assert.Equal(Math.Log(probability / (1 - probability)), sum, tolerance: 1e-4);
            Assert.Equal(probability >= 0.2 ? "broken" : "sound", row["prediction"]);
        });
    }

    [Fact]
    public void Evaluate_RanksTheColumnsAndScoresEachExpert_AndChangesNothing()
    {
        byte[] before = File.ReadAllBytes(Path.Combine(machines.Rules, "model.json"));

        JObject ofFile = Json("evaluate", machines.Rules, "--data", machines.Test);

        foreach (JObject evaluation in (JObject[])[ofFile, Json("evaluate", machines.Rules)])
        {
            double[] errors = [.. evaluation["experts"]!.Select(expert => (double)expert["score"]!["rmse"]!).Order()];
            Assert.Equal(
                ["machine", "a", "b", "idle"],
                evaluation["importance"]!.Select(column => (string)column["column"]!)
            );
            Assert.Equal([0.1, 1], errors, (expected, found) => Math.Abs(found - expected) < 0.2 * expected);
            Assert.InRange(
                (double)evaluation["baselines"]!["linear"]!["rmse"]!,
                1.3,
                (double)evaluation["baselines"]!["constant"]!["rmse"]!
            );
        }

        Assert.InRange(
            Math.Sqrt(1.01 / 2),
            (double)ofFile["score"]!["interval"]![0]!,
            (double)ofFile["score"]!["interval"]![1]!
        );
        Assert.Equal(before, File.ReadAllBytes(Path.Combine(machines.Rules, "model.json")));
        Assert.Contains(
            "1,500 have the inputs",
            $"{Json("evaluate", machines.Rules, "--data", machines.Folder["train.csv"])["notices"]}",
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Evaluate_OfUnevenClasses_SuggestsAThresholdThatPays()
    {
        JObject evaluation = Json("evaluate", Path.Combine(machines.Classes, "model.json"), "--data", machines.Test);
        JToken curves = evaluation["classes"]![0]!;
        double F1At(double threshold) =>
            (double)curves["thresholds"]!.Single(point => (double)point["threshold"]! == threshold)["f1"]!;

        Assert.Equal("broken", (string)curves["positive"]!);
        Assert.InRange((double)curves["calibrationError"]!, 0, 0.04);
        Assert.True(F1At((double)evaluation["suggestedThreshold"]!) > F1At(0.5) + 0.2);
    }

    [Fact]
    public void ClassCurves_OfFourRows_AreAsWorkedByHand()
    {
        double[][] probabilities = [.. ((double[])[0.1, 0.4, 0.35, 0.8]).Select(yes => (double[])[1 - yes, yes])];

        ClassCurves curves = ClassCurves.Of(
            new Field("y", FieldKind.Category, ["no", "yes"]),
            [0, 0, 1, 1],
            probabilities,
            suggested: null
        );

        Assert.Equal((1 + (2.0 / 3)) / 2, curves.AveragePrecision!.Value, tolerance: 1e-12);
        Assert.Equal((0.1 + 0.4 + 0.65 + 0.2) / 4, curves.CalibrationError, tolerance: 1e-12);
        Assert.Equal(
            new OperatingPoint(0.4, Precision: 0.5, Recall: 0.5),
            curves.Thresholds.Single(point => point.Threshold == 0.4)
        );
    }

    [Fact]
    public void Predictor_AndBothExports_GiveTheIntervalsOfPredict()
    {
        Model model = Model.Load(machines.Run);
        double[] row = [0.3, -0.6, 0.5, model.ValueOf("machine", "old")];
        static double[] Flat((double Lower, double Upper)[] bounds) =>
            [.. bounds.Select(one => one.Lower), .. bounds.Select(one => one.Upper)];
        double[] expected = Flat(model.Interval(0.8, row));

        var predictor = new Predictor<Sample>(model);
        Type exported = Compiler
            .Compile([Export.CSharp(model, "M", 0.8)], OutputKind.DynamicallyLinkedLibrary)
            .GetType("M")!;
        using var session = new InferenceSession(Export.Onnx(model, 0.8));
        using var outputs = session.Run(Exported.Feeds(session, model.Schema.Inputs, [row]), ["lower", "upper"]);

        bool AreClose(double one, double other) => Math.Abs(one - other) <= 1e-4 * Math.Max(1, Math.Abs(one));
        Assert.Equal(expected, Flat(predictor.Interval(new Sample(0.3, -0.6, 0.5, "old"), 0.8)));
        Assert.Equal(model.Reasons(row)[1].ByInput, predictor.Reasons(new Sample(0.3, -0.6, 0.5, "old"))[1].ByInput);
        Assert.Equal(
            expected,
            Flat(((double, double)[])exported.GetMethod("Interval")!.Invoke(null, [row, model.Predict(row)])!),
            AreClose
        );
        Assert.Equal(
            expected,
            outputs.SelectMany(output => output.AsEnumerable<float>()).Select(bound => (double)bound),
            AreClose
        );
    }

    [Fact]
    public void ModelFile_IsExplainedAndInspected_AsItsRunIs()
    {
        string file = Path.Combine(machines.Run, "model.json");

        Assert.Equal($"{Json("explain", machines.Run)["experts"]}", $"{Json("explain", file)["experts"]}");
        Assert.Equal((bool)Json("explain", machines.Run)["served"]!, (bool)Json("explain", file)["served"]!);
        Assert.Equal(["a", "b", "idle", "machine"], Json("inspect", file)["model"]!["inputs"]!.Values<string>());
    }

    [Fact]
    public void Flags_ThatAModelCannotAnswer_AreRefusedWithTheWayOut()
    {
        string released = Repository.At("tests/EvoExperts.Tests/Formats/v5/runs/readable");
        string[] ofARelease =
        [
            "predict",
            Path.Combine(released, "model.json"),
            "--data",
            Path.Combine(released, "rows.csv"),
        ];

        AssertRefused("evolve --from RUN", [.. ofARelease, "--reasons"]);
        AssertRefused("evolve --from RUN", [.. ofARelease, "--interval", "0.9"]);
        AssertRefused(
            "allow up to 0.99, and 90 was asked for",
            "predict",
            machines.Run,
            "--data",
            machines.Test,
            "--interval",
            "90"
        );
        AssertRefused(
            "an interval is for numbers",
            "predict",
            machines.Classes,
            "--data",
            machines.Test,
            "--interval",
            "0.9"
        );
        AssertRefused(
            "chooses between two classes",
            "predict",
            machines.Run,
            "--data",
            machines.Test,
            "--threshold",
            "0.2"
        );
    }

    private Dictionary<string, string>[] Table(string model, params string[] flags)
    {
        string[][] lines = [.. Predict(model, machines.Test, flags).Select(line => line.Split(','))];
        return [.. lines[1..].Select(cells => lines[0].Zip(cells).ToDictionary())];
    }

    private sealed record Sample(double A, double B, double Idle, string Machine);
}
