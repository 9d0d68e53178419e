namespace EvoExperts.Cli;

internal sealed class TasksVerb(Flags flags) : Verb(flags)
{
    private readonly Func<bool> json = flags.Json();

    protected override string Help => "List the built-in tasks.";

    protected override void Execute()
    {
        Terminal.Show(Description.OfTasks(), json());
    }
}

internal sealed class ConfigVerb(Flags flags) : Verb(flags)
{
    private readonly Func<string?> output = flags.Text("--out", "FILE", "Write them to this new file.");

    protected override string Help => "Print the default settings as a documented file for evolve --config.";

    protected override void Execute()
    {
        string config = new SearchOptions().ToJson();
        if (output() is not { } path)
        {
            Terminal.Output.WriteLine(config);
            return;
        }

        if (Path.Exists(path))
            throw new InputException($"{path}: it exists already, and is not overwritten.");

        Files.Replace(path, config + "\n");
    }
}
