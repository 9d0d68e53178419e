using EvoExperts.Genomes;

namespace EvoExperts.Cli;

internal sealed class InspectVerb : Verb
{
    private readonly Func<string> subject;
    private readonly Func<int?> generation;
    private readonly Func<string?> output;
    private readonly Func<bool> json;

    public InspectVerb()
        : base("inspect", "Show a run's generations and front, or a genome's groups, experts and gates.")
    {
        subject = Argument("RUN|GENOME", "A run folder or a genome file.");
        generation = Whole("--generation", 0, "Show this generation's best, and not the last's.");
        output = Text("--out", "GENOME", "Also write that genome, untrained, to a file.");
        json = JsonSwitch();
    }

    protected override int Execute()
    {
        Terminal.Show(Directory.Exists(subject()) ? InspectRun() : InspectGenomeFile(), json());
        return 0;
    }

    private Description InspectRun()
    {
        using var run = SearchRun.Open(subject());
        if (output() is { } path)
            run.BestOf(generation()).Save(Destination(path));
        return run.Inspect(generation());
    }

    private Description InspectGenomeFile()
    {
        Genome genome = Genome.Load(subject());
        if (generation() is not null)
            throw new InputException("--generation goes with a run folder, not with a genome file.");
        if (output() is { } path)
            genome.WithoutWeights().Save(Destination(path));
        return Description.Of(genome);
    }
}
