using System.Collections.ObjectModel;
using Sirkit.Ensembles;
using Sirkit.Households;
using Sirkit.Households.Planning;
using Sirkit.Reports.Households;

namespace Sirkit.Requests;

/// <summary>The forms in which a household study is written as a table.</summary>
public enum StudyForm
{
    /// <summary>A row for each chain, with its number of households.</summary>
    Chains,

    /// <summary>A row for each final size, with its number of households.</summary>
    FinalSizes,

    /// <summary>A row for each person.</summary>
    People,
}

/// <summary>Simulates a household study, or finds how precise a planned one would be.</summary>
public sealed record HouseholdsSimulateRequest : Request
{
    private const int RunsForPower = 200;

    /// <summary>Any model that fit takes. Default reed-frost.</summary>
    [Setting("Any model that fit takes. Default reed-frost.")]
    public HouseholdModel? Model { get; init; }

    /// <summary>The probability that one case infects a given person.</summary>
    [Setting("The probability that one case infects a given person.", Least = 0, Most = 1, IsList = true)]
    public IReadOnlyList<double> P
    {
        get => field ?? [];
        init => field = SettingValues.Copy(value);
    }

    /// <summary>The probability of escaping one case, 1 - p. For the general model, q1,q2,...; the last repeats.</summary>
    [Setting(
        "The probability of escaping one case, 1 - p. For the general model, q1,q2,...; the last repeats.",
        Least = 0,
        Most = 1,
        IsList = true
    )]
    public IReadOnlyList<double> Q
    {
        get => field ?? [];
        init => field = SettingValues.Copy(value);
    }

    /// <summary>The infection rate over one generation: q = exp(-beta).</summary>
    [Setting("The infection rate over one generation: q = exp(-beta).", Least = 0, IsList = true)]
    public IReadOnlyList<double> Beta
    {
        get => field ?? [];
        init => field = SettingValues.Copy(value);
    }

    /// <summary>The variation 1/(a + b) of a random model.</summary>
    [Setting("The variation 1/(a + b) of a random model.", Least = 0, Most = 1e6)]
    public double? Dispersion { get; init; }

    /// <summary>The community model's chance of escaping infection from outside.</summary>
    [Setting("The community model's chance of escaping infection from outside.", Least = 0, Most = 1)]
    public double? B { get; init; }

    /// <summary>The household size, primary cases included, or a list of sizes.</summary>
    [Setting(
        "The household size, primary cases included, or a list of sizes.",
        Least = 1,
        Most = HouseholdOutcome.LargestSize,
        IsList = true
    )]
    public IReadOnlyList<int> Size
    {
        get => field ?? [];
        init => field = SettingValues.Copy(value);
    }

    /// <summary>How many in all, shared evenly among the sizes; or a list, one number for each size.</summary>
    [Setting(
        "How many in all, shared evenly among the sizes; or a list, one number for each size.",
        Least = 1,
        Most = StudyPlan.MostHouseholds,
        IsList = true
    )]
    public IReadOnlyList<long> Households
    {
        get => field ?? [];
        init => field = SettingValues.Copy(value);
    }

    /// <summary>Primary cases in each household. Default 1, or 0 for community.</summary>
    [Setting("Primary cases in each household. Default 1, or 0 for community.", Least = 0, Most = HouseholdOutcome.LargestSize)]
    public int? Primaries { get; init; }

    /// <summary>Gives people a trait, with this hazard ratio for catching the infection.</summary>
    [Setting(
        "Gives people a trait, with this hazard ratio for catching the infection. May be repeated.",
        Placeholder = "TRAIT=RATIO",
        Least = 0,
        Most = 1e3
    )]
    public IReadOnlyDictionary<string, double> Susceptibility
    {
        get => field ?? ReadOnlyDictionary<string, double>.Empty;
        init => field = SettingValues.Copy(value);
    }

    /// <summary>Gives people a trait, with this hazard ratio for passing it on.</summary>
    [Setting(
        "Gives people a trait, with this hazard ratio for passing it on. May be repeated.",
        Placeholder = "TRAIT=RATIO",
        Least = 0,
        Most = 1e3
    )]
    public IReadOnlyDictionary<string, double> Infectivity
    {
        get => field ?? ReadOnlyDictionary<string, double>.Empty;
        init => field = SettingValues.Copy(value);
    }

