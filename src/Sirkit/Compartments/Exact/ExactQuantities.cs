using System.Runtime.InteropServices;
using Sirkit.Compartments.Compilation;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Exact;

/// <summary>The distributions of a model's variables, switches and outputs over its exact states, output by output.</summary>
internal sealed class ExactQuantities(StateCoding coding)
{
    // The numbers that one bin of a distribution holds.
    private const int BinWidth = 3;

    private readonly QuantityReader _reader = new(coding.Chain.Values);
    private readonly List<RealDistribution>[] _courses = [.. coding.Chain.Model.Quantities.Select(_ => new List<RealDistribution>())];

    public IReadOnlyList<IReadOnlyList<RealDistribution>> Courses => _courses;

    /// <summary>Adds an output to every course, and returns how many numbers that took.</summary>
    public int Record(StateSpace space, double time)
    {
        if (_courses.Length == 0)
            return 0;
        foreach (var (course, chances) in _courses.Zip(Chances(space, time)))
            course.Add(RealDistribution.Of(chances));
        return BinWidth * _courses.Sum(course => course[^1].Bins.Count);
    }

    public IEnumerable<string> Warnings(double[] times)
    {
        var means = _courses.Select(course => course.Select(distribution => distribution.Mean));
        return QuantityCautions.Of(coding.Chain.Model.Quantities.Zip(means), times, " in some states");
    }

    // For each quantity, the chance of each of its values.
    private Dictionary<double, double>[] Chances(StateSpace space, double time)
    {
        var chances = Array.ConvertAll(_courses, _ => new Dictionary<double, double>());
        var state = new double[coding.Chain.Size];
        _reader.MoveTo(time);
        for (int each = 0; each < space.States.Count; each++)
        {
            if (!(space.Chances[each] > 0))
                continue;
            coding.Decode(space.States[each], state);
            _reader.Read(state);
            for (int quantity = 0; quantity < chances.Length; quantity++)
                CollectionsMarshal.GetValueRefOrAddDefault(chances[quantity], _reader[quantity], out _) += space.Chances[each];
        }
        return chances;
    }
}
