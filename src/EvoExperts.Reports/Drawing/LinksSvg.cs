using System.Xml.Linq;
using EvoExperts.Genomes;
using static System.FormattableString;
using static EvoExperts.Reports.Palette;
using static EvoExperts.Reports.SvgElements;

namespace EvoExperts.Reports;

/// <summary>The links of a genome's picture.</summary>
internal sealed class LinksSvg(Diagram diagram, Canvas canvas)
{
    /// <summary>How much wider than a new link its highlight is.</summary>
    private double GlowWidth => diagram.IsFolded ? 4 : 1.5;

    /// <summary>How far a delayed link runs below an undelayed one.</summary>
    private double DelayedDrop => diagram.IsFolded ? 11 : 3;

    /// <summary>All the segments that look alike share one path.</summary>
    public XElement Draw()
    {
        const double ordinaryOpacity = 0.6;

        var styles = canvas
            .Layout.Segments.GroupBy(segment =>
                (segment.Label, segment.IsNew, segment.IsDelayed, Width: WidthOf(segment))
            )
            .OrderBy(like => like.Key.Label);

        XElement links = Element("g", ("fill", "none"));
        foreach (var like in styles)
        {
            (LinkLabel label, bool isNew, bool isDelayed, double width) = like.Key;
            string path = string.Concat(like.Select(Path));
            if (isNew)
                links.Add(Glow(path, width));

            XElement stroke = Stroke(path, label, width, isDelayed);
            stroke.SetAttributeValue("opacity", label == LinkLabel.Ordinary ? ordinaryOpacity : 1);
            links.Add(stroke);
        }

        return links;
    }

    private double WidthOf(Bundle bundle)
    {
        const double singleLinkWidth = 0.7;
        const double delayedLinkWidth = 1.2;
        const double widthPerLogOfCount = 0.8;
        const double mostWidth = 7;

        if (bundle.Label != LinkLabel.Ordinary)
            return SpecialLinkWidth;
        if (!diagram.IsFolded)
            return bundle.IsDelayed ? delayedLinkWidth : singleLinkWidth;

        double width = 1 + (widthPerLogOfCount * Math.Log(bundle.Count));
        return Math.Round(Math.Min(mostWidth, width));
    }

    private XElement Glow(string path, double linkWidth)
    {
        const double opacity = 0.45;

        double width = linkWidth + GlowWidth;
        return Element(
            "path",
            ("d", path),
            ("stroke", Gold),
            ("stroke-width", width),
            ("opacity", opacity),
            ("class", "new")
        );
    }

    private string Path(Bundle segment)
    {
        // Keeps a gating bundle clear of an ordinary one between the same two boxes.
        const double gatingLift = 7;
        const double competitiveBulge = 14;

        if (segment.IsLoop)
            return Loop(segment);

        double lift = diagram.IsFolded && segment.Label == LinkLabel.Gating ? gatingLift : 0;
        if (segment.IsDelayed)
            lift -= DelayedDrop;

        double x1 = canvas.X(segment.From) + canvas.HalfWidth;
        double y1 = canvas.Y(segment.From) - lift;
        double x2 = canvas.X(segment.To) - canvas.HalfWidth;
        double y2 = canvas.Y(segment.To) - lift;

        if (segment.Label == LinkLabel.Competitive)
        {
            double bulge = x2 - competitiveBulge;
            return Invariant($"M{x2:0} {y1:0}C{bulge:0} {y1:0} {bulge:0} {y2:0} {x2:0} {y2:0}");
        }

        double middle = (x1 + x2) / 2;
        string curve = Invariant($"M{x1:0} {y1:0}C{middle:0} {y1:0} {middle:0} {y2:0} {x2:0} {y2:0}");
        return segment.To.IsWaypoint ? curve + Invariant($"h{2 * canvas.HalfWidth:0}") : curve;
    }

    /// <summary>An arc from the top of one shape to that of another, or of the same.</summary>
    private string Loop(Bundle segment)
    {
        const double leastRise = 20;
        const double risePerWidth = 0.1;
        const double bulge = 12;
        const double offCentre = 0.5;

        double x1 = canvas.X(segment.From) + (offCentre * canvas.HalfWidth);
        double x2 = canvas.X(segment.To) - (offCentre * canvas.HalfWidth);
        double y1 = canvas.Y(segment.From) - (canvas.Layout.HeightOf(segment.From) / 2) + 1;
        double y2 = canvas.Y(segment.To) - (canvas.Layout.HeightOf(segment.To) / 2) + 1;
        double rise = Math.Min(
            Canvas.TopMargin,
            leastRise + (risePerWidth * (canvas.X(segment.From) - canvas.X(segment.To)))
        );
        return Invariant($"M{x1:0} {y1:0}C{x1 + bulge:0} {y1 - rise:0} {x2 - bulge:0} {y2 - rise:0} {x2:0} {y2:0}");
    }
}
