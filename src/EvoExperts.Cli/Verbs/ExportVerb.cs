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
        className = Text("--class", "NAME", "The name of the C# class. Default: EvolvedModel.");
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
            Format.Csharp => Encoding.UTF8.GetBytes(CSharpExport.Write(Portable(), className() ?? "EvolvedModel")),
            Format.Dot => Encoding.UTF8.GetBytes(DotExport.Write(Champion())),
            Format.Svg => Encoding.UTF8.GetBytes(GenomeSvg.Draw(Champion()) + "\n"),
            Format.Csv => Encoding.UTF8.GetBytes(History()),
            _ => throw new InputException("export needs --format onnx, csharp, dot, svg or csv."),
        };
        Files.Replace(path, file => file.Write(bytes));
        if (json())
            Terminal.Json(new JObject { ["file"] = path, ["bytes"] = bytes.Length });
        else
            Terminal.Line($"Wrote {path} ({Words.Count(bytes.Length, "byte")}).");
        return 0;
    }

    private PortableModel Portable()
    {
        if (BareGenome() is { } genome)
            return InputException.At(source(), () => PortableModel.Of(genome));
        Model model = PredictVerb.LoadModel(source(), Terminal);
        return PortableModel.Of(single() ? model.ToSingleNetwork() : model);
    }

    private Genome Champion() => BareGenome() ?? PredictVerb.LoadModel(source(), Terminal).SingleMember.Learner.Genome;

    private Genome? BareGenome()
    {
        if (Directory.Exists(source()))
            return null;
        string text = Files.ReadText(source());
        return InputException.At(source(), () => JsonField.Parse(text) is var root && root.Optional("format")?.Text() == ModelJson.FormatName ? null : GenomeJson.Read(root));
    }

    private string History()
    {
        using Run run = Run.Open(source());
        return string.Concat(run.Store.History().Select(record => Csv.Row([
            $"{record.Number}", record.Hash, Words.Exact(record.Fitness), Words.Exact(record.Error), Words.Exact(record.Median), $"{record.Parameters}",
            Words.Exact(record.MeanParameters), $"{record.Species}", $"{record.Evaluations}", $"{record.Failures}", Words.Exact(Math.Round(record.Seconds, 3))]) + "\n")
            .Prepend("generation,hash,fitness,error,median,parameters,meanParameters,species,evaluations,failures,seconds\n"));
    }
}
