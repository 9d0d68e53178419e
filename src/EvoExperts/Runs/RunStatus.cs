namespace EvoExperts.Runs;

internal enum RunPhase
{
    Searching,

    /// <summary>The search is over, and its full model is still owed: under way, or cut short by the time.</summary>
    TrainingFinalModel,
    Finished,
    Interrupted,
}

/// <summary>The rule that ended a search.</summary>
internal enum StopReason
{
    Time,
    Generations,
    TargetFitness,
    Patience,
    Termination,
    EnvironmentSteps,
}

/// <summary>Where a run stands. Only this type knows how that is spelled in the run's facts.</summary>
internal sealed record RunStatus
{
    public static readonly RunStatus Searching = new(RunPhase.Searching, null);
    public static readonly RunStatus Interrupted = new(RunPhase.Interrupted, null);

    // Every other reason can be found again from the population, so only this one is stored.
    private const string TimeEndedAt = "timeEndedAt";

    // The generation from which a search was asked to go on. It is cleared when the search has ended again.
    private const string ExtendedAt = "extendedAt";

    private RunStatus(RunPhase phase, StopReason? reason)
    {
        Phase = phase;
        Reason = reason;
    }

    public RunPhase Phase { get; }

    /// <summary>Null unless a rule has ended the search.</summary>
    public StopReason? Reason { get; }

    /// <summary>The value of <c>stoppedBy</c>, in a run's outcome and in JSON.</summary>
    public string StoppedBy =>
        Reason switch
        {
            { } reason => Spell(reason),
            null when Phase == RunPhase.Interrupted => "interrupted",
            null => "nothing yet",
        };

    public static RunStatus TrainingFinalModel(StopReason reason) => new(RunPhase.TrainingFinalModel, reason);

    /// <summary>The status of a run whose last stored generation is <paramref name="generation"/>.</summary>
    public static RunStatus Read(Run run, int generation)
    {
        RunOutcome? outcome = run.Outcome;
        string? stoppedBy = outcome?.Generation == generation ? outcome.StoppedBy : null;
        bool hasFullModel = outcome is { IsComplete: true } && run.HasModel;
        bool isExtended = run.Store.Fact(ExtendedAt) == $"{generation}";
        if (hasFullModel && !isExtended && Parse(stoppedBy) is { } reason)
            return new RunStatus(RunPhase.Finished, reason);
        if (run.Store.Fact(TimeEndedAt) == $"{generation}")
            return TrainingFinalModel(StopReason.Time);
        return stoppedBy == Interrupted.StoppedBy ? Interrupted : Searching;
    }

    public RunStatus Finish() => new(RunPhase.Finished, Reason);

    /// <summary>Records how the search ended, before the final training that a kill may cut off.</summary>
    public void RecordEnd(RunStore store, int generation) =>
        store.SetFact(TimeEndedAt, Reason == StopReason.Time ? $"{generation}" : "");

    /// <summary>Records that the search is to go on, before its next generation exists.</summary>
    public static void RecordExtension(RunStore store, int generation) =>
        store.Database.InTransaction(() =>
        {
            store.SetFact(ExtendedAt, $"{generation}");
            store.SetFact(TimeEndedAt, "");
        });

    /// <summary>Goes with an outcome that is saved: if a rule ended the search, its extension is over.</summary>
    public void RecordOutcome(RunStore store)
    {
        if (Reason is not null)
            store.SetFact(ExtendedAt, "");
    }

    private static string Spell(StopReason reason) => Words.Of(reason).Replace('-', ' ');

    private static StopReason? Parse(string? words) =>
        Enum.GetValues<StopReason>().Cast<StopReason?>().FirstOrDefault(reason => Spell(reason!.Value) == words);
}
