using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Runs;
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
            run.Store.Database.InTransaction(() => Inspect(run));
            return 0;
        }

        Genome genome = Genome.Load(subject());
        if (generation() is not null)
            throw new InputException("--generation goes with a run folder, not with a genome file.");
        if (json())
            Terminal.Json(GenomeView.Json(genome));
        else
            GenomeView.Print(Terminal, genome);
        return 0;
    }

    private void Inspect(Run run)
    {
        if (run.Store.Last() is null && generation() is null && output() is null)
        {
            if (json())
                Terminal.Json(RunSummary.Json(run, null));
            else
                RunSummary.Print(Terminal, run);
            return;
        }

        GenerationRecord record = run.Generation(generation());
        Genome genome = run.NamedGenome(record.Hash);
        GenerationRecord? before = run.Store.Before(record);
        IReadOnlyList<string> changes = before is null ? [] : new GenomeDiff(run.NamedGenome(before.Hash), genome).Changes;
        IReadOnlyList<Individual> front = generation() is null ? run.Store.LoadPopulation()?.Front ?? [] : [];
        if (output() is { } path)
            genome.Save(Destination(path));
        if (json())
        {
            JObject result = RunSummary.Json(run, record);
            (result["generation"], result["genome"], result["changes"]) = (record.Number, GenomeView.Json(genome), new JArray(changes));
            if (generation() is null)
            {
                (result["settings"], result["origin"]) = (ConfigJson.Write(run.Options), run.Facts.Write());
                result["front"] = new JArray(front.Select(member => new JObject { ["hash"] = member.Genome.Hash, ["parameters"] = member.Genome.ParameterCount, ["error"] = member.Error }));
                result["history"] = new JArray(run.Store.History().Select(RunSummary.Json));
            }

            Terminal.Json(result);
            return;
        }

        if (generation() is null)
            PrintOverview(run, front);
        Terminal.Line($"Best of generation {record.Number}: {record.Hash}, fitness {Words.Number(record.Fitness)}");
        GenomeView.Print(Terminal, genome);
        if (before is not null)
            Terminal.Line($"Changed from the best of generation {before.Number}: {string.Join("; ", changes)}.");
    }

    private void PrintOverview(Run run, IReadOnlyList<Individual> front)
    {
        RunSummary.Print(Terminal, run);
        GenerationRecord[] advances = [.. run.Store.History().DistinctBy(record => record.Hash)];
        int[] shown = [.. Tasks.ScoredRows.Spread(0, advances.Length, MostHistoryLines).Append(advances.Length - 1).Distinct()];
        Terminal.Line();
        Terminal.Line($"Generations with a new best{(shown.Length < advances.Length ? $" ({shown.Length} of {advances.Length}; --json lists all)" : "")}:");
        Terminal.Table([
            ["generation", "fitness", "median", "parameters", "species", "evaluations", "seconds"],
            .. shown.Select(at => advances[at]).Select(record => new[]
            {
                $"{record.Number}", Words.Number(record.Fitness), Words.Number(record.Median), $"{record.Parameters}", $"{record.Species}", $"{record.Evaluations}", $"{record.Seconds:0.0}",
            })]);
        Terminal.Line();
        Terminal.Line("Front of error against size (pick --max-parameters N makes a model of one):");
        Terminal.Table([["parameters", "error"], .. front.Select(member => new[] { $"{member.Genome.ParameterCount}", Words.Number(member.Error) })]);
        Terminal.Line();
    }
}
