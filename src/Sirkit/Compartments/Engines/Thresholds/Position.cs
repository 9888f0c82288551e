using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Engines.Thresholds;

/// <summary>Where a run stands with respect to one surface. It writes that into the registers of the surface's thresholds.</summary>
/// <param name="model">The model.</param>
/// <param name="index">The surface's place in the layout.</param>
/// <param name="registers">Those of the held rates and triggers.</param>
internal sealed class Position(CompiledModel model, int index, double[] registers)
{
    // A level is on an edge if it is within this share of the size of its terms.
    private const double Rounding = 1e-11;

    // A sliding level that has strayed by this share is no longer on its edge.
    private const double Drift = 1e-6;

    private readonly ExpressionGraph _graph = model.Model.Graph;
    private double _edge;

    // While the run touches the edge, the level that counts as on it; otherwise NaN.
    private double _anchor = double.NaN;
    private bool _isDefined;

    public Surface Surface { get; } = model.Thresholds.Surfaces[index];

    /// <summary>-1 below the edge, 0 on it, and 1 above it.</summary>
    public int Side { get; private set; }

    public bool TestsEquality => Array.Exists(Surface.Nodes, node => _graph[node].IsEquality);

    public bool IsTouching => !double.IsNaN(_anchor);

    /// <summary>Whether the run is on the edge, and has not left it for either side.</summary>
    public bool IsOnEdge => IsTouching && Side == 0;

    /// <summary>The levels strictly between which the thresholds stay as they are.</summary>
    public Numerics.Interval Region { get; private set; }

    /// <summary>Of the level, as <see cref="Differentiate"/> last found it.</summary>
    public List<Slope> Gradient { get; } = [];

    /// <summary>It goes on smoothly where a compartment is taken below 0, if it can.</summary>
    public double Level(double time, double[] state)
    {
        Tape.Run(Surface.SignedSteps, registers, time, state);
        if (double.IsNaN(registers[Surface.Level]))
            Surface.Tape.Run(registers, time, state);
        return registers[Surface.Level];
    }

    /// <summary>Finds the gradient, and returns the level.</summary>
    public double Differentiate(double time, double[] state, double[] zeros)
    {
        double level = Level(time, state);
        Gradient.Clear();
        model.Thresholds.Gradients.AddSlopes(index, registers, zeros, Gradient);
        return level;
    }

    public bool IsOutside(double level)
    {
        if (!_isDefined || double.IsNaN(level))
            return _isDefined == double.IsNaN(level);
        bool isBelow = level <= Region.Low && double.IsFinite(Region.Low);
        return isBelow || (level >= Region.High && double.IsFinite(Region.High));
    }

    /// <summary>Whether no level within some bounds is outside. Where the level is no number, only the ends of a stretch can tell.</summary>
    public bool Contains(Numerics.Interval levels) => !_isDefined || !(IsOutside(levels.Low) || IsOutside(levels.High));

    /// <summary>Reads the side from the state, after a jump or a crossing. A side that was taken from an edge stands while that is touched.</summary>
    public void Classify(double time, double[] state, double[] zeros)
    {
        double level = Differentiate(time, state, zeros);
        double rounding = Rounding * SizeOfTerms(time, state);
        if (Math.Abs(level - _anchor) <= rounding)
            return;
        _isDefined = !double.IsNaN(level);
        _edge = Surface.IsFloor ? Math.Round(level) : 0;
        _anchor = Math.Abs(level - _edge) <= rounding ? level : double.NaN;
        Take(IsTouching || !_isDefined ? 0 : level.CompareTo(_edge), rounding);
    }

    /// <summary>Puts the run on the edge that a step has just reached, unless the level jumped past it, as at a pole.</summary>
    public void Reach(double level, double levelAtStart)
    {
        double edge = Surface.IsFloor ? Math.Round(level) : 0;
        bool isGradual = Math.Abs(level - edge) <= Math.Abs(level - levelAtStart) / 2;
        _anchor = double.NaN;
        if (!isGradual || !double.IsFinite(level))
            return;
        _anchor = level;
        _edge = edge;
        Take(0, 0);
    }

    /// <summary>Leaves the edge for a side, or with 0 stays on it. The gradient must be that of this state.</summary>
    public void Choose(int side, double time, double[] state) => Take(side, Rounding * SizeOfTerms(time, state));

    /// <summary>Whether a level that should be on the edge is clearly not.</summary>
    public bool HasDrifted(double time, double[] state, double[] zeros)
    {
        double level = Differentiate(time, state, zeros);
        return !(Math.Abs(level - _edge) <= Drift * SizeOfTerms(time, state) + 1e-9);
    }

    /// <summary>Notes the end of a step, in which the run kept to its side or its edge.</summary>
    public void Follow(double time, double[] state, double[] zeros)
    {
        if (IsOnEdge)
        {
            _anchor = HasDrifted(time, state, zeros) ? double.NaN : registers[Surface.Level];
        }
        else if (IsTouching && Side * (Level(time, state) - _edge) > 0)
        {
            _anchor = double.NaN;
            Take(Side, 0);
        }
    }

    /// <summary>Writes the thresholds as they would be on some side.</summary>
    /// <param name="side">Which.</param>
    /// <param name="isLevelEqual">Whether a test for equality holds all the same, since the run only touches that side.</param>
    public void Show(int side, bool isLevelEqual = false)
    {
        foreach (int number in Surface.Nodes)
        {
            var node = _graph[number];
            if (!_isDefined)
                registers[number] = double.NaN;
            else if (Surface.IsFloor)
                registers[number] = side < 0 ? _edge - 1 : _edge;
            else if (isLevelEqual && node.IsEquality)
                registers[number] = node.Operation == Operation.Equal ? 1 : 0;
            else
                registers[number] = ExpressionGraph.Apply(node.Operation, node.A <= node.B ? side : -side, 0, 0);
        }
    }

    // A run that leaves an edge may start a hair on the wrong side of it.
    private void Take(int side, double slack)
    {
        Side = side;
        double far = _edge + side * (Surface.IsFloor ? 1 : double.PositiveInfinity);
        if (side > 0)
            Region = new(IsTouching ? Math.BitDecrement(Math.Min(_edge, _anchor) - slack) : _edge, far);
        else
            Region = new(far, IsTouching ? Math.BitIncrement(Math.Max(_edge, _anchor) + slack) : _edge);
        Show(side);
    }

    private double SizeOfTerms(double time, double[] state)
    {
        double size = 0;
        foreach (var (_, slot, slope) in Gradient)
            size += Math.Abs(slope * (slot == Slope.Time ? time : state[slot]));
        return double.IsFinite(size) ? size : 0;
    }
}
