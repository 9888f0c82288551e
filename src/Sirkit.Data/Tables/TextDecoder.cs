using System.Globalization;
using System.Text;
using System.Text.Unicode;

namespace Sirkit.Data.Tables;

internal static class TextDecoder
{
    /// <summary>The file's encoding: from its mark, else as named, else from its bytes. Falling back on a code page is a guess, and warns.</summary>
    public static Encoding Detect(InputFile file, string? named, List<string> warnings, string fix = "Save the table as CSV or xlsx.")
    {
        var asked = named is null ? null : Find(named);
        Encoding? encoding = file.Bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ => asked ?? DetectUnmarkedUtf16(file.Bytes),
        };
        bool guessed = encoding is null && !Utf8.IsValid(file.Bytes);
        encoding ??= guessed ? Find("windows-1252") : Encoding.UTF8;

        string start = encoding.GetString(file.Bytes[..Math.Min(file.Bytes.Length, 4096)]).TrimEnd('\0');
        if (
            start.Count(letter => letter < ' ' && !char.IsWhiteSpace(letter) && letter is not ('\x1A' or '\x1B')) > start.Length / 200
            || start.StartsWith("%PDF", StringComparison.Ordinal)
        )
        {
            throw file.Error($"This is not a text file. {fix}");
        }

        if (encoding.CodePage == Encoding.UTF8.CodePage && !Utf8.IsValid(file.Bytes))
            throw file.Error("The file is not valid UTF-8. Name its encoding, as in `encoding: windows-1252`.");
        if (guessed)
            warnings.Add("The file is not UTF-8, so it was read as windows-1252. If names look wrong, give `encoding`.");
        return encoding;
    }

    private static Encoding Find(string name)
    {
        string number = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
        try
        {
            return int.TryParse(number, NumberStyles.None, CultureInfo.InvariantCulture, out int page)
                ? CodePagesEncodingProvider.Instance.GetEncoding(page) ?? Encoding.GetEncoding(page)
                : CodePagesEncodingProvider.Instance.GetEncoding(name)
                    ?? Encoding.GetEncoding(
                        name.ToUpperInvariant() switch
                        {
                            "UTF8" => "utf-8",
                            "UTF16" => "utf-16",
                            "LATIN-1" => "latin1",
                            _ => name,
                        }
                    );
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new InputException(
                $"{Prose.Quote(name)} is not a known encoding. Give `encoding` a name such as utf-8, windows-1250 or shift_jis.",
                error
            );
        }
    }

    // A table is mostly digits and delimiters, which in UTF-16 makes every other byte zero.
    private static Encoding? DetectUnmarkedUtf16(ReadOnlySpan<byte> bytes)
    {
        int pairs = Math.Min(bytes.Length, 2048) / 2;
        int evenZeros = 0;
        int oddZeros = 0;
        for (int pair = 0; pair < pairs; pair++)
        {
            evenZeros += bytes[2 * pair] == 0 ? 1 : 0;
            oddZeros += bytes[2 * pair + 1] == 0 ? 1 : 0;
        }
        if (3 * (oddZeros - evenZeros) > pairs)
            return Encoding.Unicode;
        return 3 * (evenZeros - oddZeros) > pairs ? Encoding.BigEndianUnicode : null;
    }
}
