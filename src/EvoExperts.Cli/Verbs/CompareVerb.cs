using EvoExperts.Reports;

namespace EvoExperts.Cli;

internal sealed class CompareVerb(Flags flags) : Verb(flags)
{
    private readonly Func<string[]> folders = flags.Arguments(
        "RUN",
        "Run folders. The others are set against those with the first one's settings."
    );
    private readonly Func<string?> output = flags.Page("compare.html");
    private readonly Func<bool> json = flags.Json();

    protected override string Help =>
        "Set runs side by side, grouped by their settings. Repeat each with other seeds for intervals.";

    protected override void Execute()
    {
        var comparison = Comparison.Of(folders());
        Terminal.Show(comparison, json());
        WritePage(output(), "compare.html", json(), () => Report.Of(comparison));
    }
}
