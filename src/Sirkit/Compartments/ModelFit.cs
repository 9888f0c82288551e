using Sirkit.Compartments.Calibration;
using Sirkit.Compartments.Language;
using Sirkit.Ensembles;
using Sirkit.Estimation;
using Sirkit.Numerics.Optimization;

namespace Sirkit.Compartments;

/// <summary>A model fitted to a time series. Look at <see cref="Unidentified"/> and <see cref="Warnings"/> before using any one value.</summary>
public sealed class ModelFit
{
    private readonly Fitting _fitting;
    private readonly Lock _drawing = new();
    private readonly HashSet<int> _seenNegative;
    private double[][]? _draws;

    internal ModelFit(
        FitProblem problem,
        Fitting fitting,
        LikelihoodSurface surface,
        Assessment assessment,
        Estimate[] estimates,
        int[] nonIdentifiable
    )
    {
        _fitting = fitting;
        Problem = problem;
        Surface = surface;
        Estimates = estimates;
        NonIdentifiable = nonIdentifiable;
        Parameters = problem.Unknowns.Zip(estimates).ToDictionary(each => each.First.Name, each => each.Second).AsReadOnly();
        Unidentified = [.. nonIdentifiable.Select(index => problem.Unknowns[index].Name)];
        _seenNegative = [.. problem.Data.Where(datum => datum.Value < 0).Select(datum => datum.Reading.Series)];

        Objective = problem.IsLeastSquares ? -2 * assessment.Highest : -assessment.Highest;
        LogLikelihood = problem.IsLeastSquares ? null : assessment.Highest;
        Residuals = assessment.Residuals;
        Filter = assessment.Filter;
    }

    /// <summary>Each estimate by name. Its value is null where a whole range fits equally well.</summary>
    public IReadOnlyDictionary<string, Estimate> Parameters { get; }

    /// <summary>The estimates that the data do not settle: their profiles reach a bound or are flat, others' bounds set them, or another near-best fit puts them elsewhere.</summary>
    public IReadOnlyList<string> Unidentified { get; }

    /// <summary>Of the first period; null if the model has none.</summary>
    public Estimate? R0 => Periods.Count > 0 ? Periods[0].Estimate : null;

    /// <summary>What the search made least: Σ w r², or minus the log-likelihood.</summary>
    public double Objective { get; }

    /// <summary>The highest found; null for least squares.</summary>
    public double? LogLikelihood { get; }

    /// <summary>The Monte Carlo standard error of <see cref="LogLikelihood"/>; null unless it comes from two or more particle filters.</summary>
    public double? LogLikelihoodError => Filter?.Error;

    /// <summary>In each of those filters; null if the fit has none.</summary>
    public int? Particles => Filter?.Particles;

    /// <summary>For a stochastic fit, the log-likelihood of each row given those before it; otherwise none.</summary>
    public IReadOnlyList<(double Time, double Value)> ConditionalLogLikelihoods =>
        [.. (Filter?.Rows ?? []).Select(row => (row.Time, row.LogLikelihood))];

    /// <summary>How many of the particles count at each row; none if the fit has no particles.</summary>
    public IReadOnlyList<(double Time, double Value)> EffectiveSampleSizes =>
        [.. (Filter?.Rows ?? []).Where(row => row.EffectiveSize is not null).Select(row => (row.Time, row.EffectiveSize!.Value))];

    /// <summary>Whether the search came to rest, and any Markov chains agree.</summary>
    public bool Converged => SearchConverged && (Posterior?.Diagnostics.All(each => each.IsGood) ?? true);

    /// <summary>
    /// The model at the best fit. After MCMC it is at the posterior means, or at the most probable draw if those fit badly together. Its
    /// estimates count as set, so it cannot be fitted again. Run it with the fit's own engine and step, which it does not remember.
    /// </summary>
    public CompartmentModel Model => new(Problem.At(Point));

    /// <summary>Reasons to treat the fit with care, those of the data included.</summary>
    public IReadOnlyList<string> Warnings => field ??= [.. Problem.Series.Warnings, .. Problem.Warnings, .. FitCautions.Of(this)];

    internal FitProblem Problem { get; }

    internal Identifiability Identifiability => new(this);

    /// <summary>Whether the near-best fits stand in place of one answer.</summary>
    internal bool IsSpread => Posterior is null && Identifiability.IsAmbiguous;

    /// <summary>For each estimate, those whose bounds hold it where it is.</summary>
    internal int[][] HeldBy { get; init; } = [];

    internal long Seed { get; init; }

    /// <summary>Null for a deterministic fit.</summary>
    internal Filtering.FilterSummary? Filter { get; }

