using Sirkit.Compartments;
using Sirkit.Reports;
using Sirkit.Reports.Compartments;
using Sirkit.Reports.Networks;

namespace Sirkit.Requests;

/// <summary>A model's course. A sweep's measures are cases, and from a random engine final_size, both on average.</summary>
public sealed class RunResult : Result
{
    internal const string NeedsNetwork = "`people` and `tree` are for one setting on a network, given by `edges` or `degrees`.";
    internal const string NeedsPlaces =
        "`places` is for one setting of a model with places: a grid, an index named place or region, labels with coordinates, or a `map`.";
    internal const string TooManyPlaces =
        "The places are too many for random runs to follow each at so many outputs, so there are no maps. For those, raise `every`.";

    internal RunResult(Report report, IReadOnlyDictionary<string, ScenarioEffect> scenarios)
        : base(report) => Scenarios = scenarios;

    /// <summary>From a deterministic engine, unless the model has walks or noise. With all scenarios it is the baseline's.</summary>
    public Trajectory? Trajectory { get; internal init; }

    /// <summary>From a random engine, or a model with walks or noise. With all scenarios it is the baseline's.</summary>
    public ModelSimulation? Simulation { get; internal init; }

    /// <summary>With all scenarios, the effect of each, the baseline included; otherwise none.</summary>
    public IReadOnlyDictionary<string, ScenarioEffect> Scenarios { get; }

    /// <summary>The first runs, output by output. They are run again as the rows are read.</summary>
    /// <exception cref="InputException">The engine is not random, or the result is a sweep.</exception>
    public TidyTable Paths(long count) =>
        (View as DistributionView)?.Paths(count) ?? throw new InputException("Only the simulation of one setting has single runs.");

    /// <summary>Each person's chance of ever being infected. With all scenarios it is the baseline's.</summary>
    /// <exception cref="InputException">The model did not run on a network, or the result is a sweep.</exception>
    public TidyTable People() => OnNetwork().Risks();

    /// <summary>Each case of the first runs, with its infector. They are run again as the rows are read.</summary>
    /// <exception cref="InputException">The model did not run on a network, or the result is a sweep.</exception>
    public TidyTable Tree(long count) => OnNetwork().Tree(count);

    /// <summary>Each place's attack rate, time of arrival and peak. With all scenarios it is the baseline's.</summary>
    /// <exception cref="InputException">The model has no places, or the result is a sweep.</exception>
    public TidyTable Places() =>
        View?.Places?.Table ?? throw new InputException(Report.Warnings.Contains(TooManyPlaces) ? TooManyPlaces : NeedsPlaces);

    /// <summary>Null for a sweep.</summary>
    internal RunView? View { private get; init; }

    private PeopleView OnNetwork() => (View as SimulationView)?.Network?.People ?? throw new InputException(NeedsNetwork);
}
