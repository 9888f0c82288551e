using System.Reflection;

namespace Sirkit.Reports.Description;

/// <summary>What a reader needs to repeat a result.</summary>
internal sealed record Provenance(string? Command, IReadOnlyList<(string Name, string Sha256)> Inputs)
{
    public static string Version =>
        typeof(Provenance).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
}
