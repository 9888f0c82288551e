using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Sirkit.Ensembles;

namespace Sirkit.Data.Parts;

/// <summary>One shard's file, checked. It is open only while it is being read.</summary>
internal sealed class Part(string path, ReopeningStream file, ZipArchive zip, PartLabel label) : IDisposable
{
    public const int ChecksumLength = 64;

    // Where a zip file has its first entry's name.
    private const int NameOffset = 30;

    public string Path => path;

    public PartLabel Label => label;

    public static string JobEntry(string job) => $"jobs/{job}";

    public static string InputEntry(string sha256) => $"inputs/{sha256}";

    /// <summary>Of all but the room for itself at the end, as hexadecimal text. It leaves the stream at that room.</summary>
    public static byte[] Checksum(Stream stream)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var block = new byte[1 << 16];
        stream.Position = 0;
        while (Math.Min(block.Length, stream.Length - ChecksumLength - stream.Position) is > 0 and var count)
        {
            stream.ReadExactly(block, 0, (int)count);
            hash.AppendData(block, 0, (int)count);
        }
        return Encoding.ASCII.GetBytes(Convert.ToHexStringLower(hash.GetCurrentHash()));
    }

    /// <summary>Refuses to let a shard write over a file, unless that is a part, sound or damaged, or is empty.</summary>
    public static void RequireReplaceable(string path)
    {
        if (new FileInfo(path) is not { Exists: true, Length: > 0 })
            return;
        using var stream = InputFile.OpenRead(path);
        var start = new byte[NameOffset + PartLabel.Entry.Length];
        int length = stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        string firstEntry = Encoding.ASCII.GetString(start.AsSpan(0, length)[Math.Min(length, NameOffset)..]);
        bool Begins(string name) =>
            name.StartsWith(firstEntry, StringComparison.Ordinal) || firstEntry.StartsWith(name, StringComparison.Ordinal);
        bool isZip = "PK\u0003\u0004"u8.StartsWith(start.AsSpan(0, Math.Min(length, 4)));
        if (!isZip || !(Begins(JobEntry("")) || Begins(InputEntry("")) || Begins(PartLabel.Entry)))
            throw new InputException($"{path}: This file is not a part, and a shard would replace it. Choose another name, or remove it.");
    }

    /// <exception cref="InputException">It cannot be read, is no part, is damaged, or has a later format.</exception>
    public static Part Open(string path)
    {
        var stream = new ReopeningStream(path);
        try
        {
            if (stream.Length > 0 && stream.ReadByte() != 'P')
                throw new InvalidDataException();
            byte[] checksum = Checksum(stream);
            var stored = new byte[ChecksumLength];
            stream.ReadAtLeast(stored, ChecksumLength, throwOnEndOfStream: false);
            if (!checksum.SequenceEqual(stored))
            {
                throw new InputException(
                    $"{path}: The part is cut short or damaged, or is not a part: its checksum is wrong. Run its shard again."
                );
            }

            var zip = new ZipArchive(stream);
            using var json = JsonDocument.Parse(zip.GetEntry(PartLabel.Entry)?.Open() ?? throw new InvalidDataException());
            if (json.RootElement.GetProperty("format").GetInt32() is > PartLabel.CurrentFormat and var format)
            {
                throw new InputException(
                    Invariant(
                        $"{path}: The part has format {format}, and this Sirkit reads up to {PartLabel.CurrentFormat}. Merge with a later Sirkit."
                    )
                );
            }

            var label = PartLabel.Read(json.RootElement);
            stream.Release();
            bool isNumbered = label.Shard >= 1 && label.Shard <= label.Shards && label.Round >= 1;
            return isNumbered && label.Shards <= PartLabel.MostShards
                ? new Part(path, stream, zip, label)
                : throw new InvalidDataException();
        }
        catch (Exception error)
        {
            stream.Dispose();
            throw error as InputException ?? new InputException($"{path}: This is not a file that `part` wrote.", error);
        }
    }

    /// <summary>False if this shard had no share in the job.</summary>
    public bool TryRead(string job, Action<Archive> read)
    {
        if (zip.GetEntry(JobEntry(job)) is not { } entry)
            return false;
        using var reader = new BinaryReader(new BufferedStream(entry.Open()));
        try
        {
            read(new Archive(null, reader) { Format = label.Format });
            return reader.BaseStream.ReadByte() < 0 ? true : throw new InvalidDataException();
        }
        catch (Exception error)
            when (error is IOException or InvalidDataException or FormatException or OverflowException or ArgumentException)
        {
            throw new InputException($"{path}: What the part holds for '{job}' does not suit its command. Run the shards again.", error);
        }
        finally
        {
            file.Release();
        }
    }

    public InputFile Input(PartInput input, CancellationToken cancellationToken)
    {
        using var stream = zip.GetEntry(InputEntry(input.Sha256))?.Open()
            ?? throw new InputException($"{path}: The part lacks its copy of {input.Name}. Run its shard again.");
        return InputFile.Load(stream, input.Name, cancellationToken);
    }

    public void Dispose() => zip.Dispose();
}
