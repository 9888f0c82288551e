using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Engines.Thresholds;

/// <summary>
/// The rates on some edges. Where both sides push toward an edge, their rates are mixed so that the run stays on it (Filippov). With
/// several edges, the sides are taken independently, and each share is solved for in turn until all agree.
/// </summary>
internal sealed class Sliding
{
    private const int MostPasses = 500;
    private const int MostMixedEdges = 10;

    private readonly FlowSystem _system;
    private readonly CheckedModel _model;
    private readonly ThresholdLayout _layout;
    private readonly double[] _registers;
    private readonly Dictionary<int, Edge[]> _edgesOf;
    private double[] _slope = [];
    private double[]? _fallback;

    public Sliding(FlowSystem system, double[] registers, List<Edge> edges)
    {
        _system = system;
        _model = system.Values.Model;
        _layout = system.Values.Compiled.Thresholds;
        _registers = registers;
        Edges = edges;
        _edgesOf = edges
            .SelectMany(edge => edge.Flows, (edge, flow) => (edge, flow))
            .GroupBy(each => each.flow, each => each.edge)
            .ToDictionary(own => own.Key, own => own.ToArray());
    }

    public List<Edge> Edges { get; }

    /// <summary>Whether some rate on some side was not finite, in the last mixing.</summary>
    public bool MetImproperRate { get; private set; }

    /// <summary>Finds each edge's share and push, and rewrites the rates that jump.</summary>
    /// <param name="slope">With every flow's rate, from a run of the rates' tape that the registers still hold.</param>
    /// <param name="fallback">Rates to use in place of any that are not finite.</param>
    public void Mix(double[] slope, double[]? fallback)
    {
        _slope = slope;
        _fallback = fallback;
        MetImproperRate = false;
        Edges.ForEach(SetRates);
        for (int pass = 0; pass < MostPasses; pass++)
        {
            double change = 0;
            foreach (var edge in Edges)
            {
                double before = edge.Above ?? -1;
                Balance(edge);
                change = Math.Max(change, Math.Abs((edge.Above ?? -1) - before));
            }
            if (Edges.Count == 1 || !(change > 1e-14))
                return;
        }
    }

    private void Balance(Edge edge)
    {
        if (edge.TestsEquality)
            FindTouchedSide(edge);
        double below = SpeedWith(edge, above: 0);
        double above = SpeedWith(edge, above: 1);
        bool attracts = below >= 0 && above <= 0 && below != above;
        if (attracts)
        {
            edge.Push = 0;
            edge.Above = below / (below - above);
        }
        else
        {
            // Where the sides do not agree on a way, the conditions are read as they are written, on the edge itself.
            bool agree = (below > 0 && above > 0) || (below < 0 && above < 0);
            edge.Push = (agree ? below : SpeedWith(edge, above: null)).CompareTo(0);
            edge.Above = edge.Push == 0 ? null : Math.Max(0, edge.Push);
        }
        SetRates(edge);
    }

    // Where the rates on the edge itself hold the run back from a side, the time that it would spend on that side is spent on the edge.
    private void FindTouchedSide(Edge edge)
    {
        edge.Touched = 0;
        double below = SpeedWith(edge, above: 0);
        double level = SpeedWith(edge, above: null);
        double above = SpeedWith(edge, above: 1);
        if (above < 0 && (level > 0 || (level == 0 && below <= 0)))
            edge.Touched = -1;
        else if (below > 0 && (level < 0 || (level == 0 && above >= 0)))
            edge.Touched = 1;
    }

    // How fast the level would rise. A sum that cancels but for rounding is 0, as is one that is no number.
    private double SpeedWith(Edge edge, double? above)
    {
        edge.Above = above;
        SetRates(edge);
        double speed = 0;
        double size = 0;
        foreach (var (_, slot, steepness) in edge.First.Gradient)
        {
            double bounded = Math.Clamp(steepness, -1e100, 1e100);
            if (slot == Slope.Time)
            {
                speed += _system.FrozenTime is null ? bounded : 0;
                continue;
            }
            foreach (var (total, count) in _layout.FlowsThrough[slot])
            {
                speed += bounded * count * _slope[total];
                size += Math.Abs(bounded * count * _slope[total]);
            }
        }
        return Math.Abs(speed) > 1e-12 * size ? speed : 0;
    }

    private void SetRates(Edge edge)
    {
        foreach (int flow in edge.Flows)
            _slope[_model.Compartments.Count + flow] = _system.IsMuted(flow) ? 0 : MixedRate(flow, _edgesOf[flow], mixed: 0);
    }

    private double MixedRate(int flow, ReadOnlySpan<Edge> edges, int mixed)
    {
        while (edges.Length > 0 && edges[0].Above is null or 0 or 1)
        {
            edges[0].Show(edges[0].Above is { } whole ? 2 * (int)whole - 1 : 0);
            edges = edges[1..];
        }
        if (edges.IsEmpty)
            return ShownRate(flow);
        if (mixed >= MostMixedEdges)
        {
            string what = $"This rate depends on more than {MostMixedEdges} thresholds that the run stays on at once. Use `engine: step`.";
            throw new ComputationException(_model.Source.Describe(_model.Flows[flow].Syntax.Place, what));
        }
        edges[0].Show(-1);
        double below = MixedRate(flow, edges[1..], mixed + 1);
        edges[0].Show(1);
        return double.Lerp(below, MixedRate(flow, edges[1..], mixed + 1), edges[0].Above!.Value);
    }

    private double ShownRate(int flow)
    {
        Tape.Run(_layout.JumpingSteps[flow], _registers, time: 0, state: []);
        double rate = _registers[_model.Flows[flow].Amount];
        if (double.IsFinite(rate))
            return rate;
        MetImproperRate = true;
        return _fallback?[_model.Compartments.Count + flow] ?? rate;
    }
}
