using System.CommandLine;
using Sirkit.Cli.Options;
using Sirkit.Data;
using Sirkit.Households;
using Sirkit.Reports;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Commands;

internal sealed class HouseholdsFitCommand : ReportingCommand
{
    private readonly Argument<string> _data = CommonOptions.Data();
    private readonly TableFlags _table = new();

    private readonly Option<HouseholdModel[]> _models = Repeated(
        "--model",
        "NAME",
        $"{Prose.List(HouseholdModel.All.Select(model => model.Name), "or")}. May be repeated. Default: all that suit the data.",
        text => text.Split(',').Select(name => Choose(name, HouseholdModel.All, model => model.Name))
    );

    private readonly Option<string[]> _covariates = Repeated<string>(
        "--covariate",
        "COLUMN",
        "Regresses p on a household trait. May be repeated.",
        name => [name]
    );
    private readonly Option<string?> _by = Text("--by", "COLUMN", "Fits each group apart, and tests whether they differ.");
    private readonly Option<Link?> _link = Choice<Link>("--link", "The regression's scale: logit (default), log, cloglog or identity.");
    private readonly Option<Sampling?> _sampling = Choice<Sampling>(
        "--sampling",
        "For a community survey: all households, or only affected ones. Default: judged from the data."
    );
    private readonly Option<KeyValuePair<string, bool?>[]> _words = Repeated<KeyValuePair<string, bool?>>(
        "--word",
        "WORD=MEANING",
        "What a word for a person's status or role means: yes, no or unknown. May be repeated.",
        text => [ParseWord(text)]
    );
    private readonly Option<bool> _split = Flag("--split-households", "Lets --where keep only some of a household's members.");
    private readonly Option<bool> _finalSizes = Flag("--final-sizes", "Fits only the final sizes of chains.");

    private readonly Option<double?> _generationDays = Number(
        "--generation-days",
        "The days between generations, to turn onsets into chains.",
        0.001,
        10_000
    );
    private readonly Option<double?> _level = CommonOptions.Level();

    private readonly Option<long?> _size = Whole(
        "--size",
        "Every household's size, primary cases included, if the file has no such column.",
        1,
        HouseholdOutcome.LargestSize
    );
    private readonly Option<long?> _generations = CommonOptions.GenerationsFollowed();
    private readonly Option<long?> _runs = CommonOptions.Runs(
        "Studies to simulate for the bootstrap check of fit; 0 for none. Default 999 where the table is sparse.",
        least: 0
    );
    private readonly Option<long?> _seed = CommonOptions.Seed("Without it, one is derived from the data and shown.");
    private readonly Option<long?> _threads = CommonOptions.Threads();

    public HouseholdsFitCommand()
        : base(
            "fit",
            "Fits transmission models to household outbreaks and compares them.",
            "sirkit households fit examples/common-cold/chains.csv --report cold.html"
        )
    {
        Arguments.Add(_data);
        AddOptions([
            _models,
            _size,
            _finalSizes,
            _generations,
            _generationDays,
            _by,
            _covariates,
            _link,
            _sampling,
            _level,
            _runs,
            _seed,
            _threads,
            .. OutputOptions,
            .. _table.All,
            _words,
            _split,
            .. ShardOptions,
        ]);
    }

    protected override Report Describe(Invocation call, IProgress<double> progress)
    {
        string[] covariates = call.Get(_covariates) ?? [];
        string? by = call.Get(_by);
        if (covariates.Length == 0)
            call.Refuse("is the scale of a regression, so it needs --covariate", _link);

        var words = call.Get(_words) ?? [];
        if (words.CountBy(word => word.Key, Spelling.Comparer).FirstOrDefault(count => count.Value > 1).Key is { } repeated)
            throw new InputException($"--word gives {Prose.Quote(repeated)} more than once.");

        var reading = new HouseholdFileOptions
        {
            Table = _table.Read(call),
            Size = (int?)call.Get(_size),
            GenerationDays = call.Get(_generationDays),
            Traits = by is null ? covariates : [.. covariates, by],
            Words = words.ToDictionary(),
            SplitHouseholds = call.Get(_split),
        };
        var study = HouseholdFile.Read(call.Read(call.Get(_data)), reading, call.CancellationToken);
        if (study.Counts.All(row => row.Outcome.Primaries > 0))
            call.Refuse("is for a community survey, where primaries is 0", _sampling);

        var options = new HouseholdFitOptions
        {
            Level = call.Get(_level) ?? CommonOptions.UsualLevel,
            BootstrapRuns = call.Get(_runs),
            Seed = call.Get(_seed),
            Threads = (int?)call.Get(_threads),
            Generations = (int?)call.Get(_generations),
            Covariates = covariates,
            Link = call.Get(_link) ?? Link.Logit,
            Sampling = call.Get(_sampling),
            Sharing = call.Sharing,
        };
        if (call.Get(_finalSizes))
            study = study.FollowedFor(options.Generations).ToFinalSizes();
        var models = call.Get(_models) ?? [];
        return by is null
            ? HouseholdReport.Describe(study.Compare(models, options, progress, call.CancellationToken))
            : HouseholdReport.Describe(GroupComparison.Of(study, by, models, options, progress, call.CancellationToken));
    }

    private static KeyValuePair<string, bool?> ParseWord(string text)
    {
        int sign = text.LastIndexOf('=');
        if (sign < 0)
            throw Must("given as WORD=yes, WORD=no or WORD=unknown", text);
        (string Name, bool? Meaning)[] meanings = [("yes", true), ("no", false), ("unknown", null)];
        return new(text[..sign].Trim(), Choose(text[(sign + 1)..], meanings, each => each.Name).Meaning);
    }
}
