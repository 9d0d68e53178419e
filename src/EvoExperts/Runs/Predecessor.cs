using EvoExperts.Data;
using EvoExperts.Models;
using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Runs;

/// <summary>How the model of the run that a table's search starts from does on rows that neither learns. It is scored at the start, while that run is at hand.</summary>
/// <param name="Places">Among the scored rows, the holdout ones that it has not learned.</param>
/// <param name="OnNewRows">Its scores there.</param>
/// <param name="OnTest">Null without test rows.</param>
internal sealed record Predecessor(int[] Places, Scores OnNewRows, Scores? OnTest)
{
    public const string Fact = "predecessor";

    private const double FewRecognised = 0.1;

    /// <summary>Null unless there is such a model, of the same targets.</summary>
    public static Predecessor? Of(
        SearchOptions options,
        Problem problem,
        Stream? data,
        Stream? test,
        List<string> notices
    )
    {
        if (
            data is null
            || problem.Encoder.GoesInTime
            || options.From is not { } folder
            || !File.Exists(Path.Combine(folder, Run.DataFile))
        )
            return null;

        if (RunFolder.TryLoadModel(folder) is not { Encoder.GoesInTime: false } model)
            return null;

        void Notify(string notice)
        {
            notices.Add(notice);
            options.Warn(notice);
        }

        try
        {
            RequireSameTargets(model.Schema, problem.Encoder.Schema);
            return Score(model, options, problem, data, test, Notify);
        }
        catch (InputException error)
        {
            Notify($"The model of {folder} cannot be compared with the new one: {error.Message}");
            return null;
        }
    }

    public static Predecessor Read(JsonField json) =>
        new(
            [.. json["places"].Items().Select(place => (int)place.Whole(0, ScoredRows.Most))],
            ScoresJson.ReadChecked(json["onNewRows"]),
            json.Optional("onTest") is { } test ? ScoresJson.ReadChecked(test) : null
        );

    public JObject ToJson() =>
        new()
        {
            ["places"] = new JArray(Places),
            ["onNewRows"] = OnNewRows.ToJson(),
            ["onTest"] = OnTest?.ToJson(),
        };

    /// <summary>Sets a new model's held-out predictions beside it.</summary>
    public Succession Beside(Problem problem, float[] heldOut)
    {
        IEnumerable<double[]> answers = Places.Select(place => Scorecard.AnswersAt(problem, heldOut, place));
        return new Succession(
            OnNewRows,
            Scorecard.Of(problem.Encoder.Schema, problem.Scored.Raw.Keeping(Places), answers),
            OnTest
        );
    }

    private static void RequireSameTargets(Schema earlier, Schema now)
    {
        static bool AreAlike(Field one, Field other) =>
            (one.Name, one.Kind) == (other.Name, other.Kind)
            && (one.Levels is [] || one.Levels.Intersect(other.Levels).Any());
        if (
            earlier.Targets.Length != now.Targets.Length
            || !earlier.Targets.Zip(now.Targets, AreAlike).All(isAlike => isAlike)
        )
            throw new InputException("it predicts other targets or classes.");
    }

    private static Predecessor Score(
        Model model,
        SearchOptions options,
        Problem problem,
        Stream data,
        Stream? test,
        Action<string> notify
    )
    {
        RawTable RowsOf(Stream file, string name)
        {
            file.Position = 0;
            return RawTable.Read(
                model.Schema,
                TableReader.Read(file, name, model.Schema.Reading(options.Reading)),
                withTargets: true
            );
        }

        using Run earlier = Run.Open(options.From!);
        var learned = new LearnedRows(earlier, model.Schema);
        RawTable rows = RowsOf(data, options.DataShown!);
        var newRows = rows.EachRow()
            .Where(row => !learned.Contains(row.Inputs))
            .ToDictionary(row => rows.OriginOf(row.Row), row => row.Row);
        if (rows.Rows - newRows.Count < FewRecognised * Math.Min(rows.Rows, learned.Count))
            notify(
                $"Hardly any row equals one that {options.From} learned, so they count as new. If they are those rows written otherwise, the comparison flatters its model."
            );

        RawTable scored = problem.Scored.Raw;
        int[] places = Array.FindAll(problem.Scored.Holdout, place => newRows.ContainsKey(scored.OriginOf(place)));
        return new Predecessor(
            places,
            model.ScoreOn(rows.Keeping([.. places.Select(place => newRows[scored.OriginOf(place)])]), Feedback.None),
            test is null ? null : model.ScoreOn(RowsOf(test, Files.Shown(options.Test!)), Feedback.None)
        );
    }
}
