using System.Runtime.CompilerServices;
using Sirkit.Numerics;

namespace Sirkit.Networks.Contacts;

/// <summary>A point in one of a person's timed contacts: its position, and the share of its length that has passed.</summary>
internal readonly record struct ContactPoint(long Position, double Share = 0);

/// <summary>
/// A list of timed contacts on a run's clock. A person's contacts are counted by their position, from 0 on through any repeats of the list.
/// </summary>
/// <remarks>
/// A contact is taken an <see cref="Instant"/> after its time, and so after any output, campaign or change of a schedule at that time.
/// Whoever it infects is so from another instant later. They then infect nobody at that same time, and after a fixed illness they still can
/// at its very end. The contact's length is squeezed into a quarter of an instant, so that rivals for one person win in proportion to their hazards.
/// </remarks>
internal sealed class ContactTimes
{
    private const double FarthestSkip = 1e17;
    private const double InstantsInContact = 0.25;

    private readonly Routes _routes;
    private readonly double[] _times;
    private readonly double _scale;
    private readonly double _start;
    private readonly double? _period;

    /// <param name="routes">With times.</param>
    /// <param name="clock">What those mean.</param>
    /// <param name="unit">Of the run's clock.</param>
    /// <param name="calendar">The run's, which places a list with dates. Any other list has its first contact at 0.</param>
    public ContactTimes(Routes routes, ContactClock clock, TimeUnit unit, Calendar? calendar)
    {
        _routes = routes;
        _times = routes.Times!;
        _scale = (clock.Unit ?? unit).Days / unit.Days;
        _start = clock.FirstDay is { } day && calendar is not null ? calendar.TimeOf(day) : 0;
        _period = clock.Period * _scale;
        Length = clock.Length * _scale;
        Span = clock.Span * _scale;
        Instant = Math.Max(1e-6 * clock.Gap * _scale, 1e-12 * (Span + Math.Abs(_start)));
    }

    public double Instant { get; }

    /// <summary>Of one contact.</summary>
    public double Length { get; }

    /// <summary>Of one pass of the list.</summary>
    public double Span { get; }

    /// <summary>Of the first contact.</summary>
    public double Start => _start;

    /// <summary>When the last contact is over; infinite if the list repeats.</summary>
    public double End => _period is null ? Rounding.Tidy(_start + Span) : double.PositiveInfinity;

    /// <summary>The position of a person's first contact after a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long FirstAfter(int person, double time)
    {
        int count = CountOf(person);
        long low = _period is { } period ? count * (long)Math.Max(0, (time - _start) / period - 1) : 0;
        long high = low + (_period is null ? count : 3L * count);
        while (low < high)
        {
            long middle = (low + high) / 2;
            if (TimeOf(person, middle) > time)
                high = middle;
            else
                low = middle + 1;
        }
        return low;
    }

    /// <summary>When a contact is taken; infinite if the person has no such one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double TimeOf(int person, long position)
    {
        int first = _routes.Starts[person];
        int count = CountOf(person);
        if (position < count)
            return _start + _scale * _times[first + position] + Instant;
        if (_period is not { } period || count == 0)
            return double.PositiveInfinity;
        var (pass, place) = Math.DivRem(position, count);
        return _start + pass * period + _scale * _times[first + place] + Instant;
    }

    public int RouteOf(int person, long position) => _routes.Starts[person] + (int)(position % CountOf(person));

    /// <summary>Of one of a person's routes, when it is taken at a time.</summary>
    public long PositionOf(int person, int route, double time)
    {
        int place = route - _routes.Starts[person];
        return _period is { } period ? place + CountOf(person) * (long)Math.Round((time - TimeOf(person, place)) / period) : place;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double TimeOf(int person, ContactPoint point) => TimeOf(person, point.Position) + point.Share * InstantsInContact * Instant;

    /// <summary>The reverse of that, for a known route.</summary>
    public ContactPoint PointOf(int person, int route, double time)
    {
        long position = PositionOf(person, route, time);
        return new(position, (time - TimeOf(person, position)) / (InstantsInContact * Instant));
    }

    /// <summary>The first point in a person's contacts at which they would transmit; null if there is none by the limit.</summary>
    /// <param name="person">Whose.</param>
    /// <param name="from">Where to start.</param>
    /// <param name="hazard">A contact transmits with the chance 1 - exp(-hazard × its weight).</param>
    /// <param name="limit">The last time at which a contact may begin. It must be finite if the list repeats.</param>
    /// <param name="random">The run's stream.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ContactPoint? NextHit(int person, ContactPoint from, double hazard, double limit, ref RandomStream random)
    {
        limit = Math.Min(limit, double.MaxValue);
        double weightToPass = ContinuousSampler.Exponential(ref random) / hazard;
        var hit = _routes.Weights is null ? Skip(person, from, weightToPass, limit) : Walk(person, from, weightToPass, limit);
        return hit is { } certain && double.IsInfinity(hazard) ? certain with { Share = random.NextUniform() } : hit;
    }

    /// <summary>The time as the list has it, of a person's contact that is being taken.</summary>
    public double Written(int person, double taken)
    {
        double time = TimeOf(person, FirstAfter(person, taken) - 1) - Instant;
        return Math.Abs(time) < Instant / 2 ? 0 : Rounding.Tidy(time);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ContactPoint? Skip(int person, ContactPoint from, double weightToPass, double limit)
    {
        double ahead = Math.Min(from.Share + weightToPass, FarthestSkip);
        long position = from.Position + (long)ahead;
        return TimeOf(person, position) <= limit ? new(position, ahead - Math.Floor(ahead)) : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ContactPoint? Walk(int person, ContactPoint from, double weightToPass, double limit)
    {
        double passed = from.Share;
        for (long position = from.Position; TimeOf(person, position) <= limit; position++)
        {
            double weight = _routes.Weights![RouteOf(person, position)];
            if (weightToPass < (1 - passed) * weight)
                return new(position, passed + weightToPass / weight);
            weightToPass -= (1 - passed) * weight;
            passed = 0;
        }
        return null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int CountOf(int person) => _routes.Starts[person + 1] - _routes.Starts[person];
}
