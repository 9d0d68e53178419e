using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace EvoExperts.Tests;

/// <summary>The library's sources are bound by the compiler, since folders and namespaces are not the same.</summary>
public partial class ArchitectureTests
{
    /// <summary>It stands beside the order of the folders, since every layer has old formats.</summary>
    private const string Legacy = "Legacy";

    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        """;

    private static readonly SyntaxTree[] Sources = Parse("src/EvoExperts");
    private static readonly string[] Folders =
    [
        "Common",
        "Genomes",
        "Training",
        "Data",
        "Tasks",
        "Evolution",
        "Models",
        "Readable",
        "Policies",
        "Runs",
        "Studies",
        "Api",
    ];

    private static readonly Use[] Uses = FindUses();

    [Fact]
    public void Folders_UseOnlyThoseAboveThem()
    {
        Assert.Equal(Folders.Append(Legacy).Order(), Uses.Select(use => FolderOf(use.File)).Distinct().Order());
        Assert.DoesNotContain(Uses, use => FolderOf(use.File) != Legacy && RankOf(use.DeclaredIn) > RankOf(use.File));
    }

    [Fact]
    public void Legacy_IsCalledOnlyWhereSomethingStoredIsReadOrWritten()
    {
        IEnumerable<string> callers = Uses.Where(use => FolderOf(use.DeclaredIn) == Legacy).Select(use => use.File);

        Assert.Equal(
            ["Database", "GenomeCodec", "GenomeJson", "ModelJson", "ReplayResult", "SchemaJson", "SearchDriver"],
            NamesOutsideLegacy(callers)
        );
    }

    [Fact]
    public void Versions_AreTestedByOnlyThreeFilesOutsideLegacy()
    {
        SyntaxTree[] all =
        [
            .. Sources,
            .. Parse("src/EvoExperts.Cli"),
            .. Parse("src/EvoExperts.Cluster"),
            .. Parse("src/EvoExperts.Reports"),
        ];

        IEnumerable<string> files = all.Where(source => source.GetRoot().DescendantNodes().Any(TestsAVersion))
            .Select(source => source.FilePath);

        // These refuse a newer file, and tell two binary layouts apart.
        Assert.Equal(["GenomeCodec", "JsonField", "PopulationCodec"], NamesOutsideLegacy(files));
        Assert.Contains("Legacy/RunVersions.cs", files);
    }

    [Fact]
    public void Searches_KnowNothingOfTheirRun() =>
        Assert.DoesNotContain(Uses, use => use.File == "Runs/NetworkSearch.cs" && use.DeclaredIn == "Runs/Run.cs");

    private static IEnumerable<string?> NamesOutsideLegacy(IEnumerable<string> files) =>
        files.Where(file => FolderOf(file) != Legacy).Select(Path.GetFileNameWithoutExtension).Distinct().Order();

    private static bool TestsAVersion(SyntaxNode node)
    {
        SyntaxNode[] compared = node switch
        {
            BinaryExpressionSyntax binary
                when binary.OperatorToken.Text is "==" or "!=" or "<" or "<=" or ">" or ">=" =>
            [
                binary.Left,
                binary.Right,
            ],
            IsPatternExpressionSyntax test => [test.Expression],
            SwitchExpressionSyntax choice => [choice.GoverningExpression],
            SwitchStatementSyntax choice => [choice.Expression],
            ConstantPatternSyntax constant => [constant.Expression],
            SubpatternSyntax { ExpressionColon: { } property } => [property.Expression],
            _ => [],
        };
        return compared.Any(operand => VersionName().IsMatch(operand.GetLastToken().Text));
    }

    [GeneratedRegex("^(.*[vV]ersion|.*[eE]dition|VersionWith.*|.*[aA]rithmetic|(Second|Third|Fourth)Layout)$")]
    private static partial Regex VersionName();

    [Fact]
    public void KindsOfProblem_AreNamedOnlyWhereTheyAreMade()
    {
        IEnumerable<string> files = Uses.Where(use => use.IsKindOfProblem && FolderOf(use.File) != "Tasks")
            .Select(use => use.File);

        Assert.Equal(["Runs/Problems.cs"], files.Distinct());
    }

    [Fact]
    public void Tool_SeesNoInternals()
    {
        Type[] ofEachProject = [typeof(Search), typeof(Reports.Export), typeof(Cluster.Workers)];
        var friends = ofEachProject.SelectMany(type =>
            type.Assembly.GetCustomAttributes<InternalsVisibleToAttribute>()
        );

        Assert.DoesNotContain("EvoExperts.Cli", friends.Select(friend => friend.AssemblyName));
    }

    private static string FolderOf(string file) => file.Split('/')[0];

    private static int RankOf(string file) => Array.IndexOf(Folders, FolderOf(file));

    private static SyntaxTree[] Parse(string project)
    {
        string root = Repository.At(project);
        return
        [
            .. Directory
                .GetFiles(root, "*.cs", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(root, path).Replace('\\', '/'))
                .Where(file => FolderOf(file) is not ("bin" or "obj"))
                .Select(file => CSharpSyntaxTree.ParseText(File.ReadAllText(Path.Combine(root, file)), path: file)),
        ];
    }

    private static Use[] FindUses()
    {
        var compilation = CSharpCompilation.Create(
            "Library",
            [.. Sources, CSharpSyntaxTree.ParseText(ImplicitUsings)],
            Compiler.Framework
        );
        return [.. Sources.SelectMany(source => UsesIn(compilation.GetSemanticModel(source))).Distinct()];
    }

    private static IEnumerable<Use> UsesIn(SemanticModel source)
    {
        foreach (SimpleNameSyntax name in source.SyntaxTree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>())
        {
            var symbol = source.GetSymbolInfo(name).Symbol;
            var type = symbol as INamedTypeSymbol ?? symbol?.ContainingType;
            if (type?.Locations.FirstOrDefault()?.SourceTree is { } declaration)
                yield return new Use(
                    source.SyntaxTree.FilePath,
                    declaration.FilePath,
                    type.BaseType?.Name == nameof(Problem) && FolderOf(declaration.FilePath) == "Tasks"
                );
        }
    }

    private sealed record Use(string File, string DeclaredIn, bool IsKindOfProblem);
}
