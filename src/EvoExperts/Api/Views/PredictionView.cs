using EvoExperts.Data;
using EvoExperts.Models;

namespace EvoExperts;

/// <summary>The columns in which predict gives a row's answers.</summary>
internal sealed class PredictionView(Schema schema, Moments[] targetScales)
{
    // Significant digits. A network gives about seven, which come after those that all the targets share.
    private const int NetworkDigits = 7;
    private const int LeastNumberDigits = 10;
    private const int DigitsOfADouble = 17;

    public Question Question { get; init; } = new();

    /// <summary>From this probability on, the positive one of two classes is predicted. By default it is the likelier.</summary>
    public double? Threshold { get; init; }

    public string[] Header()
    {
        IEnumerable<string> Each(Func<Field, IEnumerable<string>> columns) => schema.Targets.SelectMany(columns);
        return
        [
            .. Each(target => [Named("prediction", target)]),
            .. Each(target => target.Levels.Select(level => $"{Named("p", target)}_{level}")),
            .. Question.Level is null ? [] : Each(target => [Named("lower", target), Named("upper", target)]),
            .. Question.WantsReasons
                ? Each(target =>
                    [Named("base", target), .. schema.Inputs.Select(input => $"{Named("by", target)}_{input.Name}")]
                )
                : [],
        ];
    }

    /// <summary>A string for each predicted class, and a double for everything else.</summary>
    public object[] Cells(Answer answer)
    {
        IEnumerable<object> InUnitOf(int target, IEnumerable<double> values) =>
            values.Select(value => (object)Words.Rounded(value, DigitsFor(targetScales[target])));

        IEnumerable<object> predictions = schema.Classifies
            ? [.. Classes(answer.Values), .. answer.Values.Select(value => (object)Words.Rounded(value, NetworkDigits))]
            : answer.Values.SelectMany((value, target) => InUnitOf(target, [value]));
        return
        [
            .. predictions,
            .. (answer.Bounds ?? []).SelectMany((bounds, target) => InUnitOf(target, [bounds.Lower, bounds.Upper])),
            .. (answer.Reasons ?? []).SelectMany(
                (reason, target) => InUnitOf(target, [reason.Base, .. reason.ByInput])
            ),
        ];
    }

    private static int DigitsFor(Moments scale) =>
        Math.Clamp(scale.SharedDigits + NetworkDigits, LeastNumberDigits, DigitsOfADouble);

    private string Named(string stem, Field target) => schema.Targets.Length == 1 ? stem : $"{stem}_{target.Name}";

    private IEnumerable<string> Classes(double[] probabilities)
    {
        double[] verdicts = Scorecard.Verdicts(schema, probabilities);
        Range[] parts = Scorecard.Parts(schema);
        foreach ((int at, Field target) in schema.Targets.Index())
        {
            int level = (int)verdicts[at];
            if (Threshold is { } threshold && target.Levels.Length == 2)
            {
                int positive = target.PositiveLevel;
                level = probabilities[parts[at]][positive] >= threshold ? positive : 1 - positive;
            }

            yield return target.Levels[level];
        }
    }
}
