using Sirkit.Compartments.Language;
using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Engines;

/// <summary>Checks a model's rates at every step of its differential equations, and that the run keeps up its pace.</summary>
internal class RateMonitor(FlowSystem system, long mostSteps) : OdeMonitor
{
    public const long UsualMostSteps = 20_000_000;

    // In steps times slots: some minutes' work.
    private const double MostWork = 2e9;

    private const int PaceSteps = 10_000;

    private readonly CheckedModel _model = system.Values.Model;
    private readonly double[] _highestRates = new double[system.Values.Model.Flows.Count];
    private readonly (int Flow, int Source)[] _draws = system.Values.Compiled.Draws;
    private double _paceTime;
    private long _steps;

    protected FlowSystem Equations => system;

    public override void CheckStart(OdeSolver solver) => CheckRates(solver);

    public override void CheckStep(OdeSolver solver, double stop)
    {
        _steps++;
        if (_steps % PaceSteps == 0)
            CheckPace(solver.Time, stop);
        CheckRates(solver);
    }

    public override ComputationException Stuck(OdeSolver solver)
    {
        double[] RatesIn(double[] slope) => slope.AsSpan(_model.Compartments.Count, _model.Flows.Count).ToArray();
        int improper = Array.FindIndex(RatesIn(solver.Step.EndSlope), rate => !double.IsFinite(rate));
        if (improper >= 0)
            return FlowFault.BadRate(_model, improper, solver.StepStart, double.NaN);
        int fastest = RatesIn(solver.Step.StartSlope).Index().MaxBy(rate => Math.Abs(rate.Item)).Index;
        const string fix = "Look for growth without limit, or a division by a number near zero.";
        return FlowFault.Of(_model, fastest, solver.StepStart, "changes too fast to follow", fix);
    }

    private double EmptiedAt(OdeSolver solver, int compartment)
    {
        double low = 0;
        double high = 1;
        for (int halving = 0; halving < 40; halving++)
        {
            double middle = (low + high) / 2;
            if (system.SlotsOf[compartment].Sum(slot => solver.Step.At(middle, slot)) > 0)
                low = middle;
            else
                high = middle;
        }
        return solver.StepStart + high * (solver.Time - solver.StepStart);
    }

    // Gives up as soon as the recent pace shows that the next stop is out of reach.
    private void CheckPace(double time, double stop)
    {
        double most = Math.Min(mostSteps, MostWork / system.Size);
        double needed = PaceSteps * (stop - time) / (time - _paceTime);
        if (_steps >= most || (_steps > 3 * PaceSteps && needed > 2 * most))
        {
            throw new ComputationException(
                Invariant($"The run has slowed to a crawl at t = {time:g6}. Look for a rate, a cycle or a fixed stay that is far faster ")
                    + "than the rest, or use `engine: step`."
            );
        }
        _paceTime = time;
    }

    private void CheckRates(OdeSolver solver)
    {
        double[] state = solver.Step.End;
        double[] slope = solver.Step.EndSlope;
        int compartments = _model.Compartments.Count;
        for (int flow = 0; flow < _highestRates.Length; flow++)
        {
            // A rate such as β (N - I - R) may round to a hair below zero.
            double rate = slope[compartments + flow];
            if (!(rate >= -1e-7 * _highestRates[flow] - 1e-12 && rate < double.PositiveInfinity) && !IsProperChange(flow, rate))
                throw FlowFault.BadRate(_model, flow, solver.Time, rate);
            _highestRates[flow] = double.MaxNative(_highestRates[flow], rate);
        }
        foreach (var (flow, source) in _draws)
        {
            if (state[source] <= 0 && IsOverdrawn(solver.Step, flow, source))
                throw FlowFault.Empty(_model, flow, source, EmptiedAt(solver, source));
        }
    }

    private bool IsProperChange(int flow, double rate) => _model.Flows[flow].Kind == FlowKind.Change && double.IsFinite(rate);

    // Rates are worked out with a negative compartment read as empty, so one that still falls is being overdrawn.
    private bool IsOverdrawn(OdeStep step, int flow, int source)
    {
        double rate = step.EndSlope[_model.Compartments.Count + flow];
        if (rate <= 1e-7 * _highestRates[flow] || rate <= 1e-12)
            return false;

        // A threshold may stop the flow just as the compartment empties.
        double lowest = system.Held is null ? 0 : -1e-7 * _highestRates[flow];
        var slots = system.SlotsOf[source];
        return slots.Sum(slot => step.End[slot]) <= lowest && slots.Sum(slot => step.EndSlope[slot]) < 0;
    }
}
