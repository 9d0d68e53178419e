using EvoExperts.Genomes;

namespace EvoExperts.Cli;

/// <summary>A file that may hold a model or a genome.</summary>
internal static class SavedFile
{
    private const string ModelFormat = "evoexperts.model";

    /// <summary>Null if it is a run folder or a model's file.</summary>
    public static Genome? BareGenome(string path)
    {
        if (Directory.Exists(path))
            return null;

        string text = Files.ReadText(path);
        bool IsModel() => JsonField.Parse(text).Optional("format")?.Text() == ModelFormat;
        return InputException.At(path, () => IsModel() ? null : Genome.Parse(text));
    }
}
