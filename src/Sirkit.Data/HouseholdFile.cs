using Sirkit.Data.Households;
using Sirkit.Data.Tables;
using Sirkit.Households;

namespace Sirkit.Data;

/// <summary>Reads a household study from CSV, TSV or a workbook: a table of chains or of final sizes, or one row for each person.</summary>
public static class HouseholdFile
{
    /// <summary>Reads a file. What was left out or assumed is in the study's warnings.</summary>
    /// <exception cref="InputException">The file cannot be read, is ambiguous, or holds an impossible row.</exception>
    public static HouseholdStudy Read(string path, HouseholdFileOptions? options = null, CancellationToken cancellationToken = default) =>
        Read(InputFile.Load(path, cancellationToken), options ?? new(), cancellationToken);

    /// <summary>Reads a stream to its end, and leaves it open.</summary>
    /// <param name="stream">The file's bytes.</param>
    /// <param name="name">What messages call the file.</param>
    /// <param name="options">What the file does not say for itself.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="InputException">The file is ambiguous or holds an impossible row.</exception>
    public static HouseholdStudy ReadStream(
        Stream stream,
        string name,
        HouseholdFileOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(stream);
        return Read(InputFile.Load(stream, name, cancellationToken), options ?? new(), cancellationToken);
    }

    internal static HouseholdStudy Read(InputFile file, HouseholdFileOptions options, CancellationToken cancellationToken)
    {
        if (options.GenerationDays is { } days && !(days > 0 && double.IsFinite(days)))
            throw new InputException("The days between generations must be a positive number.");
        var layout = HouseholdColumns.Study([.. options.Traits.Union(options.PersonCovariates)]);
        var table = TableReader.Read(file, layout, options.Table, cancellationToken);
        if (HouseholdColumns.HasOtherRoles(table, options.Words))
        {
            layout = HouseholdColumns.WithoutRoles(layout);
            table = TableReader.Read(file, layout, options.Table, cancellationToken);
        }

        bool isPeople = PeopleForm.Suits(table);
        bool isSizeTable = !isPeople && options.Size is null && !CountsForm.HasSizes(table) && SizeTableForm.Suits(table.Header);
        if (!isPeople && !isSizeTable && (table["chain"] ?? table["cases"] ?? table["secondary"]) is null)
        {
            throw table.ErrorAtLine(
                table.Header.Line,
                "A household file needs a column 'chain', 'cases' or 'secondary cases', or the columns 'household' and 'infected'; "
                    + $"this header has {table.ListHeaders()}. Map a column that has another name, as in `column: cases=total_ill`."
            );
        }
        if (!isPeople)
            RefuseOptionsForPeople(table, options);
        if (isSizeTable)
            table = TableReader.Read(file, layout with { KeepsAll = true }, options.Table, cancellationToken);

        var study = new StudyBuilder(table, options.Traits);
        if (isPeople)
            return new PeopleForm(table, options).Read(study);
        if (isSizeTable)
            SizeTableForm.AddTo(study, table);
        else
            CountsForm.AddTo(study, table, options.Size);
        return study.Build();
    }

    private static void RefuseOptionsForPeople(Table table, HouseholdFileOptions options)
    {
        if (options.GenerationDays is not null)
            throw table.Error("`generation_days` is for a list of people with their onsets, and this is a table of households.");
        if (options.KeepsPeople)
        {
            throw table.Error(
                "`susceptibility`, `infectivity` and `size_effect` are for a list of people, and this is a table of households. For a trait of those, give `covariate`."
            );
        }
        if (options.Words.Count > 0 || options.SplitHouseholds)
            throw table.Error("`word` and `split_households` are for a list of people, and this is a table of households.");
    }
}
