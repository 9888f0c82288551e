using MathNet.Numerics.Distributions;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Language;
using Sirkit.Estimation;

namespace Sirkit.Compartments.Calibration;

/// <summary>A model, its unknowns and the data that they are fitted to, all checked.</summary>
internal sealed class FitProblem
{
    public const int MostUnknowns = 200;

    private const int MostData = 200_000;

    public FitProblem(ModelValues values, TimeSeries series, FitOptions options, CancellationToken cancellationToken)
    {
        RequireObservations(values.Model);
        Values = values;
        Model = values.Model;
        Series = series;
        Options = options;
        CancellationToken = cancellationToken;
        var estimated = values.Unset();
        if (estimated.Count is 0 or > MostUnknowns)
        {
            throw new InputException(
                estimated.Count == 0
                    ? $"{Model.Source.Name} has nothing to estimate. Write a parameter as in 'estimate beta = 0.3 in [0.01, 2]', and do not `set` it."
                    : $"A fit takes up to {MostUnknowns} estimates. Make some of them 'param', or tie them together."
            );
        }
        HashSet<int> nodes = [.. estimated.Select(parameter => parameter.Node)];
        HashSet<int> Entering(IEnumerable<int> expressions) =>
            [
                .. Model
                    .Graph.NeededWithDefinitions(expressions, node => nodes.Contains(node) || values.Settings.ContainsKey(node))
                    .Where(nodes.Contains),
            ];
        foreach (
            var parameter in estimated.Where(each =>
                Entering([each.Bounds!.Value.Lower, each.Bounds.Value.Upper, .. each.Prior?.Arguments ?? []]).Count > 0
            )
        )
        {
            throw Fault(
                parameter.Place,
                "An estimate's bounds and prior cannot depend on another estimate. Estimate their ratio or difference instead."
            );
        }

        HashSet<int> inStops = Entering(
            Model.Switches.Concat(Model.Flows.Where(flow => flow.Kind == FlowKind.Campaign).Select(flow => flow.Time))
        );
        HashSet<int> inStays = Entering(
            Model
                .Flows.Where(flow => flow.Stay is not null)
                .SelectMany(flow => flow.Stay!.Arguments.Concat(flow.Stay.Name == "list" ? [] : [flow.Amount]))
        );
        Unknowns = [.. estimated.Select(parameter => new Unknown(parameter, values, isTime: inStops.Contains(parameter.Node)))];
        StopsMove = inStops.Count > 0;
        var rates = Model.Graph.Needed(Model.Flows.Where(flow => flow.Kind == FlowKind.Rate).Select(flow => flow.Amount), node =>
            !(Model.Graph[node].IsComparison && Model.Graph.DependenceOf(node).HasFlag(Dependence.Phase))
        );
        var inLevels = Entering(
            rates
                .Where(node => Model.Graph[node].Operation == Operation.Parameter)
                .Concat(Model.Compartments.Select(compartment => compartment.Initial))
        );
        Timings =
        [
            .. Enumerable
                .Range(0, Unknowns.Length)
                .Where(index => inStops.Except(inLevels).Except(inStays).Contains(estimated[index].Node)),
        ];
        if (
            Model.Observations.Find(observation =>
                observation.Law.Name == "squares"
                && (
                    Entering([observation.Law.Arguments[1]]).Count > 0
                    || Model.Graph.DependenceOf(observation.Law.Arguments[1]) >= Dependence.State
                )
            ) is
            { } weighted
        )
        {
            Warnings.Add(
                $"The weight of {Prose.Quote(weighted.Column)} depends on the fit, which is then drawn to wherever that is small. For errors that grow with the value, use lognormal or negbin."
            );
        }

        if (options.Engine == Engine.Step && values.Compiled.HasThresholds)
        {
            Warnings.Add(
                "A rate jumps when a compartment passes a threshold, which makes the likelihood a staircase. The best fit may be missed, and the intervals are rough. A gradual change is safer."
            );
        }

        Smooth =
        [
            .. Enumerable
                .Range(0, Unknowns.Length)
                .Where(index => HasSensitivities && !inStops.Contains(estimated[index].Node) && !inStays.Contains(estimated[index].Node)),
        ];
        if (options.Engine == Engine.Ode)
        {
            values.RequireStages("Differential equations", "`engine: step`");
            foreach (var flow in Model.Flows.Where(flow => flow.Stay is not null && Entering([flow.Stay.Arguments[1]]).Count > 0))
            {
                throw Fault(
                    flow.Stay!.Place,
                    "Differential equations hold only whole shapes, so a shape cannot be estimated. Use `engine: step`."
                );
            }
        }

        Alignment = new Alignment(Model, series, options.Period, Warnings);
        var isLater = Alignment.Data.ToLookup(datum => datum.Reading.Time > options.FitUntil);
        Data = [.. isLater[false]];
        HeldOut = [.. isLater[true]];
        Laws = [.. Model.Observations.Select(observation => ObservationLaw.Named(observation.Law.Name))];
        if (Data.Length == 0 || Data.Length > MostData || (IsLeastSquares && Data.Length <= Unknowns.Length))
        {
            throw new InputException(
                Data.Length > MostData
                    ? $"A fit takes up to {Prose.Count(MostData)} values. Add the rows up over longer periods."
                    : $"{Prose.Count(Data.Length, "value")} cannot be fitted with {Prose.Count(Unknowns.Length, "estimate")}. "
                        + (options.FitUntil is null ? "Estimate fewer, or find more data." : "Give a later `fit_until`.")
            );
        }
        End = Data.Max(datum => datum.Reading.Time);
        Predictor = PredictorOf([.. Data.Select(datum => datum.Reading)], StopsMove, tolerance: IsSmall ? 1e-9 : 1e-8);
    }

