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
            flow.Kind == Language.FlowKind.Campaign || model.IsInfected(flow.From) || model.IsInfected(flow.To)
        );
        int infected = NextGeneration.InfectedSlots(new FlowSystem(values, staged: false)).Length;
        Periods = infected is 0 or > MostInfected
            ? []
            :
            [
                .. _switches
                    .Prepend(0)
                    .Index()
                    .Where(period => period.Index == 0 || period.Item < problem.End)
                    .Take(MostPeriods)
                    .Where(period => double.IsFinite(At(best, period.Index))),
            ];

        // A switch that R0 does not feel, such as one in the reporting, starts no period.
        double[] other =
        [
            .. best.Select(
                (place, index) => 0.9 * place + 0.1 * problem.Unknowns[index].Coordinate.Scatter(0.55 + 0.4 * index / best.Length)
            ),
        ];
        Periods = Periods is [(0, _), ..]
            ?
            [
                .. Periods.Where(period =>
                    period.Index == 0 || Array.Exists([best, other], point => At(point, period.Index) != At(point, period.Index - 1))
                ),
            ]
            : [];
        if (Periods.Length > 0)
        {
            ImmuneShare = DiseaseFreeState
                .Of(
                    Period.System(values, 0, _switches.Length > 0 ? _switches[0] : null, staged: false),
                    values.Initial(),
                    problem.CancellationToken
                )
                .ImmuneShare(model);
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
            var linear = new NextGeneration(
                system,
                _isStill
                    ? DiseaseFreeState.Cleared(values.Model, values.Initial())
                    : DiseaseFreeState.Of(system, values.Initial(), _problem.CancellationToken).Compartments
            );
            return linear.Obstacle is null ? linear.R0
                : linear.IsSwitchedOff ? 0
                : double.NaN;
        }
        catch (Exception error) when (error is InputException or ComputationException)
        {
            return double.NaN;
        }
    }

    private double[] Switches(ModelValues values) => new Timeline(values, _problem.Predictor.Times[^1]).Switches;
}
