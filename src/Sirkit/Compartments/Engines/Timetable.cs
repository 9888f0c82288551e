using Sirkit.Numerics;

namespace Sirkit.Compartments.Engines;

/// <summary>A time in which nothing switches and no output falls: some whole steps, a part of one, or with no steps, continuous time.</summary>
internal readonly record struct Stretch(double From, double To, long Steps, bool StartsStep = true, bool EndsStep = true)
{
    public double Length => To - From;

    public double StepLength => Length / Steps;

    /// <summary>The start of one of its steps.</summary>
    public double TimeOf(long step) => step == 0 ? From : Rounding.Tidy(From + step * StepLength);
}

/// <summary>Where a run's outputs fall, and the stretches between them and the model's stops.</summary>
internal static class Timetable
{
    /// <summary>The rest of a step, some whole steps, and the start of another.</summary>
    public const int MostPieces = 3;

    /// <summary>Every multiple of the interval, and the end.</summary>
    /// <exception cref="InputException">So many outputs of this width would hold more numbers than allowed.</exception>
    public static double[] OutputTimes(double until, double every, int width, double mostNumbers)
    {
        RequireRoom(until, every, width, mostNumbers);
        var times = new double[(int)OutputCount(until, every)];
        bool isWhole = double.IsInteger(every);
        for (int output = 0; output < times.Length; output++)
            times[output] = isWhole ? output * every : Rounding.Tidy(output * every);
        times[^1] = until;
        return times;
    }

    /// <summary>Refuses outputs of this width that would hold more numbers than allowed.</summary>
    public static void RequireRoom(double until, double every, int width, double mostNumbers)
    {
        if (OutputCount(until, every) * width > mostNumbers)
        {
            throw new InputException(
                $"The output would hold more than {Prose.Count((long)mostNumbers)} numbers. Raise `every`, or lower `until`."
            );
        }
    }

    /// <summary>For whoever asks for the single groups of a result that kept only their sums.</summary>
    public static InputException TooManyGroups(double mostNumbers) =>
        new(
            $"Every group at every output would be more than {Prose.Count((long)mostNumbers)} numbers. Raise `every`, or lower `until`. The summary, the charts and the report need only the sums over groups."
        );

    public static void RequireCountableSteps(double until, double? step)
    {
        if (until / step > 1e12)
            throw new InputException("The run would take more than 1e12 steps. Raise `dt`, or lower `until`.");
    }

    /// <summary>The time between outputs: what was asked for, or else 1, or with steps the first whole number of them that reaches 1.</summary>
    public static double Every(double? wanted, double? step)
    {
        if (step is not { } length)
            return wanted ?? 1;
        double every = wanted ?? length * Math.Ceiling(1 / length - 1e-9);
        if (Math.Abs(every / length - Math.Round(every / length)) <= 1e-9 * every / length)
            return every;
        throw new InputException(
            Invariant($"This engine has values only at whole steps, so `every` ({every:g6}) must be a multiple of `dt` ({length:g6}).")
        );
    }

    /// <summary>The stretches that a process crosses when it is advanced from 0 to each of some rising times.</summary>
    public static List<Stretch> Stretches(double[] times, Timeline timeline, double? step)
    {
        RequireCountableSteps(times[^1], step);
        double[] marks = [.. times.Prepend(0).Union(timeline.Stops.Where(stop => stop < times[^1])).Order()];
        var pieces = new Stretch[MostPieces];
        List<Stretch> stretches = [];
        for (int mark = 1; mark < marks.Length; mark++)
        {
            int count = Split(marks[mark - 1], marks[mark], step, pieces);
            stretches.AddRange(pieces.AsSpan(0, count));
        }
        return stretches;
    }

    /// <summary>Cuts a time without stops where its first and last whole steps begin and end, and returns the number of pieces.</summary>
    public static int Split(double from, double to, double? step, Stretch[] pieces)
    {
        if (step is { } length)
            return SplitInSteps(from, to, length, pieces);
        pieces[0] = new Stretch(from, to, Steps: 0);
        return 1;
    }

    private static double OutputCount(double until, double every) => Math.Max(1, Math.Ceiling(until / every - 1e-9)) + 1;

    private static int SplitInSteps(double from, double to, double step, Stretch[] pieces)
    {
        double slack = 1e-6 + 1e-13 * to / step;
        double first = Math.Ceiling(from / step - slack);
        double last = Math.Floor(to / step + slack);
        bool startsWhole = first - from / step < slack;
        bool endsWhole = to / step - last < slack;
        bool isInsideOneStep = first > last || (first == last && startsWhole && endsWhole);
        if (isInsideOneStep)
        {
            pieces[0] = new Stretch(from, to, 1, StartsStep: false, EndsStep: false);
            return 1;
        }

        int count = 0;
        double reached = from;
        if (!startsWhole)
        {
            reached = first == last && endsWhole ? to : Rounding.Tidy(first * step);
            pieces[count++] = new Stretch(from, reached, 1, StartsStep: false);
        }
        if (last > first)
        {
            double end = endsWhole ? to : Rounding.Tidy(last * step);
            pieces[count++] = new Stretch(reached, end, (long)(last - first));
            reached = end;
        }
        if (!endsWhole)
            pieces[count++] = new Stretch(reached, to, 1, EndsStep: false);
        return count;
    }
}
