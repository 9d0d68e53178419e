using System.Globalization;
using Newtonsoft.Json.Linq;

namespace EvoExperts.GymTests;

/// <summary>The walkthrough's lines of Python, in the real ONNX Runtime.</summary>
public sealed class WalkthroughTests : IDisposable
{
    private readonly Scratch folder = new();

    [Fact]
    public void Python_WithTheExportedFile_PrintsWhatPredictDoes()
    {
        Repository.CopyFolder("examples", folder["examples"]);
        string lines = File.ReadAllText(Repository.At("docs/walkthrough.md")).Split("```python")[1].Split("```")[0];
        string script = folder.Write("score.py", $"import os\nos.chdir(os.path.dirname(__file__))\n{lines}");
        Tool.Json(
            "evolve",
            "--data",
            folder["examples/heating.synthetic.csv"],
            "--generations",
            "1",
            "--population",
            "6",
            "--out",
            folder["run"]
        );
        Tool.Json("export", folder["run"], "--format", "onnx", "--interval", "0.8", "--out", folder["heating.onnx"]);

        string printed = Tool.RunProgram(Environment.GetEnvironmentVariable("GYM_PYTHON") ?? "python3", script)
            .Succeeded()
            .Output;

        JToken first = Tool.Json(
            "predict",
            folder["run"],
            "--data",
            folder["examples/heating.synthetic.test.csv"],
            "--interval",
            "0.8"
        )["rows"]![0]!;
        double[] expected = [(double)first[0]!, (double)first[2]!];
        Assert.Equal(
            expected,
            printed.Split(' ').Select(word => double.Parse(word, CultureInfo.InvariantCulture)),
            (one, other) => Math.Abs(one - other) < 1e-4 * Math.Abs(one)
        );
    }

    public void Dispose() => folder.Dispose();
}
