using EvoExperts.Genomes;
using EvoExperts.Models;

namespace EvoExperts.Cli;

internal sealed class InspectVerb(Flags flags) : Verb(flags)
{
    private readonly Func<string> subject = flags.Argument(
        "RUN|MODEL|GENOME",
        "A run folder, a model file or a genome file."
    );
    private readonly Func<int?> generation = flags.Whole(
        "--generation",
        0,
        "Show this generation's best, and not the last's."
    );
    private readonly Func<bool> lineage = flags.Switch(
        "--lineage",
        "Add each step from a founder to that best, and how each operator has fared."
    );
    private readonly Func<string?> output = flags.Text(
        "--out",
        "GENOME",
        "Also write that genome, untrained, to a file."
    );
    private readonly Func<bool> json = flags.Json();

    protected override string Help =>
        "Show a run's generations and Pareto front, or a genome's groups, experts and gates.";

    protected override void Execute()
    {
        Terminal.Show(Directory.Exists(subject()) ? InspectRun() : InspectFile(), json());
    }

    private Description InspectRun()
    {
        using var run = SearchRun.Open(subject());
        if (output() is { } path)
            run.BestOf(generation()).Save(Destination(path));
        return lineage() ? run.InspectLineage(generation()) : run.Inspect(generation());
    }

    private Description InspectFile()
    {
        Genome? bare = SavedFile.BareGenome(subject());
        Model? model = bare is null ? Model.Load(subject()) : null;
        Genome genome = bare ?? model!.Champion;
        if (generation() is not null || lineage())
            throw new InputException(
                $"{(lineage() ? "--lineage" : "--generation")} goes with a run folder, not with a {(model is null ? "genome" : "model")} file."
            );
        if (output() is { } path)
            genome.WithoutWeights().Save(Destination(path));
        return model is null ? Description.Of(genome) : Description.OfModel(model);
    }
}
