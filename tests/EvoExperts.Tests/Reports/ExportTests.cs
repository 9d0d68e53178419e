using System.Xml.Linq;
using EvoExperts.Reports;
using Microsoft.CodeAnalysis;
using static EvoExperts.Tests.Commands;
using static EvoExperts.Tests.Exported;

namespace EvoExperts.Tests;

[Collection(nameof(FinishedRuns))]
public class ExportTests(FinishedRuns runs)
{
    [Fact]
    public void Exports_RandomGenomes_MatchTheEngine()
    {
        var random = new SeededRandom(1);
        Genome[] genomes = [.. Enumerable.Range(0, 60).Select(_ => RandomGenomes.Draw(random))];
        var compiled = Compiler.Compile(
            genomes.Select((genome, at) => CSharpExport.Write(PortableModel.Of(genome), $"M{at}")),
            OutputKind.DynamicallyLinkedLibrary
        );
        foreach ((int at, Genome genome) in genomes.Index())
        {
            double[][] rows =
            [
                .. Enumerable
                    .Range(0, 20)
                    .Select(_ => genome.Topology.Inputs.Select(_ => (double)(float)random.NextNormal()).ToArray()),
            ];
            double[] expected = [.. rows.SelectMany(new ReferenceNetwork(genome, Loss.Squared).Predict)];
            AssertClose(
                expected,
                RunOnnx(OnnxExport.Write(PortableModel.Of(genome)), PortableModel.Of(genome).Columns, rows)
            );
            AssertClose(expected, RunClass(compiled.GetType($"M{at}")!, rows));
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    [InlineData(false, "--single")]
    [InlineData(true, "--single")]
    public void Exports_RealChampions_MatchPredict(bool classes, params string[] flags)
    {
        string data = classes
            ? runs.Folder.Write("odd.csv", File.ReadAllText(runs.ClassesTest) + "0,1e9,peat,2050-01-01,rye\n0,,,,rye\n")
            : runs.NumbersTest;
        AssertExportsMatch(classes ? runs.Classes : runs.Numbers, data, flags);
    }

    [Fact]
    public void Exports_MembersOutOfBoundsAndAFloor_MatchPredictWhichNamesThoseRows()
    {
        Problem problem = MadeUp.ProblemOf(
            MadeUp.Csv("x,y", 40, 1, random => [random.NextNormal(), 1e-4 * random.NextDouble()])
        );
        (Learner, double) Member(double slope)
        {
            Neuron[] neurons =
            [
                .. problem
                    .Terminals()
                    .Select(neuron => neuron with { Bias = neuron.Role == NeuronRole.Input ? null : 0 }),
            ];
            var genome = new Genome(neurons, [new Link(0, problem.InputCount, Weight: slope)]);
            using var network = new LaneNetwork(genome, problem.Loss, seed: 0, trials: 1);
            return (new Learner(genome, network.SaveLearner(), 0, 0), 1);
        }

        string model = runs.Folder["wild.json"];
        ModelAssembly.Assemble(problem, [Member(1e6), Member(1e9)], Member(1).Item1).Save(model);
        string data = runs.Folder.Write("wild.csv", "x\n1\n-1\n4\n");

        AssertExportsMatch(model, data, []);
        JObject result = Json("predict", model, "--data", data);
        Assert.Equal(0, (double)result["rows"]![1]![0]!);
        Reading.AssertSays(
            $"{result["notices"]}",
            "in 2 rows (lines 2 to 3), and had no vote",
            "in 1 row (line 4). Do not use"
        );
    }

    [Fact]
    public void Onnx_ColumnsWithALargeOffset_AreInDoublePrecision()
    {
        string rows = MadeUp.Csv("x,y", 60, 1, random =>
            100 * random.NextDouble() is var x ? [3e9 + x, 1.7e12 + x + random.NextNormal()] : []
        );
        Model model = Model.Load(
            Evolve(runs.Folder, "offset", ["--data", runs.Folder.Write("offset.csv", rows), .. Brief])
        );
        PortableModel portable = PortableModel.Of(model);

        Assert.Equal(
            model.Predict(3e9 + 20)[0],
            RunOnnx(
                OnnxExport.Write(portable),
                portable.Columns,
                [
                    [3e9 + 20],
                ]
            )[0],
            tolerance: 0.01
        );
    }

    [Fact]
    public void Exports_StreamModel_TakeEarlierRowsAsColumns()
    {
        Model model = Model.Load(
            Evolve(runs.Folder, "stream", ["--data", runs.NumbersTest, "--stream", "--lags", "2", .. Brief])
        );
        double[] expected = model.Predict(0.5, 0.25, -0.5, 0, 0.75);
        AssertClose(
            expected,
            RunOnnx(OnnxExport.Write(PortableModel.Of(model)), PortableModel.Of(model).Columns, [model.Encoder.Raw])
        );
    }

    [Fact]
    public void Exports_RandomGenomesWithDelays_FollowTheTwinStepByStep()
    {
        var random = new SeededRandom(2);
        Genome Draw(int _)
        {
            Genome genome = RandomGenomes.WithDelays(RandomGenomes.Draw(random, softOnly: true), random, longest: 9);
            Link[] parameters = [.. genome.Parameters()];
            return genome.WithParameters(at => (float)((parameters[at].Weight ?? random.NextNormal()) / 2));
        }

        Genome[] genomes = [.. Enumerable.Range(0, 20).Select(Draw)];
        IEnumerable<string> sources = genomes.Select(
            (genome, at) => CSharpExport.Write(PortableModel.Of(genome), $"M{at}")
        );
        var compiled = Compiler.Compile(sources, OutputKind.DynamicallyLinkedLibrary);
        foreach ((int at, Genome genome) in genomes.Index())
        {
            double[] Row(int _) => [.. genome.Topology.Inputs.Select(_ => (double)(float)random.NextNormal())];
            double[][] rows = [.. Enumerable.Range(0, 30).Select(Row)];
            var twin = new ReferenceNetwork(genome, Loss.Squared);
            List<double> expected = [];
            foreach (double[] row in rows)
            {
                expected.AddRange(twin.Predict(row));
                twin.MoveOn();
            }

            PortableModel portable = PortableModel.Of(genome);
            AssertClose([.. expected], RunOnnx(OnnxExport.Write(portable), portable.Columns, rows));
            AssertClose([.. expected], RunClass(compiled.GetType($"M{at}")!, rows));
        }
    }

    [Theory]
    [InlineData("narma-10", 0)]
    [InlineData("latch", 0)]
    [InlineData("narma-10", 2)]
    public void Exports_StreamWithMemory_MatchPredictOverAThousandRows(string task, int lags)
    {
        float[][] rows = Sequences.Rows(task, 13_000, seed: 1);
        string first = runs.Folder.Write("first.csv", Sequences.Csv(rows[..12_000]));
        string rest = runs.Folder.Write("rest.csv", Sequences.Csv(rows[12_000..]));
        string[] flags =
        [
            "--stream",
            "--lags",
            $"{lags}",
            "--generations",
            "1",
            "--population",
            "24",
            "--max-parameters",
            "200",
            .. FewFinalists,
        ];
        string run = Evolve(runs.Folder, $"{task}-{lags}", ["--data", first, .. flags]);

        // The exports take lags as columns, and the model's encoder knows what those hold.
        Model model = Model.Load(run);
        RawTable table = RawTable.Read(
            model.Encoder.Schema,
            TableReader.Read(rest, new ReadOptions()),
            withTargets: false
        );
        double[] WithLags(int row)
        {
            double[] inputs = [.. table.Inputs.Select(column => column[row])];
            double[] all = [.. inputs, .. model.Encoder.Raw[inputs.Length..]];
            model.MoveOn(inputs);
            return all;
        }

        double[][] columns = [.. Enumerable.Range(0, table.Rows).Select(WithLags)];
        double[] expected = [.. Predict(run, rest)[1..].Select(Number)];
        var compiled = Compiler.Compile([File.ReadAllText(Export(run, "csharp"))], OutputKind.DynamicallyLinkedLibrary);

        Assert.True(PortableModel.Of(model).HasMemory);
        AssertClose(
            expected,
            RunOnnx(File.ReadAllBytes(Export(run, "onnx")), PortableModel.Of(model).Columns, columns)
        );
        AssertClose(expected, RunClass(compiled.GetType("EvolvedModel")!, columns));
    }

    [Fact]
    public void Outputs_HostileNames_StayPlainText()
    {
        string data = runs.Folder.Write("hostile.csv", Hostile.Table),
            run = Evolve(runs.Folder, "hostile", ["--data", data, .. Brief]);
        AssertExportsMatch(run, data, []);
        Table printed = Tables.Read(Run("predict", run, "--data", data).Output, new ReadOptions { Header = true });
        Assert.Equal(
            ["prediction", "p_" + Hostile.Markup, "p_" + Hostile.Formula],
            printed.Columns.Select(column => column.Name)
        );
        Assert.Equal(["'" + Hostile.Formula, Hostile.Markup], printed.Columns[0].Texts.Order(StringComparer.Ordinal));
        XElement svg = XElement.Load(Export(run, "svg"));
        Assert.Contains(svg.Descendants(), element =>
            element.Name.LocalName == "title" && element.Value.Contains(Hostile.Markup, StringComparison.Ordinal)
        );
        Assert.DoesNotContain(svg.Descendants(), element => element.Name.LocalName is "img" or "script");
        Assert.DoesNotContain(
            "onerror=alert",
            File.ReadAllText((string)Json("report", run)["file"]!),
            StringComparison.Ordinal
        );
        Assert.DoesNotContain('\u001b', Run("inspect", run).Output);
    }

    [Theory]
    [InlineData("Activate")]
    [InlineData("Network")]
    [InlineData("Kind")]
    [InlineData("Data")]
    public void CSharp_ClassNamedLikeAPrivateMember_Compiles(string name)
    {
        string source = File.ReadAllText(Export(runs.Numbers, "csharp", "--class", name));

        Assert.NotNull(Compiler.Compile([source], OutputKind.DynamicallyLinkedLibrary).GetType(name));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Exports_ReadableModel_MatchPredict(bool classifies)
    {
        string data = runs.Folder.Write(
            $"readable-{classifies}.csv",
            classifies ? Synthetic.Mixed(300, 1) : new Planted("tree", seed: 1).Draw(300).Csv
        );
        string run = Evolve(
            runs.Folder,
            $"readable-{classifies}",
            "--data",
            data,
            "--readable",
            "--generations",
            "4",
            "--population",
            "4"
        );

        AssertExportsMatch(Path.Combine(run, "model.json"), data, []);
    }

    [Fact]
    public void History_AsCsv_HasARowForEachGeneration() =>
        Assert.Equal(5, Tables.Read(File.ReadAllText(Export(runs.Numbers, "csv"))).Rows);

    private static void AssertClose(double[] expected, double[] actual) =>
        Assert.Equal(expected, actual, (left, right) => Math.Abs(left - right) <= 1e-4);

    private void AssertExportsMatch(string run, string data, string[] flags)
    {
        Schema schema = Model.Load(run).Encoder.Schema;
        double[][] columns = schema.ReadInputs(TableReader.Read(data, new ReadOptions())),
            rows = [.. columns[0].Select((_, row) => columns.Select(column => column[row]).ToArray())];
        double[] expected =
        [
            .. Json(["predict", run, "--data", data, .. flags])["rows"]!
                .SelectMany(row => row.Skip(schema.Classifies ? 1 : 0))
                .Select(cell => (double)cell),
        ];
        AssertClose(expected, RunOnnx(File.ReadAllBytes(Export(run, "onnx", flags)), schema.Inputs, rows));
        Type compiled = Compiler
            .Compile([File.ReadAllText(Export(run, "csharp", flags))], OutputKind.DynamicallyLinkedLibrary)
            .GetType("EvolvedModel")!;
        AssertClose(expected, RunClass(compiled, rows));
        Assert.Equal(schema.Inputs.Select(input => input.Name), (string[])compiled.GetField("Inputs")!.GetValue(null)!);
    }

    private string Export(string run, string format, params string[] flags) =>
        (string)Json(["export", run, "--format", format, "--out", runs.Folder["export." + format], .. flags])["file"]!;
}
