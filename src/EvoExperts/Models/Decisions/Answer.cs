namespace EvoExperts.Models;

/// <summary>All that is said of one row.</summary>
/// <param name="Values">One for each of the model's outputs.</param>
internal sealed record Answer(double[] Values)
{
    /// <summary>For each target, if they were asked for.</summary>
    public (double Lower, double Upper)[]? Bounds { get; init; }

    public Reason[]? Reasons { get; init; }
}

/// <summary>What is asked of each row, besides its prediction.</summary>
/// <param name="Level">The share of rows that an interval is to hold, if one is wanted.</param>
/// <param name="WantsReasons">Whether each input's share is.</param>
internal sealed record Question(double? Level = null, bool WantsReasons = false)
{
    /// <summary>Refuses a model that cannot answer, before any row has moved it on.</summary>
    public void Check(Model model)
    {
        if (Level is { } level)
            InputException.At("--interval", () => model.RequireIntervals(level));
        if (WantsReasons)
            InputException.At("--reasons", model.RequireReasons);
    }

    /// <summary>As <see cref="Model.PredictRow"/>.</summary>
    public Answer PutTo(Model model, double[] inputs, bool willLearn)
    {
        // The reasons must sum to what the row will get.
        if (!willLearn)
            model.ForgetLatestErrors();

        Reason[]? reasons = WantsReasons ? model.RequireReasons().Of(inputs) : null;
        double[] values = model.PredictRow(inputs, willLearn);
        return new Answer(values)
        {
            Reasons = reasons,
            Bounds = Level is { } level ? model.IntervalAround(values, level) : null,
        };
    }

    /// <summary>Refuses intervals beyond a forecast's horizon, where its unit is made of its own smooth forecasts.</summary>
    /// <param name="model">That is asked.</param>
    /// <param name="rowsAtOnce">How many rows of a sequence it answers before it gets a target.</param>
    public string[] Review(Model model, int rowsAtOnce)
    {
        if (Level is not null && rowsAtOnce > model.Horizon)
        {
            throw new InputException(
                $"--interval: the model knows its errors for {Words.Count(model.Horizon.Value, "row")} ahead, and {rowsAtOnce} were asked for. "
                    + "Ask for fewer, use --learn, or search with a longer --horizon."
            );
        }

        const string TooNarrow =
            "The intervals are for a row whose earlier targets are known, so they are too narrow after the first. Use --learn, or search with --horizon.";
        bool needsTargets = model.Encoder.Lags > 0 || model.TakesTurns;
        return Level is not null && needsTargets && rowsAtOnce > 1 ? [TooNarrow] : [];
    }
}
