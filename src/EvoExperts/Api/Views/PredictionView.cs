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

    public string[] Header()
    {
        if (schema.Targets is [Field only])
            return ["prediction", .. only.Levels.Select(level => $"p_{level}")];

        IEnumerable<string> predictions = schema.Targets.Select(target => $"prediction_{target.Name}");
        IEnumerable<string> probabilities = schema.Targets.SelectMany(ProbabilityColumns);
        return [.. predictions, .. probabilities];
    }

    /// <summary>A string for each predicted class, and a double for everything else.</summary>
    public object[] Cells(double[] answers)
    {
        if (!schema.Classifies)
            return [.. answers.Zip(targetScales, (answer, scale) => (object)Words.Rounded(answer, DigitsFor(scale)))];

        double[] verdicts = Scorecard.Verdicts(schema, answers);
        IEnumerable<string> classes = verdicts.Zip(schema.Targets, (level, target) => target.Levels[(int)level]);
        IEnumerable<object> probabilities = answers.Select(answer => (object)Words.Rounded(answer, NetworkDigits));
        return [.. classes, .. probabilities];
    }

    private static IEnumerable<string> ProbabilityColumns(Field target) =>
        target.Levels.Select(level => $"p_{target.Name}_{level}");

    private static int DigitsFor(Moments scale) =>
        Math.Clamp(scale.SharedDigits + NetworkDigits, LeastNumberDigits, DigitsOfADouble);
}
