namespace Sirkit;

/// <summary>The data or the request cannot be used. The message, written for an end user, gives the place, the cause and the fix.</summary>
/// <param name="message">What is wrong and how to mend it.</param>
/// <param name="innerException">The failure behind this one, if any.</param>
public sealed class InputException(string message, Exception? innerException = null) : Exception(message, innerException);
