using System.Security.Cryptography;

namespace Sirkit.Data;

/// <summary>An input's bytes, read once, so that a pipe works like a file and the hash is of exactly what was analysed.</summary>
internal sealed class InputFile(string name, ArraySegment<byte> bytes)
{
    public const int MostBytes = 1 << 30;

    /// <summary>The input as messages name it.</summary>
    public string Name => name;

    public ReadOnlySpan<byte> Bytes => bytes;

    public string Sha256 => field ??= Convert.ToHexStringLower(SHA256.HashData(Bytes));

    public static InputFile Load(string path, CancellationToken cancellationToken = default) =>
        Load(() => OpenRead(path), path, cancellationToken);

    public static InputFile Load(Func<Stream> open, string name, CancellationToken cancellationToken)
    {
        using var stream = Guarded(name, open);
        return Guarded(name, () => Load(stream, name, cancellationToken));
    }

    public static FileStream OpenRead(string path) =>
        Directory.Exists(path)
            ? throw new InputException($"{path}: This is a folder. Name a file in it.")
            : Guarded(path, () => new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite));

    public static InputFile Load(Stream stream, string name, CancellationToken cancellationToken = default)
    {
        long expected = stream.CanSeek ? Math.Max(0, stream.Length - stream.Position) : 0;
        var memory = new MemoryStream(expected <= MostBytes ? (int)expected : throw TooLarge());
        var block = new byte[1 << 16];
        int count;
        while ((count = stream.Read(block)) > 0)
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (memory.Length + count > MostBytes)
                throw TooLarge();
            memory.Write(block, 0, count);
        }
        return new InputFile(name, new ArraySegment<byte>(memory.GetBuffer(), 0, (int)memory.Length));

        InputException TooLarge() =>
            new(
                $"{name}: The file is larger than the limit of 1 GB. Keep only the columns that are needed, or give counts in place of single rows."
            );
    }

    public Stream Open() => new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count, writable: false);

    public InputFile WithoutLast(int count) => new(name, bytes[..^count]);

    public InputException Error(string cause, Exception? inner = null) => new($"{name}: {cause}", inner);

    private static T Guarded<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException($"{(path.Length > 0 ? path : "''")}: There is no such file. Check the name and the folder.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: The file cannot be read. {error.Message}", error);
        }
    }
}
