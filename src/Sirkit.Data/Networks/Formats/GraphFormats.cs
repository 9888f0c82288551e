using System.Text;
using System.Text.RegularExpressions;
using Sirkit.Data.Tables;
using Sirkit.Data.Workbooks;
using Sirkit.Networks;

namespace Sirkit.Data.Networks.Formats;

/// <summary>Reads a network in whichever format its file begins as, whatever its name.</summary>
internal static partial class GraphFormats
{
    private const int OpeningLength = 1 << 16;

    public static ContactNetwork Read(InputFile packed, TableOptions options, ContactOptions contacts, CancellationToken cancellationToken)
    {
        ContactColumns.Check(contacts);
        var (file, sheet) = PackedFile.Unpack(packed, options.Sheet, cancellationToken);
        options = options with { Sheet = sheet };
        var opening = Workbook.IsWorkbook(file) || sheet is not null ? Match.Empty : Openings().Match(OpeningOf(file));
        if (!opening.Success)
            return EdgeList.Read(file, options, contacts, cancellationToken);

        List<string> warnings = [];
        using var text = new StreamReader(file.Open(), TextDecoder.Detect(file, options.Encoding, warnings));
        var graph = opening.Groups.Values.Skip(1).First(group => group.Success).Name switch
        {
            "GraphML" => GraphMLReader.Read(file, text, cancellationToken),
            "GML" => GmlReader.Read(file, text.ReadToEnd(), cancellationToken),
            "Pajek" => PajekReader.Read(file, text, cancellationToken),
            _ => MatrixMarketReader.Read(file, text, cancellationToken),
        };
        return graph.ToNetwork(options, contacts, warnings, cancellationToken);
    }

    /// <summary>A text's lines that are not empty, each split at spaces, with quotes keeping a word together.</summary>
    public static IEnumerable<(int Line, string[] Words)> Lines(TextReader text, CancellationToken cancellationToken)
    {
        for (int line = 1; text.ReadLine() is { } written; line++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            string[] words = written.Contains('"', StringComparison.Ordinal)
                ? [.. Word().Matches(written).Select(word => word.Value.Trim('"'))]
                : written.Split([' ', '\t', '\u00A0'], StringSplitOptions.RemoveEmptyEntries);
            if (words.Length > 0)
                yield return (line, words);
        }
    }

    // Without its zero bytes, UTF-16 reads as ASCII does.
    private static string OpeningOf(InputFile file)
    {
        string text = Encoding.Latin1.GetString(file.Bytes[..Math.Min(OpeningLength, file.Bytes.Length)]);
        return text.Replace("\0", "", StringComparison.Ordinal).TrimStart('ï', '»', '¿', 'ÿ', 'þ');
    }

    [GeneratedRegex(
        @"\A\s*(?:(?<MatrixMarket>%%?MatrixMarket)|(?<GraphML>(?=<)[\s\S]*?<(?:\w+:)?graphml\b)|(?>[%#][^\r\n]*\s*|(?:creator|version|comment)\s+(?:""[^""]*""|\S+)\s*)*(?:(?<Pajek>\*(?:vertices|network)\b)|(?<GML>graph\s*\[)))",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Openings();

    [GeneratedRegex("\"[^\"]*\"|\\S+")]
    private static partial Regex Word();
}
