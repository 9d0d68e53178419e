using EvoExperts.Studies;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>What a <see cref="EvoExperts.Study"/> found.</summary>
public sealed class StudyResult : Description
{
    internal StudyResult(IStudy study, RuleTrials[] results, string[] notices)
        : base(
            Text(study, results, notices),
            new JObject { ["rules"] = new JArray(results.Select(Json)), ["notices"] = new JArray(notices) }
        )
    {
        Notices = notices;
        Study = study;
        Results = results;
    }

    /// <summary>For each rule and the control: in how many runs each subtask got an expert of its own, and the error.</summary>
    public IReadOnlyList<(string Name, int Separated, double FinalError)> Rules =>
        [.. Results.Select(result => (result.Name, result.Separated, result.FinalError))];

    /// <summary>Names the options that were given and not used.</summary>
    public IReadOnlyList<string> Notices { get; }

    internal IStudy Study { get; }

    internal RuleTrials[] Results { get; }

    /// <summary>The table of separations, for the terminal and the page.</summary>
    internal static string[][] Rows(IStudy study, RuleTrials[] results)
    {
        string[] header =
        [
            "rule",
            "separated",
            "95% interval",
            results[0].Forgetting is null ? "first at step" : "forgotten",
            $"{study.ErrorMeaning}, last tenth",
        ];
        return [header, .. results.Select(Row)];
    }

    internal static string? NoteOnRows(RuleTrials[] results) =>
        results[0].Forgetting is null
            ? null
            : "Forgotten: how much that error rises on a subtask while only another one is learned.";

    private static Printout Text(IStudy study, RuleTrials[] results, string[] notices)
    {
        var text = new Printout();
        text.Table(Rows(study, results));
        if (NoteOnRows(results) is { } note)
            text.Line(note);
        text.Notices(notices);
        return text;
    }

    private static JObject Json(RuleTrials result) =>
        new()
        {
            ["name"] = result.Name,
            ["trials"] = result.Trials.Length,
            ["separated"] = result.Separated,
            ["separatedInterval"] = Intervals.ToJson(result.SeparatedInterval),
            ["firstSeparated"] = result.MedianFirstSeparated,
            ["finalError"] = CurveView.Json(result.FinalError),
            ["finalErrorMargin"] = CurveView.Json(result.ErrorMargin),
            ["forgetting"] = result.Forgetting is { } rise ? CurveView.Json(rise) : null,
            ["forgettingMargin"] = result.Forgetting is null ? null : CurveView.Json(result.ForgettingMargin),
        };

    private static string[] Row(RuleTrials result)
    {
        string separated = "";
        string interval = "";
        if (result.HasExperts)
        {
            (double low, double high) = result.SeparatedInterval;
            separated = $"{result.Separated} of {result.Trials.Length}";
            interval = $"{Words.Percent(low)} to {Words.Percent(high)}";
        }

        string firstStep = result.MedianFirstSeparated is { } first ? Words.Number(first) : "";
        string fourth = result.Forgetting is { } rise ? WithMargin(rise, result.ForgettingMargin) : firstStep;
        return [result.Name, separated, interval, fourth, WithMargin(result.FinalError, result.ErrorMargin)];
    }

    private static string WithMargin(double mean, double margin) =>
        FormattableString.Invariant($"{mean:0.000} +/- {margin:0.000}");
}
