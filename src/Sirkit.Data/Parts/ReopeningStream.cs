using Microsoft.Win32.SafeHandles;

namespace Sirkit.Data.Parts;

/// <summary>Reads a file that is open only while it is in use, since a process may have fewer files open than a run has parts.</summary>
internal sealed class ReopeningStream : Stream
{
    private readonly string _path;
    private readonly DateTime _written;
    private FileStream? _file;

    public ReopeningStream(string path)
    {
        _path = path;
        _file = InputFile.OpenRead(path);
        if (!_file.CanSeek)
        {
            Release();
            throw new InputException($"{path}: A part must be an ordinary file.");
        }
        _written = File.GetLastWriteTimeUtc(_file.SafeFileHandle);
        Length = _file.Length;
    }

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length { get; }

    public override long Position { get; set; }

    /// <summary>Closes the file until the next read.</summary>
    public void Release()
    {
        _file?.Dispose();
        _file = null;
    }

    public override int Read(Span<byte> buffer)
    {
        int count = RandomAccess.Read(Handle(), buffer, Position);
        Position += count;
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin)
    {
        Position = origin switch
        {
            SeekOrigin.Begin => offset,
            SeekOrigin.Current => Position + offset,
            _ => Length + offset,
        };
        return Position;
    }

    public override void Flush() { }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        Release();
        base.Dispose(disposing);
    }

    private SafeFileHandle Handle()
    {
        if (_file is not null)
            return _file.SafeFileHandle;
        _file = InputFile.OpenRead(_path);
        if (_file.Length == Length && File.GetLastWriteTimeUtc(_file.SafeFileHandle) == _written)
            return _file.SafeFileHandle;
        throw new InputException($"{_path}: The part changed while it was being merged. Wait for its shard to end, and merge again.");
    }
}
