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
        Step = ModelEngine.Find(options.Engine)?.DifferenceStep(options.Step);

        var estimated = values.Unset();
        RequireSomeEstimates(estimated.Count);
        RequireLaws();
        var roles = new EstimateRoles(values, estimated);
        RequireFixedBounds(estimated, roles);
        Unknowns = [.. estimated.Select(parameter => new Unknown(parameter, values, isTime: roles.InStops.Contains(parameter.Node)))];
        StopsMove = roles.InStops.Count > 0;
        Timings = UnknownsWhere(roles.OnlySetsTimes);
        StartsMove = roles.AnyEnters(Outputs.People(Model).Select(slot => Model.Compartments[slot].Initial));
        Smooth = !IsStochastic && HasSensitivities(roles) ? UnknownsWhere(roles.IsSmooth) : [];

        WarnOfFittedWeights(roles);
        WarnOfStaircase();

        Alignment = new Alignment(Model, series, options.Period, Warnings);
        var isLater = Alignment.Data.ToLookup(datum => datum.Reading.Time > options.FitUntil);
        Data = [.. isLater[false]];
        HeldOut = [.. isLater[true]];
        RequireSuitableAmountOfData();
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

    /// <summary>Whether some estimate enters a compartment's starting value.</summary>
    public bool StartsMove { get; }

    /// <summary>Whether the model's course is unseen and left to chance, so that the likelihood is a sum over all that it may be.</summary>
    public bool IsStochastic => Model.HasChance || Options.Engine is not (Engine.Ode or Engine.Step);

    public Alignment Alignment { get; }

    public Datum[] Data { get; }

    public Datum[] HeldOut { get; }

    /// <summary>For <see cref="Data"/>.</summary>
    public Predictor Predictor { get; }

    public List<string> Warnings { get; } = [];

    public bool IsLeastSquares => Model.Observations[0].IsLeastSquares;

    /// <summary>Null for differential equations.</summary>
    public double? Step { get; }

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
            if (!IsLeastSquares)
                return ChiSquare.NormalQuantile(Options.Level);
            int freedom = Data.Length - Unknowns.Length;
            double t = StudentT.InvCDF(0, 1, freedom, (1 + Options.Level) / 2);
            return Math.Sqrt(Data.Length * Math.Log(1 + Math.Pow(t, 2) / freedom));
        }
    }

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
    public Trajectory Run(ModelValues values, double[] times) =>
        Runner.Run(values, new Timeline(values, times[^1]), times, UsualRunOptions(), null, CancellationToken);

    public Predictor PredictorOf(Reading[] readings, bool stopsMove, double tolerance)
    {
        var options = UsualRunOptions() with { RelativeTolerance = tolerance, MostSteps = 20_000 + 100L * readings.Length };
        var predictor = new Predictor(Values, readings, Alignment.PeriodOf, options, stopsMove, CancellationToken);
        if (Step is { } step)
            RequireWholeSteps(predictor.Times, step);
        return predictor;
    }

    private void RequireWholeSteps(double[] times, double step)
    {
        static bool IsWhole(double time, double length) => Math.Abs(time / length - Math.Round(time / length)) < 1e-7;
        int between = Array.FindIndex(times, time => !IsWhole(time, step));
        if (between < 0)
            return;
        var shorterSteps = Enumerable.Range(2, 99).Select(parts => step / parts);
        double fitting = shorterSteps.FirstOrDefault(shorter => times.All(time => IsWhole(time, shorter)));
        string continuous = Options.Engine == Engine.Binomial ? "`engine: gillespie`" : "`engine: ode`";
        string fix = fitting > 0 ? Invariant($"Use `dt: {fitting:g10}`, or {continuous}.") : $"Use {continuous}.";
        throw new InputException(
            Invariant($"This engine has values only at whole steps of {step:g6}, and one is needed at t = {times[between]:g8}. {fix}")
        );
    }

    private RunOptions UsualRunOptions() =>
        new()
        {
            Engine = Options.Engine,
            Step = Step,
            Every = Alignment.Period,
        };

    private int[] UnknownsWhere(Func<int, bool> holdsForNode) =>
        [.. Enumerable.Range(0, Unknowns.Length).Where(index => holdsForNode(Unknowns[index].Source.Node))];

    private void RequireSomeEstimates(int count)
    {
        if (count == 0 && !IsStochastic && !Model.Parameters.Exists(parameter => parameter.Bounds is not null))
        {
            throw new InputException(
                $"{Model.Source.Name} has nothing to estimate. Write a parameter as in 'estimate beta = 0.3 in [0.01, 2]'."
            );
        }
        if (count > MostUnknowns)
            throw new InputException($"A fit takes up to {MostUnknowns} estimates. Make some of them 'param', or tie them together.");
    }

    private void RequireLaws()
    {
        if (IsStochastic && IsLeastSquares)
        {
            throw Fault(
                Model.Observations[0].Law.Place,
                "A stochastic fit needs the law of each column, and not least squares. Write it as in 'observe y ~ normal(I, 10)'."
            );
        }
    }

    private void RequireFixedBounds(List<ModelParameter> estimated, EstimateRoles roles)
    {
        foreach (var parameter in estimated)
        {
            var (lower, upper) = parameter.Bounds!.Value;
            if (roles.AnyEnters([lower, upper, .. parameter.Prior?.Arguments ?? []]))
            {
                throw Fault(
                    parameter.Place,
                    "An estimate's bounds and prior cannot depend on another estimate. Estimate their ratio or difference instead."
                );
            }
        }
    }

    private void WarnOfFittedWeights(EstimateRoles roles)
    {
        bool DependsOnFit(int weight) => roles.AnyEnters([weight]) || Model.Graph.DependenceOf(weight) >= Dependence.State;
        var weighted = Model.Observations.Find(observation => observation.IsLeastSquares && DependsOnFit(observation.Law.Arguments[1]));
        if (weighted is not null)
        {
            Warnings.Add(
                $"The weight of {Prose.Quote(weighted.Column)} depends on the fit, which is then drawn to wherever that is small. For errors that grow with the value, use lognormal or negbin."
            );
        }
    }

    private void WarnOfStaircase()
    {
        if (
            Step is not null
            && !IsStochastic
            && (Values.Compiled.HasThresholds || Values.Compiled.Triggers.Steps.Any(step => Model.Graph.IsThreshold(step.Target)))
        )
        {
            Warnings.Add(
                "A condition on the state is tested only once in a step, which makes the likelihood a staircase. The best fit may be missed, and the intervals are rough. `engine: ode` finds the moment of each jump."
            );
        }
    }

    // Sensitivities follow people who move one by one at smooth rates, or in continuous time through a set number of stages.
    private bool HasSensitivities(EstimateRoles roles)
    {
        var compiled = Values.Compiled;
        if (!compiled.IsPlain || compiled.IsContested.Contains(true))
            return false;
        if (Step is not null)
            return Values.Stays.Count == 0;
        var shapes = Values.Stays.Select(stay => Model.Flows[stay.Flow].Stay!.Arguments[^1]);
        return !compiled.HasThresholds && Values.IsStaged && !roles.AnyEnters(shapes);
    }

    private void RequireSuitableAmountOfData()
    {
        if (Data.Length > MostData)
            throw new InputException($"A fit takes up to {Prose.Count(MostData)} values. Add the rows up over longer periods.");
        if (Data.Length == 0 || (IsLeastSquares && Data.Length <= Unknowns.Length))
        {
            string fix = Options.FitUntil is null ? "Estimate fewer, or find more data." : "Give a later `fit_until`.";
            throw new InputException(
                $"{Prose.Count(Data.Length, "value")} cannot be fitted with {Prose.Count(Unknowns.Length, "estimate")}. {fix}"
            );
        }
    }

    private InputException Fault(Place place, string what) => new(Model.Source.Describe(place, what));
}
