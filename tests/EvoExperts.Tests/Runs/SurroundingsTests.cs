using System.Net;
using EvoExperts.Cluster;
using EvoExperts.Reports;
using static EvoExperts.Tests.Reading;

namespace EvoExperts.Tests;

/// <summary>Other programs, slow links and odd machines.</summary>
public sealed class SurroundingsTests : IDisposable
{
    private readonly Scratch folder = new();

    private SearchOptions Small =>
        new()
        {
            Task = "xor",
            Generations = 2,
            Population = 4,
            Steps = 200,
            FinalRounds = Commands.FewRounds,
            Out = folder["run"],
        };

    [Fact]
    public async Task Search_WhileWatched_StillEndsAsOneFile()
    {
        using var client = new HttpClient(new HttpClientHandler { UseProxy = false });
        using Run run = RunCreation.Create(Small);
        run.Store.Database.StartLogging();
        using var watch = new WatchServer(folder["run"], new SearchOptions(), port: 0);
        (await client.GetAsync(new Uri(watch.Address + "/data"))).EnsureSuccessStatusCode();

        List<string> said = Drive(run);

        Assert.Equal(["run.db"], Directory.GetFiles(folder["run"], "run.db*").Select(Path.GetFileName));
        Assert.DoesNotContain(said, notice => notice.Contains("-wal", StringComparison.Ordinal));
        Assert.Equal(HttpStatusCode.OK, (await client.GetAsync(new Uri(watch.Address + "/data"))).StatusCode);
    }

    [Fact]
    public void Search_WhileAReaderHoldsTheStore_SaysSoAndLeavesAllInTheMainFile()
    {
        using Run run = RunCreation.Create(Small);
        run.Store.Database.StartLogging();
        using Run reader = EvoExperts.Runs.Run.Open(folder["run"]);

        AssertSays(Drive(run)[^1], "-wal file stays");

        Assert.Equal(0, new FileInfo(folder["run/run.db-wal"]).Length);
    }

    [Fact]
    public void Search_AnInterimModelCannotBeSaved_GoesOn()
    {
        using Run run = RunCreation.Create(Small);
        DirectoryInfo obstacle = Directory.CreateDirectory(folder["run/model.json"]);
        List<string> said = [];
        void Hear(string notice)
        {
            said.Add(notice);
            if (notice.StartsWith("Stopped", StringComparison.Ordinal))
                obstacle.Delete();
        }

        var driver = new SearchDriver(run, Small with { Log = Hear }, new SearchClock())
        {
            ModelInterval = TimeSpan.Zero,
        };

        Assert.Equal(RunPhase.Finished, driver.Drive(isResume: false, CancellationToken.None).Phase);
        AssertSays(said[0], "No interim model was saved", "model.json");
    }

    [Fact]
    public void Retry_AFileThatIsInUse_IsTriedAgainUntilTheAttemptsAreUsedUp()
    {
        int calls = 0;
        void FailTwice()
        {
            if (++calls <= 2)
                throw new UnauthorizedAccessException();
        }

        Assert.Throws<UnauthorizedAccessException>(() => Files.Retry(FailTwice, attempts: 2));
        calls = 0;
        Files.Retry(FailTwice, attempts: 5);
        Assert.Equal(3, calls);
    }

    [Theory]
    [InlineData("my-machine:7400", "127.0.1.1", true)]
    [InlineData("my-machine:7400", "192.0.2.1", false)]
    [InlineData("localhost:7400", "127.0.0.1", false)]
    [InlineData("[::1]:7400", "::1", false)]
    public void Listen_ANameThatMeansLoopback_GetsANotice(string given, string resolved, bool isNoted) =>
        Assert.Equal(
            isNoted,
            Addresses.ReachNotice(given, new IPEndPoint(IPAddress.Parse(resolved), 7400)) is not null
        );

    [Fact]
    public void Download_ALostConnection_GoesOnWhereItWas()
    {
        List<long> asked = [];
        byte[] PartAt(long offset)
        {
            asked.Add(offset);
            return asked.Count == 3 ? throw new TimeoutException()
                : offset < 3 ? [(byte)offset]
                : [];
        }

        using var download = new Download(_ => { });
        Assert.Throws<TimeoutException>(() => download.Complete("hash", PartAt));
        using FileStream whole = download.Complete("hash", PartAt);

        Assert.Equal([0, 1, 2, 2, 3], asked);
        Assert.Equal(3, whole.Length);
    }

    [Fact]
    public void Package_DataBeyondTwoGigabytes_IsServedToItsEnd()
    {
        const long Length = 3L << 30;
        using (FileStream sparse = File.Create(folder["data"]))
        {
            sparse.Position = Length - 2;
            sparse.Write([7, 8]);
        }

        var package = new ProblemPackage([9], folder["data"]);

        Assert.Equal([7, 8], package.Read(Length - 2, 100));
        Assert.Equal([9, 1, 0, 0, 0], package.Read(Length, 100));
        Assert.Empty(package.Read(Length + 5, 100));
    }

    [Fact]
    public void Search_WithoutFusedMultiplyAdd_SaysSo()
    {
        string[] train =
        [
            "train",
            Repository.At("genomes/paper-control.json"),
            "--task",
            "bit-switch",
            "--steps",
            "10",
        ];

        Outcome slow = Tool.RunProgram("env", ["DOTNET_EnableHWIntrinsic=0", Tool.Dotnet, Tool.Assembly, .. train]);

        AssertSays(slow.Succeeded().Log, "no fused multiply-add");
    }

    [Fact]
    public void Licences_EveryBundledPackageAndPlotly_HaveTheirNotice()
    {
        JObject libraries = (JObject)
            JObject.Parse(File.ReadAllText(Path.ChangeExtension(Tool.Assembly, "deps.json")))["libraries"]!;
        string[] named = File.ReadAllText(Repository.At("THIRD-PARTY-NOTICES.txt")).Split([' ', ',', ':', '\n']);
        string[] packages =
        [
            .. libraries
                .Properties()
                .Where(entry => (string?)entry.Value["type"] == "package")
                .Select(entry => entry.Name.Split('/')[0]),
        ];

        Assert.Contains("Parquet.Net", packages);
        Assert.Empty(packages.Except(named));
        string version = Assets.Text("plotly-notices.txt").Split("plotly.js ")[1].Split(',')[0];
        AssertSays(
            Page.Build("title", "report", []),
            $"plotly.js v{version}",
            "Permission is hereby granted",
            "Mike Bostock"
        );
    }

    public void Dispose() => folder.Dispose();

    private List<string> Drive(Run run)
    {
        List<string> said = [];
        new SearchDriver(run, Small with { Log = said.Add }, new SearchClock()).Drive(
            isResume: false,
            CancellationToken.None
        );
        return said;
    }
}
