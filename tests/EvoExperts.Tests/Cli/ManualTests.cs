using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;

namespace EvoExperts.Tests;

/// <summary>Runs the manual's examples with shorter times. They use relative paths, so nothing else runs meanwhile.</summary>
[CollectionDefinition(nameof(ManualTests), DisableParallelization = true)]
[Collection(nameof(ManualTests))]
public sealed partial class ManualTests : IDisposable
{
    private readonly Scratch folder = new();
    private readonly string before = Environment.CurrentDirectory;

    public ManualTests()
    {
        Repository.CopyFolder("examples", folder["examples"]);
        Environment.CurrentDirectory = folder[""];
    }

    [Theory]
    [InlineData("README.md")]
    [InlineData("docs/walkthrough.md")]
    public void ShellExamples_Succeed(string page)
    {
        string[] commands =
        [
            .. Command()
                .Matches(File.ReadAllText(Repository.At(page)))
                .Select(match => match.Groups[1].Value.Split(" >")[0].Split(" #")[0].Trim()),
        ];
        Assert.InRange(commands.Length, 4, 30);
        foreach (string command in commands.Where(command => !command.StartsWith("watch", StringComparison.Ordinal)))
            Commands
                .Run(
                    Time()
                        .Replace(
                            command,
                            command.StartsWith("evolve", StringComparison.Ordinal) ? "--time 2s" : "--time 1s"
                        )
                        .Split(' ')
                )
                .Succeeded();
    }

    [Fact]
    public void ReadmeProgram_Runs()
    {
        string program = File.ReadAllText(Repository.At("README.md"))
            .Split("```csharp")[1]
            .Split("```")[0]
            .Replace("FromSeconds(10)", "FromSeconds(2)", StringComparison.Ordinal);
        Compiler
            .Compile(["global using System;", program], OutputKind.ConsoleApplication, typeof(Search).Assembly)
            .EntryPoint!.Invoke(null, [Array.Empty<string>()]);
        Assert.NotEmpty(Model.Load(Directory.GetDirectories("runs").Single()).Inputs);
    }

    public void Dispose()
    {
        Environment.CurrentDirectory = before;
        folder.Dispose();
    }

    [GeneratedRegex(@"^(?:evoexperts|dotnet run .*? --) (.*)$", RegexOptions.Multiline)]
    private static partial Regex Command();

    [GeneratedRegex(@"--time \S+")]
    private static partial Regex Time();
}
