using Sirkit.Numerics;

namespace Sirkit;

/// <summary>What 1 on a model's clock means against dates.</summary>
internal sealed record TimeUnit(string Name, double Days)
{
    public static TimeUnit Day { get; } = new("days", 1);

    public static IReadOnlyList<TimeUnit> All { get; } = [Day, new("hours", 1.0 / 24), new("weeks", 7), new("years", 365.25)];

    public bool IsWithinDay => Days < 1;

    /// <summary>By its name, or the singular of that.</summary>
    public static TimeUnit? Find(string word) => All.FirstOrDefault(unit => unit.Name == word || unit.Name == word + "s");

    /// <summary>A time in days, with the slack that takes it to the midnight that it means.</summary>
    public double ToDays(double time) => Days == 1 ? time : time * Days + Calendar.Slack;

    /// <summary>A number of days in this unit, without the dust that subtracting day numbers leaves.</summary>
    public double FromDays(double days)
    {
        if (Days == 1)
            return Rounding.Tidy(Math.Round(days, 8));
        double seconds = Math.Round(days * TimeSpan.SecondsPerDay, 2);
        return Rounding.Tidy(seconds / Math.Round(Days * TimeSpan.SecondsPerDay));
    }
}

/// <summary>Ties a clock to dates.</summary>
/// <param name="Start">The date of t = 0.</param>
/// <param name="Unit">What 1 means.</param>
internal sealed record Calendar(DateOnly Start, TimeUnit Unit)
{
    /// <summary>In days: a time such as 3/7 of a week may fall this far short of the midnight that it means.</summary>
    public const double Slack = 1e-8;

    /// <summary>Null without a start.</summary>
    public static Calendar? Of(DateOnly? start, TimeUnit? unit = null) => start is { } first ? new(first, unit ?? TimeUnit.Day) : null;

    /// <summary>The time of a day number, which may have a fraction.</summary>
    public double TimeOf(double dayNumber) => Unit.FromDays(dayNumber - Start.DayNumber);

    /// <summary>The day on which a time falls; null beyond the year 9999.</summary>
    public DateOnly? DateAt(double time)
    {
        double day = Start.DayNumber + Math.Truncate(Unit.ToDays(time));
        return day >= 0 && day < DateOnly.MaxValue.DayNumber ? DateOnly.FromDayNumber((int)day) : null;
    }

    /// <summary>The time of day, to the minute that has begun.</summary>
    public TimeOnly ClockAt(double time)
    {
        double days = Unit.ToDays(time);
        return new TimeOnly(0, 0).AddMinutes(Math.Floor((days - Math.Floor(days)) * TimeSpan.MinutesPerDay));
    }
}
