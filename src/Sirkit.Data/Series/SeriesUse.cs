using Sirkit.Compartments.Calibration;
using Sirkit.Compartments.Language;

namespace Sirkit.Data.Series;

/// <summary>What a time series is read for.</summary>
/// <param name="Columns">Those wanted; null for every column of numbers.</param>
/// <param name="PrefersDates">Whether dates win where the table has numbered times too.</param>
/// <param name="Unit">Of the model's clock; null without a model.</param>
internal sealed record SeriesUse(Dictionary<string, ColumnUse>? Columns, bool PrefersDates, TimeUnit? Unit = null)
{
    /// <summary>Whether a model is fitted to the columns, which the user can then map to other headers.</summary>
    public bool IsObserved { get; private init; }

    public static SeriesUse ObservedBy(CheckedModel model)
    {
        FitProblem.RequireObservations(model);
        ColumnUse UseOf(Observation observation) =>
            new(IsWhole: observation.IsForCounts, IsIncidence: Predictor.NewNodesOf(model, observation).Length > 0);
        var columns = model.Observations.ToDictionary(observation => observation.Column, UseOf);
        return new(columns, PrefersDates: model.Start is not null, model.Unit) { IsObserved = true };
    }
}
