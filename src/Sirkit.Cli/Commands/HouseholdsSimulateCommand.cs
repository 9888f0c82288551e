using System.CommandLine;
using Sirkit.Cli.Options;
using Sirkit.Ensembles;
using Sirkit.Households;
using Sirkit.Households.Planning;
using Sirkit.Numerics;
using Sirkit.Reports;
using Sirkit.Reports.Households;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Commands;

internal sealed class HouseholdsSimulateCommand : ReportingCommand
{
    private readonly RiskFlags _risk = new();
    private readonly Option<StudyForm?> _form = Choice<StudyForm>(
        "--form",
        "chains (default), final-sizes (default for community) or people."
    );
    private readonly Option<Sampling?> _sampling = Choice<Sampling>(
        "--sampling",
        "For the community model: all households (default), or only affected ones."
    );

    private readonly Option<HouseholdModel?> _model = Parsed<HouseholdModel?>(
        "--model",
        "NAME",
        "Any model that fit takes. Default reed-frost.",
        text => Choose(text, HouseholdModel.All, model => model.Name)
    );

    private readonly Option<long[]?> _sizes = List(
        "--size",
        "The household size, primary cases included, or a list of sizes.",
        HouseholdOutcome.LargestSize
    );
    private readonly Option<long[]?> _households = List(
        "--households",
        "How many in all, shared evenly among the sizes; or a list, one number for each size.",
        StudyPlan.MostHouseholds
    );

    private readonly Option<double?> _dispersion = Number("--dispersion", "The variation 1/(a + b) of a random model.", 0, 1e6);
    private readonly Option<double?> _outsideEscape = Number(
        "--b",
        "The community model's chance of escaping infection from outside.",
        0,
        1
    );
    private readonly Option<double?> _level = CommonOptions.Level();

    private readonly Option<long?> _primaries = Whole(
        "--primaries",
        "Primary cases in each household. Default 1, or 0 for community.",
        0,
        HouseholdOutcome.LargestSize
    );
    private readonly Option<long?> _generations = CommonOptions.GenerationsFollowed();
    private readonly Option<long?> _runs = CommonOptions.Runs(
        "Simulates and fits this many studies, and gives their intervals' width and coverage."
    );
    private readonly Option<long?> _seed = CommonOptions.Seed();
    private readonly Option<long?> _threads = CommonOptions.Threads();

    public HouseholdsSimulateCommand()
        : base(
            "simulate",
            "Simulates a household study, or finds how precise a planned one would be.",
            "sirkit households simulate --p 0.12 --size 5 --households 200 --runs 1000"
        )
    {
        AddOptions([
            _model,
            .. _risk.All,
            _dispersion,
            _outsideEscape,
            _sizes,
            _households,
            _primaries,
            _generations,
            _sampling,
            _form,
            _runs,
            _level,
            _seed,
            _threads,
            .. OutputOptions,
            .. ShardOptions,
        ]);
    }

    protected override Report Describe(Invocation call, IProgress<double> progress)
    {
        var model = call.Get(_model) ?? HouseholdModel.ReedFrost;
        bool community = model == HouseholdModel.Community;
        var form = call.Get(_form) ?? (community ? StudyForm.FinalSizes : StudyForm.Chains);
        var (name, values) = _risk.Require(call);
        var plan = new StudyPlan(
            model,
            [.. values.Select(value => name == "p" ? value : 0 - LogMath.ExpM1(RiskFlags.LogEscape(name, value)))],
            Sizes(call)
        )
        {
            Dispersion = call.Get(_dispersion),
            OutsideEscape = call.Get(_outsideEscape),
            Primaries = (int?)call.Get(_primaries) ?? (community ? 0 : 1),
            Generations = (int?)call.Get(_generations),
            AsChains = form == StudyForm.Chains || (form == StudyForm.People && !community),
            Sampling = call.Get(_sampling) ?? Sampling.All,
        };

        long seed = call.Seed(_seed);
        if (call.Get(_runs) is not { } runs)
        {
            call.Refuse("is the level of the intervals that --runs measures, so it needs --runs", _level);
            return PlanReport.Describe(plan, plan.Prepare()(seed, 0), form, seed);
        }
        double level = call.Get(_level) ?? CommonOptions.UsualLevel;
        return PlanReport.Describe(
            plan,
            Precision.Of(
                plan,
                level,
                seed,
                new Ensemble(runs, (int?)call.Get(_threads), progress, call.CancellationToken) { Job = (call.Sharing, "runs") }
            ),
            level,
            seed
        );
    }

    // A single study goes to standard output as the table itself, ready for a pipe into fit.
    protected override bool PrintsTable(Invocation call) => !call.Has(_runs);

    private static Option<long[]?> List(string name, string description, long most) =>
        Parsed<long[]?>(name, "N", description, text => [.. text.Split(',').Select(value => ParseWhole(value, 1, most))]);

    private List<(int Size, long Households)> Sizes(Invocation call)
    {
        if (call.Get(_sizes) is not { } sizes || call.Get(_households) is not { } households)
            throw new InputException("Say which households to simulate, as in --size 5 --households 200.");
        if (households.Length > 1 && households.Length != sizes.Length)
        {
            throw new InputException(
                $"--households lists {households.Length} numbers and --size {sizes.Length}. Give one total, or one number for each size."
            );
        }

        return
        [
            .. sizes.Select(
                (size, index) =>
                    ((int)size, households.Length > 1 ? households[index] : (households[0] + sizes.Length - 1 - index) / sizes.Length)
            ),
        ];
    }
}
