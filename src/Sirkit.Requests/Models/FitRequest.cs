using System.Collections.ObjectModel;
using Sirkit.Compartments;
using Sirkit.Compartments.Calibration;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Language;
using Sirkit.Data;
using Sirkit.Data.Series;
using Sirkit.Ensembles;
using Sirkit.Reports.Calibration;
using Sirkit.Reports.Forecasting;
using Sirkit.Results;

namespace Sirkit.Requests;

/// <summary>Fits a compartmental model to a time series, says what the data leave open, and forecasts.</summary>
public sealed record FitRequest : SeriesRequest
{
    // The shares of the work that are done when the fit, and then the forecast, is over.
    private const double Fitted = 0.65;
    private const double Forecast = 0.85;

    /// <summary>A .epi or SBML file, - for standard input, or the name of a built-in model.</summary>
    [ModelSetting(IsRequired = true)]
    public required string Model { get; init; }

    /// <summary>A CSV or TSV file or a workbook, perhaps in gzip or zip; or - for standard input.</summary>
    [DataSetting]
    public required string Data { get; init; }

    /// <summary>Forecasts to this time or date.</summary>
    [Setting("Forecasts to this time or date.")]
    public ModelValue? Until { get; init; }

    /// <summary>Holds the rows after this time or date out, and scores the forecast on them.</summary>
    [Setting("Holds the rows after this time or date out, and scores the forecast on them.")]
    public ModelValue? FitUntil { get; init; }

    /// <summary>Fails, and gives no result, if the fit does not converge.</summary>
    [Setting("Fails if the fit does not converge. The command then ends with exit code 3, and writes nothing.")]
    public bool Strict { get; init; }

    /// <summary>ml (default) for maximum likelihood or least squares, or mcmc.</summary>
    [Setting("ml (default) for maximum likelihood or least squares, or mcmc.")]
    public FitMethod? Method { get; init; }

    /// <summary>ode (default), or step for difference equations; or for a stochastic fit binomial, gillespie or exact.</summary>
    [Engines("ode (default), or step for difference equations; or for a stochastic fit binomial, gillespie or exact.", AreForFits = true)]
    public Engine? Engine { get; init; }

    /// <summary>The step of the engines step and binomial. Default 1.</summary>
    [Setting("The step of the engines step and binomial. Default 1.", Least = 1e-9, Most = 1e12)]
    public double? Dt { get; init; }

    /// <summary>The searches to make. Default 6 for each estimate, from 18 to 60, and more if few of them agree; up to 12 for a stochastic fit.</summary>
    [Setting(
        "The searches to make. Default 6 for each estimate, from 18 to 60, and more if few of them agree; up to 12 for a stochastic fit.",
        Least = 1,
        Most = 100_000
    )]
    public int? Starts { get; init; }

    /// <summary>The chains of mcmc. Default 4.</summary>
    [Setting("The chains of mcmc. Default 4.", Least = 2, Most = 64)]
    public int? McmcChains { get; init; }

    /// <summary>The steps of each chain after its warm-up. Default 2,500 for each estimate, from 6,000 to 60,000; for a stochastic fit, as many as it needs.</summary>
    [Setting(
        "The steps of each chain after its warm-up. Default 2,500 for each estimate, from 6,000 to 60,000; for a stochastic fit, as many as it needs.",
        Least = 200,
        Most = 1e9
    )]
    public long? Draws { get; init; }

    /// <summary>The particles in every filter. Without it, they are chosen from pilot runs.</summary>
    [Setting("The particles in every filter. Without it, they are chosen from pilot runs.", Least = 16, Most = FitOptions.MostParticles)]
    public int? Particles { get; init; }

    /// <summary>The independent filters that give the log-likelihood and its standard error. Default 8.</summary>
    [Setting("The independent filters that give the log-likelihood and its standard error. Default 8.", Least = 1, Most = 10_000)]
    public int? Filters { get; init; }

    /// <summary>A file in which a stochastic fit keeps its work. Give it again to resume a fit that was interrupted.</summary>
    [Setting("A file in which a stochastic fit keeps its work. Give it again to resume a fit that was interrupted.", Placeholder = "FILE")]
    public string? Checkpoint { get; init; }

    /// <summary>Fixes the random numbers. Without it, one is drawn and shown.</summary>
    [SeedSetting]
    public long? Seed { get; init; }

    /// <summary>The most threads to use. It never changes a result.</summary>
    [ThreadsSetting]
    public int? Threads { get; init; }

    /// <summary>The level of intervals and ranges. Default 0.95.</summary>
    [LevelSetting]
    public double? Level { get; init; }

    /// <summary>Replaces a parameter; all that depends on it follows.</summary>
    [SetSetting]
    public IReadOnlyDictionary<string, ModelValue> Set
    {
        get => field ?? ReadOnlyDictionary<string, ModelValue>.Empty;
        init => field = SettingValues.Copy(value);
    }

    /// <summary>Forecasts under one of the model's scenarios too, or with 'all', under every one.</summary>
    [Setting("Forecasts under one of the model's scenarios too, or with 'all', under every one.")]
    public string? Scenario { get; init; }

    /// <summary>The target in the table of quantiles. Default: the column's name.</summary>
    [TargetSetting]
    public string? Target { get; init; }

    /// <summary>The location in the table of quantiles.</summary>
    [LocationSetting]
    public string? Location { get; init; }

    // The starts, the profiles, and any chains. A particle filter's profiles take two batches at least, and its chains often go on.
    internal override int Rounds =>
        (Engine is Compartments.Engine.Binomial or Compartments.Engine.Gillespie ? 4 : 2) + (Method == FitMethod.Mcmc ? 1 : 0);

