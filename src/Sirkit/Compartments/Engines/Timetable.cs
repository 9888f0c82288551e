using Sirkit.Numerics;

namespace Sirkit.Compartments.Engines;

/// <summary>A time in which nothing switches and no output falls: some whole steps, a part of one, or with no steps, continuous time.</summary>
internal sealed record Stretch(double From, double To, long Steps)
{
    public bool StartsStep { get; init; } = true;

    public bool EndsStep { get; init; } = true;

    public double Length => To - From;

    public double StepLength => Length / Steps;

    /// <summary>The start of one of its steps.</summary>
    public double TimeOf(long step) => step == 0 ? From : Rounding.Tidy(From + step * StepLength);
}

/// <summary>Where a run's outputs fall, and the stretches between them and the model's stops.</summary>
internal static class Timetable
{
    /// <summary>Every multiple of the interval, and the end.</summary>
    /// <exception cref="InputException">So many outputs of this width would hold more numbers than allowed.</exception>
    public static double[] OutputTimes(double until, double every, int width, double mostNumbers)
    {
        double intervals = Math.Max(1, Math.Ceiling(until / every - 1e-9));
        if ((intervals + 1) * width > mostNumbers)
        {
            throw new InputException(
                $"The output would hold more than {Prose.Count((long)mostNumbers)} numbers. Raise `every`, or lower `until`."
            );
        }

        var times = new double[(int)intervals + 1];
        bool isWhole = double.IsInteger(every);
        for (int output = 0; output < times.Length; output++)
            times[output] = isWhole ? output * every : Rounding.Tidy(output * every);
        times[^1] = until;
        return times;
    }

    /// <summary>The time between outputs: what was asked for, or else 1, or with steps the first whole number of them that reaches 1.</summary>
    public static double Every(double? wanted, double? step)
    {
        if (step is not { } length)
            return wanted ?? 1;
        double every = wanted ?? length * Math.Ceiling(1 / length - 1e-9);
        return Math.Abs(every / length - Math.Round(every / length)) <= 1e-9 * every / length
            ? every
            : throw new InputException(
                Invariant($"This engine has values only at whole steps, so `every` ({every:g6}) must be a multiple of `dt` ({length:g6}).")
            );
    }

    /// <summary>From 0 to the last of some rising times, cut at each of them and at every stop. A stop inside a step splits it.</summary>
    public static List<Stretch> Stretches(double[] times, Timeline timeline, double? step)
    {
        if (times[^1] / step > 1e12)
            throw new InputException("The run would take more than 1e12 steps. Raise `dt`, or lower `until`.");
        double[] marks = [.. times.Prepend(0).Union(timeline.Stops.Where(stop => stop < times[^1])).Order()];
        return
        [
            .. marks
                .Zip(marks.Skip(1))
                .SelectMany(ends => step is { } length ? InSteps(ends.First, ends.Second, length) : [new(ends.First, ends.Second, 0)]),
        ];
    }

    private static IEnumerable<Stretch> InSteps(double from, double to, double step)
    {
        double slack = 1e-6 + 1e-13 * to / step;
        double first = Math.Ceiling(from / step - slack);
        double last = Math.Floor(to / step + slack);
        bool startsWhole = first - from / step < slack;
        bool endsWhole = to / step - last < slack;
        if (first > last || (first == last && startsWhole && endsWhole))
        {
            yield return new(from, to, 1) { StartsStep = false, EndsStep = false };
            yield break;
        }
        double start =
            startsWhole ? from
            : first == last && endsWhole ? to
            : Rounding.Tidy(first * step);
        double end =
            first == last ? start
            : endsWhole ? to
            : Rounding.Tidy(last * step);
        if (!startsWhole)
            yield return new(from, start, 1) { StartsStep = false };
        if (last > first)
            yield return new(start, end, (long)(last - first));
        if (!endsWhole)
            yield return new(end, to, 1) { EndsStep = false };
    }
}
