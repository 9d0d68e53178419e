using System.Xml.Linq;
using EvoExperts.Genomes;
using static System.FormattableString;
using static EvoExperts.Reports.Palette;
using static EvoExperts.Reports.SvgElements;

namespace EvoExperts.Reports;

/// <summary>A genome as a picture, with its legend. Lengths are in pixels.</summary>
internal static class GenomeSvg
{
    private const int FontSize = 11;
    private const double LegendAboveBottom = 16;

    // Of the legend.
    private const int FirstEntryX = 16;
    private const int SampleLength = 24;
    private const int WordIndent = 29;

    public static string Draw(Genome genome, GenomeDiff? diff = null, bool isPolicy = false)
    {
        var diagram = new Diagram(genome, diff, isPolicy);
        var canvas = new Canvas(diagram);
        var neurons = new NeuronsSvg(diagram, canvas);
        XElement picture = Element(
            "svg",
            ("viewBox", Invariant($"0 0 {canvas.Width:0} {canvas.Height:0}")),
            ("width", Math.Round(canvas.Width)),
            ("height", Math.Round(canvas.Height)),
            ("font-family", "sans-serif"),
            ("font-size", FontSize),
            ("fill", Ink),
            ("role", "img")
        );

        picture.Add(Element("rect", ("width", "100%"), ("height", "100%"), ("fill", "white")));
        picture.Add(neurons.GroupFrames(), new LinksSvg(diagram, canvas).Draw(), neurons.Shapes());
        picture.Add(Legend(diagram, canvas.Height - LegendAboveBottom, marksChanges: diff is not null));
        if (diagram.Bundles.Exists(bundle => bundle.IsDelayed))
            picture.Add(LegendOfDelays(canvas.Height - LegendAboveBottom - DiagramLayout.LineHeight));
        return picture.ToString(SaveOptions.DisableFormatting);
    }

    private static string Sample(int x, double y) => Invariant($"M{x} {y:0}h{SampleLength}");

    private static IEnumerable<XElement> LegendOfDelays(double y)
    {
        const string Meaning = "delayed: carries its source's state of so many steps ago";
        yield return Stroke(Sample(FirstEntryX, y), LinkLabel.Ordinary, SpecialLinkWidth, isDelayed: true);
        yield return Text(FirstEntryX + WordIndent, y, Meaning, "start", Meaning.Length);
    }

    private static IEnumerable<XElement> Legend(Diagram diagram, double y, bool marksChanges)
    {
        const int entryWidth = 96;
        const int changedEntryX = 324;
        const int changedSampleWidth = 4;
        const int noteXAfterLinks = 330;
        const int noteXAfterChanged = 420;
        const int mostNoteLetters = 60;

        foreach (LinkLabel label in Enum.GetValues<LinkLabel>())
        {
            int x = FirstEntryX + (entryWidth * (int)label);
            yield return Stroke(Sample(x, y), label, SpecialLinkWidth);
            yield return Text(x + WordIndent, y, Words.Of(label), "start");
        }

        if (marksChanges)
        {
            string sample = Sample(changedEntryX, y);
            yield return Element("path", ("d", sample), ("stroke", Gold), ("stroke-width", changedSampleWidth));
            yield return Text(changedEntryX + WordIndent, y, "changed", "start");
        }

        int noteX = marksChanges ? noteXAfterChanged : noteXAfterLinks;
        string note = diagram.IsFolded ? "Like neurons are folded into boxes." : "L linear, S sigmoid, T tanh, R relu";
        yield return Text(noteX, y, note, "start", mostNoteLetters);
    }
}
