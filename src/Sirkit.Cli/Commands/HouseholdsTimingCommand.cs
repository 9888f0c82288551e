using System.CommandLine;
using Sirkit.Cli.Options;
using Sirkit.Data.Households;
using Sirkit.Households.Timing;
using Sirkit.Reports;
using Sirkit.Reports.Households;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Commands;

internal sealed class HouseholdsTimingCommand : ReportingCommand
{
    private readonly Argument<string> _data = CommonOptions.Data();
    private readonly TableFlags _table = new();
    private readonly Option<double?> _level = CommonOptions.Level();

    private readonly Option<TimingDesign?> _design = Choice<TimingDesign>(
        "--design",
        "observed (infectious periods recorded), fixed (all of one length) or isolation (they end at symptoms)."
    );

    private readonly Option<PeriodShape?> _latent = Choice<PeriodShape>(
        "--latent",
        "The law of the latent period, or under isolation of the incubation period: normal (default), shifted-exponential, gamma or lognormal.",
        except: PeriodShape.Exponential
    );
    private readonly Option<PeriodShape?> _infectious = Choice<PeriodShape>(
        "--infectious",
        "The law of the infectious period. Isolation: exponential (default) or gamma. Observed: gamma (default), exponential, normal or lognormal.",
        except: PeriodShape.ShiftedExponential
    );

    public HouseholdsTimingCommand()
        : base(
            "timing",
            "Estimates latent and infectious periods from households of two.",
            "sirkit households timing examples/pairs/intervals.csv --design fixed --plot intervals.svg"
        )
    {
        Arguments.Add(_data);
        AddOptions([_design, _latent, _infectious, _level, .. OutputOptions, .. _table.All]);
    }

    protected override Report Describe(Invocation call, IProgress<double> progress)
    {
        if (call.Get(_design) == TimingDesign.Fixed)
            call.Refuse("has no use in the fixed design, where every infectious period is the same", _infectious);
        var study = PairFile.Read(call.Read(call.Get(_data)), call.Get(_design), _table.Read(call), call.CancellationToken);
        return TimingReport.Describe(
            new TimingFit(
                study,
                call.Get(_latent) ?? PeriodShape.Normal,
                call.Get(_infectious),
                call.Get(_level) ?? CommonOptions.UsualLevel,
                progress,
                call.CancellationToken
            )
        );
    }
}
