using System.Text.RegularExpressions;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Series;

/// <summary>Reads times that are given by their place in a year: numbered weeks, or a year, a month and perhaps a day in columns of their own.</summary>
internal sealed partial class CalendarColumns(Table table, WeekNumbering? given)
{
    private Column? Years => field ??= Preferred(column => NamesYear(Header.Key(column.Name)) && Holds(column, IsYear));

    private Column? Weeks => field ??= Preferred(column => WeekHeader().IsMatch(Header.Key(column.Name)) && Holds(column, IsWeek));

    private Column? Months =>
        Preferred(column => MonthHeader().IsMatch(Header.Key(column.Name)) && AllKnown(column, cell => Month(cell) > 0));

    private Column? Days => Preferred(column => DayHeader().IsMatch(Header.Key(column.Name)) && AllKnown(column, IsDayOfMonth));

    private bool IsOneYear => given is null && Years?.Known.ToList() is [var year] && !IsSeason(year);

    public bool HasParts => Years is not null && (Weeks ?? Months) is not null;

    /// <summary>Whether the column numbers the weeks of one calendar year, and nothing asks for their dates.</summary>
    public bool MayBePlain(Column column) => column == Weeks && (Months is null || Days is null) && IsOneYear;

    public bool IsPartOfDate(Column column) => Years is not null && (column == Weeks || (column == Days && Months is not null));

    public static bool HoldsWeekNumbers(Column column) => AllKnown(column, IsWeek);

    public bool ExpectsWeeks(Column column) =>
        WeekText.IsMentionedIn(column.Name) || (given is not null && TimeColumn.Names.Any(name => table[name] == column));

    /// <summary>Null unless there is a year beside a week or a month.</summary>
    public TimeColumn? Find()
    {
        if (Years is null)
            return null;
        if (Months is { } months && Days is { } days)
            return FromMonths(months, days);
        if (Weeks is { } weeks)
            return FromYearsAndWeeks(weeks);
        return Months is null ? null : FromMonths(Months, days: null);
    }

    /// <summary>For the column that the user has named. Within one year its numbers may be meant as they are, so then it is null.</summary>
    public TimeColumn? WithItsYear(Column column)
    {
        if (Years is null || Years == column || IsOneYear)
            return null;
        if (column == Months || (column == Days && Months is not null))
            return FromMonths(Months!, column == Days ? column : null);
        return ExpectsWeeks(column) && Holds(column, IsWeek) ? FromYearsAndWeeks(column) : null;
    }

    /// <summary>Null unless the column holds weeks with their years, such as 2023-W44 or 202344.</summary>
    public TimeColumn? WeeksIn(Column column)
    {
        // No month has a number above 12.
        bool IsClearWeek(string cell) => WeekText.Parse(cell, isExpected: true)?.Number > 12;
        bool isExpected = ExpectsWeeks(column) || (AllKnown(column, IsYearAndNumber) && column.Known.Any(IsClearWeek));
        if (!column.Known.Any(cell => WeekText.Parse(cell, isExpected) is not null))
            return null;
        var weeks = column.Parse(cell =>
            Cells.IsMissingNumber(cell)
                ? (Week?)null
                : WeekText.Parse(cell, isExpected)
                    ?? throw new InputException($"{Prose.Quote(cell)} is not a week. Write weeks as 2021-W07.")
        );
        return FromWeeks(weeks, [column]);
    }

    /// <summary>Refuses plain numbers that are really places in a year, and would be put in the wrong order or at the wrong distance.</summary>
    public void CheckPlain(TimeColumn time, TimeUnit? unit)
    {
        var column = time.Columns[0];
        if (AllKnown(column, IsYearAndNumber))
        {
            throw column.Error(
                0,
                $"{Prose.Quote(column.Known.First())} could be a week or a month. Give `weeks: iso` or mmwr, or a pattern such as `date_format: yyyymm`."
            );
        }
        if (!WeekText.IsMentionedIn(column.Name))
            return;
        if (HoldsWeekNumbers(column) && new WeekOrder(column, Enumerable.Range(0, column.RowCount)).NewYearRow() is { } row)
            throw column.Error(row, "The weeks start again here, as at New Year. Add a column named year, or write them as 2021-W07.");
        if (unit is { Days: 7 })
            return;
        string fix = Years is null ? "With a column named year" : "With `weeks: iso` or mmwr";
        table.WarnOnce($"The weeks are plain numbers, so a model's unit of time must be a week. {fix} they become dates.");
    }

