using System.Collections.ObjectModel;
using Sirkit.Data;

namespace Sirkit.Requests;

/// <summary>A request that reads a table.</summary>
public abstract record TabularRequest : Request, ITableSettings
{
    private protected TabularRequest() { }

    /// <summary>Reads a column that the file names differently.</summary>
    [Setting("Reads a column that the file names differently. May be repeated.", Placeholder = "NAME=HEADER")]
    public IReadOnlyDictionary<string, string> Column
    {
        get => field ?? ReadOnlyDictionary<string, string>.Empty;
        init => field = SettingValues.Copy(value);
    }

    /// <summary>Keeps only the rows with this value.</summary>
    [Setting("Keeps only the rows with this value. May be repeated.", Placeholder = "COLUMN=VALUE")]
    public IReadOnlyList<KeyValuePair<string, string>> Where
    {
        get => field ?? [];
        init => field = SettingValues.Copy(value);
    }

    /// <summary>A workbook's sheet, by name or number.</summary>
    [Setting("A workbook's sheet, by name or number.")]
    public string? Sheet { get; init; }

    /// <summary>The text's encoding, such as windows-1250.</summary>
    [Setting("The text's encoding, such as windows-1250.")]
    public string? Encoding { get; init; }

    /// <summary>The decimal mark, for numbers such as 1.234.</summary>
    [Setting("point or comma, for numbers such as 1.234.")]
    [System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1720", Justification = "A setting has one name everywhere.")]
    public DecimalMark? Decimal { get; init; }

    /// <summary>dmy, mdy, ymd, or a pattern such as dd/MM/yyyy.</summary>
    [Setting("dmy, mdy, ymd, or a pattern such as dd/MM/yyyy.", Placeholder = "FORMAT")]
    public string? DateFormat { get; init; }

    internal static string[] TableSettings =>
        [nameof(Column), nameof(Where), nameof(Sheet), nameof(Encoding), nameof(Decimal), nameof(DateFormat)];

    private protected TableOptions TableOptions() => ITableSettings.OptionsOf(this);
}