    internal LikelihoodSurface Surface { get; }

    internal Posterior? Posterior { get; init; }

    internal Estimate[] Estimates { get; }

    /// <summary>The places of the unidentified.</summary>
    internal int[] NonIdentifiable { get; }

    /// <summary>Where <see cref="Model"/> is.</summary>
    internal double[] Point { get; init; } = [];

    /// <summary>The deviance there, which only priors can make large.</summary>
    internal double Shortfall => 2 * (Surface.Best.Value - Surface.NewLikelihood().Log(Point));

    /// <summary>Whether too few independent starts reached the best to rule out a better.</summary>
    internal bool MayBeLocal { get; init; }

    internal double ImmuneShare { get; init; }

    /// <summary>A bootstrap is too sure of itself beside a bound or along a ridge.</summary>
    internal bool BandsTakeInNearBest => Posterior is null && NonIdentifiable.Length > 0 && !Problem.IsStochastic;

    internal Residuals[] Residuals { get; }

    /// <summary>The end of the climb from each start, best first.</summary>
    internal IReadOnlyList<Optimum> Optima { get; init; } = [];

    /// <summary>A spread of the fits that are nearly as good as the best, which is the first. Each lies far from those before it.</summary>
    internal IReadOnlyList<Optimum> NearBest { get; init; } = [];

    internal IReadOnlyList<FittedR0> Periods { get; init; } = [];

    /// <summary>What the data do settle of the unidentified.</summary>
    internal IReadOnlyList<ProfiledEstimate> Combinations { get; init; } = [];

    internal bool SearchConverged => Surface.Converged && Filter?.HasSettled != false;

    /// <summary>The starts that ended as high as the best, near enough.</summary>
    internal int StartsAtBest => Optima.Count(optimum => Surface.Deviance(optimum) < 0.2);

    /// <summary>For a series that has no fitted values of its own.</summary>
    internal double PooledScale => Math.Sqrt(Objective / (Problem.Data.Length - Problem.Unknowns.Length));

    /// <summary>The observed columns over the data, and on to a later time, perhaps under one of the model's scenarios.</summary>
    /// <exception cref="InputException">The time is before the fitted data end, or there is no such scenario.</exception>
    /// <exception cref="ComputationException">The model cannot be run that far.</exception>
    public ModelForecast Forecast(
        double until,
        string? scenario = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        _fitting.Forecast(
            this,
            until,
            scenario == ModelChecker.Baseline ? null : scenario,
            new Ensemble(1, Problem.Options.Threads, progress, cancellationToken)
        );

    /// <summary>
    /// An estimate's profile over its interval and a margin, in rising order. The deviance is twice the log-likelihood that is lost by
    /// holding the estimate at that value.
    /// </summary>
    /// <exception cref="InputException">There is no such estimate.</exception>
    public IReadOnlyList<(double Value, double Deviance)> Profile(string parameter) => Surface.Curve(PlaceOf(parameter));

    /// <summary>An estimate's draws after the warm-up, chain by chain. Long chains are thinned.</summary>
    /// <exception cref="InputException">There is no such estimate, or the fit was not by MCMC.</exception>
    public IReadOnlyList<IReadOnlyList<double>> PosteriorDraws(string parameter) =>
        Posterior?.Values(PlaceOf(parameter)) ?? throw new InputException("Only a fit by MCMC has a posterior.");

    /// <summary>What a point's log-likelihood is as an <see cref="Objective"/>.</summary>
    internal double ObjectiveOf(Optimum optimum) => ObjectiveAt(Surface.Deviance(optimum));

    internal double ObjectiveAt(double deviance) =>
        Problem.IsLeastSquares ? Objective * Math.Exp(deviance / Problem.Data.Length) : Objective + deviance / 2;

    /// <summary>The least that a series can be: 0, unless it has been seen below that.</summary>
    internal double Least(int series) => _seenNegative.Contains(series) ? double.NegativeInfinity : 0;

    /// <summary>Points that stand for the parameters' uncertainty: from the posterior, or else made at first need.</summary>
    internal double[][] Draws(Ensemble ensemble)
    {
        lock (_drawing)
        {
            return _draws ??= Posterior?.Thinned(500) ?? _fitting.Draws(this, ensemble);
        }
    }

    private int PlaceOf(string parameter)
    {
        int place = Array.FindIndex(Problem.Unknowns, unknown => unknown.Name == parameter);
        if (place < 0)
            throw new InputException($"There is no estimate {Prose.Quote(parameter)}.{Prose.Suggest(parameter, Parameters.Keys)}");
        return place;
    }
}
