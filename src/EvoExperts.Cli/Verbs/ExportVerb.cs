using System.Text;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Reports;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

internal sealed class ExportVerb(Flags flags) : Verb(flags)
{
    private const string UsualClassName = "EvolvedModel";

    private readonly Func<string> source = flags.Argument(
        "RUN|MODEL|GENOME",
        "A run folder, a model file or a genome file."
    );
    private readonly Func<Format?> format = flags.Choice<Format>("--format", "Required.");
    private readonly Func<string> output = flags.RequiredText("--out", "FILE", "The file to write.");
    private readonly Func<int?> generation = flags.Whole(
        "--generation",
        0,
        "Export this generation's best. For ONNX and C#, it is trained again as the search trained it."
    );
    private readonly Func<string?> ancestor = flags.Text(
        "--ancestor",
        "HASH",
        "Export this step of inspect --lineage, untrained, as DOT, SVG or a genome."
    );
    private readonly Func<bool> single = flags.Switch(
        "--single",
        "Export the champion's one network, not the ensemble."
    );
    private readonly Func<double?> interval = flags.Number(
        "--interval",
        "For ONNX and C#: add bounds that hold this share of targets, such as 0.9."
    );
    private readonly Func<string?> sequence = flags.Text(
        "--sequence",
        "NAME",
        "For ONNX and C#: the sequence whose scale and memory the export has. Default: the last."
    );
    private readonly Func<string?> className = flags.Text(
        "--class",
        "NAME",
        $"The name of the C# class. Default: {UsualClassName}."
    );
    private readonly Func<SearchOptions, SearchOptions> code = flags.Code();
    private readonly Func<bool> json = flags.Json();

    private enum Format
    {
        Onnx,
        Csharp,
        Dot,
        Svg,
        Csv,
        Genome,
    }

    protected override string Help =>
        "Write a model as ONNX or C#, a champion as DOT, SVG or a genome file, or a run's history as CSV.";

    protected override void Execute()
    {
        CheckFlags();
        string path = Destination(output());
        string name = className() ?? UsualClassName;
        byte[] bytes = format() switch
        {
            Format.Onnx => Runnable(
                model => interval() is { } level ? Export.Onnx(model, level) : Export.Onnx(model),
                Export.Onnx
            ),
            Format.Csharp => Utf8(
                Runnable(
                    model => interval() is { } level ? Export.CSharp(model, name, level) : Export.CSharp(model, name),
                    genome => Export.CSharp(genome, name)
                )
            ),
            Format.Dot => Utf8(Export.Dot(Champion())),
            Format.Svg => Utf8(Export.Svg(Champion())),
            Format.Csv => Utf8(FromTheRun(Export.Csv)),
            Format.Genome => Utf8(Champion().ToJson()),
            _ => throw new InputException("export needs --format onnx, csharp, dot, svg, genome or csv."),
        };
        Files.Replace(path, file => file.Write(bytes));

        var written = new JObject { ["file"] = path, ["bytes"] = bytes.Length };
        Terminal.Show($"Wrote {path} ({Words.Count(bytes.Length, "byte")}).", written, json());
    }

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private void CheckFlags()
    {
        bool isOfAModel = format() is Format.Onnx or Format.Csharp;
        if (
            (interval() is not null || sequence() is not null)
            && (!isOfAModel || SavedFile.BareGenome(source()) is not null)
        )
            throw new InputException("--interval and --sequence go with a run or a model, as ONNX or C#.");
        if (generation() is null && ancestor() is null)
            return;

        string flag = ancestor() is null ? "--generation" : "--ancestor";
        if (generation() is not null && ancestor() is not null)
            throw new InputException("give either --generation or --ancestor.");
        if (File.Exists(source()))
            throw new InputException($"{flag} goes with a run folder, not with a file.");
        if (format() == Format.Csv)
            throw new InputException($"{flag} does not go with --format csv, which is the whole history.");
        if (ancestor() is not null && format() is Format.Onnx or Format.Csharp)
            throw new InputException("--ancestor has no trained weights, so it goes with --format dot, svg or genome.");
    }

    private T FromTheRun<T>(Func<SearchRun, T> read)
    {
        using var run = SearchRun.Open(source(), code(Options));
        return read(run);
    }

    private Model LoadModel() =>
        generation() is { } number
            ? FromTheRun(run => run.ModelOf(number))
            : PredictVerb.LoadModel(source(), code(Options));

    private T Runnable<T>(Func<Model, T> ofModel, Func<Genome, T> ofGenome)
    {
        if (SavedFile.BareGenome(source()) is { } genome)
        {
            NoteMemory(genome.Links.Any(link => link.Delay > 0));
            NoteTurns(genome);
            return InputException.At(source(), () => ofGenome(genome));
        }

        Model model = LoadModel();
        if (single())
            model = model.ToSingleNetwork();
        ChooseSequence(model);
        NoteMemory(model.HasMemory);
        NoteTurns(model.Champion);
        return ofModel(model);
    }

    private void ChooseSequence(Model model)
    {
        if (sequence() is not { } name)
        {
            if (model is { ScalesEachSequence: true, Horizon: null, Sequence: { } last })
                Terminal.Notice(
                    $"Each sequence has a scale of its own, so this export is right only for {Words.Quote(last)}. --sequence names another."
                );
            return;
        }

        if (!model.Sequences.Contains(name))
        {
            string known = model.Sequences is [] ? "none" : Words.List(model.Sequences.Select(Words.Quote));
            throw new InputException($"--sequence: the model has no sequence {Words.Quote(name)}. It has {known}.");
        }

        model.EnterSequence(name);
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

    private Genome Champion()
    {
        if (ancestor() is { } hash)
            return FromTheRun(run => run.Ancestor(hash));
        return generation() is null
            ? SavedFile.BareGenome(source()) ?? LoadModel().Champion
            : FromTheRun(run => run.BestOf(generation()));
    }
}
