using System.Runtime.CompilerServices;
using Sirkit.Numerics;

namespace Sirkit.Households.People.Onsets;

/// <summary>
/// The chance of a household's onsets, day by day, summed over those that are hidden. The model's own coordinates are the daily hazard from
/// outside, and unless the serial interval is known, the logs of its mean and deviation.
/// </summary>
/// <param name="known">The serial interval, or null.</param>
/// <param name="span">The most days that any household needs.</param>
/// <param name="mostMembers">In any household.</param>
internal sealed class OnsetKernel(SerialInterval? known, int span, int mostMembers) : IHouseholdKernel
{
    /// <summary>The hazard from outside is searched in these units, which suit the other coordinates.</summary>
    public const double OutsideUnit = 0.01;

    private const double Step = 1e-5;

    // A way with a smaller share of the likelihood adds nothing to its slopes.
    private const double LeastLogShare = -25;

    private readonly Lag[] _lags = new Lag[span + 2];

    // The slopes of those in the logs of the mean and of the deviation.
    private readonly Lag[] _meanSlopes = new Lag[span + 2];
    private readonly Lag[] _sdSlopes = new Lag[span + 2];

    private readonly int[] _onsets = new int[mostMembers];
    private readonly int[] _cases = new int[mostMembers];

    // Members who came through the same day met the same infectivity, so that is worked out once for each such day.
    private readonly SafeDay[] _safeDays = new SafeDay[mostMembers];
    private readonly int[] _safeDayOf = new int[mostMembers];
    private int _safeDayCount;

    private double[] _logs = [];
    private int _caseCount;
    private int _start;

    public SerialInterval SerialAt(ReadOnlySpan<double> own) =>
        known ?? SerialInterval.OfGamma(Math.Exp(own[1]), Math.Exp(own[2]), span + 1);

    public double Prepare(ReadOnlySpan<double> own, bool wantsSlopes)
    {
        var serial = SerialAt(own);
        Tabulate(_lags, lag => serial[lag]);
        if (wantsSlopes && known is null)
        {
            Differentiate(_meanSlopes, SerialAt([0, own[1] + Step, own[2]]), SerialAt([0, own[1] - Step, own[2]]));
            Differentiate(_sdSlopes, SerialAt([0, own[1], own[2] + Step]), SerialAt([0, own[1], own[2] - Step]));
        }
        return OutsideUnit * own[0];
    }

    public void OwnSlopes(Hazards slopes, Span<double> gradient)
    {
        gradient[0] = OutsideUnit * slopes.Outside;
        if (known is null)
            slopes.Serial.CopyTo(gradient[1..]);
    }

    public double Log(CodedHousehold household, Hazards hazards, Hazards? slopes)
    {
        var timeline = (Timeline)household;
        double log = LogSum(timeline, hazards);
        if (slopes is null || !double.IsFinite(log))
            return log;
        for (int way = 0; way < timeline.Completions.Count; way++)
        {
            if (_logs[way] - log < LeastLogShare)
                continue;
            Complete(timeline, DaysOf(timeline, way));
            AddSlopes(timeline, hazards, Math.Exp(_logs[way] - log), slopes);
        }
        return log;
    }

    /// <summary>With the first few hidden onsets filled in, and the other hidden members left out.</summary>
    public double LogOf(Timeline timeline, Hazards hazards, ReadOnlySpan<int> days) =>
        Complete(timeline, days) ? LogOfComplete(timeline, hazards) : double.NegativeInfinity;

    /// <summary>By case and then by source, the chance that one infected the other. The last source is the outside.</summary>
    public double[][] Sources(Timeline timeline, Hazards hazards)
    {
        double[][] chances = [.. timeline.Onsets.Select(_ => new double[timeline.Members + 1])];
        double log = LogSum(timeline, hazards);
        for (int way = 0; way < timeline.Completions.Count; way++)
        {
            if (!(_logs[way] - log >= LeastLogShare))
                continue;
            Complete(timeline, DaysOf(timeline, way));
            foreach (int member in _cases.Take(_caseCount).Where(member => !timeline.IsPrimary[member]))
            {
                int last = _onsets[member] - 1;
                double share = Math.Exp(_logs[way] - log) / Met(last, hazards).Next;
                chances[member][^1] += share * hazards.Outside;
                foreach (int source in _cases.Take(_caseCount).Where(source => _onsets[source] <= last))
                    chances[member][source] += share * hazards.Infectivity[source] * _lags[last - _onsets[source]].Next;
            }
        }
        return chances;
    }

    private static ReadOnlySpan<int> DaysOf(Timeline timeline, int way) =>
        timeline.Completions.Days.AsSpan(way * timeline.Hidden.Length, timeline.Hidden.Length);

    private static void Tabulate(Lag[] lags, Func<int, double> weight)
    {
        double soFar = 0;
        for (int lag = 0; lag < lags.Length; lag++)
        {
            soFar += weight(lag);
            lags[lag] = new(soFar, weight(lag + 1));
        }
    }

    private static void Differentiate(Lag[] slopes, SerialInterval above, SerialInterval below) =>
        Tabulate(slopes, lag => (above[lag] - below[lag]) / (2 * Step));

