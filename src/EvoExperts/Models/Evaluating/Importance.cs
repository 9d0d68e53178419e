using EvoExperts.Data;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Models;

/// <summary>By how much a model's loss grows when one column is shuffled among the rows (permutation importance).</summary>
internal static class Importance
{
    /// <summary>More would change little.</summary>
    public const int MostRows = 5000;

    // A small table is shuffled several times.
    private const int AnswersWanted = 2000;
    private const int MostShuffles = 8;

    /// <summary>Of answering one row without each column.</summary>
    public static long WorkOfARow(Model model) =>
        model.InputsThatMayMatter().Length * model.Members.Sum(member => Workload.PerStep(member.Design));

    /// <summary>The most important first. The model does not change.</summary>
    /// <param name="model">A stream's goes through the rows in their order and learns them, on a copy.</param>
    /// <param name="all">With targets.</param>
    /// <param name="mostAnswers">For each column.</param>
    public static (string Column, double Loss)[] Of(Model model, RawTable all, int mostAnswers = MostRows)
    {
        bool movesOn = model.Encoder.GoesInTime || model.HasMemory;
        int[] known = [.. Enumerable.Range(0, all.Rows).Where(all.HasTargets)];
        RawTable rows = all.Keeping(
            movesOn
                ? [.. Enumerable.Range(0, 1 + known.Take(mostAnswers).Last())]
                : ScoredRows.SpreadOver(known, mostAnswers)
        );
        int shuffles = Math.Clamp(Math.Min(mostAnswers, AnswersWanted) / rows.Rows, 1, MostShuffles);
        double LossOn(RawTable some) => (movesOn ? model.Copy() : model).ScoreOn(some, model.FeedbackOfATest).Value;

        double Without(int column, int shuffle)
        {
            double[][] inputs = [.. rows.Inputs];
            inputs[column] = [.. inputs[column]];
            SeededRandom.For(shuffle, Purpose.Importance).Shuffle<double>(inputs[column]);
            return LossOn(rows with { Inputs = inputs });
        }

        double whole = LossOn(rows);
        int[] read = model.InputsThatMayMatter();
        double GrowthOf(int column) =>
            read.Contains(column)
                ? Enumerable.Range(0, shuffles).Average(shuffle => Without(column, shuffle)) - whole
                : 0;

        IEnumerable<int> columns = Enumerable
            .Range(0, rows.Inputs.Length)
            .Where(column => column != model.Schema.Time?.Input);
        return
        [
            .. columns
                .Select(column => (Column: model.Inputs[column], Loss: GrowthOf(column)))
                .OrderByDescending(one => one.Loss),
        ];
    }
}
