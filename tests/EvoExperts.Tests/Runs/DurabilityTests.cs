using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

public sealed class DurabilityTests : IDisposable
{
    private readonly Scratch folder = new();

    private string RunFolder => folder["run"];

    private string Store => Path.Combine(RunFolder, "run.db");

    [Theory]
    [InlineData("TERM")]
    [InlineData("KILL")]
    public void Search_Signalled_LeavesAUsableRunAndNoLock(string signal)
    {
        string data = folder.Write("rows.csv", Synthetic.Regression(100, 5, 1));
        using var search = new Background([
            "evolve",
            "--data",
            data,
            "--time",
            "1h",
            "--threads",
            "1",
            "--out",
            RunFolder,
            .. Brief[2..],
        ]);
        search.WaitFor("generation 0");
        AssertRefused("another process", "resume", RunFolder);
        int seen = (int)Json("inspect", RunFolder)["generations"]!;
        if (signal == "KILL" || OperatingSystem.IsWindows())
        {
            search.Kill();
        }
        else
        {
            search.Signal(signal);
            Assert.Contains(
                $"evoexperts resume {RunFolder}",
                search.Finish().Succeeded().Log,
                StringComparison.Ordinal
            );

            // Where the rules are served, they are the model's one network.
            Model model = Model.Load(RunFolder);
            Genome champion = Genome.Load(Path.Combine(RunFolder, "champion.json"));
            Assert.Equal(!model.IsReadable, model.Champion.Links.SequenceEqual(champion.Links));
        }

        int kept = (int)Json("inspect", RunFolder)["generations"]!;
        Assert.InRange(kept, seen, int.MaxValue);
        Assert.Equal(101, Predict(RunFolder, data).Length);
        Assert.Equal(
            kept + 1,
            (int)Json(["resume", RunFolder, "--generations", $"{kept + 1}", .. FewFinalists])["generations"]!
        );
    }

    [Fact]
    public void Evolve_ExistingRunOrFolder_IsNeverOverwritten()
    {
        byte[] before = File.ReadAllBytes(Path.Combine(Xor(), "run.db"));
        AssertRefused("never overwritten", "evolve", "--task", "xor", "--out", RunFolder);
        AssertRefused("not an empty folder", "evolve", "--task", "xor", "--out", folder[""]);
        AssertRefused("part of a run", "export", RunFolder, "--format", "csv", "--out", Store);
        Assert.Equal(before, File.ReadAllBytes(Store));
    }

    [Theory]
    [InlineData("UPDATE state SET bytes = substr(bytes, 2)", "damaged")]
    [InlineData("DELETE FROM facts WHERE name = 'settings'", "damaged")]
    [InlineData("PRAGMA user_version = 99", "evoexperts.run version 99 is newer")]
    [InlineData("truncate", "damaged")]
    public void Resume_DamagedOrNewerStore_RefusesAndTouchesNothing(string damage, string words)
    {
        Xor();
        if (damage == "truncate")
        {
            File.WriteAllBytes(Store, File.ReadAllBytes(Store)[..9000]);
        }
        else
        {
            using Database store = Database.Open(Store, forWriting: true);
            store.Execute(damage);
        }

        byte[] before = File.ReadAllBytes(Store);
        AssertRefused(words, "resume", RunFolder, "--generations", "9");
        AssertRefused(words, "inspect", RunFolder);
        Assert.Equal(before, File.ReadAllBytes(Store));
        Assert.Equal(2, Predict(RunFolder, folder.Write("bits.csv", "x1,x2\n0,1\n")).Length);
    }

    [Fact]
    public void Search_DiskFills_SaysSoAndResumesExactly()
    {
        var options = new SearchOptions { Generations = 60 };
        using (Run run = Search.OpenToResume(Xor(), options))
        {
            run.Store.Database.Execute("PRAGMA max_page_count = 1");
            Assert.Contains(
                "Free some space",
                Assert
                    .Throws<InputException>(() =>
                        new SearchDriver(run, options, new SearchClock()).Drive(true, CancellationToken.None)
                    )
                    .Message,
                StringComparison.Ordinal
            );
        }

        // The new limit may itself have been the write that failed.
        Run(["resume", RunFolder, "--generations", "60", .. FewFinalists]).Succeeded();
        Assert.Equal(
            Killer.Fingerprint(Evolve(folder, "calm", ["--task", "xor", "--generations", "60", .. Brief[2..]])),
            Killer.Fingerprint(RunFolder)
        );
    }

