using EvoExperts.Data;

namespace EvoExperts.Models;

/// <summary>What a stream's model lacks to answer some rows well.</summary>
internal static class StreamNotices
{
    private const int MostNamed = 3;

    public static IEnumerable<string> Of(Model model, RawTable rows, bool learns, int window) =>
        [.. OfSequences(model, rows, learns), .. learns ? OfBacktest(model, window) : WithoutTargets(model, rows)];

    /// <summary>For the next rows of all its sequences.</summary>
    public static IEnumerable<string> OfTheFuture(Model model, int rows)
    {
        if (BeyondTheHorizon(model, rows) is { } beyond)
            yield return beyond;
        if (model.Horizon is null && rows > 1)
            yield return "The model was searched for one row ahead, and its own predictions stand in for the targets after that. A search with --horizon is made for more.";
        if (model.Schema.Time is { IsRegular: false } time)
            yield return $"Its rows came at uneven times. These are taken to be {time.InWords(time.Step)} apart.";
        if (EndedEarly(model) is [_, ..] ended)
            yield return $"Each sequence goes on from its own last row, and {Named(ended)} ended before the others.";
        foreach (string notice in TooShort(model, model.Sequences))
            yield return notice;
        if (model.Sequence is { } last && !model.Schema.Rules.KeepsSequences)
            yield return $"A model of an earlier release carries on only its last sequence, {Words.Quote(last)}. A new search keeps them all.";
    }

    /// <summary>Null unless it has a horizon, and so many rows go beyond it.</summary>
    private static string? BeyondTheHorizon(Model model, int rows) =>
        rows > model.Horizon
            ? $"The model was searched for {Words.Count(model.Horizon.Value, "row")} ahead. Beyond those it takes its own forecasts for known, and its estimate does not hold."
            : null;

    private static IEnumerable<string> OfBacktest(Model model, int window) =>
        BeyondTheHorizon(model, window) is { } notice ? [notice] : [];

    private static IEnumerable<string> WithoutTargets(Model model, RawTable rows)
    {
        int LongestSequence() => rows.EachSequence().Select(own => own.Length).DefaultIfEmpty().Max();
        if (model.Horizon is not null && BeyondTheHorizon(model, LongestSequence()) is { } beyond)
            yield return beyond;
        if (model.Encoder.Lags > 0)
            yield return "Without --learn, this model's own predictions stand in for the earlier targets that it reads.";
        if (model.TakesTurns)
            yield return "This model tells from each row's target which expert is in charge. Without --learn it sees none, so its predictions soon fade to the mean of all its experts.";
    }

    private static IEnumerable<string> OfSequences(Model model, RawTable rows, bool learns)
    {
        if (rows.Sequences is null || !model.Schema.Rules.KeepsSequences)
            yield break;

        string[] unknown = [.. rows.SequenceNames().Except(model.Sequences)];
        if (unknown is not [] && (model.ScalesEachSequence || model.Encoder.Lags > 0 || model.HasMemory))
        {
            string withoutScale = learns
                ? " Their first answers are only guesses, until they have a scale."
                : " Without --learn they have no scale, so each is given the level of a usual one.";
            string sequel = model.ScalesEachSequence ? withoutScale : "";
            string start = unknown.Length == 1 ? "starts" : "start";
            yield return $"The model does not know {Named(unknown)}, which {start} afresh.{sequel}";
        }

        foreach (string notice in TooShort(model, rows.SequenceNames().Except(unknown)))
            yield return notice;

        string[] forgotten =
        [
            .. rows.SequenceNames()
                .Where(name => name != model.Sequence && model.Paused.Find(name) is { Memories: [] }),
        ];
        if (forgotten is not [] && model.Members.Any(member => member.Design.Links.Any(link => link.Delay > 0)))
            yield return $"The model has kept no memory of {Named(forgotten)}, beyond any lags. It has room for {Limits.MemoryBytes / Files.BytesInMegabyte} MB of memories, and a new class clears them.";
    }

    private static string[] EndedEarly(Model model)
    {
        double? latest = model.Sequences.Max(model.LastTimeOf);
        return model.Schema.Time is { IsRegular: true }
            ? [.. model.Sequences.Where(name => model.LastTimeOf(name) < latest)]
            : [];
    }

    private static IEnumerable<string> TooShort(Model model, IEnumerable<string> names)
    {
        if (model.Encoder.Forecaster is not { Horizon: var horizon } present)
            yield break;

        int RowsOf(string name) =>
            (name == model.Sequence ? present.Save() : model.Paused.Find(name)!.Rows.Recent!).Columns[^1].Length;
        if (names.Where(name => RowsOf(name) < horizon.RowsNeeded).ToArray() is [_, ..] few)
            yield return $"The model has under {horizon.RowsNeeded} rows of {Named(few)}, so some of their forecasts only repeat earlier values.";
    }

    private static string Named(string[] names) =>
        $"{Words.Count(names.Length, "sequence")} ({Words.List(names.Select(Words.Quote), MostNamed)})";
}