    /// <inheritdoc cref="Request.Run"/>
    public new FitResult Run(RequestContext? context = null, CancellationToken cancellationToken = default) =>
        (FitResult)base.Run(context, cancellationToken);

    internal override Result Execute(Job job)
    {
        RefuseSettingsOfOthers(job);
        var chosen = new ChosenModel(job, Model, Set, Scenario, swept: []);
        if (job.Wants(Extras.ModelText))
            FittedText.CheckSettings(chosen.Model.Values);
        var series = SeriesReader.Read(job.Read(Data), chosen.Model, SeriesOptions(), job.CancellationToken);
        var checkpoint = Checkpoint is null ? null : new CheckpointFile(Checkpoint);
        var problem = chosen.Model.ProblemOf(series, Options(job, chosen.Model, series) with { Store = checkpoint }, job.CancellationToken);
        RefuseSettingsOfFilters(job, problem);
        double until = ForecastEnd(problem);
        if (until <= problem.End)
            job.RefuseExtra(Extras.Quantiles, HubTable.NeedsForecast);
        string[] scenarios = Scenarios(chosen, looksAhead: until > problem.End);

        // The short table can do without the bands.
        bool hasBands = until > problem.End || problem.IsStochastic || job.Wants(Extras.Details);
        var fit = Fit(job, problem, checkpoint, job.Progress.Between(0, hasBands ? Fitted : 1));
        var forecasts = hasBands ? Forecasts(job, fit, until, scenarios) : [];
        var outlook = new FitOutlook(fit, forecasts, new Ensemble(1, Threads, job.Progress.Between(Forecast, 1), job.CancellationToken));
        var report = CalibrationReport.Describe(outlook, chosen.Warnings);
        report.HasDetails = hasBands;
        return new FitResult(report, outlook, Target, Location);
    }

    private static ModelForecast[] Forecasts(Job job, ModelFit fit, double until, string[] scenarios)
    {
        // The first makes the draws that they all use, and so takes most of the time.
        IProgress<double>? Progress(int index) => index == 0 ? job.Progress.Between(Fitted, Forecast) : null;
        return [.. scenarios.Select((name, index) => fit.Forecast(until, name, Progress(index), job.CancellationToken))];
    }

    private void RefuseSettingsOfOthers(Job job)
    {
        if (ModelEngine.Find(Engine ?? default) is not { TakesStep: true })
            Refuse($"is for `engine: step` or binomial; {Prose.Hyphenated(Engine ?? default)} chooses its own steps", nameof(Dt));
        if (Method != FitMethod.Mcmc)
        {
            Refuse("is for `method: mcmc`", nameof(McmcChains), nameof(Draws));
            job.RefuseExtra(Extras.Draws, "`save_draws` is for `method: mcmc`.");
        }
    }

    private void RefuseSettingsOfFilters(Job job, FitProblem problem)
    {
        if (!problem.IsStochastic || Engine == Compartments.Engine.Exact)
        {
            Refuse(
                "is for a particle filter: `engine: binomial` or gillespie, or a model with a walk or noise",
                nameof(Particles),
                nameof(Filters)
            );
        }

        if (!problem.IsStochastic)
            Refuse("is for a stochastic fit", nameof(Checkpoint));
        if (job.Sharing != Sharing.None)
            Refuse("is not for shards, whose parts keep their work", nameof(Checkpoint));
    }

    private FitOptions Options(Job job, CompartmentModel model, TimeSeries series) =>
        new()
        {
            Engine = Engine ?? default,
            Step = Dt,
            Method = Method ?? default,
            Level = Level ?? Usual.Level,
            FitUntil = FitUntil?.On(Alignment.CalendarOf(model.Checked, series), "fit_until"),
            Starts = Starts,
            Chains = McmcChains ?? new FitOptions().Chains,
            Draws = Draws,
            Particles = Particles,
            Filters = Filters ?? new FitOptions().Filters,
            Threads = Threads,
            Sharing = job.Sharing,
        };

    // An end that cannot be forecast to is refused before the fit.
    private double ForecastEnd(FitProblem problem)
    {
        double until = Until?.On(Alignment.CalendarOf(problem.Model, problem.Series), "until")
            ?? problem.Alignment.Data.Max(datum => datum.Reading.Time);
        Forecaster.TimesTo(problem, until, parts: 1);
        return until;
    }

    private string[] Scenarios(ChosenModel chosen, bool looksAhead)
    {
        if (Scenario is null)
            return [ModelChecker.Baseline];
        if (!looksAhead)
        {
            throw new InputException(
                "`scenario` is for the forecast, so it needs an `until` after the data. To change the model that is fitted, use `set`."
            );
        }
        string[] names = chosen.TakesAllScenarios ? chosen.AllScenarios() : [.. new[] { ModelChecker.Baseline, Scenario }.Distinct()];

        // So is a scenario that the model lacks, or that makes it impossible.
        foreach (string name in names)
            chosen.Model.WithScenario(name);
        return names;
    }

    private ModelFit Fit(Job job, FitProblem problem, CheckpointFile? checkpoint, IProgress<double>? progress)
    {
        using var kept = checkpoint;
        long seed = checkpoint?.Open(problem, Seed, () => job.Seed(null)) ?? job.Seed(Seed);
        var fit = new Calibrator(problem, seed, progress).Fit();
        return Strict && !fit.Converged ? throw new ComputationException(FitCautions.NotConverged(fit).First()) : fit;
    }
}
