using EvoExperts.Evolution;
using EvoExperts.Runs;
using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Reports;

/// <summary>The course of a search, and the best of each generation.</summary>
internal sealed class HistorySection(Run run)
{
    private const int MostHistoryPoints = 1500;

    // Without stored parents, a champion that returns is set against another genome than it was at first.
    private readonly Dictionary<(long Individual, int From), JObject> drawings = [];

    public JObject Data(Population population)
    {
        List<GenerationRecord> history = run.Store.History();
        GenerationRecord last = history[^1];
        GenerationRecord[] advances = GenerationRecord.Advances(history);
        var workers = RunText.Workers(run, last.Evaluations);
        return new JObject
        {
            ["summary"] = new JArray(RunText.OfTheSearch(run, last)),
            ["history"] = new JArray(ChartedGenerations(history, advances).Select(HistoryRow)),
            ["front"] = new JArray(population.FrontOfAll.Select(FrontRow)),
            ["bests"] = new JArray(advances.Select(record => Drawing(record).DeepClone())),

            // A champion is scored anew in each generation.
            ["fitnesses"] = new JArray(history.Select(record => Words.Number(record.Fitness))),
            ["workers"] = new JArray(workers.Select(one => new JArray(one.Name, one.Evaluations, one.Share))),
        };
    }

    private static IEnumerable<GenerationRecord> ChartedGenerations(
        List<GenerationRecord> history,
        GenerationRecord[] advances
    )
    {
        int[] evenSpread = ScoredRows.Spread(0, history.Count, MostHistoryPoints);
        GenerationRecord[] wanted = [.. evenSpread.Select(at => history[at]), .. advances, history[^1]];
        return wanted.Distinct().OrderBy(record => record.Number);
    }

    private static JArray HistoryRow(GenerationRecord record) =>
        new(
            record.Number,
            (float)record.Fitness,
            (float)record.Median,
            record.Parameters,
            (float)record.MeanParameters,
            record.Species,
            (float)record.Error
        );

    private static JArray FrontRow(Individual member) => new(member.Genome.ParameterCount, (float)member.Error);

    private JObject Drawing(GenerationRecord record)
    {
        if (drawings.TryGetValue((record.Individual, record.Number), out JObject? known))
            return known;

        var best = BestGenome.Of(run, record);
        return drawings[(record.Individual, record.Number)] = new JObject
        {
            ["from"] = record.Number,
            ["hash"] = record.Hash,
            ["outline"] = RunText.Outline(best.Genome),
            ["descent"] = best.Descent,
            ["svg"] = GenomeSvg.Draw(best.Genome, best.Diff, run.IsControl),
        };
    }
}
