using EvoExperts.Data;

namespace EvoExperts.Models;

/// <summary>Forecasts a horizon of each sequence, and only then gives the model those rows' targets.</summary>
internal static class Backtest
{
    /// <summary>For each row. A model without a horizon gets each row's targets before the next.</summary>
    public static double[][] Answers(Model model, RawTable rows, Feedback feedback)
    {
        if (model.Horizon is not { } horizon || feedback == Feedback.None)
            return [.. model.PredictRows(rows, feedback)];

        double[][] answers = new double[rows.Rows][];
        foreach (int[][] round in Rounds(model.Schema, rows, horizon))
        {
            foreach ((int row, double[] inputs) in Ahead(model, rows, round))
                answers[row] = model.PredictRow(inputs, willLearn: false);
            foreach ((int row, double[] inputs, double[] targets) in rows.EachRow(RowsOf(round)))
            {
                model.Enter(rows, row);
                model.Take(inputs, targets, feedback);
            }
        }

        return answers;
    }

    /// <summary>The rows of each of a file's sequences, in windows of a horizon.</summary>
    public static IEnumerable<int[][]> Windows(Schema schema, RawTable rows, int horizon) =>
        (schema.Rules.KeepsSequences ? rows.EachSequence() : rows.EachBlock()).Select(own =>
            own.Chunk(horizon).ToArray()
        );

    /// <summary>Each has the next window of every sequence, so that none learns from what is still to come in another.</summary>
    public static IEnumerable<int[][]> Rounds(Schema schema, RawTable rows, int horizon)
    {
        IEnumerable<(int Index, int[] Rows)> windows = Windows(schema, rows, horizon).SelectMany(own => own.Index());
        return schema.Rules.KeepsSequences
            ? windows.GroupBy(window => window.Index, window => window.Rows, (_, round) => round.ToArray())
            : windows.Select(window => (int[][])[window.Rows]);
    }

    public static int[] RowsOf(int[][] round) => [.. round.SelectMany(window => window).Order()];

    /// <summary>Each row, for the model to answer and move on. After a window, its sequence is put back where it stood.</summary>
    public static IEnumerable<(int Row, double[] Inputs)> Ahead(Model model, RawTable rows, IEnumerable<int[]> windows)
    {
        foreach (int[] window in windows)
        {
            model.Enter(rows, window[0]);
            PausedSequence before = model.SaveSequence();
            foreach ((int row, double[] inputs, _) in rows.EachRow(window))
                yield return (row, inputs);
            model.RestoreSequence(before);
        }
    }
}
