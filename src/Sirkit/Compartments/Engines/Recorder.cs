using System.Runtime.CompilerServices;
using Sirkit.Compartments.Compilation;
using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Engines;

/// <summary>Keeps the compartments and the flows' totals at each output time.</summary>
internal sealed class Recorder
{
    private const double MostNumbers = 5e7;

    private readonly ModelValues _values;
    private readonly Timeline _timeline;
    private readonly Engine _engine;
    private readonly double[] _times;
    private readonly double[] _states;
    private readonly int _width;
    private double[]? _staged;
    private int _count;

    public Recorder(ModelValues values, Timeline timeline, double[] times, Engine engine)
    {
        _values = values;
        _timeline = timeline;
        _engine = engine;
        _width = values.Model.Compartments.Count + values.Model.Flows.Count;
        _times = times;
        _states = GC.AllocateUninitializedArray<double>(_times.Length * _width);
    }

    public List<string> Warnings { get; } = [];

    /// <summary>Infinity once every output is recorded.</summary>
    public double NextTime => _count < _times.Length ? _times[_count] : double.PositiveInfinity;

    /// <summary>Every multiple of the interval, and the end.</summary>
    public static double[] RegularTimes(ModelValues values, double until, double every) =>
        Timetable.OutputTimes(until, every, values.Model.Compartments.Count + values.Model.Flows.Count + 10, MostNumbers);

    public void Record(double[] state) => state.AsSpan(0, _width).CopyTo(_states.AsSpan(_count++ * _width));

    /// <summary>Reads the outputs before the solver's time from its last step's curve.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RecordPassed(OdeSolver solver, FlowSystem system)
    {
        var step = solver.Step;
        double start = solver.StepStart;
        double end = solver.Time;
        double[]? staged = system.Size == _width ? null : _staged ??= new double[system.Size];
        double[] times = _times;
        while (_count < times.Length && times[_count] is var time && time < end)
        {
            step.At((time - start) / (end - start), staged ?? _states.AsSpan(_count++ * _width, _width));
            if (staged is not null)
                Record(system.Gather(staged));
        }
    }

    public Trajectory Finish(double? step, bool wasStiff = false) =>
        new(_values, _timeline, _times, _states, Warnings)
        {
            Engine = _engine,
            Step = step,
            WasStiff = wasStiff,
        };
}
