using Sirkit.Compartments.Calibration;
using Sirkit.Compartments.Compilation;
using Sirkit.Laws;

namespace Sirkit.Compartments.Filtering.Forward;

/// <summary>Works out the arguments of one reading's law, in one state after another.</summary>
internal sealed class ArgumentReader
{
    private readonly Tape _tape;
    private readonly double _time;
    private readonly double[] _registers;
    private readonly (int Node, int Slot)[] _counts;
    private readonly int[] _nodes;
    private readonly double[] _arguments;

    /// <param name="chain">The fit's.</param>
    /// <param name="itinerary">It knows the reading's tallies.</param>
    /// <param name="values">The chain's own, or a scenario's.</param>
    /// <param name="reading">What is read.</param>
    /// <param name="tallies">Those whose counts follow the chain's slots in a state. They include the reading's.</param>
    public ArgumentReader(ObservedChain chain, Itinerary itinerary, ModelValues values, Reading reading, Tally[] tallies)
    {
        var law = values.Model.Observations[reading.Series].Law;
        Law = law.Definition;
        _nodes = law.Arguments;
        _arguments = new double[_nodes.Length];
        _tape = chain.Flows.Tapes[reading.Series];
        _time = reading.Time;
        _registers = [.. values.Nodes];
        chain.Problem.Alignment.SetColumns(_registers, reading);
        _tape.SetPhase(_registers, _time);
        int SlotOf(Tally tally) => chain.Jumps.Size + tallies.Index().First(each => each.Item == tally).Index;
        _counts =
        [
            .. chain.Flows.CountedBy(reading.Series).Zip(itinerary.TalliesOf(reading), (counted, tally) => (counted.Node, SlotOf(tally))),
        ];
    }

    public IObservationLaw Law { get; }

    /// <summary>They last until the next call.</summary>
    public ReadOnlySpan<double> Read(double[] state)
    {
        foreach (var (node, slot) in _counts)
            _registers[node] = state[slot];
        _tape.Run(_registers, _time, state);
        for (int argument = 0; argument < _nodes.Length; argument++)
            _arguments[argument] = _registers[_nodes[argument]];
        return _arguments;
    }
}
