using System.Text;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Runs;

namespace EvoExperts.Reports;

/// <summary>Models, genomes and histories in forms that need nothing of EvoExperts.</summary>
public static class Export
{
    private const int SecondsDecimals = 3;
    private const string HistoryHeader =
        "generation,hash,fitness,error,median,parameters,meanParameters,species,evaluations,failures,seconds";

    /// <summary>An ONNX file of the model, with the encoding of its columns.</summary>
    public static byte[] Onnx(Model model) => OnnxExport.Write(PortableModel.Of(model));

    /// <summary>The same with the outputs lower and upper, which hold this share of the targets.</summary>
    /// <exception cref="InputException">The model has no such intervals.</exception>
    public static byte[] Onnx(Model model, double interval) => OnnxExport.Write(PortableModel.Of(model, interval));

    /// <summary>An ONNX file of one network.</summary>
    /// <exception cref="InputException">It lacks weights.</exception>
    public static byte[] Onnx(Genome genome) => OnnxExport.Write(PortableModel.Of(genome));

    /// <summary>The source of a C# class that predicts as the model does.</summary>
    /// <exception cref="InputException">The name cannot be a class's.</exception>
    public static string CSharp(Model model, string className) =>
        CSharpExport.Write(PortableModel.Of(model), className);

    /// <summary>The same with a method Interval, whose bounds hold this share of the targets.</summary>
    /// <exception cref="InputException">The name cannot be a class's, or the model has no such intervals.</exception>
    public static string CSharp(Model model, string className, double interval) =>
        CSharpExport.Write(PortableModel.Of(model, interval), className);

    /// <summary>The source of a C# class that computes one network.</summary>
    /// <exception cref="InputException">It lacks weights, or the name cannot be a class's.</exception>
    public static string CSharp(Genome genome, string className) =>
        CSharpExport.Write(PortableModel.Of(genome), className);

    /// <summary>The graph, for Graphviz.</summary>
    public static string Dot(Genome genome) => DotExport.Write(genome);

    /// <summary>A drawing of the graph, with its experts in colours.</summary>
    public static string Svg(Genome genome) => GenomeSvg.Draw(genome) + "\n";

    /// <summary>A line for each generation.</summary>
    public static string Csv(SearchRun run)
    {
        ArgumentNullException.ThrowIfNull(run);
        var csv = new StringBuilder(HistoryHeader + "\n");
        foreach (GenerationRecord record in run.Read(run.Run.Store.History))
            csv.Append(Data.Csv.Row(HistoryCells(record))).Append('\n');
        return csv.ToString();
    }

    private static string[] HistoryCells(GenerationRecord record) =>
        [
            $"{record.Number}",
            record.Hash,
            Words.Exact(record.Fitness),
            Words.Exact(record.Error),
            Words.Exact(record.Median),
            $"{record.Parameters}",
            Words.Exact(record.MeanParameters),
            $"{record.Species}",
            $"{record.Evaluations}",
            $"{record.Failures}",
            Words.Exact(Math.Round(record.Seconds, SecondsDecimals)),
        ];
}
