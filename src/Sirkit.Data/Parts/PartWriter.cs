using System.IO.Compression;
using Sirkit.Ensembles;

namespace Sirkit.Data.Parts;

/// <summary>Gathers a shard's results into a part: a zip file, whose comment ends it with the SHA-256 of all that comes before.</summary>
internal sealed class PartWriter : IDisposable
{
    private readonly MemoryStream _bytes = new();
    private readonly ZipArchive _zip;

    public PartWriter() =>
        _zip = new ZipArchive(_bytes, ZipArchiveMode.Create, leaveOpen: true) { Comment = new string('0', Part.ChecksumLength) };

    public void Put(string job, Action<Archive> write)
    {
        lock (_zip)
        {
            Add(Part.JobEntry(job), stream =>
            {
                using var writer = new BinaryWriter(new BufferedStream(stream));
                write(new Archive(writer, null));
            });
        }
    }

    /// <summary>The first round's first shard carries the inputs themselves, so that merging needs nothing but the parts.</summary>
    public ReadOnlyMemory<byte> Finish(PartLabel label, IEnumerable<InputFile> inputs)
    {
        foreach (var input in label is { Round: 1, Shard: 1 } ? inputs.DistinctBy(input => input.Sha256) : [])
            Add(Part.InputEntry(input.Sha256), stream => stream.Write(input.Bytes));
        Add(PartLabel.Entry, label.Write);
        _zip.Dispose();
        Part.Checksum(_bytes).CopyTo(_bytes.GetBuffer(), _bytes.Length - Part.ChecksumLength);
        return _bytes.GetBuffer().AsMemory(0, (int)_bytes.Length);
    }

    public void Dispose()
    {
        _zip.Dispose();
        _bytes.Dispose();
    }

    private void Add(string name, Action<Stream> write)
    {
        using (var stream = _zip.CreateEntry(name, CompressionLevel.Fastest).Open())
            write(stream);
        if (_bytes.Length > InputFile.MostBytes)
            throw new InputException("The part would be larger than 1 GB. Use more shards, or raise `every`.");
    }
}
