using System.Reflection;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.Data.Analysis;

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

        // The runs to compare come from a loop of the shell.
        foreach (string command in commands.Where(command => command.Split(' ')[0] is not ("watch" or "compare")))
        {
            Commands.Run(Time().Replace(command, "--time 1s").Split(' ')).Succeeded();
        }
    }

    [Fact]
    public void Programs_OfEveryPage_Compile()
    {
        string[] pages = [Repository.At("README.md"), .. Directory.GetFiles(Repository.At("docs"), "*.md")];
        string[] programs = [.. pages.SelectMany(ProgramsOf)];

        Assert.InRange(programs.Length, 6, 30);
        Assert.All(programs, program => Assert.NotNull(Compile(program).EntryPoint));
    }

    [Fact]
    public void ReadmeProgram_Runs()
    {
        string program = ProgramsOf(Repository.At("README.md")).Single().Replace("PATH/", "", StringComparison.Ordinal);
        Execute(program.Replace("FromSeconds(10)", "FromSeconds(1)", StringComparison.Ordinal));

        Assert.NotEmpty(Model.Load(Directory.GetDirectories("runs").Single()).Inputs);
    }

    [Fact]
    public void XorSample_InThirtyLines_SolvesIt()
    {
        string[] lines = File.ReadAllLines(Repository.At("samples/Xor/Program.cs"));
        Execute(string.Join('\n', lines));
        Model model = Model.Load(Directory.GetDirectories("runs").Single());

        Assert.InRange(lines.Length, 1, 30);
        Assert.All([0, 1, 2, 3], bits =>
            Assert.Equal(int.PopCount(bits) % 2, model.Predict(bits / 2, bits % 2)[0], 0.05)
        );
    }

    public void Dispose()
    {
        Environment.CurrentDirectory = before;
        folder.Dispose();
    }

    private static IEnumerable<string> ProgramsOf(string page) =>
        File.ReadAllText(page).Split("```csharp").Skip(1).Select(rest => rest.Split("```")[0]);

    private static Assembly Compile(string program)
    {
        Type[] ofEachPackage =
        [
            typeof(Search),
            typeof(Reports.Export),
            typeof(DataFrame),
            typeof(Microsoft.ML.IDataView),
        ];
        const string Usings =
            "global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq;";
        return Compiler.Compile(
            [Usings, program],
            OutputKind.ConsoleApplication,
            [.. ofEachPackage.Select(type => type.Assembly)]
        );
    }

    private static void Execute(string program) => Compile(program).EntryPoint!.Invoke(null, [Array.Empty<string>()]);

    [GeneratedRegex(@"^(?:evoexperts|dotnet run .*? --) (.*)$", RegexOptions.Multiline)]
    private static partial Regex Command();

    [GeneratedRegex(@"--time \S+")]
    private static partial Regex Time();
}
