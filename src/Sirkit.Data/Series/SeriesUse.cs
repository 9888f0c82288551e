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

    /// <summary>The columns that tell several series apart, which are never read as numbers.</summary>
    public IReadOnlyList<string> Labels { get; init; } = [];

    public static SeriesUse ObservedBy(CheckedModel model)
    {
        FitProblem.RequireObservations(model);
        ColumnUse UseOf(Observation observation) => new(IsWhole: observation.IsForCounts, IsIncidence: CountsPeriod(model, observation));
        var columns = model.Observations.ToDictionary(observation => observation.Column, UseOf);

        // A column that an observation reads is reshaped as the observed one is, so that the two still belong together.
        foreach (var observation in model.Observations)
        {
            foreach (var (_, name) in ColumnBinder.ReadBy(model, observation.Law.Arguments))
                columns.TryAdd(name, columns[observation.Column] with { IsWhole = false });
        }
        return new(columns, PrefersDates: model.Start is not null, model.Unit) { IsObserved = true };
    }

    /// <summary>What adding days up to weeks does to the columns that observations read.</summary>
    /// <exception cref="InputException">One would have to be added up for one observation, and not for another.</exception>
    public List<string> WeeklyCautions(CheckedModel model)
    {
        List<string> cautions = [];
        foreach (var observation in model.Observations)
        {
            bool isSummed = Columns![observation.Column].IsIncidence;
            foreach (var (node, name) in ColumnBinder.ReadBy(model, observation.Law.Arguments))
            {
                string column = Prose.Quote(name);
                if (Columns[name].IsIncidence != isSummed)
                {
                    throw new InputException(
                        $"`weekly` cannot both add {column} up and take it as a level, as its uses ask. Give each use a column of its own."
                    );
                }
                if (isSummed && node != TrialsOf(observation))
                    cautions.Add($"`weekly` adds up {column} too. If it is a level or a share, divide column({name}) by 7.");
            }
        }
        return [.. cautions.Distinct()];
    }

    // The positives among some tests add up as the tests do.
    private static bool CountsPeriod(CheckedModel model, Observation observation)
    {
        bool hasTrialsInData = TrialsOf(observation) is { } trials && model.Graph[trials].Operation == Operation.Column;
        return hasTrialsInData || Predictor.NewNodesOf(model, observation).Length > 0;
    }

    private static int? TrialsOf(Observation observation) =>
        observation.Law.Definition.Arguments is ["n", ..] ? observation.Law.Arguments[0] : null;
}
