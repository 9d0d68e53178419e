using System.Xml.Linq;
using EvoExperts.Reports;

namespace EvoExperts.Tests;

public class GenomeSvgTests
{
    [Fact]
    public void Drawing_RandomGenomes_ShowsEveryLabelItHas() => Property.HoldsForSeeds(100, random =>
        {
            Genome genome = RandomGenomes.Draw(random);
            if (random.Chance(0.5))
                genome = RandomGenomes.WithDelays(genome, random, Limits.Delay);

            XElement links = XElement
                .Parse(GenomeSvg.Draw(genome))
                .Elements()
                .Single(element => (string?)element.Attribute("fill") == "none");
            Assert.Equal(
                genome
                    .Links.Select(link => (link.Delay > 0 ? "delayed " : "") + Words.Of(link.Label))
                    .Distinct()
                    .Order(),
                links.Elements().Select(path => (string)path.Attribute("class")!).Distinct().Order()
            );
        });
}