    private static bool AllKnown(Column column, Func<string, bool> test) => column.Known.Any() && column.Known.All(test);

    // An odd cell is then refused. It must not make the whole column plain numbers.
    private static bool Holds(Column column, Func<string, bool> test) =>
        column.Known.Any() && 2 * column.Known.Count(test) >= column.Known.Count();

    private static void RequireAll(Column column, Func<string, bool> test, string what) =>
        column.Parse(cell =>
            Cells.IsMissingNumber(cell) || test(cell) ? true : throw new InputException($"{Prose.Quote(cell)} is not {what}.")
        );

    private static bool NamesYear(string key) => YearHeader().IsMatch(key) && !OtherYearHeader().IsMatch(key);

    private static bool IsWeek(string cell) => WeekText.Number(cell) is not null;

    private static bool IsYear(string cell) => YearOrSeason().IsMatch(cell);

    private static bool IsSeason(string cell) => YearOrSeason().Match(cell).Groups["next"].Success;

    private static bool IsYearAndNumber(string cell) => WeekText.Parse(cell, isExpected: true) is { Number: > 0, Year: >= 1800 };

    private static bool IsDayOfMonth(string cell) => WeekText.Number(cell) is >= 1 and <= 31;

    private static int? Year(string cell) => Cells.IsMissingNumber(cell) ? null : int.Parse(cell.AsSpan(0, 4), provider: null);

    private static int? Month(string cell) =>
        WeekText.Number(cell) switch
        {
            null => DateText.Parse($"1 {cell} 2000", "dmy")?.Value.Month,
            > 12 => null,
            var number => number,
        };

    private static WeekNumbering? NumberingIn(string header)
    {
        if (header.Contains("mmwr", StringComparison.OrdinalIgnoreCase))
            return WeekNumbering.Mmwr;
        return header.Contains("iso", StringComparison.OrdinalIgnoreCase) ? WeekNumbering.Iso : null;
    }

    // WHO's files have both ISO and MMWR columns.
    private Column? Preferred(Func<Column, bool> suits) =>
        table
            .Columns.Where(suits)
            .OrderBy(column => NumberingIn(column.Name) != (given ?? WeekNumbering.Iso))
            .ThenBy(column => IsSeason(column.Known.First()))
            .FirstOrDefault();

    private TimeColumn FromYearsAndWeeks(Column weeks)
    {
        var years = Years!;
        RequireAll(years, IsYear, "a year");
        RequireAll(weeks, IsWeek, "the number of a week");
        var byYear = Enumerable.Range(0, table.RowCount).ToLookup(row => years[row]);
        var turns = byYear.ToDictionary(season => season.Key, season => FirstWeekOf(season, weeks));
        Week? WeekOf(int row)
        {
            if (Year(years[row]) is not { } year || WeekText.Number(weeks[row]) is not { } number)
                return null;
            return new Week(number < turns[years[row]] ? year + 1 : year, number);
        }
        var time = FromWeeks(WeekOf, [years, weeks]);
        CheckWeekYears(time, weeks);
        foreach (var year in byYear.Where(year => IsYear(year.Key) && !IsSeason(year.Key)))
        {
            if (new WeekOrder(weeks, year).LeapRow() is { } row)
                throw weeks.Error(row, "The weeks start again here, but the year does not. Correct it, or write a season as 2022/23.");
        }
        return time;
    }

    // Weeks before it belong to the following year.
    private int FirstWeekOf(IGrouping<string, int> season, Column weeks)
    {
        if (!IsSeason(season.Key))
            return 1;
        var (first, isGuess) = new WeekOrder(weeks, season).FirstOfSeason();
        if (isGuess)
        {
            table.WarnOnce(
                Invariant($"The season {season.Key} is taken to begin in week {first}. If it does not, give each week its calendar year.")
            );
        }
        return first;
    }

