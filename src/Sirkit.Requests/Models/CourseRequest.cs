using System.Collections.ObjectModel;
using Sirkit.Compartments.Calibration;
using Sirkit.Compartments.Language;

namespace Sirkit.Requests;

/// <summary>A request that follows a model through time: once, under every scenario, or at each point of a sweep.</summary>
public abstract record CourseRequest : Request
{
    private const double MostNumbersInAll = 1e8;

    private protected CourseRequest() { }

    /// <summary>A .epi or SBML file, - for standard input, or the name of a built-in model.</summary>
    [ModelSetting(IsRequired = true)]
    public required string Model { get; init; }

    /// <summary>The time, or the date, to go to.</summary>
    [Setting("The time, or the date, to go to.")]
    public ModelValue? Until { get; init; }

    /// <summary>The time between outputs. Default 1.</summary>
    [Setting("The time between outputs. Default 1.", Least = 1e-9, Most = 1e12)]
    public double? Every { get; init; }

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

    /// <summary>Takes one of the model's scenarios, or with 'all', every one beside the baseline.</summary>
    [Setting("Takes one of the model's scenarios, or with 'all', every one beside the baseline.")]
    public string? Scenario { get; init; }

    /// <summary>Tries several values of a parameter, as a,b,c or from:to:count. Repeat it for a grid.</summary>
    [SweepSetting("a parameter")]
    public IReadOnlyList<SweptValues> Sweep
    {
        get => field ?? [];
        init => field = SettingValues.Copy(value);
    }

    /// <param name="job">The run.</param>
    /// <param name="differenceStep">The step, if people move as in difference equations.</param>
    /// <param name="numbersKept">How many numbers are kept at each output, given how many of those there are.</param>
    private protected (ChosenModel Chosen, double? Until) Prepare(
        Job job,
        double? differenceStep,
        Func<CheckedModel, double, int> numbersKept
    )
    {
        var chosen = new ChosenModel(job, Model, Set, Scenario, Sweep);
        var model = chosen.Model.Checked;
        chosen.Warnings.AddRange(FittedText.OtherEngine(model.Source, differenceStep));
        double? until = Until?.On(model.Calendar, "until");
        if (until <= 0)
            throw new InputException("`until` must be after the start, t = 0.");

        int settings = Math.Max(chosen.TakesAllScenarios ? chosen.AllScenarios().Length : 1, chosen.Sweep.Points.Count);
        double outputs = (until ?? 0) / (Every ?? 1);
        int settingsKept = chosen.IsSwept && !job.Wants(Extras.Details) ? 1 : settings;
        if (outputs * numbersKept(model, outputs) * settingsKept > MostNumbersInAll)
        {
            throw new InputException(
                $"The output would hold more than {Prose.Count((long)MostNumbersInAll)} numbers. Raise `every`, or ask for less."
            );
        }
        if (chosen.TakesAllScenarios && chosen.IsSwept)
            throw new InputException("`sweep` goes with one scenario at a time, not with all.");
        return (chosen, until);
    }
}
