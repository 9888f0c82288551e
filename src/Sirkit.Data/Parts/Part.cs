using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Sirkit.Ensembles;

namespace Sirkit.Data.Parts;

/// <summary>One shard's file, checked and held open.</summary>
internal sealed class Part(string path, ZipArchive zip, PartLabel label) : IDisposable
{
    public const int ChecksumLength = 64;

    public string Path => path;

    public PartLabel Label => label;

    public static string JobEntry(string job) => $"jobs/{job}";

    public static string InputEntry(string sha256) => $"inputs/{sha256}";

    /// <summary>Of all but the room for itself at the end, as hexadecimal text. It leaves the stream at that room.</summary>
    public static byte[] Checksum(Stream stream)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var block = new byte[1 << 16];
        for (stream.Position = 0; Math.Min(block.Length, stream.Length - ChecksumLength - stream.Position) is > 0 and var count;)
        {
            stream.ReadExactly(block, 0, (int)count);
            hash.AppendData(block, 0, (int)count);
        }
        return Encoding.ASCII.GetBytes(Convert.ToHexStringLower(hash.GetCurrentHash()));
    }

    /// <exception cref="InputException">It cannot be read, is no part, is damaged, or has a later format.</exception>
    public static Part Open(string path)
    {
        var stream = InputFile.OpenRead(path);
        try
        {
            if (stream.CanSeek && stream.Length > 0 && stream.ReadByte() != 'P')
                throw new InvalidDataException();
            var (checksum, stored) = (Checksum(stream), new byte[ChecksumLength]);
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
            return label.Shard >= 1 && label.Shard <= label.Shards && label.Shards <= PartLabel.MostShards
                ? new Part(path, zip, label)
                : throw new InvalidDataException();
        }
        catch (Exception error)
        {
            stream.Dispose();
            throw error as InputException ?? new InputException($"{path}: This is not a file that --part wrote.", error);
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
            read(new Archive(null, reader));
            return reader.BaseStream.ReadByte() < 0 ? true : throw new InvalidDataException();
        }
        catch (Exception error)
            when (error is IOException or InvalidDataException or FormatException or OverflowException or ArgumentException)
        {
            throw new InputException($"{path}: What the part holds for '{job}' does not suit its command. Run the shards again.", error);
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
