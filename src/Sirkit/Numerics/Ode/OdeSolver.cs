using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sirkit.Numerics.Ode;

/// <summary>
/// Steps through a system, choosing each length so that every component's error is within its tolerance. It starts with Taylor's method
/// where that suits, else with the explicit pair, and turns to the implicit method when stability, not accuracy, keeps the steps short.
/// Given a fixed length, it uses RK4 instead.
/// </summary>
internal sealed class OdeSolver(OdeSystem system, double relativeTolerance, double absoluteTolerance, double? fixedLength = null)
{
    private const double DeepestFloor = 1e-250;
    private const double Dust = 1e-270;
    private const int LargestUnswept = 5000;

    private readonly OdeMethod _first = fixedLength is null ? new DormandPrince(system) : new RungeKutta4(system);
    private readonly double[] _floors = new double[system.Size];
    private double[]? _seriesFloors;
    private Rodas? _implicit;
    private bool _hasStarted;
    private bool _isImplicit;
    private double _nextLength;
    private int _stepsAtLimit;
    private int _stepsSinceStart;

    /// <summary>The step just taken. Its end is the current state.</summary>
    public OdeStep Step { get; } = new(system.Size);

    public double StepStart { get; private set; }

    public double Time { get; private set; }

    public double LongestStep { get; init; } = double.PositiveInfinity;

    /// <summary>
    /// Components that, if there from the start or once well above the absolute tolerance, keep their relative accuracy however far they fall. An infection that is
    /// allowed to wander within that tolerance comes back at the wrong time, or never.
    /// </summary>
    public int[] Followed { get; init; } = [];

    /// <summary>Gives the system as it is at each fresh start, if it is rational then.</summary>
    public Func<RationalSystem?>? Rational { get; init; }

    /// <summary>The largest error of any fixed step, in units of the tolerance.</summary>
    public double WorstError { get; private set; }

    /// <summary>Whether the implicit method was ever needed.</summary>
    public bool WasStiff => _implicit is not null;

    /// <summary>Starts afresh from the state in <see cref="OdeStep.End"/>, as is needed after a jump in the state or the system.</summary>
    public void Restart(double time)
    {
        StepStart = time;
        Time = time;
        _isImplicit = false;
        _stepsAtLimit = 0;
        _stepsSinceStart = 0;
        _nextLength = 0;
        system.Derivative(time, Step.End, Step.EndSlope);
        Step.Series = Rational?.Invoke() is { } rational ? new TaylorSeries(rational) : null;
        for (int i = 0; i < _floors.Length; i++)
            _floors[i] = _floors[i] == DeepestFloor && Step.End[i] > 0 ? DeepestFloor : absoluteTolerance;
        if (_hasStarted)
            return;
        _hasStarted = true;
        foreach (int i in Followed)
            _floors[i] = Step.End[i] > 0 ? DeepestFloor : absoluteTolerance;
    }

    /// <summary>Takes one step, to <paramref name="end"/> at the furthest. False if no step is short enough, which leaves the failed one in view.</summary>
    public bool TryStep(double end)
    {
        Step.MoveOn();
        StepStart = Time;
        if (fixedLength is { } longest)
            return TryFixedStep(longest, end);
        foreach (int i in Followed)
        {
            if (Step.Start[i] > 1000 * absoluteTolerance)
                _floors[i] = DeepestFloor;
        }
        if (Step.Series is { } series && TrySeries(series, end))
            return true;
        return TryAdaptiveStep(end);
    }

    /// <summary>Ends the last step at a share of its length, which is at this time.</summary>
    public void Shorten(double share, double time)
    {
        Step.Shorten(share);
        Time = time;
        Refresh();
    }

    /// <summary>Takes the slope again, after a change to the state too slight to need a fresh start.</summary>
    public void Refresh() => system.Derivative(Time, Step.End, Step.EndSlope);