    [Fact]
    public void Evolve_FolderCannotBeMade_SaysSo() =>
        AssertRefused(
            "cannot be written",
            "evolve",
            "--task",
            "xor",
            "--out",
            Path.Combine(folder.Write("file", ""), "run")
        );

    [Fact]
    public void Resume_DataCopyChanged_Refuses()
    {
        Evolve(folder, "run", ["--data", folder.Write("rows.csv", Synthetic.Regression(50, 5, 1)), .. Brief]);
        File.AppendAllText(Path.Combine(RunFolder, "training.data"), "1,2,3,4,5,6\n");
        AssertRefused("copy of its data has changed", "resume", RunFolder, "--generations", "3");
    }

    [Fact]
    public void Resume_InterruptedAtOnce_KeepsTheBetterModel()
    {
        Evolve(folder, "run", ["--data", folder.Write("rows.csv", Synthetic.Regression(200, 5, 1)), .. Brief]);
        byte[] before = File.ReadAllBytes(Path.Combine(RunFolder, "model.json"));
        Search.Resume(
            RunFolder,
            new SearchOptions { Generations = 9 },
            cancellation: new CancellationToken(canceled: true)
        );
        Assert.Equal(before, File.ReadAllBytes(Path.Combine(RunFolder, "model.json")));
    }

    [Fact]
    public void Search_StillRunning_SavesAModelNowAndThen()
    {
        var options = new SearchOptions
        {
            Task = "xor",
            Generations = 2,
            Population = 4,
            Out = RunFolder,
        };
        List<bool> hadModel = [];
        using Run run = RunCreation.Create(options);
        new SearchDriver(run, options, new SearchClock())
        {
            ModelInterval = TimeSpan.Zero,
            OnGeneration = _ => hadModel.Add(File.Exists(Path.Combine(RunFolder, "model.json"))),
        }.Drive(isResume: false, CancellationToken.None);
        Assert.Equal([false, true, true], hadModel);
        Assert.Equal(RunStatus.TrainingFinalModel(StopReason.Generations).Finish(), RunStatus.Read(run, 2));
    }

    [Fact]
    public void Resume_KilledInTheFinalTraining_SearchesNoFurther()
    {
        var options = new SearchOptions
        {
            Task = "xor",
            Time = TimeSpan.FromHours(1),
            Population = 4,
            Out = RunFolder,
        };
        using var interrupt = new CancellationTokenSource();
        using (Run run = RunCreation.Create(options))
        {
            var driver = new SearchDriver(run, options, new SearchClock()) { OnGeneration = _ => interrupt.Cancel() };
            Assert.Equal(RunStatus.Interrupted, driver.Drive(isResume: false, interrupt.Token));
            RunStatus.TrainingFinalModel(StopReason.Time).RecordEnd(run.Store, 0);
        }

        JObject resumed = Json("resume", RunFolder);

        Assert.Equal(
            (0, "time", true),
            ((int)resumed["generations"]!, (string?)resumed["stoppedBy"], (bool)resumed["model"]!["complete"]!)
        );
    }

    [Fact]
    public void Inspect_KilledWithAJournalOpen_RollsItBack()
    {
        using (Database store = Database.Open(Path.Combine(Xor(), "run.db"), forWriting: true))
        {
            store.Execute(
                "PRAGMA cache_size = 1; BEGIN; DELETE FROM generations; INSERT INTO facts VALUES ('spill', hex(zeroblob(200000)))"
            );
            Repository.CopyFolder(RunFolder, folder["killed"]);
        }

        Assert.True(File.Exists(folder["killed/run.db-journal"]));
        Assert.Equal(2, (int)Json("inspect", folder["killed"])["generations"]!);
    }

    [Theory]
    [InlineData("target fitness", "--target-fitness", "0.5")]
    [InlineData("patience", "--patience", "1")]
    [InlineData("generations", "--generations", "1")]
    public void Evolve_SeveralStoppingRules_TheFirstEndsIt(string reason, params string[] rule) =>
        Assert.Equal(
            reason,
            (string?)
                Json(["evolve", "--task", "xor", "--time", "1h", "--out", RunFolder, .. rule, .. Brief[2..]])[
                    "stoppedBy"
                ]
        );

    public void Dispose() => folder.Dispose();

    private string Xor() => Evolve(folder, "run", ["--task", "xor", .. Brief]);
}
