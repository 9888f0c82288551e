using System.Collections.ObjectModel;
using Sirkit.Data;
using Sirkit.Ensembles;
using Sirkit.Households;
using Sirkit.Reports;

namespace Sirkit.Requests;

/// <summary>Fits transmission models to household outbreaks and compares them.</summary>
public sealed record HouseholdsFitRequest : TabularRequest
{
    /// <summary>A CSV or TSV file or a workbook, perhaps in gzip or zip; or - for standard input.</summary>
    [DataSetting]
    public required string Data { get; init; }

    /// <summary>The models. Default: all that suit the data.</summary>
    [Setting("{choices}. May be repeated. Default: all that suit the data.")]
    public IReadOnlyList<HouseholdModel> Model
    {
        get => field ?? [];
        init => field = SettingValues.Copy(value);
    }

    /// <summary>Every household's size, primary cases included, if the file has no such column.</summary>
    [Setting(
        "Every household's size, primary cases included, if the file has no such column.",
        Least = 1,
        Most = HouseholdOutcome.LargestSize
    )]
    public int? Size { get; init; }

    /// <summary>Fits only the final sizes of chains.</summary>
    [Setting("Fits only the final sizes of chains.")]
    public bool FinalSizes { get; init; }

    /// <summary>Follows each outbreak for only this many generations after its first cases.</summary>
    [GenerationsSetting]
    public int? Generations { get; init; }

    /// <summary>The days between generations, to turn onsets into chains.</summary>
    [Setting("The days between generations, to turn onsets into chains.", Least = 0.001, Most = 10_000)]
    public double? GenerationDays { get; init; }

    /// <summary>Estimates what a column does to a person's chance of catching the infection.</summary>
    [Setting("Estimates what a column does to a person's chance of catching the infection. May be repeated.", Placeholder = "COLUMN")]
    public IReadOnlyList<string> Susceptibility
    {
        get => field ?? [];
        init => field = SettingValues.Copy(value);
    }

    /// <summary>Estimates what a column does to a case's chance of passing the infection on.</summary>
    [Setting("Estimates what a column does to a case's chance of passing the infection on. May be repeated.", Placeholder = "COLUMN")]
    public IReadOnlyList<string> Infectivity
    {
        get => field ?? [];
        init => field = SettingValues.Copy(value);
    }

    /// <summary>The value that a column's others are set against, in place of the file's first. It makes groups of numbers too.</summary>
    [Setting(
        "The value that a column's others are set against, in place of the file's first. It makes groups of numbers too. May be repeated.",
        Placeholder = "COLUMN=VALUE"
    )]
    public IReadOnlyDictionary<string, string> Reference
    {
        get => field ?? ReadOnlyDictionary<string, string>.Empty;
        init => field = SettingValues.Copy(value);
    }

    /// <summary>The column whose effects are given as a vaccine's effectiveness, if its name does not say so.</summary>
    [Setting("The column whose effects are given as a vaccine's effectiveness, if its name does not say so.", Placeholder = "COLUMN")]
    public string? Vaccine { get; init; }

    /// <summary>Lets the risk between two members fall with the household's size.</summary>
    [Setting("Lets the risk between two members fall with the household's size.")]
    public bool SizeEffect { get; init; }

    /// <summary>For onsets: the weights of days 1, 2, ... or a law such as "gamma(mean = 3, sd = 1.5)". Default: estimated.</summary>
    [Setting(
        "For onsets: the weights of days 1, 2, ... or a law such as 'gamma(mean = 3, sd = 1.5)'. Default: estimated.",
        Placeholder = "W1,W2,...|LAW"
    )]
    public string? SerialInterval { get; init; }

    /// <summary>For onsets: the days after its first for which a household without an end was followed. Default: the others' median, or else 28 or more.</summary>
    [Setting(
        "For onsets: the days after its first for which a household without an end was followed. Default: the others' median, or else 28 or more.",
        Least = 1,
        Most = 365,
        Placeholder = "DAYS"
    )]
    public int? FollowUp { get; init; }

    /// <summary>People of unknown status: sum over them (default), or drop them.</summary>
    [Setting("People of unknown status: sum over them (default), or drop them.")]
    public UnknownStatus? Unknown { get; init; }

    /// <summary>Fits each group apart, and tests whether they differ.</summary>
    [Setting("Fits each group apart, and tests whether they differ.", Placeholder = "COLUMN")]
    public string? By { get; init; }

    /// <summary>Regresses p on a household trait.</summary>
    [Setting("Regresses p on a household trait. May be repeated.", Placeholder = "COLUMN")]
    public IReadOnlyList<string> Covariate
    {
        get => field ?? [];
        init => field = SettingValues.Copy(value);
    }

    /// <summary>The regression's scale: logit (default), log, cloglog or identity.</summary>
    [Setting("The regression's scale: logit (default), log, cloglog or identity.")]
    public Link? Link { get; init; }

    /// <summary>For a community survey: all households, or only affected ones. Default: judged from the data.</summary>
    [Setting("For a community survey: all households, or only affected ones. Default: judged from the data.")]
    public Sampling? Sampling { get; init; }

    /// <summary>The level of intervals and ranges. Default 0.95.</summary>
    [LevelSetting]
    public double? Level { get; init; }

    /// <summary>Studies to simulate for the bootstrap check of fit; 0 for none. Default 999 where the table is sparse.</summary>
    [RunsSetting("Studies to simulate for the bootstrap check of fit; 0 for none. Default 999 where the table is sparse.", Least = 0)]
    public long? Runs { get; init; }

