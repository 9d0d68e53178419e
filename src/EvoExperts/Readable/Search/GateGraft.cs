using EvoExperts.Data;
using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Tasks;

namespace EvoExperts.Readable;

/// <summary>Gives the gates that the rules have found to a network, with a small network behind each way.</summary>
internal sealed class GateGraft(RowEncoder ofRules, BreedingContext breeding)
{
    public const string Origin = "gates of the rules";

    // Every expert is computed for every row, so more would be slow.
    private const int MostExperts = 6;
    private const int MostWidth = 32;

    private Problem Problem => breeding.Problem;

    /// <summary>Null while the fittest rules have no gate.</summary>
    public static Child? Of(Lazy<ReadableProblem> readable, BreedingContext breeding, Population last)
    {
        Individual? fittest = last.Readable?.Scored.FirstOrDefault(member => member.Experts <= MostExperts);
        if (
            fittest is null
            || readable.Value is not BentRuleProblem problem
            || problem.RulesOf(fittest.Genome) is not Fork rules
        )
            return null;

        Individual parent = Selection.Parent(last, breeding.Settings, breeding.Random);
        return new GateGraft(problem.Encoder, breeding).Graft(rules, parent.Genome) is { } genome
            ? new Child(genome, parent, Origin) { Mate = fittest with { Id = Individual.FirstIdOfRules + fittest.Id } }
            : null;
    }

    /// <summary>The experts read what the parent reads, and learn as it does.</summary>
    private Genome? Graft(Node rules, Genome parent)
    {
        if (rules.Gates.SelectMany(gate => gate.Inputs).Any(input => PlainInputOf(input) < 0))
            return null;

        // Whatever shrinks weights or disturbs inputs would move the gates.
        LearningGenes genes = parent.Learning with { Decay = 0, Sparsity = 0, InputNoise = 0, SwapNoise = 0 };
        Node gates = rules.Select(Translated, leaf => new Leaf([.. leaf.Formulas.Select(_ => Formula.Zero)]));
        var writer = new GenomeWriter(gates, Problem.InputCount, genes, breeding.Context.NewNeuronId);
        var draft = new Draft(breeding, writer.Genome);
        long[] inputs = new Draft(breeding, parent).InputsInUse();
        int width = (int)breeding.Random.LogUniform(Blocks.LeastWidth, MostWidth + 1);
        Activation activation = Blocks.AnyActivation(breeding.Random);
        foreach (long[] holders in writer.Holders)
            draft.Connect([.. Blocks.Plain(draft, inputs, width, activation), .. inputs], holders);

        return draft.Build();
    }

    private Gate Translated(Gate gate) =>
        gate switch
        {
            ThresholdGate threshold => new ThresholdGate(
                PlainInputOf(threshold.Input),
                ValueAt(threshold.Input, threshold.Value)
            ),
            LevelGate set => new LevelGate([.. set.Levels.Select(PlainInputOf)]),
            _ => new ScoreGate([.. ((ScoreGate)gate).Scores.Select(Translated)]),
        };

    /// <summary>The two inputs of a column differ in their centre and their scale.</summary>
    private Formula Translated(Formula score)
    {
        double SlopeOf(Term term) => ValueAt(term.Input, 1) - ValueAt(term.Input, 0);
        Term[] terms = [.. score.Terms.Where(term => SlopeOf(term) != 0)];
        double offset = terms.Sum(term => term.Weight * ValueAt(term.Input, 0) / SlopeOf(term));
        return new Formula(
            score.Bias - offset,
            [.. terms.Select(term => new Term(PlainInputOf(term.Input), term.Weight / SlopeOf(term)))]
        );
    }

    /// <summary>The network's input for the same quantity, level or gap as one of the rules'; -1 if it has none.</summary>
    private int PlainInputOf(int input)
    {
        Feature own = ofRules.Features[input];
        FeatureKind kind = own.Kind == FeatureKind.Linear ? FeatureKind.Scaled : own.Kind;
        return Array.FindIndex(Problem.Encoder.Features, feature =>
            (feature.Column, feature.Kind, feature.Level, feature.Family) == (own.Column, kind, own.Level, Family.Plain)
        );
    }

    /// <summary>What that input is where the rules' has a value.</summary>
    private double ValueAt(int input, double value) =>
        Problem.Encoder.Scales[PlainInputOf(input)].Standardise(new Units(ofRules).Raw(input, value));
}
