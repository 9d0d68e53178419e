using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;

namespace EvoExperts.Tests;

/// <summary>Runs exports as their users would. One with memory gets the rows one after another.</summary>
internal static class Exported
{
    public static double[] RunClass(Type model, double[][] rows, double[][]? targets = null)
    {
        object? instance = model.IsAbstract ? null : Activator.CreateInstance(model);
        double[] Answer(double[] row, int at)
        {
            double[] answers = (double[])model.GetMethod("Predict")!.Invoke(instance, [row])!;
            if (targets is not null)
                model.GetMethod("Observe")!.Invoke(instance, [targets[at]]);
            return answers;
        }

        return [.. rows.SelectMany(Answer)];
    }

    public static double[] RunOnnx(
        byte[] model,
        Field[] columns,
        double[][] rows,
        double[][]? targets = null,
        bool startsEmpty = false
    )
    {
        using var session = new InferenceSession(model);
        if (!session.InputMetadata.TryGetValue("state", out NodeMetadata? cells))
        {
            using var results = session.Run(Feeds(session, columns, rows));
            return Numbers(results[0]);
        }

        float[] state = new float[cells.Dimensions[1]];
        state[0] = startsEmpty ? 1 : 0;
        List<double> answers = [];
        foreach ((int at, double[] row) in rows.Index())
        {
            var memory = NamedOnnxValue.CreateFromTensor("state", new DenseTensor<float>(state, [1, state.Length]));
            List<NamedOnnxValue> feeds = [.. Feeds(session, columns, [row]), memory];
            if (session.InputMetadata.TryGetValue("targets", out NodeMetadata? wanted))
            {
                float[] known =
                [
                    .. Enumerable
                        .Range(0, wanted.Dimensions[1])
                        .Select(target => (float)(targets?[at][target] ?? double.NaN)),
                ];
                feeds.Add(NamedOnnxValue.CreateFromTensor("targets", new DenseTensor<float>(known, [1, known.Length])));
            }

            using var results = session.Run(feeds);
            answers.AddRange(Numbers(results[0]));
            state = [.. results.Single(result => result.Name == "next_state").AsEnumerable<float>()];
        }

        return [.. answers];
    }

    private static double[] Numbers(DisposableNamedOnnxValue result) =>
        result.ElementType == TensorElementType.Double
            ? [.. result.AsEnumerable<double>()]
            : [.. result.AsEnumerable<float>().Select(value => (double)value)];

    public static List<NamedOnnxValue> Feeds(InferenceSession session, Field[] columns, double[][] rows)
    {
        NamedOnnxValue Feed<T>(string name, Func<Field, double, T> convert)
        {
            bool Belongs(Field field) => field.Kind == FieldKind.Category == (name == "categories");
            var own = rows.SelectMany(row => columns.Zip(row)).Where(cell => Belongs(cell.First));
            T[] cells = [.. own.Select(cell => convert(cell.First, cell.Second))];
            return NamedOnnxValue.CreateFromTensor(
                name,
                new DenseTensor<T>(cells, [rows.Length, cells.Length / rows.Length])
            );
        }

        List<NamedOnnxValue> feeds = [];
        if (session.InputMetadata.ContainsKey("categories"))
            feeds.Add(Feed("categories", LevelName));
        if (session.InputMetadata.TryGetValue("input", out NodeMetadata? numbers))
            feeds.Add(
                numbers.ElementType == typeof(double)
                    ? Feed("input", (_, value) => value)
                    : Feed("input", (_, value) => (float)value)
            );
        return feeds;
    }

    private static string LevelName(Field field, double level) =>
        level switch
        {
            >= 0 => field.Levels[(int)level],
            < 0 => "unheard of",
            _ => "",
        };
}
