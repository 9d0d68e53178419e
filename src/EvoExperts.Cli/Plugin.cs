using System.Reflection;
using EvoExperts.Runs;
using EvoExperts.Tasks;

namespace EvoExperts.Cli;

/// <summary>
/// A user's own task, from an assembly that the user names on the command line. No file or peer can name one.
/// </summary>
internal static class Plugin
{
    public const string Help =
        "An assembly with your own ITask or IEnvironment, which --task picks by class name if there are several.";

    public static SearchOptions Apply(string? path, SearchOptions options)
    {
        if (path is null)
            return options;

        return Load(path, options.Task, options) with
        {
            Task = null,
        };
    }

    /// <summary>The code for an existing run.</summary>
    public static SearchOptions For(string? path, string folder, SearchOptions? options = null)
    {
        options ??= new SearchOptions();
        if (path is null)
            return options;

        using Run run = Run.Open(folder);
        if (!run.Facts.Code.TryGetValue(RunFacts.CustomTask, out string? name))
            return options;

        return Load(path, name, options);
    }

    /// <summary>The options with the named class as their task or environment.</summary>
    public static SearchOptions Load(string path, string? name, SearchOptions options)
    {
        // A missing or unreadable file gets the same message as any other input.
        Files.OpenRead(path).Dispose();

        try
        {
            Type chosen = FindTask(path, name);
            return Activator.CreateInstance(chosen) is ITask task
                ? options with
                {
                    CustomTask = task,
                }
                : options with
                {
                    CustomEnvironment = () => (IEnvironment)Activator.CreateInstance(chosen)!,
                };
        }
        catch (Exception error) when (IsLoadFailure(error))
        {
            string cause = error.InnerException?.Message ?? error.Message;
            throw new InputException($"{path}: cannot be loaded. {cause}", error);
        }
    }

    private static Type FindTask(string path, string? name)
    {
        Type[] tasks = [.. Assembly.LoadFrom(path).GetTypes().Where(IsUsableTask)];
        Type[] matches = [.. tasks.Where(type => name is null || type.Name == name)];
        if (matches.Length == 1)
            return matches[0];

        string choices = tasks.Length == 0 ? "it has none" : Words.List(tasks.Select(type => type.Name));
        throw new InputException(
            $"{path}: --task must name one of its ITask or IEnvironment classes that have a constructor without arguments: {choices}."
        );
    }

    private static bool IsUsableTask(Type type) =>
        (type.IsAssignableTo(typeof(ITask)) || type.IsAssignableTo(typeof(IEnvironment)))
        && type.GetConstructor([]) is not null;

    private static bool IsLoadFailure(Exception error) =>
        error
            is BadImageFormatException
                or ReflectionTypeLoadException
                or FileLoadException
                or TargetInvocationException;
}
