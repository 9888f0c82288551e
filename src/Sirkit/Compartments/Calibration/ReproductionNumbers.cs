using Sirkit.Compartments.Analysis;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;

namespace Sirkit.Compartments.Calibration;

/// <summary>R0 in each period of a fitted model's schedule, as a function of the unknowns.</summary>
internal sealed class ReproductionNumbers
{
    private const int MostPeriods = 12;
    private const int MostInfected = 200;

    private readonly FitProblem _problem;
    private readonly double[] _switches;
    private readonly double[] _best;

    // Where nothing but infection moves anyone, there is no disease-free state to wait for.
    private readonly bool _isStill;

    public ReproductionNumbers(FitProblem problem, double[] best)
    {
        _problem = problem;
        var values = problem.At(best);
        var model = problem.Model;
        _switches = Switches(values);
        _best = best;
        _isStill = model.Flows.TrueForAll(flow =>
            flow.Kind == Language.FlowKind.Campaign || (flow.IsSimple && (model.IsInfected(flow.From) || model.IsInfected(flow.To)))
        );
        int infected = NextGeneration.InfectedSlots(new FlowSystem(values, staged: false)).Length;
        Periods = infected is 0 or > MostInfected ? [] : FindPeriods();
        if (Periods.Length > 0)
        {
            var system = Period.System(values, 0, _switches.Length > 0 ? _switches[0] : null, staged: false);
            ImmuneShare = DiseaseFreeState.Of(system, problem.CancellationToken).ImmuneShare(model);
        }
    }

    /// <summary>Those that begin within the data, with their starts at the best fit; none if the model has no R0.</summary>
    public (int Index, double From)[] Periods { get; }

    /// <summary>At the best fit. Above 0, R0 is an effective number.</summary>
    public double ImmuneShare { get; }

    /// <summary>NaN where there is none.</summary>
    public double At(ReadOnlySpan<double> point, int period)
    {
        try
        {
            // A period is known by its place among the switches, which must not change with an estimated time.
            double[] held = [.. point];
            Array.ForEach(_problem.Timings, index => held[index] = _best[index]);
            var values = _problem.At(held);
            double[] starts = [0, .. _problem.StopsMove ? Switches(values) : _switches];
            if (period >= starts.Length)
                return double.NaN;
            var system = Period.System(values, starts[period], period + 1 < starts.Length ? starts[period + 1] : null, staged: false);
            var diseaseFree = _isStill
                ? DiseaseFreeState.AtStart(system)
                : DiseaseFreeState.Of(system, _problem.CancellationToken).Compartments;
            var linear = new NextGeneration(system, diseaseFree);
            if (linear.Obstacle is null)
                return linear.R0;
            return linear.IsSwitchedOff ? 0 : double.NaN;
        }
        catch (Exception error) when (error is InputException or ComputationException)
        {
            return double.NaN;
        }
    }

    private (int Index, double From)[] FindPeriods()
    {
        var withinData = _switches.Prepend(0).Index().Where(period => period.Index == 0 || period.Item < _problem.End).Take(MostPeriods);
        var periods = withinData.Where(period => double.IsFinite(At(_best, period.Index))).ToList();
        if (periods is not [(0, _), ..])
            return [];

        // A switch that R0 does not feel, such as one in the reporting, starts no period.
        double Elsewhere(double place, int index) =>
            0.9 * place + 0.1 * _problem.Unknowns[index].Coordinate.Scatter(0.55 + 0.4 * index / _best.Length);
        double[] other = [.. _best.Select(Elsewhere)];
        bool ChangesR0(int period) => At(_best, period) != At(_best, period - 1) || At(other, period) != At(other, period - 1);
        return [.. periods.Where(period => period.Index == 0 || ChangesR0(period.Index))];
    }

    private double[] Switches(ModelValues values) => new Timeline(values, _problem.Predictor.Times[^1]).PeriodStarts;
}
