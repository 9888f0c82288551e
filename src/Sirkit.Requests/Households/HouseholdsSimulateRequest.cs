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
        return Runs is { } runs ? MeasurePrecision(job, plan, seed, runs) : SimulateOnce(plan, seed);
    }

    private HouseholdsSimulateResult SimulateOnce(StudyPlan plan, long seed)
    {
        Refuse("is the level of the intervals that `runs` measures, so it needs `runs`", nameof(Level));
        var study = plan.Prepare()(seed, 0);
        return new(PlanReport.Describe(plan, study, byPerson: Form == StudyForm.People, seed)) { Study = study };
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
        return new(PlanReport.Describe(plan, precision, level, seed)) { Precision = measured.AsReadOnly() };
    }

    private StudyPlan Plan()
    {
        var model = Model ?? HouseholdModel.ReedFrost;
        bool isCommunity = model.Definition.HasOutsideRisk;
        var risk = Risk.Given(P, Q, Beta) ?? throw Risk.Missing();
        return new StudyPlan(model, risk.Probabilities, Sizes())
        {
            Dispersion = Dispersion,
            OutsideEscape = B,
            Primaries = Primaries ?? (isCommunity ? 0 : 1),
            Generations = Generations,
            AsChains = Form == StudyForm.Chains || (Form != StudyForm.FinalSizes && !isCommunity),
            Sampling = Sampling ?? default,
        };
    }

    private List<(int Size, long Households)> Sizes()
    {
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