    /// <summary>Fixes the random numbers. Without it, one is derived from the data and shown.</summary>
    [SeedSetting("Without it, one is derived from the data and shown.")]
    public long? Seed { get; init; }

    /// <summary>The most threads to use. It never changes a result.</summary>
    [ThreadsSetting]
    public int? Threads { get; init; }

    /// <summary>What a word for a person's status or role means: true for yes, false for no, and null for unknown.</summary>
    [Setting(
        "What a word for a person's status or role means: yes, no or unknown. May be repeated.",
        Placeholder = "WORD=MEANING",
        MayBeUnknown = true
    )]
    public IReadOnlyDictionary<string, bool?> Word
    {
        get => field ?? ReadOnlyDictionary<string, bool?>.Empty;
        init => field = SettingValues.Copy(value);
    }

    /// <summary>Lets <c>Where</c> keep only some of a household's members.</summary>
    [Setting("Lets `where` keep only some of a household's members.")]
    public bool SplitHouseholds { get; init; }

    /// <inheritdoc cref="Request.Run"/>
    public new HouseholdsFitResult Run(RequestContext? context = null, CancellationToken cancellationToken = default) =>
        (HouseholdsFitResult)base.Run(context, cancellationToken);

    internal override Result Execute(Job job)
    {
        if (Covariate.Count == 0)
            Refuse("is the scale of a regression, so it needs `covariate`", nameof(Link));
        RefuseStrayColumns();
        var study = ReadStudy(job);
        RefuseSettingsOfOnsets(job, study);
        var options = FitOptions(SharingOf(job, study));
        if (By is null)
        {
            var comparison = study.Compare(Model, options, job.Progress, job.CancellationToken);
            return new HouseholdsFitResult(HouseholdReport.Describe(comparison), comparison, groups: null);
        }
        var groups = GroupComparison.Of(study, By, Model, options, job.Progress, job.CancellationToken);
        return new HouseholdsFitResult(HouseholdReport.Describe(groups), groups.Pooled, groups);
    }

    private string[] PersonCovariates => [.. Susceptibility.Union(Infectivity)];

    // Another version's shards may have left out the people of unknown status, so their bootstrap is done again.
    private static Sharing SharingOf(Job job, HouseholdStudy study) =>
        job.Sharing.IsFromOtherVersion && study.Counts.Any(row => row.Outcome.Unknown > 0) ? Sharing.None : job.Sharing;

    private void RefuseStrayColumns()
    {
        if (Reference.Keys.Except(PersonCovariates).FirstOrDefault() is { } column)
        {
            throw new InputException(
                $"`reference` names {Prose.Quote(column)}, which neither `susceptibility` nor `infectivity` does.{Prose.Suggest(column, PersonCovariates)}"
            );
        }

        if (Vaccine is not null && !PersonCovariates.Contains(Vaccine))
            throw new InputException($"`vaccine` names {Prose.Quote(Vaccine)}, which neither `susceptibility` nor `infectivity` does.");
        if (Repeats.FirstIn(PersonCovariates, Spelling.Comparer) is { } twice)
            throw new InputException($"{Prose.Quote(twice)} is spelt in two ways. Spell it alike in `susceptibility` and `infectivity`.");
    }

    private void RefuseSettingsOfOnsets(Job job, HouseholdStudy study)
    {
        if (Model.Contains(HouseholdModel.Hazard))
        {
            Refuse("forgets the onsets, which the hazard model needs", nameof(FinalSizes));
            return;
        }
        bool mayFitOnsets = Model.Count == 0 && !FinalSizes && By is null && Covariate.Count == 0 && Generations is null;
        if (mayFitOnsets && study.People is { HasSecondaryOnsets: true })
            return;
        Refuse("is for `model: hazard`", nameof(SerialInterval), nameof(FollowUp));
        job.RefuseExtra(Extras.Sources, HouseholdsFitResult.NeedsOnsets);
    }

    private HouseholdStudy ReadStudy(Job job)
    {
        if (Repeats.FirstIn(Word.Keys, Spelling.Comparer) is { } repeated)
            throw new InputException($"`word` gives {Prose.Quote(repeated)} more than once.");
        var reading = new HouseholdFileOptions
        {
            Table = TableOptions(),
            Size = Size,
            GenerationDays = GenerationDays,
            Traits = By is null ? Covariate : [.. Covariate, By],
            Words = Word,
            SplitHouseholds = SplitHouseholds,
            Unknown = Unknown ?? default,
            PersonCovariates = PersonCovariates,
            References = Reference,
            KeepsPeople = PersonCovariates.Length > 0 || SizeEffect,
        };
        var study = HouseholdFile.Read(job.Read(Data), reading, job.CancellationToken);
        if (study.Counts.All(row => row.Outcome.Primaries > 0))
            Refuse("is for a community survey, where primaries is 0", nameof(Sampling));
        return FinalSizes ? study.FollowedFor(Generations).ToFinalSizes(keepsPeople: true) : study;
    }

    private HouseholdFitOptions FitOptions(Sharing sharing) =>
        new()
        {
            Level = Level ?? Usual.Level,
            BootstrapRuns = Runs,
            Seed = Seed,
            Threads = Threads,
            Generations = Generations,
            Covariates = Covariate,
            Link = Link ?? Households.Link.Logit,
            Sampling = Sampling,
            Sharing = sharing,
            People = new()
            {
                Susceptibility = Susceptibility,
                Infectivity = Infectivity,
                Vaccine = Vaccine,
                HasSizeEffect = SizeEffect,
                SerialInterval = SerialInterval is null ? null : Durations.Serial(SerialInterval),
                FollowUp = FollowUp,
                PassesOverOnsets = FinalSizes,
            },
        };
}
