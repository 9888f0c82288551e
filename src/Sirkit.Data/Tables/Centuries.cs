namespace Sirkit.Data.Tables;

/// <summary>Gives years of two digits their century, so that a column's dates stay together and out of the future.</summary>
internal sealed class Centuries
{
    // A week that is under way may be dated by its end.
    private const int DaysAhead = 7;

    private readonly int[] _shortYears;

    // Short years are taken from the hundred that end with this one.
    private readonly int _latest;

    public Centuries(IReadOnlyList<WrittenDate> dates, DateTime today)
    {
        _shortYears = [.. dates.Where(date => date.HasShortYear).Select(date => date.Value.Year % 100).Distinct().Order()];
        if (_shortYears.Length == 0)
            return;

        int thisYear = today.AddDays(DaysAhead).Year;
        int? latestInFull = dates.Where(date => !date.HasShortYear).Max(date => (int?)date.Value.Year);
        _latest = LatestEndingIn(LastOfTheRun(), notAfter: Math.Min(thisYear, Math.Max(200, latestInFull + 50 ?? thisYear)));
    }

    public DateTime Resolve(WrittenDate date) =>
        date.HasShortYear ? date.Value.AddYears(LatestEndingIn(date.Value.Year % 100, _latest) - date.Value.Year) : date.Value;

    public IEnumerable<string> Warnings(string column)
    {
        int[] years = [.. _shortYears.Select(year => LatestEndingIn(year, _latest)).Order()];
        if (years is not [< 2000, ..])
            yield break;
        string span = years.Length == 1 ? Invariant($"{years[0]}") : Invariant($"{years[0]} to {years[^1]}");
        yield return $"The years of {Prose.Quote(column)} have two digits, and were read as {span}. If that is wrong, write them in full.";
    }

    private static int LatestEndingIn(int shortYear, int notAfter) => notAfter - (notAfter - shortYear) % 100;

    // On a dial of a hundred years, the dates end where the longest empty stretch begins.
    private int LastOfTheRun()
    {
        int GapAfter(int place) => (_shortYears[(place + 1) % _shortYears.Length] - _shortYears[place] + 99) % 100;
        return _shortYears[Enumerable.Range(0, _shortYears.Length).MaxBy(GapAfter)];
    }
}
