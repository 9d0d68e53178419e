using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

public sealed class LostModelTests : IDisposable
{
    private readonly Scratch folder = new();

    [Theory]
    [InlineData("--data")]
    [InlineData("--task")]
    public void Resume_OfAFinishedRunWhoseModelIsCutShort_TrainsTheSameAgain(string source)
    {
        string subject = source == "--task" ? "pendulum" : folder.Write("rows.csv", Synthetic.Regression(100, 5, 1));
        string run = Evolve(folder, "run", [source, subject, .. Brief]);
        string model = File.ReadAllText(folder["run/model.json"]);
        File.WriteAllText(folder["run/model.json"], model[..(model.Length / 2)]);

        AssertRefused("resume", "export", run, "--format", "csharp", "--out", folder["model.cs"]);
        Run("resume", run).Succeeded();

        Assert.Equal(model, File.ReadAllText(folder["run/model.json"]));
    }

    public void Dispose() => folder.Dispose();
}
