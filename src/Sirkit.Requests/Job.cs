using System.Text;
using Sirkit.Data;
using Sirkit.Ensembles;
using Sirkit.Reports.Description;

namespace Sirkit.Requests;

/// <summary>One run of a request: the files that it reads, its seed, and how its work is shared.</summary>
internal sealed class Job(RequestContext? context, CancellationToken cancellationToken)
{
    private const string BuiltIn = "built-in:";

    private readonly RequestContext _context = context ?? new();

    public CancellationToken CancellationToken => cancellationToken;

    public IProgress<double>? Progress => _context.Progress;

    public bool ReadsTheDisk => _context.Files == FileSource.Disk;

    public Sharing Sharing { get; init; } = Sharing.None;

    /// <summary>In a merge, the inputs as the shards found them. No other is read.</summary>
    public IReadOnlyDictionary<string, InputFile>? Stored { get; init; }

    public List<(string Path, InputFile File)> Inputs { get; } = [];

    /// <summary>The inputs other than built-in models.</summary>
    public IEnumerable<(string Path, InputFile File)> Files =>
        Inputs.Where(input => !input.Path.StartsWith(BuiltIn, StringComparison.Ordinal));

    public long? DrawnSeed { get; private set; }

    public Result Run(Request request)
    {
        var result = RequestKind.Of(request).Checked(request).Execute(this);
        result.Report.Provenance ??= () =>
            new Provenance(_context.Command, [.. Files.Select(input => (input.File.Name, input.File.Sha256))]);
        return result;
    }

    /// <summary>The job of the request that some shards shared.</summary>
    public Job Merging(Sharing sharing, IReadOnlyDictionary<string, InputFile> stored) =>
        new(_context, cancellationToken) { Sharing = sharing, Stored = stored };

    public bool Wants(Extras extra) => (_context.Extras & extra) != 0;

    /// <summary>Refuses, before any work, an extra that the result will not have.</summary>
    public void RefuseExtra(Extras extra, string message)
    {
        if (Wants(extra))
            throw new InputException(message);
    }

    /// <summary>The one given, or else one drawn.</summary>
    public long Seed(long? given)
    {
        if (given is null && Sharing is { IsShard: true, IsRehearsal: false })
            throw new InputException("The shards must all draw the same numbers, so give each the same `seed`.");
        return given ?? (DrawnSeed ??= Ensemble.DrawSeed());
    }

    public bool Exists(string path) => Stored?.ContainsKey(path) ?? _context.Files.Exists(path);

    public InputFile Read(string path) =>
        Keep(path, () => InputFile.Load(() => _context.Files.Open(path), path == "-" ? "standard input" : path, cancellationToken));

    /// <summary>A text that comes with Sirkit. Parts keep it too, since a later version's may differ.</summary>
    public string ReadBuiltIn(string name, Func<string, string> text)
    {
        var file = Keep(BuiltIn + name, () => new(name, Encoding.UTF8.GetBytes(text(name))));
        return Encoding.UTF8.GetString(file.Bytes);
    }

    private InputFile Keep(string path, Func<InputFile> load)
    {
        var file = Stored is null ? load() : Stored.GetValueOrDefault(path);
        if (file is null)
            throw new InputException($"The parts hold no copy of {path}. Run the shards again.");
        Inputs.Add((path, file));
        return file;
    }
}
