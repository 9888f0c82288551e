using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;
using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Engines.Thresholds;

/// <summary>
/// Finds where the curve of a solver's last step first crosses a surface or leaves an edge. A stretch of it is halved until interval
/// arithmetic shows that the level keeps to its side there, so no window is too short to be found.
/// </summary>
internal sealed class CrossingSearch(FlowSystem system, OdeSolver solver)
{
    private const int Halvings = 60;

    // Where the bounds stay in doubt although the ends are inside, a step is cut this often before the ends of short stretches are believed.
    private const int MostDoubts = 300;
    private const double ShortStretch = 1.0 / 32;

    private readonly HeldRates _held = system.Held!;
    private readonly RateBounds _bounds = new(system.Values.Model.Graph, system.Held!.Registers, Dependence.Time | Dependence.State);
    private readonly Quartic[] _curves = new Quartic[system.GatheredSize];
    private readonly double[] _gathered = new double[system.GatheredSize];
    private readonly double[] _state = new double[system.Size];
    private readonly double[] _slope = new double[system.Size];
    private int _doubts;

    /// <summary>The share of the step at which something first happens, and to which surface; null if nothing does.</summary>
    public (double Share, Position Position)? First()
    {
        (double Share, Position Position)? first = null;
        foreach (var position in _held.Positions)
        {
            Array.ForEach(position.Surface.Nodes, _bounds.Hold);
            if (position.IsOnEdge)
                continue;
            ReadCurves(position.Surface);
            _doubts = 0;
            if (FirstOutside(position, 0, first?.Share ?? 1) is { } share)
                first = (share, position);
        }
        return _held.IsOnEdge ? FirstDeparture(first?.Share ?? 1) ?? first : first;
    }

    /// <summary>On the solver's clock.</summary>
    public double TimeAt(double share) => share == 1 ? solver.Time : solver.StepStart + share * (solver.Time - solver.StepStart);

    // The first share found at which something holds that does at the high end.
    private static double Bisect(Func<double, bool> holds, double low, double high)
    {
        for (int halving = 0; halving < Halvings && high - low > 2e-16 * high; halving++)
        {
            double middle = (low + high) / 2;
            if (holds(middle))
                high = middle;
            else
                low = middle;
        }
        return high;
    }

    private double ClockAt(double share) => system.FrozenTime ?? TimeAt(share);

    private void ReadCurves(Surface surface)
    {
        foreach (int slot in surface.Slots)
        {
            _curves[slot] = solver.Step.Curve(slot);
            if (system.Size == system.GatheredSize)
                continue;
            foreach (int stage in system.SlotsOf[slot].Skip(1))
                _curves[slot] += solver.Step.Curve(stage);
        }
    }

    private bool IsOutside(Position position, double share)
    {
        foreach (int slot in position.Surface.Slots)
            _gathered[slot] = _curves[slot].At(share);
        return position.IsOutside(position.Level(ClockAt(share), _gathered));
    }

    private double? FirstOutside(Position position, double low, double high)
    {
        bool endsOutside = IsOutside(position, high);
        if (!endsOutside && IsSurelyInside(position, low, high))
            return null;
        if (high - low < 1e-9 || (high - low < ShortStretch && ++_doubts > MostDoubts))
            return endsOutside ? Bisect(share => IsOutside(position, share), low, high) : null;
        double middle = (low + high) / 2;
        return FirstOutside(position, low, middle) ?? FirstOutside(position, middle, high);
    }

    private bool IsSurelyInside(Position position, double low, double high)
    {
        _bounds.Run(position.Surface.SignedSteps, new Interval(ClockAt(low), ClockAt(high)), slot => _curves[slot].Within(low, high));
        return position.Contains(_bounds[position.Surface.Level]);
    }

    private (double Share, Position Position)? FirstDeparture(double last)
    {
        if (Leaving(last) is null)
            return null;
        double share = Bisect(each => Leaving(each) is not null, 0, last);
        return Leaving(share) is { } position ? (share, position) : null;
    }

    private Position? Leaving(double share)
    {
        solver.Step.At(share, _state);
        system.Derivative(TimeAt(share), _state, _slope);
        return _held.Leaving(ClockAt(share), system.Gather(_state));
    }
}