    /// <summary>Good to a few percent, which is ample for a step's length: a double's bits are nearly linear in its logarithm.</summary>
    public static double RoughPower(double value, double exponent)
    {
        const long one = 0x3FEF127F00000000;
        return BitConverter.Int64BitsToDouble(one + (long)(exponent * (BitConverter.DoubleToInt64Bits(value) - one)));
    }

    // Stretches a step that would leave only a sliver before the end.
    private static double Fitted(double length, double span) => length > 0.99 * span ? span : length;

    private void MoveTime(double length, double end) => Time = length == end - Time ? end : Time + length;

    private bool TryFixedStep(double longest, double end)
    {
        double span = end - Time;
        double length = span <= longest * (1 + 1e-9) ? span : longest;
        _first.Attempt(Time, length, Step);
        system.Audit(Step, Time, Time + length);
        MoveTime(length, end);
        WorstError = Math.Max(WorstError, ErrorRatio(_floors));
        return double.IsFinite(WorstError);
    }

    private bool TryAdaptiveStep(double end)
    {
        double span = end - Time;
        if (!(_nextLength > 0))
            _nextLength = FirstLength(span);
        var method = _isImplicit ? _implicit! : _first;
        bool wasRejected = false;
        while (true)
        {
            double length = Fitted(Math.Min(_nextLength, LongestStep), span);
            method.Attempt(Time, length, Step);
            system.Audit(Step, Time, Time + length);
            double error = ErrorRatio(_floors);
            _nextLength = length * Growth(error, wasRejected);
            if (error <= 1)
            {
                WatchForStiffness(length, span);
                if (system.Size > LargestUnswept)
                    SweepDust();
                MoveTime(length, end);
                return true;
            }
            wasRejected = true;
            if (_nextLength >= Math.Max(1e-15 * Math.Abs(Time), 1e-200))
                continue;
            if (!_floors.AsSpan().Contains(DeepestFloor))
                return false;

            // Something is running right down to zero, where relative accuracy cannot be had.
            Array.Fill(_floors, absoluteTolerance);
            _nextLength = 1e-9 * span;
        }
    }

    // Far ahead of a wave, many places hold numbers so small that the processor is several times slower with them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SweepDust()
    {
        foreach (ref var values in MemoryMarshal.Cast<double, Vector<double>>(Step.End.AsSpan()))
            values &= Vector.AsVectorDouble(Vector.GreaterThan(Vector.Abs(values), new Vector<double>(Dust)));
        for (int i = Step.End.Length - Step.End.Length % Vector<double>.Count; i < Step.End.Length; i++)
            Step.End[i] = Math.Abs(Step.End[i]) > Dust ? Step.End[i] : 0;
    }

    // The next step's length as a multiple of the last one's.
    private double Growth(double error, bool wasRejected)
    {
        if (!double.IsFinite(error))
            return 0.1;
        double exponent = _isImplicit ? -0.25 : -0.2;
        double most = wasRejected ? 1 : 6;
        return Math.Clamp(0.9 * RoughPower(error, exponent), 0.2, most);
    }

    // Where the series fails, or its steps stay so short that the system may be stiff, the others take over until the next fresh start.
    private bool TrySeries(TaylorSeries series, double end)
    {
        double[] floors = SeriesFloors();
        double span = end - Time;
        _stepsSinceStart++;
        if (_stepsSinceStart > 500 && span / _nextLength > 500 + system.Size)
            return DropSeries();

        double guess = _nextLength > 0 ? _nextLength : 10 * FirstLength(span);
        double length = Fitted(series.Expand(Step.Start, guess, floors, relativeTolerance), span);
        for (int tries = 0; tries < 20 && Time + length > Time; tries++)
        {
            series.Attempt(system, Time, length, Step);
            double error = IsAnyNewcomerRough() ? double.NaN : ErrorRatio(floors);
            if (error <= 1)
            {
                MoveTime(length, end);
                _nextLength = length;
                return true;
            }
            length *= double.IsFinite(error) ? Math.Clamp(0.9 * RoughPower(error, -0.05), 0.1, 0.85) : 0.1;
        }
        return DropSeries();
    }

