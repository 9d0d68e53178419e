using EvoExperts.Testing;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Benchmarks;

/// <summary>A build of the tool, to be run beside another.</summary>
internal sealed record Release(string Name, string Assembly)
{
    public static readonly Release Today = new("today", Tool.Assembly);

    /// <summary>From the path of its EvoExperts.Cli.dll.</summary>
    public static Release Earlier(string assembly) => new("earlier", assembly);

    public Outcome Run(params string[] arguments) => Tool.RunProgram(Tool.Dotnet, [Assembly, .. arguments]).Succeeded();

    public JObject Json(params string[] arguments) => Run([.. arguments, "--json"]).Json();
}
