using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

[Collection(nameof(FinishedRuns))]
public sealed class LearningOrderTests(FinishedRuns runs)
{
    [Fact]
    public void Learn_OnATablesRowsInAnyOrder_GivesTheSameAnswersAndModel()
    {
        string[] lines = Synthetic.Mixed(300, 3).TrimEnd().Split('\n');
        string[] rows = [.. lines[1..], "301,500,clay,2021-01-01,wheat", "302,700,sand,2021-01-01,maize"];
        (string[] Answers, string Model) Learned(string name, IEnumerable<string> order)
        {
            string data = runs.Folder.Write($"{name}.csv", Reading.Lines(lines[0], order));
            string[] answers = Predict(
                runs.Classes,
                data,
                "--learn",
                "--keep",
                "id",
                "--save",
                runs.Folder[$"{name}.json"]
            );
            return ([.. answers.Order(StringComparer.Ordinal)], File.ReadAllText(runs.Folder[$"{name}.json"]));
        }

        var asDrawn = Learned("drawn", rows);
        var sorted = Learned("sorted", rows.OrderBy(row => row.Split(',')[^1], StringComparer.Ordinal));

        Assert.Equal(asDrawn.Answers, sorted.Answers);
        Assert.Equal(asDrawn.Model, sorted.Model);
    }

    [Fact]
    public void Order_OfManyCopiesOfTwoRows_MixesThem()
    {
        double[] values = [.. Enumerable.Range(0, 200).Select(row => (double)(row / 100))];

        int[] order = LearningOrder.Of(new RawTable([values], [values], values.Length));

        Assert.InRange(order[..100].Sum(row => values[row]), 35, 65);
    }
}
