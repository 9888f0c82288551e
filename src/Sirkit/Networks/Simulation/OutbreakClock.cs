using System.Runtime.CompilerServices;

namespace Sirkit.Networks.Simulation;

/// <summary>Is told of one outbreak's onsets and recoveries in order of time, and writes its outputs into a summary.</summary>
internal sealed class OutbreakClock(NetworkSimulator simulator)
{
    private OutbreakSummary _summary = null!;
    private int _output;
    private long _cases;
    private long _infected;
    private long _reported;
    private long _peak;
    private double _peakTime;
    private double _outputDue;

    /// <summary>If not null, it gains the number ill at each output.</summary>
    public List<double>? Path { get; set; }

    /// <summary>Those counted so far.</summary>
    public int Cases => (int)_cases;

    public void Start(OutbreakSummary summary, long firstCases)
    {
        _summary = summary;
        _output = 0;
        _cases = 0;
        _infected = 0;
        _reported = firstCases;
        _peak = 0;
        _peakTime = 0;
        _outputDue = 0;
    }

    /// <summary>Notes a change in the number ill. False if it comes after the run's end, and is not counted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Change(double time, long by)
    {
        if (time > _outputDue && !RecordBefore(time))
            return false;
        _cases += Math.Max(0, by);
        _infected += by;
        if (_infected > _peak)
        {
            _peak = _infected;
            _peakTime = time;
        }
        return true;
    }

    public void Finish()
    {
        // Cases who never recover are still ill at every output.
        while (_infected > 0 && _output < simulator.Outputs)
            Record(isOver: _output + 1 == simulator.Outputs && simulator.Until >= simulator.Contacts?.End);
        if (!(_output >= simulator.Outputs))
            Record(isOver: true);
        _summary.FinalSize.Add(_cases, 1);
        _summary.Peak.Add(_peak, 1);
        _summary.PeakTicks.Add((long)Math.Round(_peakTime / simulator.Tick), 1);
    }

    private bool RecordBefore(double time)
    {
        while (time > _outputDue && !(_output >= simulator.Outputs))
            Record(isOver: false);
        return !(_output >= simulator.Outputs);
    }

    private void Record(bool isOver)
    {
        if (_output >= NetworkSimulator.MostOutputs)
        {
            throw new InputException(
                $"An outbreak lasts more than {Prose.Count(NetworkSimulator.MostOutputs)} outputs. Raise `every`, or give `until`."
            );
        }

        _summary.Add(_output++, _cases, _infected, _cases - _reported, isOver);
        Path?.Add(_infected);

        // Multiples of a generation time may miss an output by a rounding.
        _reported = _cases;
        _outputDue = simulator.TimeOf(_output) * (1 + 1e-12);
    }
}
