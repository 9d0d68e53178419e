using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Runs;
using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>What inspect shows of a run: an overview and its last best, or one generation's best.</summary>
internal sealed class Inspection(Run run)
{
    private const int MostHistoryLines = 24;

    private readonly Printout text = new();

    public Description Describe(int? generation)
    {
        if (generation is null && run.Store.Last() is null)
        {
            RunSummary.Print(text, run);
            return new Description(text, RunSummary.Json(run, shown: null));
        }

        Best best = BestOf(run, generation);
        JObject json = BestJson(run, best);
        if (generation is null)
        {
            Population population = run.Store.LoadPopulation()!;
            AddOverview(json, run, population);
            PrintOverview(population.Archive);
        }

        PrintBest(best);
        return new Description(text, json);
    }

    private static Best BestOf(Run run, int? number)
    {
        GenerationRecord record = run.Generation(number);
        Genome genome = run.NamedGenome(record);
        if (run.Store.Before(record) is not { } before)
            return new Best(record, genome, Before: null, Changes: []);

        var diff = new GenomeDiff(run.NamedGenome(before), genome);
        return new Best(record, genome, before, diff.Changes);
    }

    private static JObject BestJson(Run run, Best best)
    {
        JObject result = RunSummary.Json(run, best.Record);
        result["generation"] = best.Record.Number;
        result["genome"] = GenomeView.Json(best.Genome, run.IsControl);
        result["changes"] = new JArray(best.Changes);
        return result;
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
        GenerationRecord[] advances = [.. run.Store.History().DistinctBy(record => record.Hash)];
        int[] spread = ScoredRows.Spread(0, advances.Length, MostHistoryLines);
        int latest = advances.Length - 1;
        int[] shown = [.. spread.Append(latest).Distinct()];

        string heading = "Generations with a new best";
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

    private void PrintBest(Best best)
    {
        GenerationRecord record = best.Record;
        text.Line($"Best of generation {record.Number}: {record.Hash}, fitness {Words.Number(record.Fitness)}");
        GenomeView.Print(text, best.Genome, run.IsControl);

        if (best.Before is { } before)
        {
            string changes = string.Join("; ", best.Changes);
            text.Line($"Changed from the best of generation {before.Number}: {changes}.");
        }
    }

    /// <summary>A generation's best genome, and how it differs from the best before it.</summary>
    private sealed record Best(
        GenerationRecord Record,
        Genome Genome,
        GenerationRecord? Before,
        IReadOnlyList<string> Changes
    );
}
