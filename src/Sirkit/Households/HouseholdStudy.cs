using Sirkit.Chains;
using Sirkit.Households.Fitting;
using Sirkit.Households.People;

namespace Sirkit.Households;

/// <summary>Outbreaks in households, all known by their chains or all by their final sizes. Sizes and numbers of primaries may be mixed.</summary>
public sealed class HouseholdStudy
{
    internal const long MostHouseholds = 1_000_000_000;

    /// <summary>Makes a study from its rows, in any order; an outcome may stand in several.</summary>
    /// <exception cref="InputException">There is no household, or more than a billion, or chains are mixed with final sizes.</exception>
    public HouseholdStudy(IEnumerable<HouseholdCount> counts)
        : this(counts, []) { }

    internal HouseholdStudy(IEnumerable<HouseholdCount> counts, IEnumerable<string> warnings)
    {
        Counts = [.. counts.Where(count => count.Households > 0)];
        Warnings = [.. warnings];
        Households = Counts.Sum(count => count.Households);
        if (Households is 0 or > MostHouseholds)
        {
            throw new InputException(
                $"A study needs from 1 to {Prose.Count(MostHouseholds)} households, and this one has {Prose.Count(Households)}."
            );
        }

        HasChains = Counts[0].Outcome.Chain is not null;
        if (Counts.Any(count => count.Outcome.Chain is not null != HasChains))
            throw new InputException("A study cannot mix chains with final sizes. Give every household's final size.");
    }

    /// <summary>The rows that count at least one household, in the order given.</summary>
    public IReadOnlyList<HouseholdCount> Counts { get; }

    /// <summary>The number of households.</summary>
    public long Households { get; }

    /// <summary>Whether the outcomes are chains, and not final sizes alone.</summary>
    public bool HasChains { get; }

    /// <summary>What was left out or assumed when the study was read.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal int LargestSize => Counts.Max(count => count.Outcome.Size);

    /// <summary>Whether it was read from a row for each person.</summary>
    internal bool IsListOfPeople { get; init; }

    /// <summary>Null unless such a list has onsets, or was read for its people's covariates.</summary>
    internal PeopleList? People { get; init; }

    /// <summary>The warnings, less those that hold only for chains.</summary>
    internal IReadOnlyList<string> FinalSizeWarnings
    {
        get => field ?? Warnings;
        init;
    }

    /// <summary>The same households with their chains forgotten, and any onsets too.</summary>
    public HouseholdStudy ToFinalSizes() => ToFinalSizes(keepsPeople: false);

    /// <summary>Fits one model by maximum likelihood and checks how well it fits.</summary>
    /// <exception cref="InputException">The model does not suit the data or the options.</exception>
    /// <exception cref="ComputationException">The search for the maximum failed.</exception>
    public HouseholdFit Fit(
        HouseholdModel model,
        HouseholdFitOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        model == HouseholdModel.Hazard
            ? new PersonFitter(this, options ?? new(), cancellationToken).Fit(model, progress)
            : new ModelFitter(this, options ?? new(), cancellationToken).Fit(model, progress);

    /// <summary>Fits several models, ranks them and tests the simpler against the richer.</summary>
    /// <param name="models">The models; null or empty for all that suit the data.</param>
    /// <param name="options">How to fit them.</param>
    /// <param name="progress">Told the fraction done.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="InputException">A model that was asked for does not suit the data or the options.</exception>
    /// <exception cref="ComputationException">The search for the maximum failed for a model that was asked for, or for all.</exception>
    public HouseholdComparison Compare(
        IEnumerable<HouseholdModel>? models = null,
        HouseholdFitOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => new StudyFitter(this, options ?? new(), cancellationToken).Compare([.. models?.Distinct() ?? []], progress);

    internal HouseholdStudy ToFinalSizes(bool keepsPeople) =>
        new(Counts.Select(count => count.ToFinalSize()), FinalSizeWarnings)
        {
            IsListOfPeople = IsListOfPeople,
            People = keepsPeople ? People : null,
        };

    /// <summary>The study with each chain cut after this many generations of spread.</summary>
    internal HouseholdStudy FollowedFor(int? generations)
    {
        bool IsLonger(HouseholdCount row) => row.Outcome.Chain?.Duration - 1 > generations;
        long longer = Counts.Where(IsLonger).Sum(row => row.Households);
        if (generations is not { } last || longer == 0)
            return this;
        return new HouseholdStudy(
            Counts.Select(row =>
                IsLonger(row)
                    ? row.With(HouseholdOutcome.FromChain(row.Outcome.Size, new Chain(row.Outcome.Chain!.Generations[..(last + 1)])))
                    : row
            ),
            [
                .. Warnings,
                $"In {Prose.Count(longer, "household")} the chain goes on beyond {Prose.Count(last, "generation")} of spread; the later cases were left out.",
            ]
        )
        {
            IsListOfPeople = IsListOfPeople,
        };
    }
}
