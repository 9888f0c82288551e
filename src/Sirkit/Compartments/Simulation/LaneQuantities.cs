using Sirkit.Compartments.Compilation;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Simulation;

/// <summary>The variables, switches and outputs of the runs that a random process holds side by side.</summary>
internal sealed class LaneQuantities(ModelValues values, RandomProcess process)
{
    private readonly QuantityReader _reader = new(values);
    private readonly LaneRows _rows = process.Rows;
    private readonly double[] _state = new double[process.Width];
    private readonly double[] _values = new double[values.Model.Quantities.Count * process.Rows.LaneCount];
    private int _lanes;

    public int Count => _reader.Count;

    /// <summary>A quantity in each run, as it was last read.</summary>
    public ReadOnlySpan<double> this[int quantity] => _values.AsSpan(quantity * _lanes, _lanes);

    /// <summary>Reads every run at the process's time.</summary>
    public void Read()
    {
        if (Count == 0)
            return;
        _lanes = process.Copies;
        _reader.MoveTo(process.Time);
        for (int lane = 0; lane < _lanes; lane++)
        {
            foreach (int slot in _reader.Slots)
                _state[slot] = _rows[slot, lane];
            _reader.Read(_state);
            for (int quantity = 0; quantity < Count; quantity++)
                _values[quantity * _lanes + lane] = _reader[quantity];
        }
    }
}
