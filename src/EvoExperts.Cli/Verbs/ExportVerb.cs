using System.Text;
using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Reports;
using EvoExperts.Runs;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

internal sealed class ExportVerb : Verb
{
    private const string UsualClassName = "EvolvedModel";
    private const int SecondsDecimals = 3;
    private const string HistoryHeader =
        "generation,hash,fitness,error,median,parameters,meanParameters,species,evaluations,failures,seconds";

    private readonly Func<string> source;
    private readonly Func<Format?> format;
    private readonly Func<string> output;
    private readonly Func<bool> single;
    private readonly Func<string?> className;
    private readonly Func<bool> json;

    public ExportVerb()
        : base("export", "Write a model as ONNX or C#, a champion as DOT or SVG, or a run's history as CSV.")
    {
        source = Argument("RUN|MODEL|GENOME", "A run folder, a model file or a genome file.");
        format = Choice<Format>("--format", "Required.");
        output = RequiredText("--out", "FILE", "The file to write.");
        single = Switch("--single", "Export the champion's one network, not the ensemble.");
        className = Text("--class", "NAME", $"The name of the C# class. Default: {UsualClassName}.");
        json = JsonSwitch();
    }

    private enum Format
    {
        Onnx,
        Csharp,
        Dot,
        Svg,
        Csv,
    }

    protected override int Execute()
    {
        string path = Destination(output());
        byte[] bytes = format() switch
        {
            Format.Onnx => OnnxExport.Write(Portable()),
            Format.Csharp => Utf8(CSharpExport.Write(Portable(), className() ?? UsualClassName)),
            Format.Dot => Utf8(DotExport.Write(Champion())),
            Format.Svg => Utf8(GenomeSvg.Draw(Champion()) + "\n"),
            Format.Csv => Utf8(History()),
            _ => throw new InputException("export needs --format onnx, csharp, dot, svg or csv."),
        };
        Files.Replace(path, file => file.Write(bytes));

        if (json())
            Terminal.Json(new JObject { ["file"] = path, ["bytes"] = bytes.Length });
        else
            Terminal.Line($"Wrote {path} ({Words.Count(bytes.Length, "byte")}).");
        return 0;
    }

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static Genome? GenomeUnlessModel(string text)
    {
        JsonField root = JsonField.Parse(text);
        bool isModel = root.Optional("format")?.Text() == ModelJson.FormatName;
        return isModel ? null : GenomeJson.Read(root);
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

    private PortableModel Portable()
    {
        PortableModel model = ReadPortable();
        if (model.HasMemory)
        {
            string how =
                format() == Format.Onnx
                    ? "start with a 'state' of zeros, and pass each 'next_state' back in"
                    : "an instance of the class carries on from the training rows, unless you call StartSequence";
            Terminal.Notice($"This model has memory, so give it one row after another: {how}.");
        }

        return model;
    }

    private PortableModel ReadPortable()
    {
        if (BareGenome() is { } genome)
            return InputException.At(source(), () => PortableModel.Of(genome));

        Model model = PredictVerb.LoadModel(source(), Terminal);
        return PortableModel.Of(single() ? model.ToSingleNetwork() : model);
    }

    private Genome Champion()
    {
        if (BareGenome() is { } genome)
            return genome;

        Model model = PredictVerb.LoadModel(source(), Terminal);
        return model.SingleMember.Learner.Genome;
    }

    /// <summary>Null if the source is a run folder or a model file.</summary>
    private Genome? BareGenome()
    {
        if (Directory.Exists(source()))
            return null;

        string text = Files.ReadText(source());
        return InputException.At(source(), () => GenomeUnlessModel(text));
    }

    private string History()
    {
        using Run run = Run.Open(source());

        var csv = new StringBuilder(HistoryHeader + "\n");
        foreach (GenerationRecord record in run.Store.History())
        {
            string row = Csv.Row(HistoryCells(record));
            csv.Append(row).Append('\n');
        }

        return csv.ToString();
    }
}
