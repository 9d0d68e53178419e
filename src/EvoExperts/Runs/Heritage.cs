using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Runs;

/// <summary>What a search on data takes from the model of the run that it starts from, besides that run's champion.</summary>
/// <param name="Parts">Fitted to its problem.</param>
/// <param name="Rules">As they were.</param>
internal sealed record Heritage(ProvenPart[] Parts, Model? Rules)
{
    public const string Fact = "heritage";

    public static readonly Heritage None = new([], null);

    public static Heritage? Of(Genome? first, SearchOptions options, Problem problem) =>
        first is not null && problem.RowCount > 0 && RunFolder.TryLoadModel(options.From!) is { } model
            ? new Heritage(StartingGenome.PartsOf(model, first, options, problem), model.Rules)
            : null;

    public static Heritage Read(JsonField json)
    {
        static ProvenPart PartOf(JsonField part) =>
            new(GenomeJson.Read(part["genome"]), part["steps"].Whole(1, Limits.Steps));
        return new Heritage(
            [.. json["parts"].Items().Select(PartOf)],
            json.Optional("rules") is { } rules ? ModelJson.Read(rules) : null
        );
    }

    public JObject ToJson() =>
        new()
        {
            ["parts"] = new JArray(
                Parts.Select(part => new JObject { ["genome"] = GenomeJson.Write(part.Design), ["steps"] = part.Steps })
            ),
            ["rules"] = Rules is null ? null : ModelJson.Write(Rules),
        };
}
