using System.Globalization;
using EvoExperts.Studies;

namespace EvoExperts.Tests;

public class GenomeTests
{
    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("sv-SE")]
    public void SaveThenLoad_AnyLocale_ChangesNothing(string locale) => Property.HoldsForSeeds(200, random =>
        {
            Genome genome = RandomGenomes.Draw(random, weighted: random.Chance(0.5));
            CultureInfo before = CultureInfo.CurrentCulture;
            string json = genome.ToJson();
            CultureInfo.CurrentCulture = new CultureInfo(locale);
            try
            {
                Genome read = Genome.Parse(genome.ToJson());
                Assert.Equal((json, genome.Hash), (read.ToJson(), read.Hash));
                Assert.Equal(json, GenomeCodec.Decode(genome.Bytes).ToJson());
            }
            finally
            {
                CultureInfo.CurrentCulture = before;
            }
        });

    [Theory]
    [InlineData("1 2 ordinary, 2 1 ordinary", "cycle")]
    [InlineData("1 2 competitive, 1 3 ordinary, 3 2 ordinary", "cycle")]
    [InlineData("1 0 ordinary", "enters an input")]
    [InlineData("1 2 competitive, 0 1 gating", "cannot be gated")]
    [InlineData("1 2 competitive, 2 1 competitive", "appears twice")]
    [InlineData("0 9 ordinary", "neuron 9, which does not exist")]
    [InlineData("0 1 inhibiting", "links[0].label: 'inhibiting' is not one of")]
    public void Parse_InvalidGraph_NamesTheCause(string links, string words)
    {
        JObject json = JObject.Parse(
            """{ "format": "evoexperts.genome", "version": 1, "neurons": [{ "id": 0, "role": "input" }, { "id": 1, "role": "hidden" }, { "id": 2, "role": "hidden" }, { "id": 3, "role": "output" }] }"""
        );
        json["links"] = new JArray(
            links
                .Split(", ")
                .Select(link => link.Split(' '))
                .Select(link => new JObject
                {
                    ["from"] = link[0][0] - '0',
                    ["to"] = link[1][0] - '0',
                    ["label"] = link[2],
                })
        );
        Assert.Contains(
            words,
            Assert.Throws<InputException>(() => Genome.Parse(json.ToString())).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Hash_LinksInAnotherOrder_IsTheSame()
    {
        Genome genome = PaperNetworks.TwoExperts();
        Assert.Equal(genome.Hash, new Genome(genome.Neurons, genome.Links.Reverse()).Hash);
    }

    [Fact]
    public void GenomeFiles_AreValid_AndThePapersAreTheStudys()
    {
        Assert.Equal(
            6,
            Directory
                .GetFiles(Repository.At("genomes"), "*.json")
                .Select(Genome.Load)
                .DistinctBy(genome => genome.Hash)
                .Count()
        );
        Assert.Equal(
            PaperNetworks.TwoExperts().Hash,
            Genome.Load(Repository.At("genomes/paper-two-experts.json")).Hash
        );
        Assert.Equal(PaperNetworks.Control().Hash, Genome.Load(Repository.At("genomes/paper-control.json")).Hash);
    }
}
