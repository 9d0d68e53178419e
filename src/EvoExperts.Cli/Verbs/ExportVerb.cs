using System.Text;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Reports;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

internal sealed class ExportVerb(Flags flags) : Verb(flags)
{
    private const string UsualClassName = "EvolvedModel";
    private const string ModelFormat = "evoexperts.model";

    private readonly Func<string> source = flags.Argument(
        "RUN|MODEL|GENOME",
        "A run folder, a model file or a genome file."
    );
    private readonly Func<Format?> format = flags.Choice<Format>("--format", "Required.");
    private readonly Func<string> output = flags.RequiredText("--out", "FILE", "The file to write.");
    private readonly Func<bool> single = flags.Switch(
        "--single",
        "Export the champion's one network, not the ensemble."
    );
    private readonly Func<string?> className = flags.Text(
        "--class",
        "NAME",
        $"The name of the C# class. Default: {UsualClassName}."
    );
    private readonly Func<bool> json = flags.Json();

    private enum Format
    {
        Onnx,
        Csharp,
        Dot,
        Svg,
        Csv,
    }

    protected override string Help =>
        "Write a model as ONNX or C#, a champion as DOT or SVG, or a run's history as CSV.";

    protected override void Execute()
    {
        string path = Destination(output());
        string name = className() ?? UsualClassName;
        byte[] bytes = format() switch
        {
            Format.Onnx => Runnable(Export.Onnx, Export.Onnx),
            Format.Csharp => Utf8(Runnable(model => Export.CSharp(model, name), genome => Export.CSharp(genome, name))),
            Format.Dot => Utf8(Export.Dot(Champion())),
            Format.Svg => Utf8(Export.Svg(Champion())),
            Format.Csv => Utf8(History()),
            _ => throw new InputException("export needs --format onnx, csharp, dot, svg or csv."),
        };
        Files.Replace(path, file => file.Write(bytes));

        var written = new JObject { ["file"] = path, ["bytes"] = bytes.Length };
        Terminal.Show($"Wrote {path} ({Words.Count(bytes.Length, "byte")}).", written, json());
    }

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private T Runnable<T>(Func<Model, T> ofModel, Func<Genome, T> ofGenome)
    {
        if (BareGenome() is { } genome)
        {
            NoteMemory(genome.Links.Any(link => link.Delay > 0));
            NoteTurns(genome);
            return InputException.At(source(), () => ofGenome(genome));
        }

        Model model = PredictVerb.LoadModel(source(), Options);
        if (single())
            model = model.ToSingleNetwork();
        NoteMemory(model.HasMemory);
        NoteTurns(model.Champion);
        return ofModel(model);
    }

    private void NoteMemory(bool hasMemory)
    {
        string how =
            format() == Format.Onnx
                ? "start with a 'state' of zeros, and pass each 'next_state' back in"
                : "an instance of the class carries on from the training rows, unless you call StartSequence";
        if (hasMemory)
            Terminal.Notice($"This model has memory, so give it one row after another: {how}.");
    }

    private void NoteTurns(Genome genome)
    {
        string how =
            format() == Format.Onnx
                ? "as the input 'targets', or NaN while they are not known"
                : "to Observe, after Predict";
        if (genome.Neurons.Any(neuron => neuron.Rule == LearningRule.Markov))
            Terminal.Notice($"Its experts take turns, and only the targets tell whose it is. Give each row's {how}.");
    }

    private Genome Champion() => BareGenome() ?? PredictVerb.LoadModel(source(), Options).Champion;

    /// <summary>Null if the source is a run folder or a model file.</summary>
    private Genome? BareGenome()
    {
        if (Directory.Exists(source()))
            return null;

        string text = Files.ReadText(source());
        bool IsModel() => JsonField.Parse(text).Optional("format")?.Text() == ModelFormat;
        return InputException.At(source(), () => IsModel() ? null : Genome.Parse(text));
    }

    private string History()
    {
        using var run = SearchRun.Open(source());
        return Export.Csv(run);
    }
}
