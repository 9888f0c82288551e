using Sirkit.Households.Laws;
using Sirkit.Numerics;

namespace Sirkit.Households.Fitting;

/// <summary>A study and its options, checked and sorted into strata. Nothing here depends on the order of the rows but a reference level.</summary>
internal sealed class StudyDesign
{
    private readonly List<string> _warnings = [];

    public StudyDesign(HouseholdStudy study, HouseholdFitOptions options, Covariates? coding = null)
    {
        Check(options);
        Followed = options.Generations ?? HouseholdLaw.ToTheEnd;
        var followed = study.FollowedFor(options.Generations);
        _warnings.AddRange(followed.Warnings.Except(study.Warnings));
        Rows = followed.Counts;
        Covariates = coding ?? new Covariates(Rows, options.Covariates, options.Link);
        Strata =
        [
            .. Rows.OrderBy(Covariates.PatternOf)
                .ThenBy(row => row.Outcome, HouseholdOutcome.Order)
                .GroupBy(row => new
                {
                    Pattern = Covariates.PatternOf(row),
                    row.Outcome.Size,
                    row.Outcome.Primaries,
                    row.Outcome.Unknown,
                })
                .Select(stratum => Stratum.Of(stratum.Key.Pattern, stratum)),
        ];
        if (Strata.All(stratum => stratum.Tested == 0))
        {
            throw new InputException(
                "No household has anyone at risk besides its primary cases, so the data say nothing about transmission."
            );
        }

        var unaffected = Rows.FirstOrDefault(row => row.Outcome.Cases == 0);
        if (options.Sampling == Sampling.Affected && unaffected is not null)
            throw unaffected.Error("A household has no case, although only affected households are said to have been sampled.");
        AffectedOnly = options.Sampling is { } sampling ? sampling == Sampling.Affected : unaffected is null;
        if (options.Sampling is null && AffectedOnly && IsSurvey)
        {
            _warnings.Add(
                "Every household has a case, so the fit assumes that only affected households were sampled. "
                    + "If they were included regardless, give `sampling: all`."
            );
        }
        if (IsSurvey && Strata.Any(stratum => stratum.Primaries > 0))
        {
            long without = Strata.Where(stratum => stratum.Primaries == 0).Sum(stratum => stratum.Households);
            _warnings.Add(
                $"{Prose.Count(without, "household has", "households have")} no primary case, while the others have one. "
                    + "Check that no primary case went unmarked."
            );
        }
        Sampling sampled = AffectedOnly ? Sampling.Affected : Sampling.All;
        Options = options with { Seed = options.Seed ?? DeriveSeed(), Sampling = IsSurvey ? sampled : null };
    }

    /// <summary>The options, with the seed and the sampling filled in.</summary>
    public HouseholdFitOptions Options { get; }

    public IReadOnlyList<HouseholdCount> Rows { get; }

    public Stratum[] Strata { get; }

    public Covariates Covariates { get; }

    public int Followed { get; }

    public bool AffectedOnly { get; }

    public bool HasChains => Strata[0].HasChains;

    /// <summary>Whether some household is recorded without a primary case.</summary>
    public bool IsSurvey => Strata.Any(stratum => stratum.Primaries == 0);

    public int LargestSize => Strata.Max(stratum => stratum.Size);

    public IReadOnlyList<string> Warnings => _warnings;

    /// <summary>The households by final size, from 0 to <paramref name="largest"/>.</summary>
    public long[] ObservedFinalSizes(int largest)
    {
        var counts = new long[largest + 1];
        foreach (var row in Rows)
            counts[row.Outcome.Cases] += row.Households;
        return counts;
    }

    private static void Check(HouseholdFitOptions options)
    {
        if (options.Level is not (>= 0.5 and <= 0.999999))
            throw new InputException("The confidence level must be from 0.5 to 0.999999, such as 0.95.");
        if (options.Generations < 1)
            throw new InputException("At least one generation of spread must have been followed.");
        if (options.BootstrapRuns < 0)
            throw new InputException("The number of bootstrap runs cannot be negative.");
        if (!Enum.IsDefined(options.Link))
            throw new InputException("The link must be logit, log, cloglog or identity.");
    }

    private long DeriveSeed()
    {
        ulong digest = 0;
        foreach (var stratum in Strata)
        {
            for (int k = 0; k < stratum.Counts.Length; k++)
                digest = RandomStream.Mix(digest + (ulong)((stratum.Counts[k] << 20) + (stratum.Size << 10) + stratum.Outcomes[k].Cases));
        }
        return (long)(digest % 999_999_999) + 1;
    }
}
