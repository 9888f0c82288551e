using System.IO.Compression;
using Sirkit.Data.Workbooks;

namespace Sirkit.Data.Tables;

/// <summary>Takes a table out of gzip or zip. The kind is told from the bytes, so it works on standard input too.</summary>
internal static class PackedFile
{
    private const int MostLayers = 3;

    private static readonly string[] NotData = ["readme", "license", "licence", "citation", "copying"];
    private static readonly string[] NotDataExtensions = [".pdf", ".md", ".html", ".doc", ".docx", ".png", ".jpg"];

    private static ReadOnlySpan<byte> EndMark => "\0the end of the gzip stream\0"u8;

    /// <summary>The file within, and the sheet that is still to be chosen: `sheet` picks among the files of a zip too.</summary>
    public static (InputFile File, string? Sheet) Unpack(InputFile file, string? sheet, CancellationToken cancellationToken)
    {
        try
        {
            for (int layer = 0; layer < MostLayers; layer++)
            {
                if (file.Bytes is [0x1F, 0x8B, ..])
                    file = FromGzip(file, cancellationToken);
                else if (file.Bytes is [0x50, 0x4B, 3, 4, ..] && !Workbook.IsWorkbook(file))
                    file = FromZip(file, ref sheet, cancellationToken);
            }
        }
        catch (InvalidDataException error)
        {
            throw file.Error("The packed file is damaged, cut short or locked by a password. Download or save it again.", error);
        }

        if (OtherPacking(file.Bytes) is { } format)
            throw file.Error($"This is a {format} file. Unpack it first; only gzip and zip are read as they are.");
        return (file, sheet);
    }

    private static string? OtherPacking(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0x42, 0x5A, 0x68, _, 0x31, 0x41, 0x59, ..] => "bzip2",
            [0xFD, 0x37, 0x7A, 0x58, 0x5A, ..] => "xz",
            [0x28, 0xB5, 0x2F, 0xFD, ..] => "Zstandard",
            [0x37, 0x7A, 0xBC, 0xAF, ..] => "7-Zip",
            _ when bytes.Length > 262 && bytes[257..].StartsWith("ustar"u8) && bytes[..100].Contains((byte)0) => "tar",
            _ => null,
        };

    // GZipStream takes a file that is cut short for a shorter one. A second member, added here, comes out only if the first was whole.
    private static InputFile FromGzip(InputFile file, CancellationToken cancellationToken)
    {
        using var packed = new MemoryStream();
        packed.Write(file.Bytes);
        using (var member = new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true))
            member.Write(EndMark);
        packed.Position = 0;

        using var stream = new GZipStream(packed, CompressionMode.Decompress);
        var unpacked = InputFile.Load(stream, file.Name, cancellationToken);
        if (!unpacked.Bytes.EndsWith(EndMark))
            throw new InvalidDataException();
        return unpacked.WithoutLast(EndMark.Length);
    }

    private static InputFile FromZip(InputFile file, ref string? sheet, CancellationToken cancellationToken)
    {
        using var zip = new ZipArchive(file.Open());
        var entries = zip.Entries.Where(MayBeData).ToList();
        if (entries.Count == 0)
            throw file.Error("The zip file holds no table.");

        string? wanted = sheet;
        var named = entries.FindAll(entry => wanted is not null && IsNamed(entry, wanted));
        if (named.Count == 1)
        {
            entries = named;
            sheet = null;
        }
        if (entries.Count > 1)
        {
            string names = Prose.List(entries.Select(entry => Prose.Quote(entry.FullName)));
            throw file.Error($"The zip file holds {names}. Choose one with `sheet`.");
        }

        using var stream = entries[0].Open();
        var unpacked = InputFile.Load(stream, file.Name, cancellationToken);
        return unpacked.Bytes.Length == entries[0].Length ? unpacked : throw new InvalidDataException();
    }

    private static bool IsNamed(ZipArchiveEntry entry, string name) =>
        Spelling.AreAlike(entry.FullName, name) || Spelling.AreAlike(entry.Name, name);

    private static bool MayBeData(ZipArchiveEntry entry) =>
        entry.Name is [not '.', ..]
        && !NotData.Contains(Path.GetFileNameWithoutExtension(entry.Name), StringComparer.OrdinalIgnoreCase)
        && !NotDataExtensions.Contains(Path.GetExtension(entry.Name), StringComparer.OrdinalIgnoreCase);
}
