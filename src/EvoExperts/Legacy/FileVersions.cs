using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Models;

namespace EvoExperts.Legacy;

/// <summary>
/// A genome or model is written in the first version that can hold it, so that earlier releases read as much as they
/// can. Each version only adds keys, so one reader serves them all.
/// </summary>
internal static class FileVersions
{
    public const int NewestGenome = 4;
    public const int NewestModel = 6;

    private const int NumericGenesOfFirstVersion = 11;

    public static int Of(Genome genome)
    {
        IEnumerable<LearningRule?> rules = genome.Neurons.Select(neuron => neuron.Rule).Append(genome.Learning.Rule);
        if (genome.Learning.RelativeQuality || rules.Any(rule => rule > LearningRule.EmCritic))
            return 4;
        if (genome.HasMemory || genome.Learning.Bundled || genome.Learning.ControlRule != ControlRule.Es)
            return 3;
        return HasLaterGenes(genome.Learning) ? 2 : 1;
    }

    public static int Of(Model model)
    {
        if (
            model.Facts is not null
            || model.Intervals is not null
            || model.RulesBeside is not null
            || model.SuggestedThreshold is not null
            || model.Encoder.Schema.Rules == ReadingRules.Full
            || HasLaterActions(model.Encoder.Schema)
        )
            return 6;
        if (model.Members.Append(model.SingleMember).Any(member => Of(member.Design) > 3))
            return 6;

        RowEncoder encoder = model.Encoder;
        LearningGenes[] genes = [.. model.Members.Append(model.SingleMember).Select(member => member.Genes)];
        bool remembers = model.HasMemory || encoder.Followed is not null || encoder.Schema.SequenceColumn is not null;
        if (remembers || model.IsPolicy || genes.Any(own => own.Bundled))
            return 5;
        if (encoder.Schema.Rules != ReadingRules.Plain)
            return 4;
        if (encoder.Features.Any(feature => feature.Family > Family.Trend) || genes.Any(HasLaterGenes))
            return 3;
        return model.IsReadable ? 2 : 1;
    }

    /// <summary>How many are written in binary. A genome without later genes keeps the bytes, and so the hash, that it had.</summary>
    public static int NumericGenesOf(LearningGenes genes) =>
        HasLaterGenes(genes) ? LearningGenes.Numeric.Length : NumericGenesOfFirstVersion;

    private static bool HasLaterActions(Schema schema) =>
        schema.RoundsAnswers || (schema.ChoosesActions && schema.Targets[0].Levels[0] != "0");

    private static bool HasLaterGenes(LearningGenes genes) =>
        genes.StepLimit != 0 || genes.SwapNoise != 0 || genes.Bundled;
}
