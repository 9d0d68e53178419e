using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>A result as the tool prints it, for people and for programs.</summary>
public class Description
{
    private readonly string text;
    private readonly JObject json;

    internal Description(Printout text, JObject json)
    {
        this.text = text.ToString();
        this.json = json;
    }

    /// <summary>Of a genome's layers, groups, experts and gates.</summary>
    public static Description Of(Genomes.Genome genome)
    {
        ArgumentNullException.ThrowIfNull(genome);
        var text = new Printout();
        GenomeView.Print(text, genome);
        return new Description(text, GenomeView.Json(genome));
    }

    /// <summary>Of what a model reads and gives, and of its single network.</summary>
    public static Description OfModel(Models.Model model)
    {
        ArgumentNullException.ThrowIfNull(model);
        return ModelView.Describe(model);
    }

    /// <summary>Of a model's <see cref="Models.Model.Rules"/>.</summary>
    /// <exception cref="InputException">It has none, or has learned further rows.</exception>
    public static Description OfRules(Models.Model model)
    {
        ArgumentNullException.ThrowIfNull(model);
        return ModelRulesView.Describe(model);
    }

    /// <summary>Of the built-in tasks.</summary>
    public static Description OfTasks() => TasksView.Describe();

    /// <summary>What the command prints. Its wording may change from release to release.</summary>
    public override string ToString() => text;

    /// <summary>What it prints with --json. The keys stay.</summary>
    public string ToJson() => json.ToString(Formatting.Indented);
}
