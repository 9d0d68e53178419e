using EvoExperts.Data;
using EvoExperts.Models;
using EvoExperts.Runs;
using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Reports;

/// <summary>A <see cref="PredictionSample"/> with the words that say what it shows.</summary>
internal static class PredictionsSection
{
    // Earlier releases kept pairs for the last target alone, from a sample of all scored rows.
    private const string EarlierFact = "heldOut";

    public static JObject? OfTheModel(Run run)
    {
        JObject? sample = run.Json(
            PredictionSample.Fact,
            stored => PredictionSample.Read(stored, run.Encoder.FileSchema),
            ifAbsent: null
        );
        if (sample is null)
            return run.Json(EarlierFact, pairs => OfAnEarlierRelease(run, (JArray)pairs.Token), ifAbsent: null);

        JObject described = Described(
            sample,
            "model",
            run.Encoder.FileSchema.Targets,
            run.Outcome?.Test ?? run.Outcome?.Estimate
        );
        bool isCorrected = run.Outcome is { Test: null, Estimate.Interval: not null } && !run.Encoder.GoesInTime;
        if (isCorrected)
            described["note"] +=
                " Its scores allow for how hard these rows happen to be, so a plain count may differ a little.";
        return described;
    }

    /// <summary>With what it learned in the search.</summary>
    public static JObject OfTheChampion(Run run, Problem problem, float[] predictions)
    {
        JObject sample = PredictionSample.OfHeldOut(problem, predictions);
        sample.AddIfAny("overTime", PredictionSample.OverTime(problem, predictions));
        return Described(sample, "champion", run.Encoder.FileSchema.Targets, scores: null);
    }

    private static JObject OfAnEarlierRelease(Run run, JArray pairs)
    {
        Schema schema = run.Encoder.FileSchema;
        JObject target = schema.Classifies
            ? new JObject
            {
                ["counts"] = PredictionSample.Counts(pairs.Select(pair => ((double)pair[0]!, (double)pair[1]!))),
            }
            : new JObject { ["pairs"] = pairs };
        var sample = new JObject
        {
            ["on"] = Words.Of(PredictedRows.Scored),
            ["rows"] = pairs.Count,
            ["targets"] = new JArray(target),
        };

        JObject described = Described(sample, "model", schema.Targets[^1..], scores: null);
        described["note"] +=
            " The release that made the model kept no others, and none over time or for further targets.";
        return described;
    }

    private static JObject Described(JObject sample, string subject, Field[] targets, Scores? scores)
    {
        string count = Words.Number((int)sample["rows"]!, digits: 9);
        string rows = Words.Parse<PredictedRows>((string)sample["on"]!) switch
        {
            PredictedRows.Test => $"the {count} test rows",
            PredictedRows.HeldOut => $"the {count} held-out rows, which chose nothing",
            _ => $"{count} rows that the search scored, each by networks that had not learned it",
        };
        sample["note"] = $"The {subject}'s answers for {rows}.";
        if (sample["overTime"] is JObject overTime)
            overTime["note"] = NoteOverTime(overTime, subject);

        foreach ((int at, Field field) in targets.Index())
        {
            JToken target = sample["targets"]![at]!;
            target["name"] = field.Name;
            target["classes"] = new JArray(field.Levels);
            target["levels"] = new JArray(ShortNames.OfLevels(field.Levels));
            if (target["counts"] is JArray counts)
                target["recalls"] = Recalls(counts, field.Levels.Length);
            else if (scores is { Measure: Measure.Rmse })
                target["score"] =
                    $"RMSE {Words.Number(scores.RmseByTarget is [] ? scores.Value : scores.RmseByTarget[at].Value)}";
        }

        return sample;
    }

    private static string NoteOverTime(JObject overTime, string subject)
    {
        (int all, int shown) = ((int)overTime["count"]!, overTime["rows"]!.Count());
        string some = shown < all ? $" The error is of all, and {Words.Number(shown)} of them are drawn above it." : "";
        string shade = (int?)overTime["firstHeldOut"] is null
            ? ""
            : " The shaded ones are held out, and chose nothing.";
        return $"The {subject} on {Words.Count(all, "row")} of the training stream, each predicted before it was learned.{some}{shade}";
    }

    // From the very counts that they stand beside.
    private static JArray Recalls(JArray counts, int classes)
    {
        ILookup<int, JToken> byTruth = counts.ToLookup(cell => (int)cell[0]!);
        string RecallOf(int truth)
        {
            double all = byTruth[truth].Sum(cell => (int)cell[2]!);
            double found = byTruth[truth].Where(cell => (int)cell[1]! == truth).Sum(cell => (int)cell[2]!);
            return all == 0 ? "" : Words.Percent(found / all);
        }

        return new JArray(Enumerable.Range(0, classes).Select(RecallOf));
    }
}
