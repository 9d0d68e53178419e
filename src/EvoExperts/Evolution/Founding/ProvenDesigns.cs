using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Tasks;

namespace EvoExperts.Evolution;

/// <summary>
/// Designs close to what is known to work on tables: a few rectified or gated layers over embedded numbers, at an
/// adaptive rate. A large table leaves time for few generations, so its search had better start from there.
/// </summary>
internal static class ProvenDesigns
{
    private const double GatedChance = 0.25;
    private const double WavesChance = 0.7;

    // Fine steps are read directly if that leaves room for a first layer, and else through an embedding.
    private const double StepsChance = 0.45;
    private const double DirectStepsChance = 0.6;
    private const int EmbeddingWidth = 2;

    // The first layer is narrowed to stay within this share of the size limit.
    private const double FirstLayerShare = 0.6;
    private const int LeastWidth = 16;
    private const int MostWidth = 44;
    private const int NarrowestLayer = 3;

    // The pull towards 0 that all rows share, which is a prior's worth however many they are.
    private const double LeastTotalDecay = 0.05;
    private const double MostTotalDecay = 8;
    private const double SparsityChance = 0.3;
    private const double SwapChanceForClasses = 0.4;
    private const double NoiseChanceForNumbers = 0.4;

    // An entry that is repeated is drawn more often.
    private static readonly int[] Depths = [1, 2, 2, 2, 3, 3];
    private static readonly Family[] Scales =
    [
        Family.Plain,
        Family.Plain,
        Family.Log,
        Family.Log,
        Family.Range,
        Family.Rank,
    ];

    public static void Add(Draft draft, InputSet[] sets)
    {
        SeededRandom random = draft.Random;
        double room = draft.Workshop.Settings.MaxParameters * FirstLayerShare;
        long[] layer = Inputs(draft, sets, mostDirect: room / LeastWidth);
        int width = (int)Math.Min(random.LogUniform(LeastWidth, MostWidth), room / layer.Length);
        bool isGated = draft.Workshop.Settings.AllowsGates && random.Chance(GatedChance);
        for (int left = random.Pick(Depths); left > 0; left--)
        {
            layer = isGated
                ? Blocks.Gated(draft, layer, Math.Max(NarrowestLayer, width / 2), Activation.Sigmoid, Activation.Linear)
                : Blocks.Plain(draft, layer, Math.Max(NarrowestLayer, width), Activation.Relu);
        }

        draft.Connect(layer, draft.Outputs);
        draft.Genes = Genes(draft);
    }

    private static long[] Inputs(Draft draft, InputSet[] sets, double mostDirect)
    {
        Family scale = draft.Random.Pick(Scales);
        bool readsWaves = draft.Random.Chance(WavesChance);
        bool readsSteps = draft.Random.Chance(StepsChance);
        int stepCount = InputSet.IdsOf(sets, Family.Fine).Length;
        bool embeds = stepCount > mostDirect || !draft.Random.Chance(DirectStepsChance);

        List<long> inputs = [];
        foreach (IGrouping<int, InputSet> column in sets.GroupBy(set => set.Column))
        {
            inputs.AddRange(InputSet.OnScale(column, scale));
            if (readsWaves)
                inputs.AddRange(InputSet.IdsOf(column, Family.Waves));
            if (readsSteps && InputSet.IdsOf(column, Family.Fine) is { Length: > 0 } steps)
                inputs.AddRange(embeds ? Blocks.Plain(draft, steps, EmbeddingWidth, Activation.Linear) : steps);
        }

        return [.. inputs];
    }

    private static LearningGenes Genes(Draft draft)
    {
        SeededRandom random = draft.Random;
        Problem problem = draft.Workshop.Problem;

        // A class bears far more noise on its inputs than a number does.
        double noise = 0;
        double swaps = 0;
        if (problem.Encoder.Schema.Classifies && random.Chance(SwapChanceForClasses))
            swaps = random.LogUniform(least: 0.04, most: 0.2);
        else if (problem.Encoder.Schema.Classifies)
            noise = random.LogUniform(least: 0.05, most: 0.6);
        else if (random.Chance(NoiseChanceForNumbers))
            noise = random.LogUniform(least: 0.01, most: 0.15);

        LearningGenes genes = draft.Genes with
        {
            Adaptive = true,
            Rate = random.LogUniform(least: 0.007, most: 0.03),
            WeightScale = random.LogUniform(least: 0.7, most: 1.5),
            ErrorClip = random.LogUniform(least: 1, most: 3),
            StepLimit = random.LogUniform(least: 2, most: 10),
            Decay = random.LogUniform(LeastTotalDecay, MostTotalDecay) / problem.RowCount,
            Sparsity = random.Chance(SparsityChance) ? random.LogUniform(least: 1e-5, most: 1e-4) : 0,
            InputNoise = noise,
            SwapNoise = swaps,
        };
        return LearningMutations.Rounded(genes);
    }
}
