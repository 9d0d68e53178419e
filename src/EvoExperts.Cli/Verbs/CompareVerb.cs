using EvoExperts.Reports;

namespace EvoExperts.Cli;

internal sealed class CompareVerb : Verb
{
    private readonly Func<string[]> folders;
    private readonly Func<string?> output;
    private readonly Func<bool> json;

    public CompareVerb()
        : base(
            "compare",
            "Set runs side by side, grouped by their settings. Repeat each with other seeds for intervals."
        )
    {
        folders = Arguments("RUN", "Run folders. The others are set against those with the first one's settings.");
        output = Text(
            "--out",
            "FILE.html",
            "Where the figures go. Default: runs/compare.html, or nowhere with --json."
        );
        json = JsonSwitch();
    }

    protected override int Execute()
    {
        var comparison = Comparison.Of(folders());
        Terminal.Show(comparison, json());
        WritePage(output(), "compare.html", json(), () => Report.Of(comparison));
        return 0;
    }
}