    /// <summary>Whether there are few enough estimates to afford the finest precision.</summary>
    public bool IsSmall => Unknowns.Length <= 8;

    public ModelValues Values { get; }

    public CheckedModel Model { get; }

    public TimeSeries Series { get; }

    public FitOptions Options { get; }

    public CancellationToken CancellationToken { get; }

    public Unknown[] Unknowns { get; }

    /// <summary>The model's own first guesses, as a point of the search.</summary>
    public double[] Given => [.. Unknowns.Select(unknown => unknown.ToSearch(unknown.Start))];

    /// <summary>The unknowns that do nothing to the rates but say when they switch.</summary>
    public int[] Timings { get; }

    /// <summary>The unknowns that sensitivities can follow. The others set a stop's time or a stay, and take differences.</summary>
    public int[] Smooth { get; }

    public bool StopsMove { get; }

    public Alignment Alignment { get; }

    public Datum[] Data { get; }

    public Datum[] HeldOut { get; }

    /// <summary>Of each series.</summary>
    public ObservationLaw[] Laws { get; }

    /// <summary>For <see cref="Data"/>.</summary>
    public Predictor Predictor { get; }

    public List<string> Warnings { get; } = [];

    public bool IsLeastSquares => Laws[0] is ObservationLaw.Squares;

    /// <summary>Null for differential equations.</summary>
    public double? Step => Options.Engine == Engine.Step ? Options.Step ?? 1 : null;

    /// <summary>The time of the last value that is fitted.</summary>
    public double End { get; }

    /// <summary>
    /// The root of the deviance at which an interval ends. For least squares it is where the sum has risen by the share t²/(n - p), as in
    /// Bates and Watts (1988).
    /// </summary>
    public double CutOff
    {
        get
        {
            int freedom = Data.Length - Unknowns.Length;
            return IsLeastSquares
                ? Math.Sqrt(Data.Length * Math.Log(1 + Math.Pow(StudentT.InvCDF(0, 1, freedom, (1 + Options.Level) / 2), 2) / freedom))
                : ChiSquare.NormalQuantile(Options.Level);
        }
    }

    // A rate that jumps with the state has sensitivities that jump too, and the difference equations' stays are not followed.
    private bool HasSensitivities => Options.Engine == Engine.Step ? Values.Stays.Count == 0 : !Values.Compiled.HasThresholds;

    public static void RequireObservations(CheckedModel model)
    {
        if (model.Observations.Count == 0)
        {
            throw new InputException(
                $"{model.Source.Name} has no 'observe' line to tie it to the data. Add one, as in 'observe cases ~ poisson(new(infection))'."
            );
        }
    }

    /// <exception cref="InputException">The values make the model impossible.</exception>
    public ModelValues At(ReadOnlySpan<double> point)
    {
        var changes = new (int, double)[Unknowns.Length];
        for (int i = 0; i < changes.Length; i++)
            changes[i] = (Unknowns[i].Source.Node, Unknowns[i].FromSearch(point[i]));
        return Values.With(changes);
    }

    /// <summary>With the fit's engine, and outputs at some times that rise from 0.</summary>
    public Trajectory Run(ModelValues values, double[] times)
    {
        var timeline = new Timeline(values, times[^1]);
        return Step is { } step
            ? StepEngine.Run(values, timeline, times, step, null, CancellationToken)
            : OdeEngine.Run(values, timeline, times, new RunOptions { Every = Alignment.Period }, null, CancellationToken);
    }

    public Predictor PredictorOf(Reading[] readings, bool stopsMove, double tolerance)
    {
        var engine = new RunOptions
        {
            Engine = Options.Engine,
            Step = Step,
            Every = Alignment.Period,
            RelativeTolerance = tolerance,
            MostSteps = 20_000 + 100L * readings.Length,
        };
        var predictor = new Predictor(Values, readings, Alignment.PeriodOf, engine, stopsMove, CancellationToken);
        static bool Fits(double time, double step) => Math.Abs(time / step - Math.Round(time / step)) < 1e-7;
        if (Step is { } step && Array.Find(predictor.Times, time => !Fits(time, step)) is > 0 and var between)
        {
            double? fitting = Enumerable
                .Range(2, 99)
                .Select(parts => (double?)step / parts)
                .FirstOrDefault(part => predictor.Times.All(time => Fits(time, part!.Value)));
            throw new InputException(
                Invariant($"Difference equations have values only at whole steps of {step:g6}, and one is needed at t = {between:g8}. ")
                    + (fitting is null ? "Use `engine: ode`." : Invariant($"Use `dt: {fitting:g10}`, or `engine: ode`."))
            );
        }
        return predictor;
    }

    private InputException Fault(Place place, string what) => new(Model.Source.Describe(place, what));
}
