using EvoExperts.Readable;
using EvoExperts.Reports;
using Microsoft.CodeAnalysis;
using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

/// <summary>Streams whose law no input tells, as a user meets them.</summary>
public sealed class ReturningExpertsTests : IDisposable
{
    private static readonly string[] Flags =
    [
        "--stream",
        "--generations",
        "3",
        "--population",
        "16",
        "--max-parameters",
        "300",
        "--final-rounds",
        "2",
    ];

    private readonly Scratch folder = new();

    [Fact]
    public void Stream_OfThreeLawsAndALaterFourth_GetsAnExpertForEach()
    {
        var laws = new ReturningLaws(4, meanStay: 50, seed: 1);
        string run = Evolve(
            folder,
            "run",
            ["--data", folder.Write("first.csv", laws.Draw(2000, lawsInUse: 3).Csv), .. Flags]
        );
        (string csv, int[] truth) = laws.Draw(2000);
        string rest = folder.Write("rest.csv", csv);

        JObject rules = Json("explain", run);
        JObject learned = Json("predict", run, "--data", rest, "--learn", "--experts", "--save", folder["now.json"]);

        Assert.True((bool)rules["served"]!);
        Assert.Equal(3, rules["experts"]!.Count());
        Assert.All(rules["experts"]!, expert => Assert.InRange((double)expert["stay"]!, 25, 100));
        Assert.All(rules["experts"]!, expert =>
            Assert.Equal(1, expert["next"]!.Values<JProperty>().Sum(next => (double)next!.Value), 6)
        );
        Assert.Equal($"{rules["experts"]}", $"{Json("explain", folder["run/model.json"])["experts"]}");
        Assert.InRange(RandIndex.Adjusted(truth, [.. learned["rows"]!.Select(row => (string)row[1]!)]), 0.9, 1);
        Assert.Contains(
            "new expert of its own, D.",
            (string)Assert.Single(learned["notices"]!)!,
            StringComparison.Ordinal
        );
        Assert.Empty(Json("predict", folder["now.json"], "--data", rest, "--learn")["notices"]!);
        Assert.Contains("Without --learn", Run("predict", run, "--data", rest).Log, StringComparison.Ordinal);
        Assert.True((bool)Json("replay", run)["exact"]!);
        Assert.Equal(0, Run("report", run).Code);

        // A saved model goes on exactly as if the files had been one.
        string[] lines = csv.Split('\n');
        string early = folder.Write("early.csv", string.Join('\n', lines[..701]));
        string late = folder.Write("late.csv", string.Join('\n', lines[701..].Prepend(lines[0])));
        Predict(run, early, "--learn", "--save", folder["half.json"]);
        Assert.Equal(Predict(run, rest, "--learn")[701..], Predict(folder["half.json"], late, "--learn")[1..]);
    }

    [Fact]
    public void CurvedLaws_WhereNoNetworkTakesTurns_AreFoundAllTheSame()
    {
        string data = folder.Write(
            "rows.csv",
            new ReturningLaws(3, meanStay: 60, seed: 4) { AreCurved = true }
                .Draw(2500)
                .Csv
        );
        using Run run = EvoExperts.Runs.Run.Open(Evolve(folder, "run", ["--data", data, "--no-gates", .. Flags]));
        Population last = run.Store.LoadPopulation()!;

        var turns = SwitchingCandidate.Of(
            (BentRuleProblem)run.Readable,
            last,
            last.Setup!.Value.Plan(1),
            work: 1_000_000_000,
            CancellationToken.None
        );

        Assert.False(run.LoadModel().TakesTurns);
        Assert.Equal(3, turns!.Experts);
    }

    [Fact]
    public void Stream_OfOneLaw_GetsOneExpert()
    {
        string data = folder.Write("rows.csv", new ReturningLaws(1, meanStay: 50, seed: 1).Draw(600).Csv);
        using Run run = EvoExperts.Runs.Run.Open(Evolve(folder, "run", ["--data", data, .. Flags]));
        Population last = run.Store.LoadPopulation()!;
        var breeding = new BreedingContext(
            run.Problem,
            run.Settings,
            new MutationContext(new SeededRandom(1), 1000, 1)
        );
        var draft = new Draft(breeding, new Genome(run.Problem.Terminals(), [], last.Champion.Genome.Learning));
        SwitchingMutations.Create(draft);
        Genome switching = draft.Build()!;

        last = last with { ConfirmedChampion = last.Champion with { Genome = switching } };
        ISearch search = run.SearchOn(Hardware.AllCores);

        // Even a champion whose experts take turns is left with one.
        Explanation rules = search.FinalRules(last, CancellationToken.None)!;
        Model model = search.Conclude(last, rules, new WorkBudget(0), CancellationToken.None).Final.Model;

        Assert.Equal(1, rules.Chosen.Experts);
        Assert.False(model.TakesTurns);
    }

