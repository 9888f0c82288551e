using System.Runtime.InteropServices;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Exact;

/// <summary>The distributions of a model's variables, switches and outputs over its exact states, output by output.</summary>
internal sealed class ExactQuantities
{
    // The numbers that one bin of a distribution holds.
    private const int BinWidth = 3;

    private readonly StateCoding _coding;
    private readonly List<Quantity> _quantities;
    private readonly QuantityReader _reader;
    private readonly List<RealDistribution>[] _courses;

    // The places of the quantities that a state settles. The others read a flow's total, which no state holds.
    private readonly int[] _known;

    public ExactQuantities(StateCoding coding)
    {
        var model = coding.Chain.Model;
        bool IsKnown(int place) => QuantityReader.SlotsOf(model, [model.Quantities[place].Node]).All(slot => coding.PlaceOf(slot) >= 0);
        _coding = coding;
        _quantities = model.Quantities;
        _reader = new QuantityReader(coding.Chain.Values);
        _courses = [.. _quantities.Select(_ => new List<RealDistribution>())];
        _known = [.. Enumerable.Range(0, _quantities.Count).Where(IsKnown)];
    }

    public IReadOnlyList<IReadOnlyList<RealDistribution>> Courses => _courses;

    /// <summary>Adds an output to every course, and returns how many numbers that took.</summary>
    public int Record(StateSpace space, double time)
    {
        Array.ForEach(_courses, course => course.Add(RealDistribution.Unknown));
        if (_known.Length == 0)
            return 0;
        foreach (var (place, chances) in _known.Zip(Chances(space, time)))
            _courses[place][^1] = RealDistribution.Of(chances);
        return BinWidth * _courses.Sum(course => course[^1].Bins.Count);
    }

    public IEnumerable<string> Warnings(double[] times)
    {
        var means = _known.Select(place => (_quantities[place], _courses[place].Select(distribution => distribution.Mean)));
        foreach (string warning in QuantityCautions.Of(means, times, " in some states"))
            yield return warning;
        string[] unknown = [.. _quantities.Except(_known.Select(place => _quantities[place])).Select(each => each.Family).Distinct()];
        if (unknown.Length > 0 && times.Length > 0)
        {
            yield return $"There are no values of {Prose.List(unknown)}, since an exact solution knows only the mean of a flow's total(). "
                + "Simulate the model with sirkit run `engine: gillespie`.";
        }
    }

    // For each known quantity, the chance of each of its values.
    private Dictionary<double, double>[] Chances(StateSpace space, double time)
    {
        var chances = Array.ConvertAll(_known, _ => new Dictionary<double, double>());
        var state = new double[_coding.Chain.Size];
        _reader.MoveTo(time);
        for (int each = 0; each < space.States.Count; each++)
        {
            if (!(space.Chances[each] > 0))
                continue;
            _coding.Decode(space.States[each], state);
            _reader.Read(state);
            for (int known = 0; known < _known.Length; known++)
                CollectionsMarshal.GetValueRefOrAddDefault(chances[known], _reader[_known[known]], out _) += space.Chances[each];
        }
        return chances;
    }
}
