using System.ComponentModel;
using System.Globalization;
using EvoExperts.Testing;

namespace EvoExperts.Benchmarks;

/// <summary>The programs in other languages that the engine is compared with.</summary>
internal static class Baseline
{
    public static string PathOf(string source) => Path.Combine(AppContext.BaseDirectory, "baselines", source);

    public static void Compile(string source, string program, params string[] flags) =>
        Numbers("gcc", ["-O3", "-march=native", "-ffast-math", .. flags, "-o", program, PathOf(source), "-lm"]);

    /// <summary>What a program prints; nothing if it fails or is not installed.</summary>
    public static double[] Numbers(string program, params string[] arguments)
    {
        try
        {
            Outcome outcome = Tool.RunProgram(program, arguments);
            string[] words = outcome.Output.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries);
            return outcome.Code == 0 ? [.. words.Select(word => double.Parse(word, CultureInfo.InvariantCulture))] : [];
        }
        catch (Win32Exception)
        {
            return [];
        }
    }
}
