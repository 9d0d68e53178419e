using EvoExperts.Data;

namespace EvoExperts.Policies;

/// <summary>One value of an action: a number, which has one output, or a choice, which has a score for each.</summary>
/// <param name="Output">The place of its first output among an expert's.</param>
/// <param name="Choices">0 for a number.</param>
/// <param name="Bounds">Of its values.</param>
/// <param name="Unit">Of a number's output.</param>
internal sealed record ActionPart(int Output, int Choices, Extent Bounds, Moments Unit)
{
    /// <summary>Two choices share one output, which is the second's lead.</summary>
    public int Width => Choices > 2 ? Choices : 1;

    public float ScoreOf(int choice, ReadOnlySpan<float> outputs) =>
        Choices > 2 ? outputs[Output + choice] : choice * outputs[Output];

    /// <summary>The output of a number, or the place of the choice with the highest score.</summary>
    public float BestOf(ReadOnlySpan<float> outputs)
    {
        if (Choices == 0)
            return outputs[Output];

        int best = 0;
        for (int choice = 1; choice < Choices; choice++)
            best = ScoreOf(choice, outputs) > ScoreOf(best, outputs) ? choice : best;
        return best;
    }
}

/// <summary>How an expert's outputs become an action.</summary>
internal sealed class ActionSpace
{
    private readonly bool rounds;

    public ActionSpace(RowEncoder encoder)
    {
        List<ActionPart> parts = [];
        foreach ((Field field, Moments unit) in encoder.Schema.Targets.Zip(encoder.TargetScales))
        {
            Extent bounds = field.Seen
                ?? new Extent(Words.ParseNumber(field.Levels[0]), Words.ParseNumber(field.Levels[^1]));
            int choices = field.Form == NumberForm.Choice ? (int)bounds.Width + 1 : field.Levels.Length;
            parts.Add(new ActionPart(Outputs, choices, bounds, unit));
            Outputs += parts[^1].Width;
        }

        Parts = [.. parts];
        rounds = encoder.Schema.RoundsAnswers;
    }

    public ActionPart[] Parts { get; }

    public int Outputs { get; }

    /// <summary>Either all parts are choices, or none is.</summary>
    public bool IsChosen => Parts[0].Choices > 0;

    /// <summary>The environment's own value for a number's output, or for the place of a choice.</summary>
    public float ValueOf(ActionPart part, float picked)
    {
        if (part.Choices > 0)
            return (float)part.Bounds.Low + picked;

        double value = part.Unit.Mean + (part.Unit.Spread * (float.IsNaN(picked) ? 0 : picked));
        double within = Math.Clamp(value, part.Bounds.Low, part.Bounds.High);
        return (float)(rounds ? Math.Round(within) : within);
    }
}
