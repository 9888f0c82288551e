using Sirkit.Reports;
using Sirkit.Reports.Compartments;

namespace Sirkit.Requests;

/// <summary>Gives the bundled examples.</summary>
public sealed record ExamplesRequest : Request
{
    private const string Prefix = "examples/";

    /// <inheritdoc cref="Request.Run"/>
    public new ExamplesResult Run(RequestContext? context = null, CancellationToken cancellationToken = default) =>
        (ExamplesResult)base.Run(context, cancellationToken);

    internal override Result Execute(Job job)
    {
        var resources = typeof(ExamplesRequest)
            .Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal));
        var files = resources.Order(StringComparer.Ordinal).ToDictionary(name => name[Prefix.Length..].Replace('\\', '/'), Read);
        return new ExamplesResult(ExampleListReport.Describe([.. files.Keys]), files);
    }

    private static byte[] Read(string resource)
    {
        using var stream = typeof(ExamplesRequest).Assembly.GetManifestResourceStream(resource)!;
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }
}

/// <summary>The bundled examples.</summary>
public sealed class ExamplesResult : Result
{
    internal ExamplesResult(Report report, Dictionary<string, byte[]> files)
        : base(report) => Files = files.AsReadOnly();

    /// <summary>By their paths, such as eyam/parish.csv. <see cref="FileSource.InMemory"/> takes them as they are.</summary>
    public IReadOnlyDictionary<string, byte[]> Files { get; }
}
