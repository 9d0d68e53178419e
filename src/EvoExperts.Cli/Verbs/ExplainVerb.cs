using EvoExperts.Models;
using EvoExperts.Runs;
using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

internal sealed class ExplainVerb : Verb
{
    private readonly Func<string> folder;
    private readonly Func<int?> count;
    private readonly Func<string?> output;
    private readonly Func<string?> plugin;
    private readonly Func<CommandEnvironment?> openEnv;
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
        openEnv = EnvFlag();
        json = JsonSwitch();
    }

    protected override int Execute()
    {
        string? path = output() is { } name ? Destination(name) : null;
        int? experts = count();
        using CommandEnvironment? env = openEnv();
        using Run run = Run.Open(folder(), Plugin.For(plugin(), folder()) with { Env = env });

        var explainer = Explainer.Of(run);
        Account account = experts is null
            ? explainer.Describe()
            : InputException.At("--count", () => explainer.Describe(experts));
        if (account.Advice is { } advice)
            Terminal.Notice(advice);
        if (path is not null)
            account.Model.Build().Save(path);

        if (json())
            Terminal.Json(Json(account));
        else
            Print(account);

        string use = run.IsControl ? "act" : "predict, also with --experts,";
        if (path is not null)
            Terminal.Notice($"Wrote {path}. Use it with {use} or with export.");
        return 0;
    }

    private static JObject Json(Account account)
    {
        static JObject Count(Alternative alternative) =>
            new()
            {
                ["experts"] = alternative.Experts,
                ["numbers"] = alternative.Numbers,
                ["estimate"] = alternative.Estimate,
            };

        JObject json = RulesView.Json(account.Model);
        json["estimate"] = account.Estimate;
        json["test"] = account.Test;
        json["fullEstimate"] = account.FullEstimate;
        json["mainRegimes"] = account.MainRegimes;
        json["remembers"] = new JArray(account.Memories);
        json["counts"] = new JArray(account.Alternatives.Select(Count));
        return json;
    }

    private static string[] Row(Alternative alternative)
    {
        string mark =
            alternative.IsChosen ? "the fewest that are not clearly worse than the best"
            : alternative.IsBest ? "the best"
            : "";
        return [$"{alternative.Experts}", $"{alternative.Numbers}", Scorecard.Describe(alternative.Estimate), mark];
    }

    private void Print(Account account)
    {
        Terminal.Line(account.Headline);
        foreach (string line in account.Outline)
            Terminal.Line(line);
        Terminal.Line();
        RulesView.Print(Terminal, account.Model, account.Cases);
        Terminal.Line();
        foreach (string sentence in account.Legend.Concat(account.Verdict))
            Terminal.Line(sentence);

        Terminal.Line();
        Terminal.Line("The best with each number of experts (--count prints one):");
        Terminal.Table([
            ["experts", "numbers", account.EstimatedOn, ""],
            .. account.Alternatives.Select(Row),
        ]);
    }
}
