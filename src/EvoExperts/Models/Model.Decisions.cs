using EvoExperts.Data;

namespace EvoExperts.Models;

// What it takes to act on an answer: how far off it may be, why it was given, and from where on a class counts.
public sealed partial class Model
{
    // The centre and spread of the last answers, as the networks gave them.
    private readonly Moments[] lastUnits;
    private Reasons? reasons;

    /// <summary>Of two uneven classes, the probability of the rarer from which held-out rows had the best F1. Null if there is none.</summary>
    public double? SuggestedThreshold { get; internal set; }

    /// <summary>The readable model that explain prints: itself, or the one that a table's search found beside it. Null if it has none.</summary>
    public Model? Rules => IsReadable ? this : RulesBeside;

    internal Model? RulesBeside { get; set; }

    /// <summary>A stream is scored as it would be used, learning as it goes.</summary>
    internal Feedback FeedbackOfATest => Encoder.GoesInTime ? Feedback.Learning : Feedback.None;

    /// <summary>Null for classes, and unless a search has measured its errors.</summary>
    internal IntervalModel? Intervals { get; set; }

    /// <summary>For each target, bounds that hold it in this share of rows, such as 0.9. It changes nothing.</summary>
    /// <exception cref="InputException">It predicts classes, lacks held-out errors for that share, or the row is beyond its <see cref="Horizon"/>.</exception>
    public (double Lower, double Upper)[] Interval(double level, params ReadOnlySpan<double> inputs)
    {
        RequireIntervals(level);
        double[] answers = Predict(inputs);
        if (Encoder.Forecaster?.Before(inputs).IsBeyondTheHorizon == true)
        {
            throw new InputException(
                $"the model knows its errors for {Words.Count(Horizon!.Value, "row")} ahead, and this row is further from the last target."
            );
        }

        return IntervalAround(answers, level);
    }

    /// <summary>For each target, what each input adds to its number, or to a class's log odds. It changes nothing.</summary>
    /// <exception cref="InputException">It is of an earlier release, or learned no data.</exception>
    public IReadOnlyList<Reason> Reasons(params ReadOnlySpan<double> inputs) => RequireReasons().Of([.. inputs]);

    internal Reasons RequireReasons() => reasons ??= new Reasons(this);

    internal IntervalModel RequireIntervals(double level)
    {
        if (Schema.Classifies)
            throw new InputException("an interval is for numbers. A class has its probability.");

        IntervalModel intervals = Intervals ?? throw Lacks("held-out errors to draw intervals from");
        return level > 0 && level <= intervals.HighestLevel
            ? intervals
            : throw new InputException(
                $"an interval holds a share of the rows, such as 0.9. The model's {Words.Count(intervals.Rows, "held-out error")} allow "
                    + $"up to {Words.Number(intervals.HighestLevel)}, and {Words.Number(level)} was asked for."
            );
    }

    /// <summary>For the answers that it has just given.</summary>
    internal (double Lower, double Upper)[] IntervalAround(double[] answers, double level)
    {
        double[] inUnits = [.. answers.Zip(lastUnits, (answer, unit) => unit.Standardise(answer))];
        (double Lower, double Upper)[] offsets = Intervals!.Offsets(Encoder.Raw, inUnits, level);
        (double, double) BoundsOf(double answer, int target)
        {
            // A forecast for a sequence that has never changed has no unit.
            double spread = Horizon is not null && lastUnits[target].Squares == 0 ? 0 : lastUnits[target].Spread;
            double floor = (Encoder.Forecaster?.Horizon.Floors ?? Encoder.Floors)[target];
            double Bound(double offset) =>
                Math.Max(answer < floor ? double.NegativeInfinity : floor, answer + (offset * spread));
            return (Bound(offsets[target].Lower), Bound(offsets[target].Upper));
        }

        return [.. answers.Select(BoundsOf)];
    }

    internal static InputException Lacks(string what) =>
        new(
            $"the model has no {what}. Only the final model of a search with --data has that, so name such a run. For one of an earlier release, "
                + "evolve --from RUN --data RUN/training.data makes a new model; repeat that run's flags, and give it a quarter of its --time."
        );

    /// <summary>Those that it reads. A stream's time is where it stands, and no trait of a row.</summary>
    internal int[] InputsThatMayMatter()
    {
        HashSet<int> read = [.. Encoder.Features.Select(feature => feature.Column)];
        bool MayMatter(int input) => Encoder.GoesInTime ? input != Schema.Time?.Input : read.Contains(input);
        return [.. Enumerable.Range(0, Inputs.Count).Where(MayMatter)];
    }

    internal NamedExpert? ExpertOfLastRow() => Array.Find(Experts, TookLastRow);

    internal Model Copy() => ModelJson.Read(JsonField.Parse(ModelJson.Write(this).ToString()));
}
