using EvoExperts.Data;
using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Runs;
using EvoExperts.Tasks;

namespace EvoExperts.Cluster;

/// <summary>All that a worker needs to score a run's genomes. It names a user's task but never carries code.</summary>
internal sealed class ProblemPackage(byte[] bytes)
{
    public byte[] Bytes => bytes;

    public string Hash { get; } = RunFacts.HashOf(new MemoryStream(bytes));

    public static ProblemPackage Of(Run run)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write(ConfigJson.Write(run.Options).ToString());
        writer.Write(EncoderJson.Write(run.Encoder).ToString());
        writer.Write(run.Facts.Code.GetValueOrDefault(RunFacts.CustomTask, ""));
        writer.Write(Fingerprint(run.Problem, run.Options));
        writer.Write(run.Options.Data is null ? [] : File.ReadAllBytes(Path.Combine(run.Folder, Run.DataFile)));
        return new ProblemPackage(stream.ToArray());
    }

    public (LocalEvaluator Evaluator, TrainingPlan Plan) Open(Func<string, ITask> loadTask)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        SearchOptions options = ConfigJson.Read(JsonField.Parse(reader.ReadString()));
        RowEncoder encoder = EncoderJson.Read(JsonField.Parse(reader.ReadString()));
        (string task, double fingerprint, int start) = (reader.ReadString(), reader.ReadDouble(), (int)reader.BaseStream.Position);
        Problem problem = options.Data is null ? RunCreation.Generated(options with { CustomTask = task.Length > 0 ? loadTask(task) : null })
            : DataProblems.Create(encoder, DataProblems.UsableRows(encoder.Schema, TableReader.Read(new MemoryStream(bytes, start, bytes.Length - start), "the search's data", options.Reading)), null);
        if (!Fingerprint(problem, options).Equals(fingerprint))
            throw new InputException("a trial training gives another result here than on the lead, so this worker's arithmetic or task differs. Use the same release and the same plugin on both.");
        return (new LocalEvaluator(problem, 1), Evolver.PlanFor(options.Seed, options.Steps ?? 1, options.Weights));
    }

    private static double Fingerprint(Problem problem, SearchOptions options) =>
        new LocalEvaluator(problem, 1).Evaluate(problem.Linear(new LearningGenes { Rate = 0.001, ErrorClip = 1 }), new TrainingPlan(options.Seed, 200)).Error;
}
