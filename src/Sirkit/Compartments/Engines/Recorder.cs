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
        double intervals = Math.Max(1, Math.Ceiling(until / every - 1e-9));
        if ((intervals + 1) * (_width + 10) > MostNumbers)
        {
            throw new InputException(
                $"The output would hold more than {Prose.Count((long)MostNumbers)} numbers. Raise --every, or lower --until."
            );
        }

        (_times, _states) = (new double[(int)intervals + 1], GC.AllocateUninitializedArray<double>(((int)intervals + 1) * _width));
        for (int output = 0; output < _times.Length; output++)
            _times[output] = output == intervals ? until : Timeline.Tidy(output * every);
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
