using Sirkit.Compartments.Compilation;

namespace Sirkit.Compartments.Engines;

/// <summary>Keeps the compartments and the flows' totals at each output time: every multiple of the interval, and the end.</summary>
internal sealed class Recorder
{
    private const double MostNumbers = 5e7;

    private readonly ModelValues _values;
    private readonly Timeline _timeline;
    private readonly Engine _engine;
    private readonly double[] _times,
        _states;
    private readonly int _width;
    private int _count;

    public Recorder(ModelValues values, Timeline timeline, double until, double every, Engine engine)
    {
        (_values, _timeline, _engine, _width) = (values, timeline, engine, values.Model.Compartments.Count + values.Model.Flows.Count);
        _times = Timetable.OutputTimes(until, every, _width + 10, MostNumbers);
        _states = GC.AllocateUninitializedArray<double>(_times.Length * _width);
    }

    public List<string> Warnings { get; } = [];

    /// <summary>Infinity once every output is recorded.</summary>
    public double NextTime => _count < _times.Length ? _times[_count] : double.PositiveInfinity;

    public void Record(double[] state) => state.AsSpan(0, _width).CopyTo(_states.AsSpan(_count++ * _width));

    public Trajectory Finish(double? step, bool wasStiff = false) =>
        new(_values, _timeline, _times, _states, Warnings)
        {
            Engine = _engine,
            Step = step,
            WasStiff = wasStiff,
        };
}
