using System.Text;
using EvoExperts.Data;
using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Legacy;
using EvoExperts.Runs;
using EvoExperts.Tasks;

namespace EvoExperts.Cluster;

/// <summary>
/// All that a worker needs to score a run's genomes. It names a user's task or environment, but never carries code or a command.
/// Its bytes are the data file, then a header, then the header's length. The data is never held in memory.
/// </summary>
internal sealed class ProblemPackage(byte[] header, string? dataPath)
{
    // The trial training whose error must come out the same on the lead and on a worker.
    private const int FingerprintSteps = 200;
    private const double FingerprintRate = 0.001;

    /// <summary>That of the header, which holds the data's.</summary>
    public string Hash { get; } = RunFacts.HashOf(new MemoryStream(header));

    public static ProblemPackage Of(Run run)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write(ConfigJson.Write(run.Options).ToString());
        writer.Write(EncoderJson.Write(run.Encoder).ToString());
        writer.Write(run.Facts.Code.GetValueOrDefault(RunFacts.CustomTask, ""));
        writer.Write(run.Facts.Code.GetValueOrDefault(RunFacts.CustomEnvironment, ""));
        writer.Write(run.Options.GrowsLines);
        writer.Write(run.Store.Format.Version);
        writer.Write(Fingerprint(run.Problem, run.Options));
        writer.Write(run.Facts.DataHash ?? "");

        return new ProblemPackage(
            stream.ToArray(),
            run.Options.Data is null ? null : Path.Combine(run.Folder, Run.DataFile)
        );
    }

    /// <summary>Cuts the header off the fetched bytes, which leaves the data.</summary>
    /// <exception cref="IOException">They are not those of the package with that hash.</exception>
    public static LocalEvaluator Open(
        Stream fetched,
        string hash,
        Func<string, SearchOptions, SearchOptions> loadTask,
        CommandEnvironment? environment
    )
    {
        byte[] header = CutOffHeader(fetched);
        if (RunFacts.HashOf(new MemoryStream(header)) != hash)
            throw Changed();

        using var reader = new BinaryReader(new MemoryStream(header));
        SearchOptions options = ConfigJson.Read(JsonField.Parse(reader.ReadString()));
        RowEncoder encoder = EncoderJson.Read(JsonField.Parse(reader.ReadString()));
        string customTask = reader.ReadString();
        string playedByTheLead = reader.ReadString();
        options = options with { GrowsLines = reader.ReadBoolean(), Threads = environment?.Processes ?? 1 };
        RunFormat format = RunVersions.Describe(reader.ReadInt32());
        string leadsFingerprint = reader.ReadString();
        if (options.Data is not null && reader.ReadString() != RunFacts.HashOf(fetched))
            throw Changed();

        if (customTask.Length > 0)
            options = loadTask(customTask, options);
        if (playedByTheLead.Length > 0)
        {
            options = options with
            {
                Env = environment ?? throw new InputException(EnvironmentOptions.Missing(playedByTheLead)),
            };
            EnvironmentOptions.RequireSame(playedByTheLead, options.Env.Launch);
        }

        Problem problem = Problems.Restore(options, encoder, format, reading =>
            TableReader.Read(fetched, "the search's data", reading)
        );
        if (Fingerprint(problem, options) != leadsFingerprint)
        {
            throw new InputException(
                "a trial training gives another result here than on the lead, "
                    + "so this worker's arithmetic or task differs. Use the same release and the same plugin or environment on both."
            );
        }

        return new LocalEvaluator(problem, 1);
    }

    /// <summary>Up to so many of its bytes; none beyond its end.</summary>
    public byte[] Read(long offset, int most)
    {
        using Stream data = dataPath is null ? Stream.Null : Files.OpenRead(dataPath);
        if (offset < data.Length)
        {
            byte[] part = new byte[Math.Min(most, data.Length - offset)];
            data.Position = offset;
            data.ReadExactly(part);
            return part;
        }

        byte[] tail = [.. header, .. BitConverter.GetBytes(header.Length)];
        int start = (int)Math.Min(tail.Length, offset - data.Length);
        return tail[start..Math.Min(tail.Length, start + most)];
    }

    private static byte[] CutOffHeader(Stream fetched)
    {
        long end = fetched.Length - sizeof(int);
        if (end < 0)
            throw Changed();

        using var reader = new BinaryReader(fetched, Encoding.UTF8, leaveOpen: true);
        fetched.Position = end;
        int length = reader.ReadInt32();
        if (length < 0 || length > end)
            throw Changed();

        fetched.Position = end - length;
        byte[] header = reader.ReadBytes(length);
        fetched.SetLength(end - length);
        return header;
    }

    private static IOException Changed() => new("The search changed while its data was sent.");

    private static string Fingerprint(Problem problem, SearchOptions options)
    {
        var evaluator = new LocalEvaluator(problem, 1);
        Genome linear = problem.Linear(new LearningGenes { Rate = FingerprintRate, ErrorClip = 1 });
        var plan = new TrainingPlan(options.Seed, FingerprintSteps);
        Fit fit = evaluator.Evaluate(linear, plan);
        return fit.Line is { } line ? RunFacts.HashOf(new MemoryStream(line)) : Words.Exact(fit.Error);
    }
}
