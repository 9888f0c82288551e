using Sirkit.Data;

namespace Sirkit.Requests;

/// <summary>Where requests find their files, the tables that a model names included. Derive from it to serve or to guard them.</summary>
public abstract class FileSource
{
    /// <summary>The file system, from the current folder.</summary>
    public static FileSource Disk { get; } = new DiskSource();

    /// <summary>These files, by their paths, and no others.</summary>
    public static FileSource InMemory(IReadOnlyDictionary<string, byte[]> files) => new MemorySource(files.ToDictionary());

    /// <summary>Whether there is such a file. It tells a model's file from a built-in model, and a table of degrees from a law.</summary>
    public abstract bool Exists(string path);

    /// <summary>A stream that the request reads to its end and closes. Messages call the path "-" standard input.</summary>
    /// <exception cref="InputException">There is no such file, or it may not be read.</exception>
    public abstract Stream Open(string path);

    private sealed class DiskSource : FileSource
    {
        public override bool Exists(string path) => File.Exists(path);

        public override Stream Open(string path) => InputFile.OpenRead(path);
    }

    private sealed class MemorySource(Dictionary<string, byte[]> files) : FileSource
    {
        public override bool Exists(string path) => files.ContainsKey(path);

        public override Stream Open(string path) =>
            files.TryGetValue(path, out byte[]? bytes)
                ? new MemoryStream(bytes, writable: false)
                : throw new InputException($"{path}: There is no such file among those given.{Prose.Suggest(path, files.Keys)}");
    }
}
