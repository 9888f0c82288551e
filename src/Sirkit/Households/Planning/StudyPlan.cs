using Sirkit.Chains;
using Sirkit.Households.Fitting;
using Sirkit.Households.Laws;
using Sirkit.Numerics;

namespace Sirkit.Households.Planning;

/// <summary>A study that has not happened: a model with its true parameters, and the households to be followed.</summary>
/// <param name="Model">The true model.</param>
/// <param name="Risks">p; or p1, p2, ... for the general model, of which the last repeats.</param>
/// <param name="Sizes">The number of households of each size.</param>
internal sealed record StudyPlan(HouseholdModel Model, IReadOnlyList<double> Risks, IReadOnlyList<(int Size, long Households)> Sizes)
{
    public const long MostHouseholds = 10_000_000;

    // Up to here every outcome's probability is quick to list.
    private const int LargestListed = 11;

    public double? Dispersion { get; init; }

    /// <summary>The community model's b.</summary>
    public double? OutsideEscape { get; init; }

    public int Primaries { get; init; } = 1;

    public int? Generations { get; init; }

    public bool AsChains { get; init; }

    public Sampling Sampling { get; init; }

    /// <summary>Null where people are alike, all tested, and only counted.</summary>
    public PeoplePlan? People { get; init; }

    public long Households => Sizes.Sum(size => size.Households);

    public int LargestSize => Sizes.Max(size => size.Size);

    /// <summary>The true values, by the names that a fit gives them.</summary>
    public IReadOnlyList<(string Name, double Value)> Truth
    {
        get
        {
            List<(string, double)> truth = [.. Model.Definition.TrueRisks(this)];
            if (Dispersion is { } dispersion)
                truth.Add(("dispersion", dispersion));
            if (OutsideEscape is { } escape)
                truth.Add(("b", escape));
            return [.. truth, .. People?.Truth ?? []];
        }
    }

    /// <summary>Checks the plan, and returns the function from a seed and a run's number to a simulated study. It is safe for many threads.</summary>
    public Func<long, long, HouseholdStudy> Prepare()
    {
        CheckParameters();
        CheckDesign();
        if (People is { } people)
        {
            CheckPeople(people);
            return (seed, run) =>
            {
                var random = new RandomStream(seed, run);
                return people.Draw(this, ref random);
            };
        }

        var law = Model.Definition.TrueLaw(this, Math.Min(LargestListed, LargestSize));
        var sizes = Sizes.Where(size => size.Households > 0).OrderBy(size => size.Size);
        StratumSampler[] samplers = [.. sizes.Select(size => Sampler(size.Size, size.Households, law))];
        return (seed, run) =>
        {
            var random = new RandomStream(seed, run);
            List<HouseholdCount> rows = [];
            foreach (var sampler in samplers)
            {
                var stratum = sampler.Draw(ref random);
                rows.AddRange(stratum.Outcomes.Zip(stratum.Counts, (outcome, count) => new HouseholdCount(outcome, count)));
            }
            return new HouseholdStudy(rows);
        };
    }

    public HouseholdFitOptions FitOptions(double level, long seed) =>
        new()
        {
            Level = level,
            Generations = Generations,
            Sampling = Primaries == 0 ? Sampling : null,
            Seed = seed,
            Threads = 1,
            People = People?.FitOptions ?? new(),
        };

    private void CheckPeople(PeoplePlan people)
    {
        if (Model != HouseholdModel.ReedFrost && Model != HouseholdModel.Community && Model != HouseholdModel.Hazard)
        {
            throw new InputException(
                $"The {Model} model takes everyone as alike and tested. Use `model: reed-frost`, community or hazard."
            );
        }

        if (Sampling == Sampling.Affected && people.Untested > 0)
            throw new InputException("`untested` cannot go with `sampling: affected`.");
        if (Sizes.Sum(size => size.Size * size.Households) > PeoplePlan.MostPeople)
            throw new InputException($"A study of people may have {Prose.Count(PeoplePlan.MostPeople)} of them. Lower `households`.");
    }

    private StratumSampler Sampler(int size, long households, Func<HouseholdLaw> law)
    {
        var shape = AsChains
            ? HouseholdOutcome.FromChain(size, new Chain(Primaries))
            : HouseholdOutcome.FromFinalSize(size, Primaries, Primaries);
        return new StratumSampler(
            new Stratum(0, [shape], [households]),
            law,
            Generations ?? HouseholdLaw.ToTheEnd,
            list: size <= LargestListed
        );
    }

    private void CheckParameters()
    {
        var model = Model.Definition;
        if (Risks.Count > 1 && !model.TakesRiskList)
            throw new InputException("Only the general model takes a list of probabilities. Add `model: general`.");
        if (model.HasDispersion && Dispersion is null)
            throw new InputException($"The {Model} model needs `dispersion`.");
        if (!model.HasDispersion && Dispersion is not null)
            throw new InputException($"The {Model} model has no dispersion to set. Leave out `dispersion`, or choose a random model.");
        if (model.HasOutsideRisk && OutsideEscape is null)
            throw new InputException($"The {Model} model needs `b`, the chance of escaping infection from outside.");
        if (!model.HasOutsideRisk && OutsideEscape is not null)
            throw new InputException("`b` belongs to the community model. Add `model: community`.");
    }

    private void CheckDesign()
    {
        bool hasOutsideRisk = Model.Definition.HasOutsideRisk;
        if (hasOutsideRisk && (AsChains || Generations is not null))
            throw new InputException($"Outside infections belong to no generation, so the {Model} model gives only complete final sizes.");
        if (!hasOutsideRisk && Primaries == 0)
            throw new InputException($"The {Model} model needs at least one primary case.");
        if (Sampling == Sampling.Affected && (Primaries > 0 || OutsideEscape == 1))
            throw new InputException("`sampling: affected` is for the community model with no primaries and b below 1.");
        if (Sizes.Any(size => size.Size <= Primaries))
            throw new InputException("Every `size` must be larger than the number of primary cases, which it includes.");
        if (Sizes.DistinctBy(size => size.Size).Count() < Sizes.Count)
            throw new InputException("`size` lists a size twice.");
        if (Households is < 1 or > MostHouseholds)
            throw new InputException($"`households` must come to between 1 and {Prose.Count(MostHouseholds)}.");
    }
}
