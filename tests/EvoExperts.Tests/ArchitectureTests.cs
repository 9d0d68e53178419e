using System.Reflection;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace EvoExperts.Tests;

/// <summary>The library's sources are bound by the compiler, since folders and namespaces are not the same.</summary>
public class ArchitectureTests
{
    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        """;

    private static readonly string Library = Repository.At("src/EvoExperts");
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
        "Runs",
        "Studies",
        "Api",
    ];

    private static readonly Use[] Uses = FindUses();

    [Fact]
    public void Folders_UseOnlyThoseAboveThem()
    {
        Assert.Equal(Folders.Order(), Uses.Select(use => FolderOf(use.File)).Distinct().Order());
        Assert.DoesNotContain(Uses, use => RankOf(use.DeclaredIn) > RankOf(use.File));
    }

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

    private static Use[] FindUses()
    {
        SyntaxTree[] sources =
        [
            .. Directory
                .GetFiles(Library, "*.cs", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(Library, path).Replace('\\', '/'))
                .Where(file => FolderOf(file) is not ("bin" or "obj"))
                .Select(file => CSharpSyntaxTree.ParseText(File.ReadAllText(Path.Combine(Library, file)), path: file)),
        ];
        var compilation = CSharpCompilation.Create(
            "Library",
            [.. sources, CSharpSyntaxTree.ParseText(ImplicitUsings)],
            Compiler.Framework
        );
        return [.. sources.SelectMany(source => UsesIn(compilation.GetSemanticModel(source))).Distinct()];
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
