using MathNet.Numerics.Statistics;

namespace EvoExperts.Data;

/// <summary>An input that a forecast takes from a target's known values. It is a difference of two, in the target's own unit.</summary>
/// <param name="Name">Follows the target's name in brackets.</param>
/// <param name="Of">Its value.</param>
internal sealed record Cue(string Name, Func<Lookback, double> Of);

/// <summary>A stored model reads its inputs by their place here, so what is offered for a horizon may not change.</summary>
internal static class Cues
{
    private const int LeastLags = 3;
    private const int ShortSpan = 8;
    private const int LongSpan = 64;
    private const int SeasonsOfADrift = 4;

    public static Cue[] For(Horizon horizon) =>
        [
            .. OfTheSamePoint(horizon),
            .. OfTheLastRows(horizon),
            .. horizon.Seasons.Long > 0 ? OfTheLongSeason(horizon.Seasons) : [],
        ];

    private static Cue Level(string name, Func<Lookback, double> value) =>
        new(name, past => value(past) - past[past.Back]);

    private static double MeanOf(double[] values) => values is [] ? double.NaN : values.Average();

    // What the row's point of the season was like before.
    private static IEnumerable<Cue> OfTheSamePoint(Horizon horizon)
    {
        int season = horizon.Seasons.Short;
        foreach (int earlier in Enumerable.Range(1, Horizon.SeasonsBack - 1))
            yield return Level($"{earlier * season} before start", past => past[past.Back + (earlier * season)]);

        double[] Earlier(Lookback past) => past.EverySeason(past.Back, season, Horizon.SeasonsBack);
        yield return Level("usual", past => MeanOf(Earlier(past)));
        yield return Level("median", past => Earlier(past).Median());
        if (season == 1)
            yield break;

        yield return Level("1 before start", past => past[past.Back + 1]);
        yield return Level("1 after start", past => past[Math.Max(past.Step, past.Back - 1)]);
        yield return Level("last", past => past[past.Step]);
        yield return new("last, above usual", past =>
            past[past.Step] - MeanOf(past.EverySeason(past.Step + season, season, Horizon.SeasonsBack))
        );
    }

    // Where the level lies, and how far forecasts that only repeated their start have been off.
    private static IEnumerable<Cue> OfTheLastRows(Horizon horizon)
    {
        int season = horizon.Seasons.Short;
        int[] spans =
            season > 1 ? [season, SeasonsOfADrift * season, horizon.Window] : [ShortSpan, LongSpan, horizon.Window];
        foreach (int span in spans.Distinct())
        {
            yield return Level($"mean of {span}", past => past.Mean(span));
            yield return new($"mean change of {span}", past => past.MeanChange(span, past.Back));
        }

        if (season > ShortSpan)
            yield return new($"mean change of {ShortSpan}", past => past.MeanChange(ShortSpan, past.Back));
        foreach (int lag in Enumerable.Range(0, Math.Max(LeastLags, horizon.Lags)))
            yield return new($"change {lag + 1}", past => past[past.Step + lag] - past[past.Step + lag + past.Back]);

        yield return new("size of changes", past => past.SizeOfChange(Math.Max(ShortSpan, season), past.Back));
        yield return new("start", past => past[past.Back]);
    }

    // What the same row of earlier long seasons was like, and the change that led to it.
    private static IEnumerable<Cue> OfTheLongSeason(Seasons seasons)
    {
        int BackOf(Lookback past, int earlier) => seasons.LongRowsBack(past.Step) + (earlier * seasons.Long);
        double ChangeAt(Lookback past, int earlier) =>
            past[BackOf(past, earlier)] - past[BackOf(past, earlier) + past.Back];

        int[] all = [.. Enumerable.Range(0, Horizon.LongSeasonsBack)];
        foreach (int earlier in all)
        {
            yield return Level($"long season {earlier + 1}", past => past[BackOf(past, earlier)]);
            yield return new($"change in long season {earlier + 1}", past => ChangeAt(past, earlier));
        }

        yield return Level("usual in long seasons", past =>
            MeanOf(past.EverySeason(BackOf(past, 0), seasons.Long, all.Length))
        );
        yield return new("usual change in long seasons", past =>
            MeanOf([.. all.Select(earlier => ChangeAt(past, earlier)).Where(double.IsFinite)])
        );
        yield return new("last long change", past => past.MeanChange(rows: 1, BackOf(past, 0)));
        yield return new("mean long change", past => past.MeanChange(seasons.Short, BackOf(past, 0)));
    }
}
