using System.Formats.Tar;
using System.Text;

namespace Sirkit.Cli.Output;

/// <summary>
/// The files that a command writes. Each is checked before the work starts, written under a temporary name, and renamed only when all are
/// complete, so a failure leaves what was there before.
/// </summary>
internal sealed class OutputFiles(CancellationToken cancellationToken) : IDisposable
{
    // Every temporary file of the process, so that a forced exit can clear them.
    private static readonly HashSet<string> Temporaries = [];
    private static readonly Lock Renaming = new();

    private readonly List<(string Path, string Target)> _planned = [];
    private readonly List<(string Path, string Temporary)> _staged = [];
    private readonly List<string> _inputs = [];

    /// <summary>Knows, by its content, a file that shards have read.</summary>
    public Func<string, bool> WasReadElsewhere { get; set; } = _ => false;

    private static StringComparer Names => OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    public static void AbandonAndExit(int code)
    {
        lock (Renaming)
        {
            foreach (string temporary in Temporaries)
                File.Delete(temporary);
            Environment.Exit(code);
        }
    }

    /// <summary>Checks that the file can be written, without touching it.</summary>
    public void Plan(string path) => Guard(path, () =>
        {
            string target = Resolve(path);
            if (Directory.Exists(target))
                throw new InputException($"{path}: This is a folder. Name a file to write.");
            if (IsSpecial(target))
                throw new InputException($"{path}: This is a device, pipe or socket, which writing would replace. Name an ordinary file.");
            if (IsReadOnly(target))
            {
                throw new InputException(
                    $"{path}: The file is read-only, so it is not replaced. Choose another name, or make it writable."
                );
            }

            if (!Directory.Exists(Path.GetDirectoryName(target)))
                throw new InputException($"{path}: The folder does not exist. Create it, or choose another.");
            if (WasReadElsewhere(target))
                throw IsInput(path);

            if (_planned.Any(planned => Names.Equals(planned.Target, target)))
                throw new InputException($"{path}: Two outputs have this name. Give each its own.");
            File.Create(TemporaryBeside(target), 1, FileOptions.DeleteOnClose).Dispose();
            _planned.Add((path, target));
            RefuseClash();
        });

    /// <summary>Notes a file that is read, which no output may replace, whether that is planned before or after.</summary>
    public void Protect(string input)
    {
        _inputs.Add(input);
        RefuseClash();
    }

    public void Stage(string path, Action<Stream> write) => Guard(path, () =>
        {
            string temporary = TemporaryBeside(TargetOf(path));
            FileStream stream;
            lock (Renaming)
            {
                stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.Delete);
                Temporaries.Add(temporary);
                _staged.Add((path, temporary));
            }
            using (stream)
            {
                // A file that its owner has closed to others stays closed.
                if (!OperatingSystem.IsWindows() && File.Exists(path))
                    File.SetUnixFileMode(temporary, File.GetUnixFileMode(path));
                write(stream);
                stream.Flush(flushToDisk: true);
            }
        });

    public void StageText(string path, Action<TextWriter> write) => Stage(path, stream =>
        {
            using var text = new StreamWriter(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false), 1 << 16, leaveOpen: true);
            write(text);
        });

    /// <summary>Gives every staged file its name, and returns those names.</summary>
    public List<string> Commit()
    {
        lock (Renaming)
        {
            cancellationToken.ThrowIfCancellationRequested();
            foreach (var (path, temporary) in _staged)
                Guard(path, () => File.Move(temporary, TargetOf(path), overwrite: true));
            return [.. _staged.Select(staged => staged.Path)];
        }
    }

    public void Dispose()
    {
        lock (Renaming)
        {
            foreach (var (_, temporary) in _staged)
            {
                File.Delete(temporary);
                Temporaries.Remove(temporary);
            }
        }
    }

    private static InputException IsInput(string path) =>
        new($"{path}: This is the input, and writing would destroy it. Choose another name for the output.");

    // Such files have no length. In all of .NET only the tar writer tells their kind, and it does not open them to do so.
    private static bool IsSpecial(string target)
    {
        if (OperatingSystem.IsWindows() || new FileInfo(target) is not { Exists: true, Length: 0 })
            return false;
        using var archive = new MemoryStream();
        try
        {
            using var writer = new TarWriter(archive, leaveOpen: true);
            writer.WriteEntry(target, "file");
        }
        catch (IOException)
        {
            return true;
        }
        archive.Position = 0;
        using var reader = new TarReader(archive);
        return reader.GetNextEntry()!.EntryType != TarEntryType.RegularFile;
    }

    // Renaming asks only the folder's permission, and root needs none at all.
    private static bool IsReadOnly(string target)
    {
        if (!File.Exists(target))
            return false;
        const UnixFileMode anyWrite = UnixFileMode.UserWrite | UnixFileMode.GroupWrite | UnixFileMode.OtherWrite;
        if (!OperatingSystem.IsWindows() && (File.GetUnixFileMode(target) & anyWrite) == 0)
            return true;
        try
        {
            File.OpenHandle(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete).Dispose();
            return false;
        }
        catch (UnauthorizedAccessException)
        {
            return true;
        }
    }

    private static string TemporaryBeside(string target) => Path.Combine(Path.GetDirectoryName(target)!, $".sirkit-{Guid.NewGuid():N}.tmp");

    // The full path with every link followed.
    private static string Resolve(string path, int depth = 0)
    {
        path = Path.GetFullPath(path);
        if (Path.GetDirectoryName(path) is not { } parent)
            return path;
        string folder = Resolve(parent, depth);
        string plain = Path.Combine(folder, Path.GetFileName(path));
        if (new FileInfo(plain).LinkTarget is not { } link)
            return plain;
        return depth < 40 ? Resolve(Path.Combine(folder, link), depth + 1) : throw new IOException("Its links go round in a circle.");
    }

    private static bool IsTooLarge(Exception error) =>
        error is ArgumentOutOfRangeException && error.Message.Contains("file system", StringComparison.Ordinal);

    private static void Guard(string path, Action act)
    {
        try
        {
            act();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException || IsTooLarge(error))
        {
            string cause = error switch
            {
                UnauthorizedAccessException => "Permission is denied",
                IOException => error.Message.Split(" : '")[0].TrimEnd('.'),
                _ => "It is larger than the file system allows",
            };
            throw new InputException($"{path}: The file cannot be written. {cause}. Choose another place, or make room there.", error);
        }
    }

    private void RefuseClash()
    {
        if (
            _planned.Find(planned => _inputs.Exists(input => File.Exists(input) && Names.Equals(planned.Target, Resolve(input)))).Path is
            { } clash
        )
        {
            throw IsInput(clash);
        }
    }

    private string TargetOf(string path) => _planned.Single(planned => planned.Path == path).Target;
}
