using EvoExperts.Data;
using EvoExperts.Models;
using EvoExperts.Testing;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Benchmarks;

/// <summary>Small files that each have one awkward trait: what a default search says about each, and what it scores.</summary>
internal sealed class AwkwardBenchmark(string files, Scratch folder)
{
    private const string UsualTime = "5s";
    private const string TimeOfTheWideTable = "60s";
    private const string Later = ".new.csv";

    // After a mistyped target, so many rows may be off. The score is of as many again.
    private const int RowsToRecover = 20;

    public static void Run(string[] arguments)
    {
        using var folder = new Scratch();
        new AwkwardBenchmark(Path.Combine(arguments[0], "awkward"), folder).Print();
    }

    private static string Said(JObject result) => string.Join(" ", result["notices"]!);

    private void Print()
    {
        Measure.Header("file", "result", "notices");
        foreach (string later in Directory.GetFiles(files, "*" + Later).Order(StringComparer.Ordinal))
            Learn(Path.GetFileName(later)[..^Later.Length]);

        Learn("askprice", "--missing", "on request");
        Learn("dots", "--decimal", "comma");
        Learn("nalabel", "--missing", "not:NA");
        foreach (string file in new[] { "base.far.csv", "base.emptycol.csv" })
            Measure.Row(file, "", Said(Tool.Json("predict", folder["base"], "--data", Path.Combine(files, file))));

        foreach (string file in new[] { "base.csv", "base.csv.gz", "base.parquet" })
        {
            string[] flags = ["--data", Path.Combine(files, file), "--generations", "2", "--out", folder[file]];
            JObject result = Tool.Json(["evolve", .. flags]);
            Measure.Row(
                file,
                $"champion {result["champion"]!["hash"]}, fitness {result["champion"]!["fitness"]}",
                Said(result)
            );
        }
    }

    private void Learn(string name, params string[] flags)
    {
        string label = string.Join(' ', flags.Prepend(name));
        string run = folder[label.Replace(':', ' ')];
        string time = name == "wide" ? TimeOfTheWideTable : UsualTime;
        bool isStream = name is "stspikey" or "stclass";
        string later = Path.Combine(files, name + Later);
        string[] kind = isStream ? ["--stream"] : [];

        Outcome search = Tool.Run([
            "evolve",
            "--data",
            Path.Combine(files, name + ".csv"),
            "--time",
            time,
            "--out",
            run,
            "--json",
            .. kind,
            .. flags,
        ]);
        if (search.Code != 0)
        {
            Measure.Row(label, "refused", search.Log.Split(".csv: ")[^1].Trim());
            return;
        }

        Model model = Model.Load(run);
        Table table = TableReader.Read(later, model.Encoder.Schema.Reading(new ReadOptions()));
        JObject printed = Tool.Json(["predict", run, "--data", later, .. isStream ? (string[])["--learn"] : []]);
        string result = isStream ? Learned(printed, table) : Scored(model, printed, table);
        Scores? estimate = ScoresJson.Read(search.Json()["model"]!["estimate"]);
        Measure.Row(label, $"{result}; estimate {estimate}", $"{Said(search.Json())} {Said(printed)}".Trim());
    }

    /// <summary>From the very numbers that predict printed.</summary>
    private static string Scored(Model model, JObject printed, Table table)
    {
        Schema schema = model.Encoder.Schema;
        double[][] answers =
        [
            .. printed["rows"]!.Select(row =>
                row.Skip(schema.Classifies ? 1 : 0).Select(cell => (double)cell).ToArray()
            ),
        ];
        Scores scores = Scorecard.Of(schema, RawTable.Read(schema, table, withTargets: true), answers);
        string more = scores.DescribeClasses() ?? $"least prediction {Words.Number(answers.Min(answer => answer[0]))}";
        return $"{scores}, {more}";
    }

    private static string Learned(JObject printed, Table table)
    {
        if (ScoresJson.Read(printed["score"])?.DescribeClasses() is { } byClass)
            return byClass;

        double[] truth = Field.Numeric("").Read(table, table.Columns[^1]);
        int spike = Array.IndexOf(truth, truth.Max());
        double RmseFrom(int first) =>
            Math.Sqrt(
                Enumerable
                    .Range(first, RowsToRecover)
                    .Average(row => Math.Pow((double)printed["rows"]![row]![0]! - truth[row], 2))
            );
        return $"RMSE {Words.Number(RmseFrom(spike + 1))} in the {RowsToRecover} rows after the spike, then {Words.Number(RmseFrom(spike + 1 + RowsToRecover))}";
    }
}
