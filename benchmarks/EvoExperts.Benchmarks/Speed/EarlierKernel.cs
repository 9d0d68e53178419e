using System.Reflection;
using System.Runtime.Loader;

namespace EvoExperts.Benchmarks;

/// <summary>The kernel of release 73ce0db, loaded into this process.</summary>
/// <param name="tool">The path of its EvoExperts.Cli.dll.</param>
internal sealed class EarlierKernel(string tool)
{
    private readonly Assembly library = new AssemblyLoadContext("earlier").LoadFromAssemblyPath(
        Path.Combine(Path.GetDirectoryName(Path.GetFullPath(tool))!, "EvoExperts.dll")
    );

    /// <summary>What teaches it so many more steps. The genes that it does not know are left out, which spares it work.</summary>
    public Action<long, double> Teacher(Genome genome, int trials, float[] samples, int[] order)
    {
        Genome known = genome.With(genome.Learning with { StepLimit = 0, SwapNoise = 0, Bundled = false });
        object own = TypeOf("Genome").GetMethod("Parse")!.Invoke(null, [known.ToJson()])!;
        object loss = TypeOf("Loss").GetField("Squared")!.GetValue(null)!;
        object network = Activator.CreateInstance(TypeOf("LaneNetwork"), own, loss, 1L, 0, trials)!;
        object feed = Activator.CreateInstance(TypeOf("RowFeed"), samples, order, null)!;
        MethodInfo teach = feed.GetType().GetMethod("Teach")!;
        return (steps, rate) => teach.Invoke(feed, [network, steps, rate, false]);
    }

    private Type TypeOf(string name) => library.GetTypes().Single(type => type.Name == name);
}
