using EvoExperts.Studies;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>What a <see cref="EvoExperts.Study"/> found.</summary>
public sealed class StudyResult : Description
{
    internal StudyResult(PaperStudy study, RuleTrials[] results, string[] notices)
        : base(
            Text(results, notices),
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

    internal PaperStudy Study { get; }

    internal RuleTrials[] Results { get; }

    private static Printout Text(RuleTrials[] results, string[] notices)
    {
        string[] header = ["rule", "separated", "95% interval", "first at step", "summed squared error, last tenth"];
        var text = new Printout();
        text.Table([header, .. results.Select(Row)]);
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
        string error = FormattableString.Invariant($"{result.FinalError:0.000} +/- {result.ErrorMargin:0.000}");
        return [result.Name, separated, interval, firstStep, error];
    }
}
