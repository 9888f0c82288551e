using System.CommandLine;
using Sirkit.Data;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Options;

/// <summary>The options of every command that reads a table.</summary>
internal sealed class TableFlags
{
    private readonly Option<KeyValuePair<string, string>[]> _columns = Repeated<KeyValuePair<string, string>>(
        "--column",
        "NAME=HEADER",
        "Reads a column that the file names differently. May be repeated.",
        text => [ParsePair(text, "NAME=HEADER")]
    );
    private readonly Option<KeyValuePair<string, string>[]> _where = Repeated<KeyValuePair<string, string>>(
        "--where",
        "COLUMN=VALUE",
        "Keeps only the rows with this value. May be repeated.",
        text => [ParsePair(text, "COLUMN=VALUE")]
    );

    private readonly Option<string?> _sheet = Text("--sheet", "NAME", "A workbook's sheet, by name or number.");
    private readonly Option<string?> _encoding = Text("--encoding", "NAME", "The text's encoding, such as windows-1250.");
    private readonly Option<string?> _dateFormat = Text("--date-format", "FORMAT", "dmy, mdy, ymd, or a pattern such as dd/MM/yyyy.");

    private readonly Option<DecimalMark?> _decimalMark = Choice<DecimalMark>("--decimal", "point or comma, for numbers such as 1.234.");

    public Option[] All => [_columns, _where, _sheet, _encoding, _decimalMark, _dateFormat];

    public TableOptions Read(Invocation call)
    {
        var columns = call.Get(_columns) ?? [];
        if (columns.CountBy(pair => pair.Key, StringComparer.OrdinalIgnoreCase).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
            throw new InputException($"--column maps {Prose.Quote(repeated)} more than once.");
        return new TableOptions
        {
            Columns = columns.ToDictionary(),
            Where = call.Get(_where) ?? [],
            Sheet = call.Get(_sheet),
            Encoding = call.Get(_encoding),
            DecimalMark = call.Get(_decimalMark),
            DateFormat = call.Get(_dateFormat),
        };
    }
}
