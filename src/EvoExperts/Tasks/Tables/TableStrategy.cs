namespace EvoExperts.Tasks;

/// <summary>A table leaves time for few generations, so its search starts from whole random designs.</summary>
internal static class TableStrategy
{
    // Immigrants thin out from this share on, as the survivors become harder to beat.
    private const double FirstImmigrants = 0.3;
    private const double LeastImmigrants = 0.1;

    private const double FullSizePenalty = 2e-5;

    // An ensemble averages away much of what larger networks overfit. More rows support more links, so from this many on
    // their penalty falls with the root of the rows.
    private const double SizePenaltyOfATable = FullSizePenalty / 2;
    private const double RowsAtFullPenalty = 400;

    private const long SafeEpochs = 20;

    public static readonly SearchStrategy Default = new()
    {
        Founders = new FounderSettings { ProvenShare = 0.65, AreBundled = true },

        // Each column comes in several encodings, and choosing among them matters.
        Mutations = new MutationSettings
        {
            AddInputs = 6,
            DropInputs = 7,
            RescaleInputs = 5,
        },
        Breeding = new BreedingSettings
        {
            CrossoverShare = 0.15,
            Immigrants = new Immigrants(generation => FirstImmigrants / (1 + generation)),
        },

        // While there is time for only a few generations, successive halving, longer trainings and ensemble selection gain more than they do.
        Final = new FinalSettings
        {
            WorkShare = 1,
            TimedWorkShare = 5,
            LeastSearchShare = 0.35,
            RefitsOnAllRows = true,
        },
        ReadableShare = 0.15,
        UsualSizePenalty = FullSizePenalty,
        PenaltyFloor = 0.001,

        // Fresh folds do not stop a search from fitting its rows by picking among their columns. This does.
        EncodingPenalty = 2,
        Resamples = true,
    };

    public static SearchStrategy For(int rows, bool classifies) =>
        Default with
        {
            // A design that is behind by itself may still add to the others, and a random one is unlike them all.
            Breeding = Default.Breeding with
            {
                IsForAnEnsemble = true,
                DropMargin = 1.1,
                Immigrants = new Immigrants(age => Math.Max(LeastImmigrants, Default.Breeding.Immigrants.After(age))),
            },

            // What evolution gains in short trainings is lost in long ones, so the search must soon reach those of the model.
            Growth = 1,

            // A class's error is at most 1 anyway, and a lower bound holds the right class back more than the wrong ones.
            Mutations = Default.Mutations with
            {
                UnusedGenes = classifies ? ["errorClip"] : [],
            },
            UsualSizePenalty = SizePenaltyOfATable * Math.Sqrt(Math.Min(1, RowsAtFullPenalty / rows)),
            Final = Default.Final with { SafeSteps = SafeEpochs * rows, UsefulTrainings = 100 },
        };
}
