using System.Reflection;
using EvoExperts.Tasks;

namespace EvoExperts;

/// <summary>
/// A user's own task, from an assembly that the user names on the command line. No file or peer can name one.
/// </summary>
internal static class Plugin
{
    /// <summary>The options with the named class as their task, fitness or environment.</summary>
    public static SearchOptions Load(string path, string? name, SearchOptions options)
    {
        // A missing or unreadable file gets the same message as any other input.
        Files.OpenRead(path).Dispose();

        try
        {
            Type chosen = FindTask(path, name);
            return Activator.CreateInstance(chosen) switch
            {
                ITask task => options with { CustomTask = task },
                IFitness fitness => options with { CustomFitness = fitness },
                _ => options with { CustomEnvironment = () => (IEnvironment)Activator.CreateInstance(chosen)! },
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
            $"{path}: --task must name one of its ITask, IFitness or IEnvironment classes that have a constructor without arguments: {choices}."
        );
    }

    private static bool IsUsableTask(Type type) =>
        Array.Exists([typeof(ITask), typeof(IFitness), typeof(IEnvironment)], type.IsAssignableTo)
        && type.GetConstructor([]) is not null;

    private static bool IsLoadFailure(Exception error) =>
        error
            is BadImageFormatException
                or ReflectionTypeLoadException
                or FileLoadException
                or TargetInvocationException;
}
