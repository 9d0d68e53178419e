using EvoExperts.Data;
using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Runs;
using EvoExperts.Tasks;

namespace EvoExperts.Cluster;

/// <summary>
/// All that a worker needs to score a run's genomes. It names a user's task but never carries code.
/// </summary>
internal sealed class ProblemPackage(byte[] bytes)
{
    // The trial training whose error must come out the same on the lead and on a worker.
    private const int FingerprintSteps = 200;
    private const double FingerprintRate = 0.001;

    public byte[] Bytes => bytes;

    public string Hash { get; } = RunFacts.HashOf(new MemoryStream(bytes));

    public static ProblemPackage Of(Run run)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write(ConfigJson.Write(run.Options).ToString());
        writer.Write(EncoderJson.Write(run.Encoder).ToString());
        writer.Write(run.Facts.Code.GetValueOrDefault(RunFacts.CustomTask, ""));
        writer.Write(run.Store.Database.StoredVersion);
        writer.Write(Fingerprint(run.Problem, run.Options));
        if (run.Options.Data is not null)
            writer.Write(File.ReadAllBytes(Path.Combine(run.Folder, Run.DataFile)));

        return new ProblemPackage(stream.ToArray());
    }

    public (LocalEvaluator Evaluator, bool KeepsWeights) Open(Func<string, ITask> loadTask)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        SearchOptions options = ConfigJson.Read(JsonField.Parse(reader.ReadString()));
        RowEncoder encoder = EncoderJson.Read(JsonField.Parse(reader.ReadString()));
        string customTask = reader.ReadString();
        int runVersion = reader.ReadInt32();
        double leadsFingerprint = reader.ReadDouble();
        int dataStart = (int)reader.BaseStream.Position;

        if (customTask.Length > 0)
            options = options with { CustomTask = loadTask(customTask) };
        Problem problem = Problems.Restore(options, encoder, runVersion, () => ReadData(options, dataStart));
        if (!Fingerprint(problem, options).Equals(leadsFingerprint))
        {
            throw new InputException(
                "a trial training gives another result here than on the lead, "
                    + "so this worker's arithmetic or task differs. Use the same release and the same plugin on both."
            );
        }

        var evaluator = new LocalEvaluator(problem, 1);
        return (evaluator, options.Weights == WeightSource.Inherited);
    }

    private static double Fingerprint(Problem problem, SearchOptions options)
    {
        var evaluator = new LocalEvaluator(problem, 1);
        Genome linear = problem.Linear(new LearningGenes { Rate = FingerprintRate, ErrorClip = 1 });
        var plan = new TrainingPlan(options.Seed, FingerprintSteps);
        return evaluator.Evaluate(linear, plan).Error;
    }

    private Table ReadData(SearchOptions options, int start)
    {
        var data = new MemoryStream(bytes, start, bytes.Length - start);
        return TableReader.Read(data, "the search's data", options.Reading);
    }
}