    private bool DropSeries()
    {
        Step.Series = null;
        _nextLength = 0;
        _stepsSinceStart = 0;
        return false;
    }

    // The series' steps are too long to take anything on trust, so it follows a component from the moment that there is any.
    private double[] SeriesFloors()
    {
        if (Followed.Length == 0)
            return _floors;
        _seriesFloors ??= [.. _floors];
        foreach (int i in Followed)
            _seriesFloors[i] = Step.Start[i] > 0 ? DeepestFloor : absoluteTolerance;
        return _seriesFloors;
    }

    // A component that is only now appearing cannot be had to full precision, but its first three digits must be right.
    private bool IsAnyNewcomerRough()
    {
        foreach (int i in Followed)
        {
            double rise = Math.Abs(Step.End[i] - Step.Start[i]);
            if (Step.Start[i] <= 0 && rise > DeepestFloor && Math.Abs(Step.Error[i]) > 1e-3 * rise)
                return true;
        }
        return false;
    }

    // A hundredth of the time in which the state would change by its own size.
    private double FirstLength(double span)
    {
        double size = absoluteTolerance;
        double speed = 0;
        for (int i = 0; i < system.Size; i++)
        {
            size = Math.Max(size, Math.Abs(Step.Start[i]));
            speed = Math.Max(speed, Math.Abs(Step.StartSlope[i]));
        }
        return Math.Max(1e-12 * Math.Abs(Time), Math.Min(span / 100, 0.01 * size / speed));
    }

    // Turning is worth a factorisation for each step only if many explicit steps remain.
    private void WatchForStiffness(double length, double span)
    {
        if (_isImplicit)
            return;
        _stepsSinceStart++;
        bool isTooSoon = _stepsSinceStart < 200 && _stepsAtLimit == 0;
        if (isTooSoon || span / length < 500 + system.Size || !system.SuitsImplicit)
            return;
        _stepsAtLimit = ((DormandPrince)_first).IsAtStabilityLimit(length, Step) ? _stepsAtLimit + 1 : Math.Max(0, _stepsAtLimit - 1);

        // A fast mode that follows a slow one can hold the steps down through its error alone, a little short of the stability limit.
        if (_stepsAtLimit >= 10 || (_stepsSinceStart > 2000 && span / length > 1e5))
        {
            _isImplicit = true;
            _implicit ??= new Rodas(system);
        }
    }

    // NaN if anything is not finite.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ErrorRatio(double[] floors)
    {
        double[] start = Step.Start;
        double[] end = Step.End;
        double[] slope = Step.EndSlope;
        double[] error = Step.Error;
        double worst = 0;
        double check = 0;
        int i = 0;
        if (error.Length >= 2 * Vector<double>.Count)
        {
            Vector<double> worsts = default;
            Vector<double> checks = default;
            for (; i + Vector<double>.Count <= error.Length; i += Vector<double>.Count)
            {
                Vector<double> last = new(end, i);
                Vector<double> size = Vector.MaxNative(Vector.Abs(new Vector<double>(start, i)), Vector.Abs(last));
                Vector<double> ratios =
                    Vector.Abs(new Vector<double>(error, i)) / (new Vector<double>(floors, i) + relativeTolerance * size);
                worsts = Vector.MaxNative(worsts, ratios);
                checks += 0 * (ratios + last + new Vector<double>(slope, i));
            }
            for (int lane = 0; lane < Vector<double>.Count; lane++)
            {
                worst = double.MaxNative(worst, worsts[lane]);
                check += checks[lane];
            }
        }
        for (; i < error.Length; i++)
        {
            double ratio = Math.Abs(error[i]) / (floors[i] + relativeTolerance * double.MaxNative(Math.Abs(start[i]), Math.Abs(end[i])));
            worst = double.MaxNative(worst, ratio);
            check += 0 * (ratio + end[i] + slope[i]);
        }
        return worst + check;
    }
}
