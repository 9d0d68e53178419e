using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Runs;
using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

internal sealed class InspectVerb : Verb
{
    private const int MostHistoryLines = 24;

    private readonly Func<string> subject;
    private readonly Func<int?> generation;
    private readonly Func<string?> output;
    private readonly Func<bool> json;

    public InspectVerb()
        : base("inspect", "Show a run's generations and front, or a genome's groups, experts and gates.")
    {
        subject = Argument("RUN|GENOME", "A run folder or a genome file.");
        generation = Whole("--generation", 0, int.MaxValue, "Show this generation's best, and not the last's.");
        output = Text("--out", "GENOME", "Also write that genome, untrained, to a file.");
        json = JsonSwitch();
    }

    protected override int Execute()
    {
        if (Directory.Exists(subject()))
        {
            using Run run = Run.Open(subject());
            run.Store.Database.InTransaction(() => InspectRun(run));
        }
        else
        {
            InspectGenomeFile();
        }

        return 0;
    }

    private static Best BestOf(Run run, int? number)
    {
        GenerationRecord record = run.Generation(number);
        Genome genome = run.NamedGenome(record.Hash);
        if (run.Store.Before(record) is not { } before)
            return new Best(record, genome, Before: null, Changes: []);

        var diff = new GenomeDiff(run.NamedGenome(before.Hash), genome);
        return new Best(record, genome, before, diff.Changes);
    }

    private static IReadOnlyList<Individual> FrontOf(Run run) => run.Store.LoadPopulation()?.Front ?? [];

    private static JObject BestJson(Run run, Best best)
    {
        JObject result = RunSummary.Json(run, best.Record);
        result["generation"] = best.Record.Number;
        result["genome"] = GenomeView.Json(best.Genome);
        result["changes"] = new JArray(best.Changes);
        return result;
    }

    private static void AddOverview(JObject result, Run run, IReadOnlyList<Individual> front)
    {
        result["settings"] = ConfigJson.Write(run.Options);
        result["origin"] = run.Facts.Write();
        result["front"] = new JArray(front.Select(FrontMemberJson));
        result["history"] = new JArray(run.Store.History().Select(record => RunSummary.HistoryJson(run, record)));
    }

    private static JObject FrontMemberJson(Individual member) =>
        new()
        {
            ["hash"] = member.Genome.Hash,
            ["parameters"] = member.Genome.ParameterCount,
            ["error"] = member.Error,
        };

    private static string[] HistoryRow(GenerationRecord record) =>
        [
            $"{record.Number}",
            Words.Number(record.Fitness),
            Words.Number(record.Median),
            $"{record.Parameters}",
            $"{record.Species}",
            $"{record.Evaluations}",
            $"{record.Seconds:0.0}",
        ];

    private static string[] FrontRow(Individual member) =>
        [$"{member.Genome.ParameterCount}", Words.Number(member.Error)];

    private void InspectGenomeFile()
    {
        Genome genome = Genome.Load(subject());
        if (generation() is not null)
            throw new InputException("--generation goes with a run folder, not with a genome file.");
        if (output() is { } path)
            genome.WithoutWeights().Save(Destination(path));

        if (json())
            Terminal.Json(GenomeView.Json(genome));
        else
            GenomeView.Print(Terminal, genome);
    }

    private void InspectRun(Run run)
    {
        bool isEmpty = run.Store.Last() is null;
        bool wantsOverview = generation() is null;
        if (isEmpty && wantsOverview && output() is null)
        {
            ShowEmptyRun(run);
            return;
        }

        Best best = BestOf(run, generation());
        IReadOnlyList<Individual> front = wantsOverview ? FrontOf(run) : [];
        if (output() is { } path)
            best.Genome.Save(Destination(path));

        if (json())
        {
            JObject result = BestJson(run, best);
            if (wantsOverview)
                AddOverview(result, run, front);
            Terminal.Json(result);
            return;
        }

        if (wantsOverview)
            PrintOverview(run, front);
        PrintBest(best);
    }

    private void ShowEmptyRun(Run run)
    {
        if (json())
            Terminal.Json(RunSummary.Json(run, shown: null));
        else
            RunSummary.Print(Terminal, run);
    }

    private void PrintOverview(Run run, IReadOnlyList<Individual> front)
    {
        Intake.Of(run).Reading.ForEach(Terminal.Line);
        RunSummary.Print(Terminal, run);
        PrintAdvances(run);
        PrintFront(front);
        Terminal.Line();
    }

    private void PrintAdvances(Run run)
    {
        GenerationRecord[] advances = [.. run.Store.History().DistinctBy(record => record.Hash)];
        int[] spread = ScoredRows.Spread(0, advances.Length, MostHistoryLines);
        int latest = advances.Length - 1;
        int[] shown = [.. spread.Append(latest).Distinct()];

        string heading = "Generations with a new best";
        if (shown.Length < advances.Length)
            heading += $" ({shown.Length} of {advances.Length}; --json lists all)";
        string[] header = ["generation", "fitness", "median", "parameters", "species", "evaluations", "seconds"];

        Terminal.Line();
        Terminal.Line($"{heading}:");
        Terminal.Table([header, .. shown.Select(at => HistoryRow(advances[at]))]);
    }

    private void PrintFront(IReadOnlyList<Individual> front)
    {
        string[] header = ["parameters", "error"];

        Terminal.Line();
        Terminal.Line("Front of error against size (pick --max-parameters N makes a model of one):");
        Terminal.Table([header, .. front.Select(FrontRow)]);
    }

    private void PrintBest(Best best)
    {
        GenerationRecord record = best.Record;
        Terminal.Line($"Best of generation {record.Number}: {record.Hash}, fitness {Words.Number(record.Fitness)}");
        GenomeView.Print(Terminal, best.Genome);

        if (best.Before is { } before)
        {
            string changes = string.Join("; ", best.Changes);
            Terminal.Line($"Changed from the best of generation {before.Number}: {changes}.");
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
