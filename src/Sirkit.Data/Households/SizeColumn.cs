using Sirkit.Data.Tables;

namespace Sirkit.Data.Households;

internal static class SizeColumn
{
    /// <summary>Each row's household size, from the column or from the option that stands in for it; null if there is neither.</summary>
    public static Func<int, int?>? Of(Table table, int? given)
    {
        if (table["size"] is not { } column)
            return given is null ? null : _ => given;
        var sizes = column.Counts();
        for (int row = 0; given is not null && row < table.RowCount; row++)
        {
            if ((sizes(row) ?? given) != given)
            {
                throw column.Error(
                    row,
                    $"The size is {sizes(row)}, but `size` says {given}. Leave out `size`, or pick rows with `where: size={given}`."
                );
            }
        }
        return row => sizes(row) ?? given;
    }
}
