using System.Runtime.InteropServices;
using Sirkit.Data.Tables;
using Sirkit.Networks;
using Sirkit.Networks.Contacts;

namespace Sirkit.Data.Networks;

/// <summary>Gathers the weights and the times of a file's contacts, whatever its format.</summary>
/// <param name="table">Gives the options and takes the warnings. It need have no rows.</param>
/// <param name="options">What was asked for.</param>
/// <param name="rows">About how many contacts there will be.</param>
internal sealed class ContactColumns(Table table, ContactOptions options, int rows)
{
    public StreamedColumn? Weights { get; } = options.Weights is null ? null : new(table, options.Weights, holdsTimes: false, rows);

    public StreamedColumn? Times { get; } = options.Times is null ? null : new(table, options.Times, holdsTimes: true, rows);

    /// <exception cref="InputException">An option is out of range, or needs another.</exception>
    public static void Check(ContactOptions options)
    {
        if (options is { Times: null } and not { TimeUnit: null, ContactLength: null, Repeat: null })
            throw new InputException("`time_unit`, `contact_length` and `repeat` are for timed contacts, so they need `times`.");
        if (options.ContactLength is not (null or (> 0 and <= 1e15)) || options.Repeat is not (null or (> 0 and <= 1e15)))
            throw new InputException("`contact_length` and `repeat` must be above 0, and at most 1e15.");
    }

    public ContactDetails Finish()
    {
        try
        {
            return Read();
        }
        catch (InputException error)
        {
            // A contact cannot do without either.
            throw new InputException(
                error.Message.Replace("leave the cell empty if it is unknown", "leave the row out", StringComparison.Ordinal),
                error
            );
        }
    }

    private ContactDetails Read()
    {
        Weights?.Finish(Weights.Others.Numbers());
        if (Weights is { Values: [_, ..] weights } && weights.TrueForAll(weight => weight == 0))
            throw table.Error("No contact has a weight above 0.");
        return new()
        {
            IsDirected = options.IsDirected,
            Weights = Weights?.Values,
            Times = Times?.Values,
            Clock = Times is null ? null : ReadTimes(Times),
        };
    }

    private static TimeUnit UnitOf(ContactTimeUnit unit) =>
        unit switch
        {
            ContactTimeUnit.Seconds => new("seconds", 1.0 / TimeSpan.SecondsPerDay),
            ContactTimeUnit.Minutes => new("minutes", 1.0 / TimeSpan.MinutesPerDay),
            _ => TimeUnit.Find(Prose.Hyphenated(unit))
                ?? throw new InputException("`time_unit` must be seconds, minutes, hours, days or weeks."),
        };

    // 1 if all the times are the same.
    private static double LeastGap(ReadOnlySpan<double> times)
    {
        double least = double.PositiveInfinity;
        for (int row = 1; row < times.Length; row++)
        {
            if (times[row] < times[row - 1])
            {
                double[] sorted = [.. times];
                Array.Sort(sorted);
                return LeastGap(sorted);
            }
            if (times[row] > times[row - 1])
                least = Math.Min(least, times[row] - times[row - 1]);
        }
        return double.IsFinite(least) ? Numerics.Rounding.Tidy(least) : 1;
    }

    private ContactClock ReadTimes(StreamedColumn column)
    {
        if (column.Values.Count == 0)
            throw table.Error("There are no contacts.");
        var parsed = ContactTimeColumn.Read(column.Others, out bool areClocks, out bool areDates);
        if (areClocks || areDates)
            column.RequireNoPlain();
        column.Finish(parsed);

        var unit = options.TimeUnit is { } given ? UnitOf(given) : null;
        if (areClocks || areDates)
            unit ??= TimeUnit.Day;
        double first = column.Values.Min();
        double secondsInUnit = Math.Round((unit?.Days ?? 1) * TimeSpan.SecondsPerDay);
        foreach (ref double time in CollectionsMarshal.AsSpan(column.Values))
            time = areClocks || areDates ? Math.Round((time - first) * TimeSpan.SecondsPerDay, 3) / secondsInUnit : time - first;

        double last = column.Values.Max();
        if (options.Repeat <= last)
        {
            throw table.Error(
                Invariant(
                    $"The last contact is {last:g10} after the first, so `repeat` must be longer than that. It is in the unit of the times."
                )
            );
        }

        return new ContactClock(column.Values.Count, last, LeastGap(CollectionsMarshal.AsSpan(column.Values)))
        {
            Unit = unit,
            FirstDay = areDates ? first + DateColumn.FirstDayNumber : null,
            GivenLength = options.ContactLength,
            Period = options.Repeat,
        };
    }
}