    private double LogSum(Timeline timeline, Hazards hazards)
    {
        var ways = timeline.Completions;
        if (_logs.Length < ways.Count)
            _logs = new double[ways.Count];
        for (int way = 0; way < ways.Count; way++)
            _logs[way] = ways.LogWeights[way] + LogOf(timeline, hazards, DaysOf(timeline, way));
        return ways.Count == 1 ? _logs[0] : LogMath.Sum(_logs.AsSpan(0, ways.Count));
    }

    // False if some hidden onset then lies outside its member's days at risk.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Complete(Timeline timeline, ReadOnlySpan<int> days)
    {
        _start = timeline.HasHiddenStart ? days[0] : 0;
        for (int member = 0; member < timeline.Members; member++)
            _onsets[member] = timeline.IsPrimary[member] && timeline.Onsets[member] == Timeline.Absent ? _start : timeline.Onsets[member];
        for (int place = timeline.HasHiddenStart ? 1 : 0; place < days.Length; place++)
        {
            int member = timeline.Hidden[place].Member;
            _onsets[member] = days[place];
            if (days[place] != Outbreaks.Never && (days[place] <= _start || days[place] > EndOf(timeline, member)))
                return false;
        }

        _caseCount = 0;
        for (int member = 0; member < timeline.Members; member++)
        {
            if (_onsets[member] < Outbreaks.Never)
                _cases[_caseCount++] = member;
        }
        return true;
    }

    private int EndOf(Timeline timeline, int member) => Math.Max(_start, timeline.Ends[member] ?? _start + timeline.FollowUp);

    // The last day that a member came through.
    private int LastSafeDay(Timeline timeline, int member) =>
        _onsets[member] == Outbreaks.Never ? EndOf(timeline, member) : _onsets[member] - 1;

    // The infectivity that the household met up to a day, and on the next.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lag Met(int day, Hazards hazards)
    {
        double soFar = hazards.Outside * (day - _start);
        double next = hazards.Outside;
        foreach (int source in _cases.AsSpan(0, _caseCount))
        {
            if (_onsets[source] > day)
                continue;
            var lag = _lags[day - _onsets[source]];
            soFar += hazards.Infectivity[source] * lag.SoFar;
            next += hazards.Infectivity[source] * lag.Next;
        }
        return new(soFar, next);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindSafeDays(Timeline timeline, Hazards hazards)
    {
        _safeDayCount = 0;
        for (int member = 0; member < timeline.Members; member++)
        {
            if (timeline.IsPrimary[member] || _onsets[member] == Timeline.Absent)
                continue;
            int day = LastSafeDay(timeline, member);
            int place = 0;
            while (place < _safeDayCount && _safeDays[place].Day != day)
                place++;
            if (place == _safeDayCount)
                _safeDays[_safeDayCount++] = new(day, Met(day, hazards));
            _safeDayOf[member] = place;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LogOfComplete(Timeline timeline, Hazards hazards)
    {
        const double tiny = 1e-100;
        double log = 0;
        double ofOnsets = 1;
        FindSafeDays(timeline, hazards);
        for (int member = 0; member < timeline.Members; member++)
        {
            if (timeline.IsPrimary[member] || _onsets[member] == Timeline.Absent)
                continue;
            var met = _safeDays[_safeDayOf[member]].Met;
            log -= hazards.Susceptibility[member] * met.SoFar;
            if (_onsets[member] != Outbreaks.Never)
                ofOnsets *= -LogMath.ExpM1(-hazards.Susceptibility[member] * met.Next);
            if (ofOnsets < tiny)
            {
                log += Math.Log(ofOnsets);
                ofOnsets = 1;
            }
        }
        return log + Math.Log(ofOnsets);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSlopes(Timeline timeline, Hazards hazards, double share, Hazards slopes)
    {
        FindSafeDays(timeline, hazards);
        for (int member = 0; member < timeline.Members; member++)
        {
            if (timeline.IsPrimary[member])
                continue;
            ref var safe = ref _safeDays[_safeDayOf[member]];
            double susceptibility = hazards.Susceptibility[member];
            double oddsOfEscape = _onsets[member] == Outbreaks.Never ? 0 : 1 / LogMath.ExpM1(susceptibility * safe.Met.Next);
            slopes.Susceptibility[member] += share * (oddsOfEscape * safe.Met.Next - safe.Met.SoFar);
            safe.InMet = new(safe.InMet.SoFar - share * susceptibility, safe.InMet.Next + share * susceptibility * oddsOfEscape);
        }

        foreach (var (day, _, inMet) in _safeDays.AsSpan(0, _safeDayCount))
        {
            slopes.Outside += inMet.Dot(new(day - _start, 1));
            foreach (int source in _cases.AsSpan(0, _caseCount))
            {
                int lag = day - _onsets[source];
                if (lag < 0)
                    continue;
                slopes.Infectivity[source] += inMet.Dot(_lags[lag]);
                slopes.Serial[0] += hazards.Infectivity[source] * inMet.Dot(_meanSlopes[lag]);
                slopes.Serial[1] += hazards.Infectivity[source] * inMet.Dot(_sdSlopes[lag]);
            }
        }
    }

    // The last day that some members came through, what they had met by then, and the log-likelihood's slopes in that.
    private record struct SafeDay(int Day, Lag Met, Lag InMet = default);

    // Some infectivity up to a day, and that of the next, on which a member may have fallen ill.
    private readonly record struct Lag(double SoFar, double Next)
    {
        public double Dot(Lag other) => SoFar * other.SoFar + Next * other.Next;
    }
}