    /// <summary>The share of people who have a trait. Default 0.5.</summary>
    [Setting("The share of people who have a trait. Default 0.5. May be repeated.", Placeholder = "TRAIT=SHARE", Least = 0, Most = 1)]
    public IReadOnlyDictionary<string, double> Share
    {
        get => field ?? ReadOnlyDictionary<string, double>.Empty;
        init => field = SettingValues.Copy(value);
    }

    /// <summary>The share of contacts whose status stays unknown.</summary>
    [Setting("The share of contacts whose status stays unknown.", Least = 0, Most = 0.95)]
    public double? Untested { get; init; }

    /// <summary>For hazard: the weights of days 1, 2, ... or a law. Default 'gamma(mean = 3, sd = 1.5)'.</summary>
    [Setting("For hazard: the weights of days 1, 2, ... or a law. Default 'gamma(mean = 3, sd = 1.5)'.", Placeholder = "W1,W2,...|LAW")]
    public string? SerialInterval { get; init; }

    /// <summary>For hazard: the daily hazard from outside. Default 0.</summary>
    [Setting("For hazard: the daily hazard from outside. Default 0.", Least = 0, Most = 1)]
    public double? Community { get; init; }

    /// <summary>For hazard: the days for which households are followed. Default 28.</summary>
    [Setting("For hazard: the days for which households are followed. Default 28.", Least = 1, Most = 365, Placeholder = "DAYS")]
    public int? FollowUp { get; init; }

    /// <summary>Finds how many households it takes to show the first hazard ratio with this chance, and simulates such studies.</summary>
    [Setting(
        "Finds how many households it takes to show the first hazard ratio with this chance, and simulates such studies.",
        Least = 0.5,
        Most = 0.999
    )]
    public double? Power { get; init; }

    /// <summary>Follows each outbreak for only this many generations after its first cases.</summary>
    [GenerationsSetting]
    public int? Generations { get; init; }

    /// <summary>For the community model: all households (default), or only affected ones.</summary>
    [Setting("For the community model: all households (default), or only affected ones.")]
    public Sampling? Sampling { get; init; }

    /// <summary>chains (default), final-sizes (default for community) or people.</summary>
    [Setting("chains (default), final-sizes (default for community) or people.")]
    public StudyForm? Form { get; init; }

    /// <summary>Simulates and fits this many studies, and gives their intervals' width and coverage.</summary>
    [RunsSetting("Simulates and fits this many studies, and gives their intervals' width and coverage.")]
    public long? Runs { get; init; }

    /// <summary>The level of intervals and ranges. Default 0.95.</summary>
    [LevelSetting]
    public double? Level { get; init; }

    /// <summary>Fixes the random numbers. Without it, one is drawn and shown.</summary>
    [SeedSetting]
    public long? Seed { get; init; }

    /// <summary>The most threads to use. It never changes a result.</summary>
    [ThreadsSetting]
    public int? Threads { get; init; }

    /// <inheritdoc cref="Request.Run"/>
    public new HouseholdsSimulateResult Run(RequestContext? context = null, CancellationToken cancellationToken = default) =>
        (HouseholdsSimulateResult)base.Run(context, cancellationToken);

    internal override Result Execute(Job job)
    {
        var plan = Plan();
        long seed = job.Seed(Seed);
        if (Power is { } power)
        {
            return MeasurePrecision(
                job,
                SampleSize.For(plan, power, Level ?? Usual.Level, seed, job.CancellationToken),
                seed,
                Runs ?? RunsForPower
            );
        }

        return Runs is { } runs ? MeasurePrecision(job, plan, seed, runs) : SimulateOnce(plan, seed);
    }

    private HouseholdsSimulateResult SimulateOnce(StudyPlan plan, long seed)
    {
        Refuse("is the level of the intervals that `runs` measures, so it needs `runs`", nameof(Level));
        var study = plan.Prepare()(seed, 0);
        return new(PlanReport.Describe(plan, study, byPerson: Form == StudyForm.People, seed))
        {
            Study = study,
            Households = plan.Households,
        };
    }

