using System.CommandLine;
using Sirkit.Chains;
using Sirkit.Cli.Options;
using Sirkit.Ensembles;
using Sirkit.Reports;
using Sirkit.Reports.Chains;

namespace Sirkit.Cli.Commands;

/// <summary>What the chain commands share: the outbreak's options, and running it once or over a sweep.</summary>
internal abstract class ChainCommand(string name, string description, string example) : ReportingCommand(name, description, example)
{
    protected OutbreakFlags Outbreak { get; } = new();

    protected Option<double?> Level { get; } = CommonOptions.Level();

    /// <summary>The options that make sense only for a single outbreak.</summary>
    protected abstract Option[] SingleOptions { get; }

    protected Report Describe(
        Invocation call,
        IProgress<double> progress,
        Func<ChainEpidemic, double, IProgress<double>?, Sharing, ChainView> run,
        bool printMatrix = false
    )
    {
        var (sweep, outbreaks) = Outbreak.Read(call);
        ChainView View(int index, Sharing sharing) =>
            run(outbreaks[index].Epidemic, call.Get(Level) ?? CommonOptions.UsualLevel, progress.Part(index, outbreaks.Count), sharing) with
            {
                Immune = outbreaks[index].Immune,
            };
        if (sweep.Axes.Count == 0)
            return ChainReport.Describe(View(0, call.Sharing), printMatrix, call.CancellationToken);

        call.Refuse("describes a single outbreak, so it cannot go with --sweep", SingleOptions);
        var report = new ChainSweepReport(sweep);
        call.Sharing.AtEach(sweep.Points.Count, (index, sharing) =>
        {
            report.Add(sweep.Points[index], View(index, sharing));
            return index;
        });
        return report.Describe();
    }
}
