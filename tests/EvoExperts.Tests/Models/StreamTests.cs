using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

public sealed class StreamTests : IDisposable
{
    private readonly Scratch folder = new();
    private readonly string[] lines = Synthetic.Regression(400, 5, 1).TrimEnd().Split('\n');

    [Fact]
    public void Search_ChangingALaterRowOrTheRowsOwnTarget_NeverChangesItsPrediction()
    {
        // Among the holdout rows, since the others also settle whether the target's change is predicted.
        const int Row = 330;
        double[] Answers(string[] text)
        {
            Problem problem = Tables.Problem(string.Join('\n', text), lags: 2);
            Genome genome = new(
                problem.Terminals(),
                Enumerable.Range(0, problem.InputCount).Select(input => new Link(input, problem.InputCount)),
                new LearningGenes { Rate = 0.002 }
            );
            return
            [
                .. Scorecard
                    .Answers(problem, problem.Train(genome, new TrainingPlan(1, 400)).Predictions)
                    .Select(answer => answer[0]),
            ];
        }

        (double[] before, double[] after, int known) = (
            Answers(lines),
            Answers(Spoilt(Row)),
            Row - EncoderFitter.WarmUpRows(400)
        );
        Assert.Equal(before[..known], after[..known]);
        Assert.NotEqual(before[known], after[known]);
    }

    [Fact]
    public void PredictLearn_ChangingALaterRowOrTheRowsOwnTarget_NeverChangesItsPrediction()
    {
        const int Row = 120;
        string run = Search();
        (string[] before, string[] after) = (
            Predict(run, Write(lines), "--learn"),
            Predict(run, Write(Spoilt(Row)), "--learn")
        );
        Assert.Equal(before[..(Row + 1)], after[..(Row + 1)]);
        Assert.NotEqual(before[Row + 1], after[Row + 1]);
        Assert.Equal(Predict(run, Write(lines))[..(Row + 1)], Predict(run, Write(Spoilt(Row)))[..(Row + 1)]);
    }

    [Theory]
    [InlineData]
    [InlineData("--single")]
    public void PredictLearn_SavedHalfWay_CarriesOnExactly(params string[] flags)
    {
        string run = Search();
        string[] first = Predict(run, Write(lines[..151]), ["--learn", "--save", folder["half.json"], .. flags]);
        string[] second = Predict(folder["half.json"], Write([lines[0], .. lines[151..]]), ["--learn", .. flags]);
        Assert.Equal(Predict(run, Write(lines), ["--learn", .. flags]), first.Concat(second[1..]));
    }

    [Fact]
    public void PredictLearn_RateFarTooHigh_RecoversWithoutAWildAnswer()
    {
        JObject model = JObject.Parse(File.ReadAllText(Path.Combine(Search(), "model.json")));
        foreach (JToken member in model["members"]!)
        {
            member["rate"] = 50;
            member["genome"]!["learning"]!["stepLimit"] = 0;
        }

        string[] answers = Predict(
            folder.Write("hot.json", model.ToString()),
            Write(lines),
            "--learn",
            "--save",
            folder["cooled.json"]
        );
        Assert.All(answers[1..], answer => Assert.InRange(Number(answer), -25, 25));
        Assert.All(Model.Load(folder["cooled.json"]).Members, member => Assert.InRange(member.Rate, 1e-4, 25));
    }

    public void Dispose() => folder.Dispose();

    private string Search() =>
        Evolve(
            folder,
            "run",
            ["--data", folder.Write("first.csv", Synthetic.Regression(400, 5, 2)), "--stream", "--lags", "2", .. Brief]
        );

    private string Write(string[] text) => folder.Write("rest.csv", string.Join('\n', text));

    /// <summary>With that line's target changed, and all of every later line.</summary>
    private string[] Spoilt(int line) =>
        [
            .. lines.Select(
                (text, at) =>
                    at < line ? text
                    : at == line ? text[..text.LastIndexOf(',')] + ",55.5"
                    : $"{at}.5,-7,0.25,{at % 9},80,-{at}"
            ),
        ];
}
