using System.Globalization;

namespace EvoExperts.Tests;

/// <summary>The command line, run in this process.</summary>
internal static class Commands
{
    /// <summary>Three finalists, and on a table their refits. The usual final training is most of a tiny search.</summary>
    public const string FewRounds = "3,0,0,0,4";

    /// <summary>The rules get a share of the networks' work, so these have just enough of it.</summary>
    public static readonly string[] LongEnoughForRules =
    [
        "--generations",
        "2",
        "--population",
        "16",
        "--final-rounds",
        "2,0,0,0,0,2",
    ];

    public static readonly string[] FewFinalists = ["--final-rounds", FewRounds];

    public static readonly string[] Brief =
    [
        "--generations",
        "2",
        "--population",
        "8",
        "--steps",
        "400",
        "--max-parameters",
        "300",
        .. FewFinalists,
    ];

    public static Outcome Run(params string[] arguments)
    {
        using StringWriter output = new(CultureInfo.InvariantCulture) { NewLine = "\n" },
            log = new(CultureInfo.InvariantCulture);
        int code = Cli.Program.Run(arguments, new Cli.Terminal(output, TextWriter.Synchronized(log)));
        return new Outcome(code, output.ToString(), log.ToString());
    }

    public static JObject Json(params string[] arguments) => Run([.. arguments, "--json"]).Json();

    public static string Evolve(Scratch folder, string name, params string[] flags)
    {
        Run(["evolve", "--out", folder[name], .. flags]).Succeeded();
        return folder[name];
    }

    public static string[] Predict(string model, string data, params string[] flags) =>
        Run(["predict", model, "--data", data, .. flags]).Succeeded().Output.TrimEnd('\n').Split('\n');

    public static void AssertRefused(string words, params string[] arguments)
    {
        Outcome outcome = Run(arguments);
        Assert.Contains(words, outcome.Log, StringComparison.Ordinal);
        Assert.Equal((2, ""), (outcome.Code, outcome.Output));
    }

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
