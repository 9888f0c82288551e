using Sirkit.Compartments;
using Sirkit.Compartments.Calibration;
using Sirkit.Reports;
using Sirkit.Reports.Calibration;
using Sirkit.Reports.Forecasting;
using Sirkit.Results;

namespace Sirkit.Requests;

/// <summary>A fit and its forecasts.</summary>
public sealed class FitResult : Result
{
    private readonly FitOutlook _outlook;
    private readonly string? _target;
    private readonly string? _location;

    internal FitResult(Report report, FitOutlook outlook, string? target, string? location)
        : base(report)
    {
        _outlook = outlook;
        _target = target;
        _location = location;
        Forecasts = outlook.Forecasts.ToDictionary(forecast => forecast.Label).AsReadOnly();
    }

    /// <summary>The estimates.</summary>
    public ModelFit Fit => _outlook.Fit;

    /// <summary>By scenario, from "baseline" on. There are none if neither details nor a time after the data were asked for.</summary>
    public IReadOnlyDictionary<string, ModelForecast> Forecasts { get; }

    /// <summary>The model's file with the estimates in it.</summary>
    /// <param name="tablePath">Gives the path to write for each table that the model names, if it is saved in another folder.</param>
    /// <exception cref="InputException">An estimate was set outside its bounds.</exception>
    public string ModelText(Func<string, string>? tablePath = null)
    {
        FittedText.CheckSettings(_outlook.Problem.Values);
        return FittedText.Of(Fit, tablePath ?? (path => path));
    }

    /// <summary>A row for each draw of the posterior, with the columns that R's posterior package reads.</summary>
    /// <exception cref="InputException">The fit was not by MCMC.</exception>
    public TidyTable Draws() => CalibrationExports.Draws(Fit);

    /// <summary>A row for each point of each estimate's profile likelihood.</summary>
    public TidyTable Profiles() => CalibrationExports.Profiles(_outlook);

    /// <summary>The baseline's forecast, from the end of the fitted data, in the layout of forecast hubs.</summary>
    /// <exception cref="InputException">No time after the fitted data was asked for.</exception>
    public TidyTable Quantiles() => HubTable.Of(_outlook, _target, _location);
}
