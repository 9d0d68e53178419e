namespace EvoExperts.Tasks;

/// <summary>A generated task leaves time for many generations, so its search starts from no hidden structure.</summary>
internal static class GeneratedStrategy
{
    // Immigrants come in slowly, so that the first structure is grown and not drawn.
    private const double ImmigrantsPerGeneration = 0.02;
    private const double MostImmigrants = 0.08;

    // A confirmation takes about this many steps in all, however long one training is.
    private const long ConfirmingSteps = 64_000;
    private const int MostChampionTrainings = 31;

    private static readonly FinalSettings BriefFinal = new() { WorkShare = 0.15 };

    public static readonly SearchStrategy Default = new()
    {
        Founders = new FounderSettings
        {
            AllLinear = true,
            SwitchedShare = 0.4,
            KeepsGivenWeights = true,
        },
        Mutations = new MutationSettings
        {
            // Each input has one encoding, so there is little to choose.
            AddInputs = 0.5,
            DropInputs = 1,
            SwitchedBranch = 6,

            // Endless samples cannot be overfitted.
            UnusedGenes = ["decay", "sparsity", "inputNoise", "swapNoise"],
        },
        Breeding = new BreedingSettings
        {
            CrossoverShare = 0.35,
            Immigrants = new Immigrants(generation => Math.Min(MostImmigrants, ImmigrantsPerGeneration * generation)),
        },

        // Samples never run out, so a longer final training mostly gains more than the last generations would.
        Final = BriefFinal with
        {
            TimedWorkShare = 0.6,
            UsefulTrainings = 4000,
        },

        // Without noise in the data every added neuron helps a little, and only a real penalty keeps networks readable.
        UsualSizePenalty = 2e-4,
        ChampionTrainings = ChampionTrainings,
    };

    // Memory pays only together with a network that can use it, so some founders have both.
    public static readonly SearchStrategy OfSequences = Default with
    {
        HasMemory = true,
        Founders = new FounderSettings { KeepsGivenWeights = true },

        // Here generations are few, and each gains more than a longer final training.
        Final = BriefFinal,
    };

    // An odd number: the first training, and then pairs that keep two cores busy.
    private static int ChampionTrainings(long steps) =>
        (int)Math.Clamp(ConfirmingSteps / steps, 1, MostChampionTrainings) | 1;
}
