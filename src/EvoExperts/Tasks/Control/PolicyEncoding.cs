using EvoExperts.Data;

namespace EvoExperts.Tasks;

/// <summary>Observations in, and the action out: a class if it is one choice, and else numbers within their bounds.</summary>
internal static class PolicyEncoding
{
    /// <param name="task">Gives the names and the actions.</param>
    /// <param name="scales">Of its observations.</param>
    public static RowEncoder Of(ControlTask task, Moments[] scales)
    {
        Field[] action = ActionFields(task);
        return Of(Array.ConvertAll(task.Observations, Field.Numeric), scales, action, Array.ConvertAll(action, UnitOf));
    }

    public static RowEncoder Of(Field[] inputs, Moments[] scales, Field[] action, Moments[] units)
    {
        string[] columns = [.. inputs.Concat(action).Select(field => field.Name)];
        var schema = new Schema(inputs, action, columns, ByPosition: true) { IsPolicy = true };
        Feature[] features = [.. inputs.Select((input, column) => new Feature(input.Name, FeatureKind.Linear, column))];
        return new RowEncoder(schema, features, scales, units)
        {
            Floors = [.. action.Select(field => field.Seen?.Low ?? double.NegativeInfinity)],
        };
    }

    /// <summary>Refuses an environment that is not of the kind that an encoder was made for.</summary>
    public static void RequireFit(ControlTask task, RowEncoder stored)
    {
        static (Extent?, NumberForm, string) ShapeOf(Field action) =>
            (action.Seen, action.Form, string.Join(' ', action.Levels));

        bool seesAsMuch = stored.Schema.Inputs.Length == task.Observations.Length;
        if (!seesAsMuch || !stored.Schema.Targets.Select(ShapeOf).SequenceEqual(ActionFields(task).Select(ShapeOf)))
            throw new InputException(
                "the environment's observations or actions are not those that the run began with."
            );
    }

    private static Field[] ActionFields(ControlTask task)
    {
        if (task.Choices > 0)
            return [Field.Classes("action", task.Choices, task.FirstChoice)];

        string NameOf(int at) => task.Bounds.Length == 1 ? "action" : $"action{at + 1}";
        return
        [
            .. task.Bounds.Select((bounds, at) => Field.Numeric(NameOf(at)) with { Seen = bounds, Form = task.Form }),
        ];
    }

    // The bounds lie at outputs of -1 and 1. Where one is missing, an output of 0 lies as near to 0 as leaves that much room.
    private static Moments UnitOf(Field action)
    {
        if (action.Seen is not { } bounds || action.Form == NumberForm.Choice)
            return Moments.Identity;

        return bounds.IsBounded
            ? new Moments(1, (bounds.Low + bounds.High) / 2, bounds.Width * bounds.Width / 4)
            : new Moments(1, Math.Clamp(0, bounds.Low + 1, bounds.High - 1), 1);
    }
}
