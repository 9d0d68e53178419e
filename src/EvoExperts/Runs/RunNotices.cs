using Newtonsoft.Json.Linq;

namespace EvoExperts.Runs;

/// <summary>What a search said about its files and its start. A run keeps it, since nobody scrolls back in the morning.</summary>
/// <param name="Reading">How the training file was read.</param>
/// <param name="Notices">What was guessed, left out or found suspect. A clean file has none.</param>
internal sealed record RunNotices(List<string> Reading, List<string> Notices)
{
    public const string Fact = "intake";

    public RunNotices()
        : this([], []) { }

    /// <summary>Empty for a run of a release that kept none.</summary>
    public static RunNotices Of(Run run)
    {
        static RunNotices Read(JsonField json) => new([.. json["reading"].Texts()], [.. json["notices"].Texts()]);
        return run.Json(Fact, Read, ifAbsent: new RunNotices());
    }

    public static void AddNotice(Run run, string notice)
    {
        RunNotices stored = Of(run);
        run.Store.SetFact(Fact, (stored with { Notices = [.. stored.Notices.Union([notice])] }).ToJson());
    }

    /// <summary>Logs the notice, and keeps it.</summary>
    public static void Announce(Run run, SearchOptions options, string notice)
    {
        options.Warn(notice);
        AddNotice(run, notice);
    }

    /// <summary>Tells what the reading adds even if it fails, since that may explain the refusal.</summary>
    public T Telling<T>(SearchOptions options, Func<T> read)
    {
        try
        {
            return read();
        }
        finally
        {
            Reading.ForEach(options.Say);
            Notices.ForEach(options.Warn);
        }
    }

    public JObject ToJson() => new() { ["reading"] = new JArray(Reading), ["notices"] = new JArray(Notices) };
}