    [Theory]
    [InlineData(0.5, 2)]
    [InlineData(2, 1)]
    public void Survivors_WhoseExpertsTakeTurns_AreSeveralOnlyWhileTheyLead(double bestOfTurns, int expected)
    {
        var problem = new GeneratedProblem(BuiltInTasks.Find("xor"), null);
        Genome plain = problem.Linear(new LearningGenes());
        var turns = new Fork(new MarkovGate(MarkovChain.Untaught(2)), [Leaf.Blank(1), Leaf.Blank(1)]);
        Genome switching = new GenomeWriter(turns, problem.InputCount, new LearningGenes()).Genome;
        Individual[] candidates =
        [
            .. Enumerable.Range(0, 8).Select(id => new Individual(id, switching, 0, bestOfTurns + (id / 100.0))),
            .. Enumerable.Range(8, 8).Select(id => new Individual(id, plain, 0, 1)),
        ];

        var first = Speciation.ByPriority([.. Selection.Ranked(candidates)], survivors: 8, generation: 9);

        Assert.Equal(expected, first.DistinctBy(one => one.Id).Take(4).Count(one => one.Genome.IsSwitching));
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    public void Exports_GivenEachTarget_FollowTheExpertInCharge(bool classes, bool ofNetworks)
    {
        var laws = new ReturningLaws(2, meanStay: 80, seed: 2) { AreClasses = classes };
        string run = Evolve(folder, "run", ["--data", folder.Write("first.csv", laws.Draw(2000).Csv), .. Flags]);
        using var search = SearchRun.Open(run);
        Model model = ofNetworks ? search.Pick(300).Model : search.LoadModel();
        RawTable rest = RawTable.Read(model.Encoder.Schema, Tables.Read(laws.Draw(400).Csv), withTargets: true);
        double[][] rows = [.. rest.EachRow().Select(row => row.Item2.ToArray())];
        double[][] targets = [.. rest.EachRow().Select(row => row.Item3.ToArray())];
        Type compiled = Compiler
            .Compile([Export.CSharp(model, "Turns")], OutputKind.DynamicallyLinkedLibrary)
            .GetType("Turns")!;
        byte[] onnx = Export.Onnx(model);
        Field[] columns = model.Encoder.Schema.Inputs;

        double[] observed = Exported.RunClass(compiled, rows, targets);
        double[] blind = [.. model.PredictRows(rest, Feedback.None).SelectMany(answers => answers)];

        double ErrorOf(double[] answers) =>
            Scorecard.Of(model.Encoder.Schema, rest, answers.Chunk(model.Outputs.Count)).Value;
        Assert.True(model.TakesTurns);
        Assert.Equal(blind, Exported.RunClass(compiled, rows), IsClose);
        Assert.Equal(blind, Exported.RunOnnx(onnx, columns, rows), IsClose);
        Assert.Equal(observed, Exported.RunOnnx(onnx, columns, rows, targets), IsClose);
        Assert.InRange(ErrorOf(observed), 0, 0.6 * ErrorOf(blind));
    }

    [Fact]
    public void Explain_WithTestRowsOrBeforeAnyRulesAreStored_GoesByTheTurns()
    {
        var laws = new ReturningLaws(2, meanStay: 50, seed: 3);
        string[] files =
        [
            "--data",
            folder.Write("first.csv", laws.Draw(1000).Csv),
            "--test",
            folder.Write("rest.csv", laws.Draw(300).Csv),
        ];
        string run = Evolve(folder, "run", [.. files, "--rule", "markov", .. Flags]);
        JObject stored = Json("explain", run);

        using (Database store = Database.Open(Path.Combine(run, "run.db"), forWriting: true))
            store.Execute("DELETE FROM facts WHERE name = 'rules'");

        Assert.Equal($"{Json("inspect", run)["model"]!["test"]}", $"{stored["test"]}");
        Assert.Equal($"{stored["experts"]}", $"{Json("explain", run)["experts"]}");
    }

    [Fact]
    public void MarkovRule_OutsideAStream_IsRefused() =>
        AssertRefused("needs --stream", "evolve", "--task", "xor", "--rule", "markov");

    public void Dispose() => folder.Dispose();

    private static bool IsClose(double left, double right) => Math.Abs(left - right) < 1e-3;
}
