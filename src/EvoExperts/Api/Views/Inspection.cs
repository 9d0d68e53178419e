using EvoExperts.Evolution;
using EvoExperts.Runs;
using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>What inspect shows of a run: an overview and its last best, or one generation's best.</summary>
internal sealed class Inspection(Run run)
{
    private const int MostHistoryLines = 24;

    private readonly Printout text = new();

    public Description Describe(int? generation, bool withLineage)
    {
        if (generation is null && !withLineage && run.Store.Last() is null)
        {
            RunSummary.Print(text, run);
            return new Description(text, RunSummary.Json(run, shown: null));
        }

        GenerationRecord record = run.Generation(generation);
        var best = BestGenome.Of(run, record);
        JObject json = BestJson(record, best);
        Population? population = generation is null ? run.Store.LoadPopulation() : null;
        if (population is not null)
        {
            AddOverview(json, run, population);
            PrintOverview(population.Archive);
        }

        PrintBest(record, best);
        if (withLineage)
            AddLineages(json, record, population);
        return new Description(text, json);
    }

    private static void AddOverview(JObject result, Run run, Population population)
    {
        result["settings"] = ConfigJson.Write(run.Options);
        result["origin"] = run.Facts.Write();
        result["front"] = new JArray(population.FrontOfAll.Select(MemberJson));
        result["archive"] = new JArray(population.Archive.Select(MemberJson));
        result["history"] = new JArray(run.Store.History().Select(record => RunSummary.HistoryJson(run, record)));
    }

    private static JObject MemberJson(Individual member) =>
        new()
        {
            ["hash"] = member.Genome.Hash,
            ["parameters"] = member.Genome.ParameterCount,
            ["error"] = member.Error,
            ["experts"] = member.Experts,
            ["rules"] = member.IsRules,
        };

    private static string[] HistoryRow(GenerationRecord record) =>
        [
            $"{record.Number}",
            Words.Number(record.Fitness),
            Words.Number(record.Median),
            $"{record.Parameters}",
            $"{record.Species}",
            $"{record.Evaluations}",
            FormattableString.Invariant($"{record.Seconds:0.0}"),
        ];

    private static string[] ArchiveRow(Individual member) =>
        [
            $"{member.Experts}",
            $"{member.Genome.ParameterCount}",
            Words.Number(member.Error),
            member.IsRules ? "rules" : "",
        ];

    private void PrintOverview(IReadOnlyList<Individual> archive)
    {
        RunNotices.Of(run).Reading.ForEach(text.Line);
        RunSummary.Print(text, run);
        PrintAdvances();
        PrintArchive(archive);
        text.Line();
    }

    private void PrintAdvances()
    {
        GenerationRecord[] advances = GenerationRecord.Advances(run.Store.History());
        int[] spread = ScoredRows.Spread(0, advances.Length, MostHistoryLines);
        int latest = advances.Length - 1;
        int[] shown = [.. spread.Append(latest).Distinct()];

        string heading = "Generations in which the best changed";
        if (shown.Length < advances.Length)
            heading += $" ({shown.Length} of {advances.Length}; --json lists all)";
        string[] header = ["generation", "fitness", "median", "parameters", "species", "evaluations", "seconds"];

        text.Line();
        text.Line($"{heading}:");
        text.Table([header, .. shown.Select(at => HistoryRow(advances[at]))]);
    }

    private void PrintArchive(IReadOnlyList<Individual> archive)
    {
        string[] header = ["experts", "parameters", "error", ""];

        text.Line();
        text.Line(
            "Pareto front of error against experts and size (pick --max-parameters N makes a model of the best within N):"
        );
        text.Table([header, .. archive.Select(ArchiveRow)]);
    }

    private JObject BestJson(GenerationRecord record, BestGenome best)
    {
        JObject result = RunSummary.Json(run, record);
        result["generation"] = record.Number;
        result["genome"] = GenomeView.Json(best.Genome, run.IsControl);
        result["changes"] = new JArray(best.Diff?.Changes ?? []);
        return result;
    }

    private void PrintBest(GenerationRecord record, BestGenome best)
    {
        text.Line($"Best of generation {record.Number}: {record.Hash}, fitness {Words.Number(record.Fitness)}");
        GenomeView.Print(text, best.Genome, run.IsControl);
        text.Line(best.Descent);
    }

    private void AddLineages(JObject json, GenerationRecord record, Population? population)
    {
        (Lineage ofTheBest, Lineage? ofTheRules) = Lineage.Of(run, record, population);
        json.Merge(ofTheBest.ToJson());
        Print(ofTheBest);
        if (ofTheBest.Missing is { } missing)
            ((JArray)json["notices"]!).Add(missing);

        if (ofTheRules is not null)
        {
            json["ofRules"] = ofTheRules.ToJson();
            Print(ofTheRules);
        }

        text.Line();
        text.Line(Lineage.AboutGains);
    }

    private void Print(Lineage lineage)
    {
        text.Line();
        text.Line($"{lineage.Title}:");
        text.Table(lineage.Rows);
        foreach (string sentence in lineage.Milestones.Append(lineage.Sequel).Append(lineage.Missing).OfType<string>())
            text.Line(sentence);

        if (lineage.OperatorRows is [_, ..] operators)
        {
            text.Line("The operators, with their steps here and all their children in the search:");
            text.Table(operators);
        }
    }
}
