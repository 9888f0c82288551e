using Sirkit.Compartments;
using Sirkit.Data.Tables;

namespace Sirkit.Data;

/// <summary>Reads a model file, with the tables that it names from beside it.</summary>
public static class ModelFile
{
    /// <summary>Reads a .epi file.</summary>
    /// <exception cref="InputException">The file or one of its tables cannot be read, or the model has faults.</exception>
    public static CompartmentModel Read(string path) =>
        Read(InputFile.Load(path), Path.GetDirectoryName(path) ?? "", table => InputFile.Load(table));

    internal static CompartmentModel Read(InputFile file, string folder, Func<string, InputFile> open)
    {
        List<string> warnings = [];
        using var reader = new StreamReader(file.Open(), TextDecoder.Detect(file, null, warnings, "Save the model as plain text."));
        var model = CompartmentModel.Parse(reader.ReadToEnd(), file.Name, (name, indexes) =>
            ReadTable(open(Path.Combine(folder, name)), indexes, warnings)
        );
        model.Checked.Warnings.AddRange(
            warnings.Select(warning => warning.Replace("give --encoding", "save it as UTF-8", StringComparison.Ordinal))
        );
        return model;
    }

    // Long: a column of labels for each index, then the values. Wide: the last index runs across the header.
    private static ModelTable ReadTable(InputFile file, int indexes, List<string> warnings)
    {
        var table = TableReader.Read(file, new TableLayout([], [], []) { KeepsAll = true }, new TableOptions());
        var columns = table.Columns.Where(column => column.Distinct.Any(cell => cell.Length > 0)).ToList();
        bool isLong =
            columns.Count == indexes + 1
            && (indexes == 1 ? table.RowCount > 1 || !NumberColumn.LooksNumeric(columns[0][0]) : !IsSquare(table, columns));
        int labelled = isLong ? indexes : indexes - 1;
        if (columns.Count <= labelled || (labelled == 0 && table.RowCount > 1))
        {
            throw table.Error(
                $"The table needs a header, {Prose.Count(indexes, "column")} of labels and one of values{(indexes > 1 ? ", or the last labels across the header" : "")}."
            );
        }

        List<(IReadOnlyList<string>, double)> cells = [];
        foreach (var column in columns.Skip(labelled))
        {
            var numbers = column.Numbers();
            for (int row = 0; row < table.RowCount; row++)
            {
                string[] labels = [.. columns.Take(labelled).Select(names => names[row]), .. isLong ? [] : new[] { column.Name }];
                cells.Add(
                    (
                        labels,
                        numbers(row)
                            ?? throw column.Error(row, "The value is missing. A model needs them all; write 0 where there is none.")
                    )
                );
            }
        }
        warnings.AddRange(table.Warnings.Select(warning => $"{file.Name}: {warning}"));
        return new ModelTable(cells);
    }

    // Three columns may be two of labels and one of values, or a matrix two wide. Only the matrix has each first label once.
    private static bool IsSquare(Table table, List<Column> columns) =>
        columns[0].Distinct.Count == table.RowCount && columns[^2].Distinct.All(NumberColumn.LooksNumeric);
}
