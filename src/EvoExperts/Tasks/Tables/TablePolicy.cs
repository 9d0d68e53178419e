namespace EvoExperts.Tasks;

/// <summary>A table leaves time for few generations, so its search starts from whole random designs.</summary>
internal static class TablePolicy
{
    // Newcomers thin out from this share on, as the survivors become harder to beat.
    private const double FirstNewcomers = 0.3;

    public static readonly Policy Default = new()
    {
        Founders = new FounderPolicy(),

        // Each column comes in several encodings, and choosing among them matters.
        Mutations = new MutationPolicy { AddInputs = 6, DropInputs = 7 },
        Tuning = new Tuning
        {
            CrossoverShare = 0.15,
            Newcomers = new Newcomers(generation => FirstNewcomers / (1 + generation)),
        },

        // Longer trainings and blending gain as much as the search itself.
        Final = new FinalPolicy
        {
            WorkShare = 1,
            IsLengthy = true,
            RefitsOnAllRows = true,
        },
        ReadableShare = 0.25,
        UsualSizePrice = 2e-5,
    };
}
