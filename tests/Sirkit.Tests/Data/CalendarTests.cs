using System.Globalization;
using Sirkit.Data;
using Sirkit.Data.Tables;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Data;

public sealed class CalendarTests : IDisposable
{
    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData("YEAR,WEEK,n\n2024,1,3\n2023,51,1\n2023,52,2", "", "2023-12-24 2023-12-31 2024-01-07")]
    [InlineData("YEAR,WEEK,n\n2023,51,1\n2023,52,2\n2024,1,3", "--weeks mmwr", "2023-12-23 2023-12-30 2024-01-06")]
    [InlineData("YEAR,WEEK,n\n2023,51,1\n2023,52,2\n2024,1,3", "--column time=WEEK", "2023-12-24 2023-12-31 2024-01-07")]
    [InlineData("MMWR Year,MMWR Week,n\n2014,52,1\n2014,53,2\n2015,1,3", "", "2014-12-27 2015-01-03 2015-01-10")]
    [InlineData("Meldejahr;KW;n\n2020;52;1\n2020;53;2\n2021;01;3", "", "2020-12-27 2021-01-03 2021-01-10")]
    [InlineData("season,week,n\n2023/24,51,1\n2023/24,52,2\n2023/24,1,3", "", "2023-12-24 2023-12-31 2024-01-07")]
    [InlineData("epiweek,n\n202351,1\n202352,2\n202401,3", "", "2023-12-24 2023-12-31 2024-01-07")]
    [InlineData("time,n\n202351,1\n202352,2\n202401,3", "--weeks mmwr", "2023-12-23 2023-12-30 2024-01-06")]
    [InlineData("date,n\n202351,1\n202352,2\n202401,3", "", "2023-12-24 2023-12-31 2024-01-07")]
    [InlineData("week,n\n51/2023,1\n52/2023,2\n1/2024,3", "", "2023-12-24 2023-12-31 2024-01-07")]
    [InlineData("week,week_ending,n\n51,2023-12-23,1\n52,2023-12-30,2\n1,2024-01-06,3", "", "2023-12-23 2023-12-30 2024-01-06")]
    [InlineData(
        "year,week,extracted,n\n2023,51,2024-02-01,1\n2023,52,2024-02-01,2\n2024,1,2024-02-01,3",
        "",
        "2023-12-24 2023-12-31 2024-01-07"
    )]
    [InlineData("year,week,age,n\n2023,51,Total,1\n2023,52,Total,2\n2024,1,Total,3", "", "2023-12-24 2023-12-31 2024-01-07")]
    [InlineData("year,month,day,n\n2024,1,31,1\n2024,2,1,2\n2024,2,2,3", "", "2024-01-31 2024-02-01 2024-02-02")]
    [InlineData("Year,Month,n\n2023,Dec,1\n2024,January,2\n2024,Feb,3", "", "2023-12-31 2024-01-31 2024-02-29")]
    [InlineData("date,n\n2023-12-01,1\n2024-01-01,2\n2024-02-01,3", "", "2023-12-31 2024-01-31 2024-02-29")]
    [InlineData("time,n\n202310,1\n202311,2\n202312,3", "--date-format yyyymm", "2023-10-31 2023-11-30 2023-12-31")]
    [InlineData("Week commencing,n\n2024-01-01,1\n2024-01-08,2\n2024-01-15,3", "", "2024-01-07 2024-01-14 2024-01-21")]
    [InlineData("week_starting,n\n,-\n2024-01-01,1\n2024-01-08,2\n2024-01-15,3", "", "2024-01-07 2024-01-14 2024-01-21")]
    [InlineData("week_starting,n\n45292,1\n45299,2\n45306,3", "", "2024-01-07 2024-01-14 2024-01-21")]
    [InlineData("week_start,n\n2024-01-01,1\n2024-01-08,2\n2024-01-15,3", "--dated end", "2024-01-01 2024-01-08 2024-01-15")]
    [InlineData("date,n\n2024-01-01,1\n2024-01-08,2\n2024-01-15,3", "--dated start", "2024-01-07 2024-01-14 2024-01-21")]
    [InlineData("start_date,n\n2024-01-01,1\n2024-01-02,2\n2024-01-03,3", "", "2024-01-01 2024-01-02 2024-01-03")]
    [InlineData(
        "week_start,week_end,n\n2024-01-01,2024-01-07,1\n2024-01-08,2024-01-14,2\n2024-01-15,2024-01-21,3",
        "",
        "2024-01-07 2024-01-14 2024-01-21"
    )]
    [InlineData("date,n\n27/03/2025,1\n3/4/2025,2\n10/04/2025,3", "--date-format dd/mm/yyyy", "2025-03-27 2025-04-03 2025-04-10")]
    [InlineData("date,n\n27/03/2025,1\n03/04/2025,2\n10/04/2025,3", "--date-format DD/MM/YYYY", "2025-03-27 2025-04-03 2025-04-10")]
    [InlineData("date,n\n27Mar25,1\n03Apr25,2\n10Apr25,3", "--date-format %d%b%y", "2025-03-27 2025-04-03 2025-04-10")]
    [InlineData(
        "date,n\n27/03/25 23:05,1\n03/04/25 10:11,2\n10/04/25 0:59,3",
        "--date-format 'dd/mm/yy hh:mm'",
        "2025-03-27 2025-04-03 2025-04-10"
    )]
    [InlineData("date,n\n27/12/69,1\n03/01/70,2\n10/01/70,3", "--date-format dmy", "1969-12-27 1970-01-03 1970-01-10")]
    [InlineData("date,n\n27/12/49,1\n03/01/50,2\n10/01/50,3", "--date-format dd/mm/yy", "1949-12-27 1950-01-03 1950-01-10")]
    [InlineData("date,n\n27-Dec-99,1\n03-Jan-00,2\n10-Jan-00,3", "", "1999-12-27 2000-01-03 2000-01-10")]
    [InlineData("date,n\n2025-03-01T00:30+02:00,1\n2025-03-02T23:30:00-0800,2\n2025-03-03Z,3", "", "2025-03-01 2025-03-02 2025-03-03")]
    [InlineData("date,n\n1 Mar 2025 00:30 +02:00,1\n2 Mar 2025 23:30 -08:00,2\n3 Mar 2025,3", "", "2025-03-01 2025-03-02 2025-03-03")]
    [InlineData(
        "date,n\n01.03.2025 00:30+02:00,1\n02.03.2025 23:30-08:00,2\n03.03.2025 00:00+01:00,3",
        "--date-format 'dd.MM.yyyy HH:mmzzz'",
        "2025-03-01 2025-03-02 2025-03-03"
    )]
    [InlineData("season,week,n\n2022/23,26,1\n2022/23,27,2\n2022/23,28,3", "", "2023-07-02 2023-07-09 2023-07-16")]
    [InlineData("quarter_start,n\n2023-01-01,1\n2023-04-01,2\n2023-07-01,3", "", "2023-03-31 2023-06-30 2023-09-30")]
    [InlineData("week_start,n\n2024-01-01,1\n2024-01-15,2\n2024-01-29,3", "", "2024-01-07 2024-01-21 2024-02-04")]
    public void Rows_AreDatedByTheirLastDay(string text, string options, string dates)
    {
        var json = _work.Run($"data - --json {options}", text).Json;
        Assert.Equal(dates, string.Join(' ', json["time"].AsArray()));
        Assert.Equal("[1,2,3]", json["columns"]["n"].ToJsonString());
    }

    [Theory]
    [InlineData("year,week,n\n2023,52,1\n2024,1,2", "--weeks mmwr")]
    [InlineData("week_starting,n\n2024-01-01,1\n2024-01-08,2", "2024-01-01 becomes 2024-01-07")]
    [InlineData("week,n\n2024-01-01,1\n2024-01-08,2", "--dated start")]
    [InlineData("date,n\n20/12/69,1\n27/12/69,2", "read as 1969")]
    [InlineData("season,week,n\n2022/23,26,1\n2022/23,27,2", "begin in week 40")]
    [InlineData("week,n,last_year\n1,5,1850\n2,6,1990", "plain numbers")]
    public void Assumptions_AreSaid(string text, string words) => _work.Run("data -", text).Warns(words);

    [Theory]
    [InlineData("week,n\n51,1\n52,2\n1,3\n2,4", "", "line 4, column 'week': The weeks start again")]
    [InlineData("year,week,n\n2014,52,1\n2014,53,2", "", "--weeks mmwr")]
    [InlineData("year,week,n\n2023,51,1\n2023,5.2E+01,2\n2024,1,3", "", "line 3, column 'week'")]
    [InlineData("year,week,n\n2023,51,1\n2023*,52,2\n2024,1,3", "", "'2023*' is not a year")]
    [InlineData("year,week,n\n2021,51,1\n2022,52,2\n2022,1,3", "", "a year from those around it")]
    [InlineData("time,n\n202310,1\n202311,2", "", "a week or a month")]
    [InlineData("date,n\n27/03,1\n28/03,2", "--date-format dd/mm", "has no year")]
    [InlineData("date,n\n3 Jan 12:00,1\n4 Jan 12:00,2", "", "line 2")]
    [InlineData("week,n\n2024-W01,1\n2024-W02,2", "--dated start", "Leave out --dated")]
    [InlineData("week,n\n51,1\n51,1\n52,2\n1,3\n1,4", "--sum", "The weeks start again")]
    [InlineData("week\n2\n51\n1\n52\n2", "--count", "The weeks start again")]
    [InlineData("year,week,n\n2022,51,1\n2022,52,2\n2022,1,3", "", "but the year does not")]
    [InlineData("date,n\n2024-01-01,1\n9999-12-31,2", "--dated start", "year 9999")]
    [InlineData("onset\n2024-01-01\n2024-01-02", "--count --period 7", "--weekly counts by week")]
    [InlineData(
        "date,n\n2024-01-01,1\n2024-01-08,1\n2024-01-15,1\n2024-01-22,1\n2024-01-24,1",
        "--absent zero",
        "--period 1 or --period 7"
    )]
    public void Ambiguities_AreRefused(string text, string options, string words) => _work.Run($"data - {options}", text).Refuses(words);

    [Fact]
    public void IsoWeeks_AgreeWithTheFramework()
    {
        foreach (int year in Enumerable.Range(1950, 100))
        {
            int weeks = ISOWeek.GetWeeksInYear(year);
            Assert.Equal(ISOWeek.ToDateOnly(year, weeks, DayOfWeek.Sunday), new Week(year, weeks).LastDay(WeekNumbering.Iso));
            Assert.Null(new Week(year, weeks + 1).LastDay(WeekNumbering.Iso));
        }
    }

    [Fact]
    public void MmwrYears_Have53Weeks_WhenTheCdcSaysSo() =>
        Assert.Equal(
            [1997, 2003, 2008, 2014, 2020, 2025],
            Enumerable.Range(1997, 30).Where(year => new Week(year, 53).LastDay(WeekNumbering.Mmwr) is not null)
        );

    [Theory]
    [InlineData(new[] { 24, 25 }, 2024)]
    [InlineData(new[] { 30, 31 }, 1930)]
    [InlineData(new[] { 24, 25, 26, 27, 28 }, 1924)]
    [InlineData(new[] { 98, 99, 0, 1 }, 1998)]
    public void ShortYears_StayTogether_AndOutOfTheFuture(int[] years, int first)
    {
        WrittenDate[] dates = [.. years.Select(year => new WrittenDate(new DateTime(2000 + year, 6, 1), HasShortYear: true))];
        var centuries = new Centuries(dates, today: new DateTime(2026, 7, 1));
        Assert.Equal(Enumerable.Range(first, years.Length), dates.Select(date => centuries.Resolve(date).Year));
    }
}
