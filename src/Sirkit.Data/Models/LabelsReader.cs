using Sirkit.Compartments.Language;
using Sirkit.Data.Maps;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Models;

/// <summary>Reads the file behind a model's labels(...): a column's different cells in order, with any coordinates beside them.</summary>
internal static class LabelsReader
{
    public static LabelList Read(InputFile file, LabelsRequest request, List<string> warnings)
    {
        try
        {
            var options = FileArguments.TableOptions(request.Sheet, request.Encoding, request.Decimal);
            var layout = new TableLayout([], [], [request.Column ?? request.Index]) { KeepsAll = true, MayBeList = true };
            var table = TableReader.Read(file, layout, options);
            var list = WithLocations(ColumnOf(table, request));
            warnings.AddRange(table.Warnings.Select(warning => $"{file.Name}: {FileArguments.OfLabels(warning)}"));
            return list;
        }
        catch (InputException error)
        {
            throw new InputException(FileArguments.OfLabels(error.Message), error);
        }
    }

    private static Column ColumnOf(Table table, LabelsRequest request)
    {
        if (table.RowCount == 0)
            throw table.Error("There is no row below the header, so there are no labels.");
        var column = table.Require(request.Column ?? request.Index);

        // NA may be Namibia.
        column.Parse(label => label.Length > 0 ? label : throw new InputException("The label is missing. Give every row one."));
        return column;
    }

    // The model does not need its map, so coordinates that cannot be read do not stop it.
    private static LabelList WithLocations(Column labels)
    {
        int[] firstRows = [.. Enumerable.Range(0, labels.RowCount).DistinctBy(labels.Code)];
        var list = new LabelList(labels.Table.Name, labels.Distinct, [.. firstRows.Select(labels.Table.Line)]);
        if (CoordinateColumns.In(labels.Table) is not { } columns || columns.X == labels || columns.Y == labels)
            return list;
        try
        {
            return list with { Locations = columns.Locations(firstRows), IsInDegrees = columns.IsInDegrees };
        }
        catch (InputException error)
        {
            labels.Table.Warnings.Add($"The places have no map. {error.Message}");
            return list;
        }
    }
}
