using System.CommandLine;
using Sirkit.Cli.Options;
using Sirkit.Compartments;
using Sirkit.Reports;
using Sirkit.Reports.Compartments;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Commands;

internal sealed class ExactCommand : CourseCommand
{
    private readonly Option<double?> _step = Number(
        "--dt",
        "Solves the chain in discrete time, with at most one event in a step.",
        1e-9,
        1e12
    );

    public ExactCommand()
        : base(
            "exact",
            "Solves a small model's Markov chain: its final size and time to extinction, and with --until its course.",
            "sirkit exact examples/models/ward.epi --until 365 --report ward.html"
        )
    {
        AddOptions([Until, Every, _step, Level, .. Model.All, .. OutputOptions, .. ShardOptions]);
    }

    protected override Report Describe(Invocation call, IProgress<double> progress)
    {
        if (!call.Has(Until))
            call.Refuse("spaces the outputs over time, so it needs --until", Every);
        return Describe(call, progress, numbersEach: 5, (model, until, isBrief, part, sharing) =>
        {
            var options = new ExactOptions
            {
                Until = until,
                Every = call.Get(Every),
                Step = call.Get(_step),
            };
            return new ExactView(
                sharing.Once(
                    "solution",
                    () => model.SolveExactly(options, part, call.CancellationToken),
                    (archive, solution) => ExactSolution.Transfer(archive, solution, model.Values)
                ),
                call.Get(Level) ?? CommonOptions.UsualLevel,
                isBrief,
                call.CancellationToken
            );
        });
    }
}
