using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;
using Sirkit.Ensembles;

namespace Sirkit.Compartments.Engines;

/// <summary>What is kept of a run whose states would take too much room: the sums over groups, and the quantities.</summary>
internal sealed class RunDigest
{
    private readonly OrderedDictionary<Measure, double[]> _sums = [];

    private readonly QuantityReader _reader;
    private readonly double[] _times;

    public RunDigest(ModelValues values, double[] times)
    {
        _reader = new QuantityReader(values);
        _times = times;
        foreach (var sum in SumsOf(values.Model))
            _sums[sum] = new double[times.Length];
        Quantities = [.. values.Model.Quantities.Select(_ => new double[times.Length])];
    }

    public double[][] Quantities { get; }

    /// <summary>The numbers that it keeps of each output.</summary>
    public static int WidthOf(CheckedModel model) => SumsOf(model).Count + model.Quantities.Count;

    /// <summary>The sum of some slots at each output; null if it was not kept.</summary>
    public double[]? Find(int[] slots) => _sums.GetValueOrDefault(new Measure(slots, IsFlow: false));

    /// <param name="output">Its number.</param>
    /// <param name="state">The compartments and the flows' totals then.</param>
    public void Add(int output, double[] state)
    {
        _reader.MoveTo(_times[output]);
        _reader.Read(state);
        foreach (var (measure, sums) in _sums)
        {
            double sum = 0;
            foreach (int slot in measure.Slots)
                sum += Tape.NotNegative(state[slot]);
            sums[output] = sum;
        }
        for (int quantity = 0; quantity < Quantities.Length; quantity++)
            Quantities[quantity][output] = _reader[quantity];
    }

    /// <summary>Writes it, or fills in a new one.</summary>
    public RunDigest Transfer(Archive archive)
    {
        foreach (double[] course in _sums.Values.Concat(Quantities))
            archive.Numbers(course).CopyTo(course, 0);
        return this;
    }

    private static List<Measure> SumsOf(CheckedModel model)
    {
        var wholes = Outputs.WholeCompartments(model).Concat(Outputs.WholeFlows(model)).Select(output => output.Slots);
        int[][] others = [Outputs.People(model), Outputs.Infected(model), Outputs.InfectedPeople(model), Outputs.Cases(model)];
        return [.. wholes.Concat(others).Select(slots => new Measure(slots, IsFlow: false)).Distinct()];
    }
}
