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
    private const double GatedChance = 0.65;
    private const double GatedChanceOverSteps = 0.25;
    private const double WavesChance = 0.8;

    // An embedding's slope makes it learn faster than the layers do. The layers may also read the number past it.
    // Its links stay within a share of the size limit.
    private const int WidestEmbedding = 2;
    private const double EmbeddingSlope = 2;
    private const double BypassChance = 0.3;
    private const double EmbeddingShare = 0.5;

    // The first layer is narrowed to stay within this share of what the embedding leaves of the size limit.
    private const double FirstLayerShare = 0.65;
    private const int LeastWidth = 18;
    private const int MostWidth = 44;
    private const int NarrowestLayer = 3;

    // The pull towards 0 that all rows share, which is a prior's worth however many they are.
    private const double LeastTotalDecay = 0.02;
    private const double MostTotalDecay = 4;
    private const double MostTotalDecayForClasses = 16;
    private const double SparsityChance = 0.3;
    private const double SwapChanceForClasses = 0.4;
    private const double NoiseChanceForNumbers = 0.4;

    // An entry that is repeated is drawn more often.
    private static readonly int[] Depths = [1, 2, 2, 2, 3, 3, 3];
    private static readonly Activation[] GateActivations =
    [
        Activation.Tanh,
        Activation.Tanh,
        Activation.Tanh,
        Activation.Relu,
    ];
    private static readonly Steps[] UsesOfSteps =
    [
        Steps.Embedded,
        Steps.Embedded,
        Steps.Embedded,
        Steps.Direct,
        Steps.Direct,
        Steps.Unread,
        Steps.Unread,
    ];
    private static readonly Family[] Scales =
    [
        Family.Plain,
        Family.Plain,
        Family.Plain,
        Family.Log,
        Family.Log,
        Family.Range,
        Family.Rank,
    ];

    /// <summary>How a design reads the steps of a number.</summary>
    private enum Steps
    {
        Unread,

        /// <summary>The first layer can then add up sharp changes, as boosted trees do.</summary>
        Direct,

        /// <summary>Through one or two linear neurons a column, which learn a curve for it.</summary>
        Embedded,
    }

    public static void Add(Draft draft, InputSet[] sets)
    {
        SeededRandom random = draft.Random;
        Steps use = random.Pick(UsesOfSteps);
        long[] layer = Inputs(draft, sets, use);
        double room = (draft.Settings.MaxParameters - draft.Links.Count) * FirstLayerShare;
        int width = (int)Math.Min(random.LogUniform(LeastWidth, MostWidth), room / layer.Length);
        double gatedChance = use == Steps.Direct ? GatedChanceOverSteps : GatedChance;
        bool isGated = draft.Settings.AllowsGates && random.Chance(gatedChance);
        Activation ofGates = random.Pick(GateActivations);
        for (int left = random.Pick(Depths); left > 0; left--)
        {
            layer = isGated
                ? Blocks.Gated(draft, layer, Math.Max(NarrowestLayer, width / 2), ofGates, Activation.Linear)
                : Blocks.Plain(draft, layer, Math.Max(NarrowestLayer, width), Activation.Relu);
        }

        draft.Connect(layer, draft.Outputs);
        draft.Genes = Genes(draft);
    }

    private static long[] Inputs(Draft draft, InputSet[] sets, Steps use)
    {
        SeededRandom random = draft.Random;
        Family scale = random.Pick(Scales);
        bool readsWaves = random.Chance(WavesChance);
        int embeddingWidth = use == Steps.Embedded ? random.Between(1, WidestEmbedding) : 0;
        bool bypasses = random.Chance(BypassChance);
        Family[] stepFamilies = use == Steps.Unread ? [] : StepsThatFit(draft, sets, embeddingWidth);

        List<long> inputs = [];
        foreach (IGrouping<int, InputSet> column in sets.GroupBy(set => set.Column))
        {
            long[] scaled = InputSet.OnScale(column, scale);
            long[] steps = StepsOf(column, stepFamilies);
            if (embeddingWidth > 0 && steps.Length > 0)
            {
                inputs.AddRange(Embedding(draft, [.. scaled.Take(1), .. steps], embeddingWidth));
                inputs.AddRange(bypasses ? scaled : scaled.Skip(1));
            }
            else
            {
                inputs.AddRange([.. scaled, .. steps]);
            }

            if (readsWaves)
                inputs.AddRange(InputSet.IdsOf(column, Family.Waves));
        }

        return [.. inputs];
    }

    /// <summary>Each column reads the first of these families that it has.</summary>
    private static Family[] StepsThatFit(Draft draft, InputSet[] sets, int embeddingWidth)
    {
        double shareForEach = embeddingWidth > 0 ? EmbeddingShare / embeddingWidth : FirstLayerShare / LeastWidth;
        double mostSteps = draft.Settings.MaxParameters * shareForEach;
        bool Fits(Family[] families) =>
            sets.GroupBy(set => set.Column).Sum(column => StepsOf(column, families).Length) <= mostSteps;

        Family[][] choices =
        [
            [Family.Fine, Family.Coarse],
            [Family.Coarse],
        ];
        return choices.FirstOrDefault(Fits, []);
    }

    private static long[] StepsOf(IEnumerable<InputSet> column, Family[] families) =>
        families.Select(family => InputSet.IdsOf(column, family)).FirstOrDefault(ids => ids.Length > 0, []);

    private static long[] Embedding(Draft draft, long[] sources, int width)
    {
        long[] neurons = Blocks.Plain(draft, sources, width, Activation.Linear);
        draft.Change(neurons, neuron => neuron with { Slope = EmbeddingSlope });
        return neurons;
    }

    private static LearningGenes Genes(Draft draft)
    {
        SeededRandom random = draft.Random;
        Problem problem = draft.Problem;
        bool classifies = problem.Encoder.Schema.Classifies;

        // A class bears far more noise on its inputs than a number does.
        double noise = 0;
        double swaps = 0;
        if (classifies && random.Chance(SwapChanceForClasses))
            swaps = random.LogUniform(least: 0.04, most: 0.25);
        else if (classifies)
            noise = random.LogUniform(least: 0.025, most: 0.5);
        else if (random.Chance(NoiseChanceForNumbers))
            noise = random.LogUniform(least: 0.01, most: 0.08);

        double mostDecay = classifies ? MostTotalDecayForClasses : MostTotalDecay;
        double clip = classifies ? 0 : random.LogUniform(least: 0.3, most: 3);
        LearningGenes genes = draft.Genes with
        {
            Adaptive = true,
            Rate = random.LogUniform(least: 0.01, most: 0.045),
            WeightScale = random.LogUniform(least: 0.7, most: 1.5),
            ErrorClip = clip,
            StepLimit = random.LogUniform(least: 5, most: 25),
            Decay = random.LogUniform(LeastTotalDecay, mostDecay) / problem.RowCount,
            Sparsity = random.Chance(SparsityChance) ? random.LogUniform(least: 1e-5, most: 1e-4) : 0,
            InputNoise = noise,
            SwapNoise = swaps,
        };
        return LearningMutations.Rounded(genes);
    }
}
