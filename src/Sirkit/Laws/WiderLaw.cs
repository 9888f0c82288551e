namespace Sirkit.Laws;

/// <summary>A law that takes another's arguments and then a size, and scatters the more as that falls.</summary>
/// <param name="Name">As a model calls it.</param>
/// <param name="SizeEstimate">A first guess and bounds for the size, as a model writes them.</param>
internal sealed record WiderLaw(string Name, string SizeEstimate);
