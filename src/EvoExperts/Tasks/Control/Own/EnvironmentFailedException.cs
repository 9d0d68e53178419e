namespace EvoExperts.Tasks;

/// <summary>A user's environment has crashed, hung or broken the protocol. It ends the search.</summary>
internal sealed class EnvironmentFailedException(string message) : IOException(message);
