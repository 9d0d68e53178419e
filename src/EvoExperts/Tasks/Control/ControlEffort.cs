namespace EvoExperts.Tasks;

/// <summary>How many steps and episodes a control task can afford.</summary>
/// <param name="FirstSteps">Of the founders' trainings.</param>
/// <param name="OfAFitness">The episodes on which a candidate is scored.</param>
/// <param name="OfAValidation">Those on which the final training chooses.</param>
/// <param name="OfAnEstimate">Those of the reported return.</param>
/// <param name="StepCost">See <see cref="Problem.StepCost"/>.</param>
internal sealed record ControlEffort(long FirstSteps, int OfAFitness, int OfAValidation, int OfAnEstimate, int StepCost)
{
    private const int FirstRemoteEpisodes = 8;
    private const int FewestRemoteSteps = 1000;
    private const int MostRemoteSteps = 4000;

    public static readonly ControlEffort InLanes = new(
        FirstSteps: 100_000,
        OfAFitness: 96,
        OfAValidation: 4096,
        OfAnEstimate: 1000,
        StepCost: 1
    );

    /// <summary>For a class of the user's own, which plays one lane at a time.</summary>
    public static readonly ControlEffort InAClass = new(
        FirstSteps: 20_000,
        OfAFitness: 48,
        OfAValidation: 1024,
        OfAnEstimate: 1000,
        StepCost: 10
    )
    {
        MostOfASample = 12,
    };

    /// <summary>The most episodes that rank one sample of an evolution strategy. More would leave it too few rounds.</summary>
    public int MostOfASample { get; init; } = 64;

    /// <summary>The episodes on which a candidate is scored where the evaluation setup is never renewed.</summary>
    public int OfALastingFitness => Math.Max(2 * OfAFitness, OfAValidation / 8);

    /// <summary>For another process, whose episodes have at most so many steps.</summary>
    public static ControlEffort Remote(int mostSteps)
    {
        long steps = Math.Clamp((long)FirstRemoteEpisodes * mostSteps, FewestRemoteSteps, MostRemoteSteps);
        return new ControlEffort(steps, OfAFitness: 16, OfAValidation: 96, OfAnEstimate: 192, StepCost: 1000)
        {
            MostOfASample = 2,
        };
    }
}
