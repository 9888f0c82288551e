namespace Sirkit;

/// <summary>The input was valid, but the computation reached no answer that can be trusted.</summary>
/// <param name="message">What failed and what to try.</param>
public sealed class ComputationException(string message) : Exception(message);
