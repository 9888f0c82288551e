using Sirkit.Data;

namespace Sirkit.Requests;

/// <summary>The settings that say how to read a table. A run has them too, though it is no <see cref="TabularRequest"/>.</summary>
internal interface ITableSettings
{
    IReadOnlyDictionary<string, string> Column { get; }

    IReadOnlyList<KeyValuePair<string, string>> Where { get; }

    string? Sheet { get; }

    string? Encoding { get; }

    DecimalMark? Decimal { get; }

    string? DateFormat { get; }

    static TableOptions OptionsOf(ITableSettings settings)
    {
        if (Repeats.FirstIn(settings.Column.Keys, StringComparer.OrdinalIgnoreCase) is { } repeated)
            throw new InputException($"`column` maps {Prose.Quote(repeated)} more than once.");
        return new()
        {
            Columns = settings.Column,
            Where = settings.Where,
            Sheet = settings.Sheet,
            Encoding = settings.Encoding,
            DecimalMark = settings.Decimal,
            DateFormat = settings.DateFormat,
        };
    }
}
