using EvoExperts.Evolution;
using EvoExperts.Genomes;

namespace EvoExperts.Runs;

/// <summary>
/// The family trees of a run with inherited weights. It keeps the graphs of the champions' ancestors in place of the
/// champions' weights, which are sixty times the size and can be learned again from those.
/// </summary>
internal sealed class InheritanceStore(Database database)
{
    public const string Table =
        "CREATE TABLE heirs (id INTEGER PRIMARY KEY, parent INTEGER NOT NULL, bytes BLOB NOT NULL);";

    /// <summary>An individual's genome without the weights that it has from its parent.</summary>
    public static Genome OwnPart(Individual individual) =>
        individual.Inherits ? individual.Genome.WithTrialWeights(null) : individual.Genome;

    public void Append(Population population)
    {
        foreach (Individual child in population.Members.Where(member => member.Born == population.Generation))
        {
            long parent = child.Inherits ? child.Parent : Individual.NoParent;
            database.Execute("INSERT INTO heirs VALUES ($0, $1, $2)", child.Id, parent, OwnPart(child).Bytes);
        }
    }

    public void Forget(IEnumerable<long> ids) => database.Delete("heirs", ids);

    /// <summary>The genomes through which an individual's weights came, from the first down to its own.</summary>
    public List<Genome> Line(long individual) =>
        database.LineOfDescent("heirs", individual, row => GenomeCodec.Decode((byte[])row["bytes"]));
}
