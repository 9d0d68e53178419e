using System.Xml.Linq;

namespace EvoExperts.Benchmarks;

/// <summary>A row of small charts of error against time, with times on a logarithmic scale.</summary>
internal static class QualityPlot
{
    private const int PanelWidth = 200;
    private const int Left = 52;
    private const int Right = 180;
    private const int Top = 56;
    private const int Bottom = 206;
    private const int LineHeight = 18;
    private const int Ticks = 4;

    // Around the errors, as a share of the least, so that a small difference looks small.
    private const double Margin = 0.05;

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";
    private static readonly string[] Colours = ["#1f6feb", "#8c959f", "#e36209"];

    public static string Draw(Reached[] means)
    {
        string[] contenders = [.. means.Select(mean => mean.Contender).Distinct()];
        string ColourOf(string contender) => Colours[Array.IndexOf(contenders, contender)];
        Reached[][] panels = [.. means.GroupBy(mean => mean.Panel, (_, own) => own.ToArray())];
        int width = Math.Max(panels.Length, contenders.Length) * PanelWidth;
        int height = Bottom + (2 * LineHeight);

        XElement Placed(Reached[] panel, int at) =>
            Element("g", ("transform", $"translate({at * PanelWidth})")).Holding(Panel(panel, ColourOf));
        XElement Legend(string contender, int at) =>
            Text(Left + (at * PanelWidth / 2), LineHeight, contender, "start", ColourOf(contender));

        XElement picture = Element(
            "svg",
            ("width", width),
            ("height", height),
            ("font-family", "sans-serif"),
            ("font-size", 12)
        );
        XElement ground = Element("rect", ("width", width), ("height", height), ("fill", "white"));
        return picture.Holding([ground, .. contenders.Select(Legend), .. panels.Select(Placed)]) + "\n";
    }

    private static IEnumerable<XElement> Panel(Reached[] means, Func<string, string> colourOf)
    {
        double least = means.Min(mean => mean.Error) * (1 - Margin);
        double most = means.Max(mean => mean.Error) * (1 + Margin);
        int[] times = [.. means.Select(mean => mean.Seconds).Distinct().Order()];
        double span = Math.Log((double)times[^1] / times[0]);
        int X(int seconds) => Left + (int)(span > 0 ? (Right - Left) * Math.Log((double)seconds / times[0]) / span : 0);
        int Y(double error) => Bottom - (int)((Bottom - Top) * (error - least) / (most - least));

        yield return Text((Left + Right) / 2, Top - (LineHeight / 2), means[0].Panel, "middle");
        foreach (int time in times)
            yield return Text(X(time), Bottom + LineHeight, $"{time} s", "middle");
        foreach (double error in Enumerable.Range(0, Ticks + 1).Select(tick => least + ((most - least) * tick / Ticks)))
        {
            yield return Line([(Left, Y(error)), (Right, Y(error))], "#edf0f3");
            yield return Text(
                Left - (LineHeight / 2),
                Y(error) + (LineHeight / 4),
                Words.Number(error, digits: 3),
                "end"
            );
        }

        foreach (IGrouping<string, Reached> line in means.GroupBy(mean => mean.Contender))
            yield return Line([.. line.Select(mean => (X(mean.Seconds), Y(mean.Error)))], colourOf(line.Key));
    }

    private static XElement Line((int X, int Y)[] points, string colour)
    {
        string listed = string.Join(' ', points.Select(point => $"{point.X},{point.Y}"));
        return Element("polyline", ("points", listed), ("fill", "none"), ("stroke", colour), ("stroke-width", 2));
    }

    private static XElement Text(int x, int y, string text, string anchor, string colour = "#22303c") =>
        Element("text", ("x", x), ("y", y), ("text-anchor", anchor), ("fill", colour)).Holding([text]);

    private static XElement Element(string name, params (string Name, object Value)[] attributes) =>
        new(Svg + name, attributes.Select(attribute => new XAttribute(attribute.Name, attribute.Value)));

    private static XElement Holding(this XElement element, IEnumerable<object> content)
    {
        element.Add(content);
        return element;
    }
}
