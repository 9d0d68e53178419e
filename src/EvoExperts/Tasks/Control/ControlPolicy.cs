namespace EvoExperts.Tasks;

/// <summary>An evolution strategy pays for every weight, so a control task is searched among small networks.</summary>
internal static class ControlPolicy
{
    private const double FirstNewcomers = 0.3;

    public static readonly Policy Default = new()
    {
        Founders = new FounderPolicy { StartsWithControllers = true },
        Mutations = new MutationPolicy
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
        Tuning = new Tuning
        {
            CrossoverShare = 0.15,
            Newcomers = new Newcomers(generation => FirstNewcomers / (1 + generation)),
            DropsEarly = false,
        },
        Final = new FinalPolicy { WorkShare = 1, RateAfterwards = 0 },
        HasMemory = true,
        UsualSizePrice = 2e-5,
        UsualMostParameters = 100,
        RenewsExams = true,
    };
}