    private HouseholdsSimulateResult MeasurePrecision(Job job, StudyPlan plan, long seed, long runs)
    {
        double level = Level ?? Usual.Level;
        var ensemble = new Ensemble(runs, Threads, job.Progress, job.CancellationToken) { Job = (job.Sharing, "runs") };
        var precision = Precision.Of(plan, level, seed, ensemble);
        var measured = precision
            .Parameters.Where(each => each.Coverage.Trials > 0)
            .ToDictionary(each => each.Name, each => new PlannedPrecision(each));
        if (measured.Count == 0)
            throw new ComputationException("None of the simulated studies could be fitted. Plan more households, or larger ones.");
        return new(PlanReport.Describe(plan, precision, level, seed, Power))
        {
            Precision = measured.AsReadOnly(),
            Households = plan.Households,
        };
    }

    private StudyPlan Plan()
    {
        var model = Model ?? HouseholdModel.ReedFrost;
        bool isCommunity = model.Definition.HasOutsideRisk;
        var risk = Risk.Given(P, Q, Beta) ?? throw Risk.Missing();
        var people = People(hasOnsets: model == HouseholdModel.Hazard);
        return new StudyPlan(model, risk.Probabilities, Sizes())
        {
            Dispersion = Dispersion,
            OutsideEscape = B,
            Primaries = Primaries ?? (isCommunity ? 0 : 1),
            Generations = Generations,
            People = people,
            AsChains = people is null && (Form == StudyForm.Chains || (Form != StudyForm.FinalSizes && !isCommunity)),
            Sampling = Sampling ?? default,
        };
    }

    private PeoplePlan? People(bool hasOnsets)
    {
        if (!hasOnsets)
            Refuse("is for `model: hazard`", nameof(SerialInterval), nameof(Community), nameof(FollowUp));
        string[] names = [.. Susceptibility.Keys.Union(Infectivity.Keys).Union(Share.Keys)];
        if (!hasOnsets && names.Length == 0 && Untested is null)
            return null;
        Refuse("is for chains, and this is a study of people", nameof(Generations));
        if (Form is not (null or StudyForm.People))
            throw new InputException("A study with traits, untested people or onsets has a row for each person. Leave out `form`.");
        if (Repeats.FirstIn([.. names, "household", "primary", "infected", "onset", "end"], Spelling.Comparer) is { } taken)
            throw new InputException($"Two columns would be called {Prose.Quote(taken)}. Give the trait another name.");

        static double? Given(IReadOnlyDictionary<string, double> values, string name) =>
            values.TryGetValue(name, out double value) ? value : null;
        return new([
            .. names.Select(name => new PlannedTrait(
                name,
                Given(Share, name) ?? 0.5,
                Given(Susceptibility, name),
                Given(Infectivity, name)
            )),
        ])
        {
            Untested = Untested ?? 0,
            Serial = hasOnsets ? Durations.Serial(SerialInterval ?? "gamma(mean = 3, sd = 1.5)") : null,
            Community = Community ?? 0,
            FollowUp = FollowUp ?? Sirkit.Households.People.Onsets.TimelineBuilder.UsualFollowUp,
        };
    }

    private List<(int Size, long Households)> Sizes()
    {
        // The power sets the number, so a list only shares it among the sizes.
        if (Power is not null && Households is [_])
        {
            throw new InputException(
                "`power` finds the number of households. Leave out `households`, or give each size's share as a list."
            );
        }

        if (Power is not null && Households.Count == 0 && Size.Count > 0)
            return [.. Size.Select(size => (size, 1L))];
        if (Size.Count == 0 || Households.Count == 0)
            throw new InputException("Say which households to simulate, as in `size: 5` `households: 200`.");
        if (Households.Count == Size.Count)
            return [.. Size.Zip(Households)];
        if (Households is not [var total])
        {
            throw new InputException(
                $"`households` lists {Households.Count} numbers and `size` {Size.Count}. Give one total, or one number for each size."
            );
        }

        // The first sizes take what is left over.
        return [.. Size.Select((size, index) => (size, (total + Size.Count - 1 - index) / Size.Count))];
    }
}
