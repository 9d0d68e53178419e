namespace EvoExperts.Tasks;

/// <summary>An evolution strategy pays for every weight, so a control task is searched among small networks.</summary>
internal static class ControlStrategy
{
    private const double FirstImmigrants = 0.3;

    public static readonly SearchStrategy Default = new()
    {
        Founders = new FounderSettings { StartsWithControllers = true },
        Mutations = new MutationSettings
        {
            AddInputs = 0.5,
            DropInputs = 1,

            // These shape the steps of learning from targets.
            UnusedGenes =
            [
                "competitionFactor",
                "errorClip",
                "stepLimit",
                "decay",
                "sparsity",
                "inputNoise",
                "swapNoise",
            ],
        },
        Breeding = new BreedingSettings
        {
            CrossoverShare = 0.15,
            Immigrants = new Immigrants(generation => FirstImmigrants / (1 + generation)),
            DropMargin = double.PositiveInfinity,
        },
        Final = new FinalSettings { WorkShare = 1, RateAfterwards = 0 },
        HasMemory = true,
        UsualSizePenalty = 2e-5,
        UsualMostParameters = 100,
        Resamples = true,
    };
}
