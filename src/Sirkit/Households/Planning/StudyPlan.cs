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

    public long Households => Sizes.Sum(size => size.Households);

    /// <summary>The true values, by the names that a fit gives them.</summary>
    public IReadOnlyList<(string Name, double Value)> Truth
    {
        get
        {
            List<(string, double)> truth =
                Model == HouseholdModel.General
                    ?
                    [
                        .. Enumerable
                            .Range(1, Math.Max(Risks.Count, Math.Min(4, Sizes.Max(size => size.Size) - 2)))
                            .Select(i => ($"p{i}", Risks[Math.Min(i, Risks.Count) - 1])),
                    ]
                    : [("p", Risks[0])];
            if (Dispersion is { } dispersion)
                truth.Add(("dispersion", dispersion));
            if (OutsideEscape is { } escape)
                truth.Add(("b", escape));
            return truth;
        }
    }

    /// <summary>Checks the plan, and returns the function from a seed and a run's number to a simulated study. It is safe for many threads.</summary>
    public Func<long, long, HouseholdStudy> Prepare()
    {
        Check();
        var polynomials = new PolynomialStore(Model.Law, Math.Min(LargestListed, Sizes.Max(size => size.Size)));
        HouseholdLaw Law() =>
            Model == HouseholdModel.General
                ? new PlainLaw(new ChainLaw(ChainLawKind.General, [.. Risks.Select(risk => LogMath.Log1P(-risk))]))
                : HouseholdLaw.Of(Model, Risks[0], Dispersion ?? 1 - OutsideEscape ?? 0, Sampling == Sampling.Affected, polynomials);
        StratumSampler[] samplers =
        [
            .. Sizes
                .Where(size => size.Households > 0)
                .OrderBy(size => size.Size)
                .Select(size =>
                {
                    var shape = AsChains
                        ? HouseholdOutcome.FromChain(size.Size, new Chain(Primaries))
                        : HouseholdOutcome.FromFinalSize(size.Size, Primaries, Primaries);
                    return new StratumSampler(
                        new Stratum(0, [shape], [size.Households]),
                        Law,
                        Generations ?? HouseholdLaw.ToTheEnd,
                        list: size.Size <= LargestListed
                    );
                }),
        ];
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

    private void Check()
    {
        bool community = Model == HouseholdModel.Community;
        string? fault =
            Risks.Count > 1 && Model != HouseholdModel.General
                ? "Only the general model takes a list of probabilities. Add `model: general`."
            : Model.HasDispersion && Dispersion is null ? $"The {Model} model needs `dispersion`."
            : !Model.HasDispersion && Dispersion is not null
                ? $"The {Model} model has no dispersion to set. Leave out `dispersion`, or choose a random model."
            : community && OutsideEscape is null ? "The community model needs `b`, the chance of escaping infection from outside."
            : !community && OutsideEscape is not null ? "`b` belongs to the community model. Add `model: community`."
            : community && (AsChains || Generations is not null)
                ? "Outside infections belong to no generation, so the community model gives only complete final sizes."
            : !community && Primaries == 0 ? $"The {Model} model needs at least one primary case."
            : Sampling == Sampling.Affected && (Primaries > 0 || OutsideEscape == 1)
                ? "`sampling: affected` is for the community model with no primaries and b below 1."
            : Sizes.Any(size => size.Size <= Primaries) ? "Every `size` must be larger than the number of primary cases, which it includes."
            : Sizes.DistinctBy(size => size.Size).Count() < Sizes.Count ? "`size` lists a size twice."
            : Households is < 1 or > MostHouseholds ? $"`households` must come to between 1 and {Prose.Count(MostHouseholds)}."
            : null;
        if (fault is not null)
            throw new InputException(fault);
    }
}
