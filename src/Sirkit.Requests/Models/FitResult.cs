using Sirkit.Compartments;
using Sirkit.Compartments.Calibration;
using Sirkit.Reports;
using Sirkit.Reports.Calibration;
using Sirkit.Results;

namespace Sirkit.Requests;

/// <summary>A fit and its forecasts.</summary>
public sealed class FitResult : Result
{
    private readonly FitOutlook _outlook;

    internal FitResult(Report report, FitOutlook outlook)
        : base(report)
    {
        _outlook = outlook;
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
}
