using EvoExperts.Models;
using EvoExperts.Readable;
using EvoExperts.Runs;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

internal sealed class ExplainVerb : Verb
{
    private readonly Func<string> folder;
    private readonly Func<int?> count;
    private readonly Func<string?> output;
    private readonly Func<string?> plugin;
    private readonly Func<bool> json;

    public ExplainVerb()
        : base("explain", "Print a run's readable model: its experts, the rows that each takes, and its formula.")
    {
        folder = Argument("RUN", "The run folder.");
        count = Whole(
            "--count",
            1,
            int.MaxValue,
            "The number of experts. Default: the fewest that are about as good as any."
        );
        output = Text("--out", "MODEL", "Also write exactly this model, for predict and export.");
        plugin = Text("--plugin", "FILE.dll", Plugin.Help);
        json = JsonSwitch();
    }

    protected override int Execute()
    {
        string? path = output() is { } name ? Destination(name) : null;
        int? experts = count();
        using Run run = Run.Open(folder(), Plugin.For(plugin(), folder()));

        var explanation = RunExplanation.Of(run);
        if (explanation.Advice() is { } advice)
            Terminal.Notice(advice);

        Explanation all = explanation.All;
        Candidate shown = experts is { } wanted ? InputException.At("--count", () => all.With(wanted)) : all.Chosen;
        if (path is not null)
            shown.Model.Build().Save(path);

        if (json())
            Terminal.Json(Json(explanation, shown));
        else
            Print(explanation, shown);

        if (path is not null)
            Terminal.Notice($"Wrote {path}. Use it with predict, also with --experts, or with export.");
        return 0;
    }

    private static JObject Json(RunExplanation explanation, Candidate shown)
    {
        JObject Count(Candidate candidate) =>
            new()
            {
                ["experts"] = candidate.Model.Experts.Length,
                ["numbers"] = candidate.Model.Numbers,
                ["estimate"] = explanation.All.EstimateOf(candidate),
            };

        JObject json = RulesView.Json(shown.Model);
        json["estimate"] = explanation.All.EstimateOf(shown);
        json["test"] = explanation.TestOf(shown);
        json["fullEstimate"] = explanation.FullEstimate;
        json["mainRegimes"] = explanation.All.Outline?.Model.Experts.Length;
        json["remembers"] = new JArray(explanation.Memories);
        json["counts"] = new JArray(explanation.All.Candidates.Select(Count));
        return json;
    }

    private void Print(RunExplanation explanation, Candidate shown)
    {
        Terminal.Line(RunExplanation.Headline(shown, explanation.All));
        foreach (string line in explanation.Outline(shown))
            Terminal.Line(line);
        Terminal.Line();
        RulesView.Print(Terminal, shown.Model);
        Terminal.Line();
        foreach (string sentence in explanation.Legend(shown).Concat(explanation.Verdict(shown)))
            Terminal.Line(sentence);

        Explanation all = explanation.All;
        string[] Row(Candidate candidate) =>
            [
                $"{candidate.Model.Experts.Length}",
                $"{candidate.Model.Numbers}",
                Scorecard.Describe(all.EstimateOf(candidate)),
                string.Join(", ", Marks(candidate)),
            ];
        IEnumerable<string> Marks(Candidate candidate)
        {
            if (candidate == all.Chosen)
                yield return "the fewest that are not clearly worse than the best";
            else if (candidate == all.Best)
                yield return "the best";
        }

        Terminal.Line();
        Terminal.Line("The best with each number of experts (--count prints one):");
        Terminal.Table([
            ["experts", "numbers", "on held-out rows", ""],
            .. all.Candidates.Select(Row),
        ]);
    }
}