    // A calendar year beside an ISO week puts the days around New Year a whole year out, which shows as one week far from its neighbours.
    private static void CheckWeekYears(TimeColumn time, Column weeks)
    {
        for (int row = 1; row + 1 < time.Times.Length; row++)
        {
            bool neighboursMeet = Math.Abs(time.Times[row + 1] - time.Times[row - 1] ?? double.NaN) is > 0 and <= 14;
            bool isFar = Math.Abs(time.Times[row] - time.Times[row - 1] ?? 0) > 330;
            if (neighboursMeet && isFar && WeekText.Number(weeks[row]) is 1 or >= 52)
            {
                throw weeks.Error(
                    row,
                    "This week lies a year from those around it. Give it the year that it belongs to, not that of one of its days."
                );
            }
        }
    }

    private TimeColumn FromWeeks(Func<int, Week?> weeks, Column[] columns)
    {
        var column = columns[^1];
        var rows = Enumerable.Range(0, column.RowCount);
        var stated = given ?? NumberingIn(column.Name);
        var numbering = stated ?? WeekNumbering.Iso;
        if (stated is null && rows.Any(row => weeks(row) is { IsMarked: false }))
        {
            table.WarnOnce(
                "The weeks are taken as ISO weeks, which end on Sunday. For the CDC's, which end on Saturday, give `weeks: mmwr`."
            );
        }

        double? LastDay(int row) =>
            weeks(row) is { } week ? week.LastDay(numbering)?.DayNumber ?? throw column.Error(row, NoSuchWeek(week, numbering)) : null;
        return new(column.Name, columns, [.. rows.Select(LastDay)], IsDated: true) { Weeks = numbering };
    }

    private static string NoSuchWeek(Week week, WeekNumbering numbering)
    {
        var other = numbering == WeekNumbering.Iso ? WeekNumbering.Mmwr : WeekNumbering.Iso;
        string fix = week.LastDay(other) is null
            ? "Correct the week or its year."
            : $"If they are numbered otherwise, give `weeks: {Prose.Hyphenated(other)}`.";
        return Invariant($"{week.Year} has no {numbering.ToString().ToUpperInvariant()} week {week.Number}. {fix}");
    }

    private TimeColumn FromMonths(Column months, Column? days)
    {
        var years = Years!;
        RequireAll(years, IsYear, "a year");
        if (IsSeason(years.Known.First()))
            throw years.Error(0, "A season does not say which year a month is in. Give each row its calendar year.");
        var monthOf = months.Parse(Month);
        double? DayOf(int row)
        {
            if (Year(years[row]) is not { } year || monthOf(row) is not { } month)
                return null;
            int length = DateTime.DaysInMonth(year, month);
            int? day = days is null ? length : WeekText.Number(days[row]);
            if (day > length)
                throw days!.Error(row, Invariant($"Month {month} of {year} has no day {day}."));
            return day is { } known ? new DateOnly(year, month, known).DayNumber : null;
        }
        Column[] columns = days is null ? [years, months] : [years, months, days];
        return new(columns[^1].Name, columns, [.. Enumerable.Range(0, table.RowCount).Select(DayOf)], IsDated: true)
        {
            AreMonths = days is null,
        };
    }

    [GeneratedRegex("year|jahr|anne.?e|^an.?n?o|jaar|^yr$|season|saison")]
    private static partial Regex YearHeader();

    [GeneratedRegex("birth|born|geburt|naiss|nac|last|prev|prior|ago|vorjahr|per.*year|yeartodate|average|mean")]
    private static partial Regex OtherYearHeader();

    [GeneratedRegex(
        "^(iso|mmwr|cdc|epi|epidemiological|calendar|report|reporting|surveillance|flu|onset|melde|kalender)?"
            + "(week|wk|woche|kw|semaine|semana|settimana)(no|nr|num|number|ofyear|iso|epi.*)?$|mmwrweek$"
    )]
    private static partial Regex WeekHeader();

    [GeneratedRegex("^(month|monat|mois|mes|mese|maand)$")]
    private static partial Regex MonthHeader();

    [GeneratedRegex("^(day|tag|jour|di.?a|giorno|dag)$")]
    private static partial Regex DayHeader();

    [GeneratedRegex(@"^(1[6-9]|2[01])[0-9]{2}([.,]0+|(?<next> ?[-/–] ?([0-9]{2}){1,2}))?$")]
    private static partial Regex YearOrSeason();
}
