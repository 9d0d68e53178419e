using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

/// <summary>The samples were written by the release that introduced their version. They are never written again.</summary>
public sealed class FormatTests : IDisposable
{
    private readonly Scratch folder = new();

    public FormatTests()
    {
        Repository.CopyFolder("tests/EvoExperts.Tests/Formats/v1", folder[""]);
        Repository.CopyFolder("tests/EvoExperts.Tests/Formats/v1/run", folder["run"]);
    }

    [Fact]
    public void Run_Version1_OpensReplaysAndResumes()
    {
        Assert.Equal(4, Json("inspect", folder["run"])["history"]!.Count());
        Assert.True((bool)Json("replay", folder["run"])["exact"]!);
        Assert.Equal(0, Run("report", folder["run"]).Code);
        Assert.Equal(4, (int)Json("resume", folder["run"], "--generations", "4")["generations"]!);
    }

    [Theory]
    [InlineData("run/model.json", "predictions.csv")]
    [InlineData("stream-model.json", "stream-predictions.csv", "--learn")]
    public void Model_Version1_PredictsAsItDid(string model, string expected, params string[] flags) =>
        Assert.Equal(File.ReadAllLines(folder[expected]), Predict(folder[model], folder["run/training.data"], flags));

    [Fact]
    public void Genome_Version1_OpensWhole() =>
        Assert.Equal(File.ReadAllText(folder["run/champion.json"]), Genome.Load(folder["run/champion.json"]).ToJson());

    [Fact]
    public void Config_Version1_OpensWhole()
    {
        JObject stored = JObject.Parse(File.ReadAllText(folder["config.json"])),
            read = ConfigJson.Write(ConfigJson.Read(JsonField.Parse(stored.ToString())));
        Assert.All(stored.Properties(), key => Assert.Equal(key.Value.ToString(), read[key.Name]?.ToString()));
    }

    [Fact]
    public void Key_Version1_Opens()
    {
        var tls = new Orleans.Connections.Security.TlsOptions();
        Cluster.ClusterKey.Load(folder["published-test.key"]).Configure(tls, () => { });
        Assert.True(tls.LocalCertificate!.HasPrivateKey);
    }

    [Theory]
    [InlineData("run/champion.json", "genome", "inspect")]
    [InlineData("run/model.json", "model", "predict", "--data", "none.csv")]
    [InlineData("config.json", "config", "evolve", "--config")]
    public void File_NewerVersion_IsRefusedByName(string file, string format, params string[] command)
    {
        JObject json = JObject.Parse(File.ReadAllText(folder[file]));
        json["version"] = 99;
        AssertRefused($"evoexperts.{format} version 99 is newer", [.. command, folder.Write(file, json.ToString())]);
    }

    public void Dispose() => folder.Dispose();
}
