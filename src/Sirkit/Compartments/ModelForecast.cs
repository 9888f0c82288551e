using Sirkit.Compartments.Calibration;

namespace Sirkit.Compartments;

/// <summary>What a fitted model says of one observed column at one time.</summary>
public sealed class ForecastPoint
{
    internal ForecastPoint(double time, double fitted, double mean, double median, (double, double) band)
    {
        Time = time;
        Fitted = fitted;
        Mean = mean;
        Median = median;
        Band = band;
    }

    /// <summary>On the model's clock.</summary>
    public double Time { get; }

    /// <summary>The median of what may be observed.</summary>
    public double Median { get; }

    /// <summary>The range of what may be observed, at the fit's level: the parameters' uncertainty and the noise together.</summary>
    public (double Lower, double Upper) Band { get; }

    /// <summary>The range of the expected value over all the near-best fits, without noise. A stochastic fit has no numbers here, since its band takes them in.</summary>
    public (double Lower, double Upper) NearBest { get; internal init; }

    /// <summary>The expected value at the best fit.</summary>
    internal double Fitted { get; }

    /// <summary>The expected value, averaged over the draws.</summary>
    internal double Mean { get; }

    /// <summary>The range of the expected value over the draws.</summary>
    internal (double Lower, double Upper) Expected { get; init; }

    /// <summary>The expected value under a few near-best fits that lie far apart.</summary>
    internal double[] Examples { get; init; } = [];

    /// <summary>Of what may be observed, at the hubs' levels.</summary>
    internal double[] Quantiles { get; init; } = [];

    /// <summary>The weighted interval score, where a value was held out.</summary>
    internal double? Score { get; init; }
}

/// <summary>The infections under each draw (NaN if it failed), from t = 0 and after the fitted data; and the latter's range over the near-best fits.</summary>
internal sealed record ForecastCases(double[] InAll, double[] ToCome, double Least, double Most);

/// <summary>A fitted model's observed columns at the data's times, and on from there at each reporting period.</summary>
public sealed class ModelForecast
{
    internal const int MostExamples = 12;

    private readonly FitProblem _problem;
    private readonly Lazy<IReadOnlyList<ReproductionPoint>?> _reproduction;

    internal ModelForecast(FitProblem problem, double[] times, ForecastPoint[][] series, Func<ReproductionPoint[]?> reproduction)
    {
        _problem = problem;
        _reproduction = new(() => reproduction()?.AsReadOnly());
        Times = times;
        Series = series;
    }

    /// <summary>R(t) at each time, worked out at first use; null if the model has none, or is too large for it.</summary>
    public IReadOnlyList<ReproductionPoint>? ReproductionNumber => _reproduction.Value;

    /// <summary>For a stochastic fit, the compartments, walks, variables, switches and outputs; otherwise none.</summary>
    public IReadOnlyList<string> StateNames => [.. States.Select(state => state.Name)];

    internal IReadOnlyList<StateCourse> States { get; init; } = [];

    /// <summary>For a stochastic fit, by series: the most courses at any time to come that give its law no proper arguments.</summary>
    internal double[] ImproperShares { get; init; } = [];

    /// <summary>Null unless the fit is stochastic and has R(t).</summary>
    internal StateCourse? ReproductionStates { get; init; }

    internal double[] Times { get; }

    /// <summary>In the order of the observations. One that uses new(flow) lacks any time in the first period.</summary>
    internal ForecastPoint[][] Series { get; }

    internal string? Scenario { get; init; }

    internal string Label => Scenario ?? Language.ModelChecker.Baseline;

    /// <summary>When each switch is on, at the best fit.</summary>
    internal IReadOnlyList<SwitchSpells> Switches { get; init; } = [];

    internal ForecastCases? Cases { get; init; }

    /// <summary>Of the draws, those under which the model could not be run that far.</summary>
    internal double FailedShare { get; init; }

    /// <summary>One of <see cref="StateNames"/> at each time, given the data up to then.</summary>
    /// <exception cref="InputException">There is no such state.</exception>
    public IReadOnlyList<StatePoint> Filtered(string name) => [.. State(name).Filtered];

    /// <summary>The same given the later data too.</summary>
    /// <exception cref="InputException">There is no such state.</exception>
    public IReadOnlyList<StatePoint> Smoothed(string name) => [.. State(name).Smoothed];

    /// <summary>Of the columns that observations read, where the data do not reach.</summary>
    internal IEnumerable<string> CarriedColumns => _problem.Alignment.CarriedColumns(Times);

    /// <summary>One of the columns that the model observes.</summary>
    /// <exception cref="InputException">It observes no such column.</exception>
    public IReadOnlyList<ForecastPoint> Column(string name)
    {
        var columns = _problem.Model.Observations.ConvertAll(observation => observation.Column);
        int series = columns.IndexOf(name);
        if (series < 0)
            throw new InputException($"The model observes no {Prose.Quote(name)}.{Prose.Suggest(name, columns)}");
        return [.. Series[series]];
    }

    private StateCourse State(string name) =>
        States.FirstOrDefault(state => state.Name == name)
        ?? throw new InputException(
            States.Count == 0
                ? "Only a stochastic fit has unseen states."
                : $"There is no state {Prose.Quote(name)}.{Prose.Suggest(name, StateNames)}"
        );
}
