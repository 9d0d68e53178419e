using System.Xml.Linq;
using EvoExperts.Genomes;
using static EvoExperts.Reports.Palette;

namespace EvoExperts.Reports;

/// <summary>The SVG elements of which a genome's picture is made. Lengths are in pixels.</summary>
internal static class SvgElements
{
    public const double SpecialLinkWidth = 1.6;
    public const int MostLettersInALine = 21;

    private const double TextCentreToBaseline = 4;

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    // In the order of LinkLabel.
    private static readonly (string Colour, string Dashes)[] LinkStyles =
    [
        (OrdinaryColour, "none"),
        (GatingColour, "6 3"),
        (CompetitiveColour, "2 3"),
    ];

    public static XElement Element(string name, params (string Name, object Value)[] attributes)
    {
        var element = new XElement(Svg + name);
        foreach ((string attribute, object value) in attributes)
        {
            object rounded = value is double number ? Math.Round(number, 1) : value;
            element.Add(new XAttribute(attribute, rounded));
        }

        return element;
    }

    public static XElement Tooltip(string text) => new(Svg + "title", text);

    public static XElement Text(
        double x,
        double y,
        string text,
        string anchor = "middle",
        int most = MostLettersInALine
    )
    {
        string shortened = text.Length > most ? text[..(most - 1)] + "…" : text;
        XElement element = Element("text", ("x", x), ("y", y + TextCentreToBaseline), ("text-anchor", anchor));
        element.Add(Words.Printable(shortened));
        return element;
    }

    public static XElement Stroke(string path, LinkLabel label, double width, bool isDelayed = false)
    {
        (string colour, string dashes) = LinkStyles[(int)label];
        return Element(
            "path",
            ("d", path),
            ("stroke", isDelayed ? DelayedColour : colour),
            ("stroke-dasharray", dashes),
            ("stroke-width", width),
            ("class", (isDelayed ? "delayed " : "") + Words.Of(label))
        );
    }
}
