using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace EvoExperts.Tests;

internal static class Compiler
{
    public static readonly MetadataReference[] Framework =
    [
        .. Directory
            .GetFiles(Path.GetDirectoryName(typeof(object).Assembly.Location)!, "System.*.dll")
            .Append(Path.Combine(Path.GetDirectoryName(typeof(object).Assembly.Location)!, "netstandard.dll"))
            .Where(path => !path.Contains("Native", StringComparison.Ordinal))
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public static Assembly Compile(IEnumerable<string> sources, OutputKind kind, params Assembly[] references)
    {
        using var image = new MemoryStream();
        var result = CSharpCompilation
            .Create(
                "Compiled",
                sources.Select(source => CSharpSyntaxTree.ParseText(source)),
                [.. Framework, .. references.Select(reference => MetadataReference.CreateFromFile(reference.Location))],
                new CSharpCompilationOptions(kind)
            )
            .Emit(image);
        Assert.Empty(
            result
                .Diagnostics.Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning)
                .Select(diagnostic => diagnostic.ToString())
        );
        return Assembly.Load(image.ToArray());
    }
}
