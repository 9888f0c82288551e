using Sirkit.Data.Networks.Formats;
using Sirkit.Data.Tables;
using Sirkit.Networks;

namespace Sirkit.Data;

/// <summary>Reads networks, and tables of their degrees.</summary>
public static class NetworkFile
{
    /// <summary>
    /// Reads an edge list: two names on a line, with or without a header, in CSV, TSV, a workbook or separated by spaces. It reads GraphML, GML,
    /// Pajek, Matrix Market and adjacency matrices too.
    /// </summary>
    /// <exception cref="InputException">The file cannot be read, or has no edges.</exception>
    public static ContactNetwork Read(string path, TableOptions? options = null, CancellationToken cancellationToken = default) =>
        ReadContacts(path, new ContactOptions(), options, cancellationToken);

    /// <summary>As <see cref="Read"/>, with the contacts' weights, direction or times.</summary>
    /// <exception cref="InputException">The file cannot be read, a weight is negative or missing, or a time cannot be read.</exception>
    public static ContactNetwork ReadContacts(
        string path,
        ContactOptions contacts,
        TableOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(contacts);
        return GraphFormats.Read(InputFile.Load(path, cancellationToken), options ?? new(), contacts, cancellationToken);
    }

    internal static DegreeDistribution ReadDegrees(
        InputFile file,
        TableOptions options,
        List<string> warnings,
        CancellationToken cancellationToken
    )
    {
        var layout = new TableLayout(
            [new("degree", "degrees", "contacts", "k"), new("nodes", "count", "people", "frequency", "n")],
            ["degree"],
            []
        );
        var table = TableReader.Read(file, layout, options, cancellationToken);
        var degrees = table.Require("degree").Counts();
        var nodes = table.Require("nodes").Unmerged().Counts();
        long[] counts = [];
        for (int row = 0; row < table.RowCount; row++)
        {
            if (degrees(row) is not (<= DegreeDistribution.HighestDegree and var degree) || nodes(row) is not { } count)
            {
                throw table.Error(
                    row,
                    $"Each row needs a degree up to {Prose.Count(DegreeDistribution.HighestDegree)} and its number of nodes."
                );
            }

            if (degree >= counts.Length)
                Array.Resize(ref counts, Math.Min(2 * degree, DegreeDistribution.HighestDegree) + 1);
            counts[degree] += count;
        }
        warnings.AddRange(table.Warnings);
        return counts.Any(count => count > 0)
            ? DegreeDistribution.FromCounts(counts, Path.GetFileName(file.Name))
            : throw table.Error("The table has no nodes.");
    }
}
