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

    public static string AsNotice(string text) => $"notice: {text}";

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

    /// <summary>Tells what the reading adds even if it fails, since that may explain the refusal.</summary>
    public T Telling<T>(Action<string> notify, Func<T> read)
    {
        try
        {
            return read();
        }
        finally
        {
            Reading.ForEach(notify);
            Notices.ForEach(notice => notify(AsNotice(notice)));
        }
    }

    public JObject ToJson() => new() { ["reading"] = new JArray(Reading), ["notices"] = new JArray(Notices) };
}
