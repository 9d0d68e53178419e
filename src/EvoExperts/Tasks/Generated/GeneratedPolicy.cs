namespace EvoExperts.Tasks;

/// <summary>A generated task leaves time for many generations, so its search starts from no hidden structure.</summary>
internal static class GeneratedPolicy
{
    // Newcomers come in slowly, so that the first structure is grown and not drawn.
    private const double NewcomersPerGeneration = 0.02;
    private const double MostNewcomers = 0.08;

    // A confirmation takes about this many steps in all, however long one training is.
    private const long ConfirmingSteps = 64_000;
    private const int MostChampionTrainings = 31;

    public static readonly Policy Default = new()
    {
        Founders = new FounderPolicy
        {
            AllLinear = true,
            SwitchedShare = 0.4,
            KeepsGivenWeights = true,
        },
        Mutations = new MutationPolicy
        {
            // Each input has one encoding, so there is little to choose.
            AddInputs = 0.5,
            DropInputs = 1,
            SwitchedBranch = 6,

            // Endless samples cannot be overfitted.
            UnusedGenes = ["decay", "sparsity", "inputNoise", "swapNoise"],
        },
        Tuning = new Tuning
        {
            CrossoverShare = 0.35,
            Newcomers = new Newcomers(generation => Math.Min(MostNewcomers, NewcomersPerGeneration * generation)),
        },
        Final = new FinalPolicy { WorkShare = 0.15 },

        // Without noise in the data every added neuron helps a little, and only a real price keeps networks readable.
        UsualSizePrice = 2e-4,
        ChampionTrainings = ChampionTrainings,
    };

    // Memory pays only together with a network that can use it, so some founders have both.
    public static readonly Policy OfSequences = Default with
    {
        HasMemory = true,
        Founders = new FounderPolicy { KeepsGivenWeights = true },
    };

    // An odd number: the first training, and then pairs that keep two cores busy.
    private static int ChampionTrainings(long steps) =>
        (int)Math.Clamp(ConfirmingSteps / steps, 1, MostChampionTrainings) | 1;
}
