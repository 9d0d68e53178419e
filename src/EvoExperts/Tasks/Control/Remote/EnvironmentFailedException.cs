namespace EvoExperts.Tasks;

/// <summary>An environment in another process has crashed, hung or broken the protocol. It ends the search.</summary>
internal sealed class EnvironmentFailedException(string message) : IOException(message);
