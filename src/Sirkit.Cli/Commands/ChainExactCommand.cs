using System.CommandLine;
using Sirkit.Chains;
using Sirkit.Chains.Exact;
using Sirkit.Ensembles;
using Sirkit.Reports;
using Sirkit.Reports.Chains;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Commands;

internal sealed class ChainExactCommand : ChainCommand
{
    // Up to this many people, the transition matrix is in the JSON and the report without being asked for.
    private const int SmallGroupSize = 7;

    private readonly Option<bool> _sizeOnly = Flag(
        "--size-only",
        "Gives only the final size, by a route that takes up to a million susceptibles."
    );
    private readonly Option<bool> _chains = Flag("--chains", "Lists every chain with its probability.");
    private readonly Option<bool> _matrix = Flag(
        "--matrix",
        $"Gives the transition matrix, for up to {SmallGroup.LargestForMatrix} susceptibles."
    );

    private readonly Option<double[]?> _generatingPoint = Parsed<double[]?>(
        "--pgf",
        "X,Y",
        "Evaluates the generating function E[x^size y^duration].",
        text =>
            text.Split(',') is [var x, var y]
                ? [ParseNumber(x, -1, 1), ParseNumber(y, -1, 1)]
                : throw Must("two numbers, as in 0.5,1", text)
    );

    public ChainExactCommand()
        : base(
            "exact",
            "Gives the exact distributions of an outbreak's size, duration and course.",
            "sirkit chain exact --susceptible 499 --p 0.0045 --plot sizes.svg"
        )
    {
        AddOptions([.. Outbreak.All, _sizeOnly, _chains, _matrix, _generatingPoint, Level, .. OutputOptions, .. ShardOptions]);
    }

    protected override Option[] SingleOptions => [_chains, _matrix, _generatingPoint];

    protected override Report Describe(Invocation call, IProgress<double> progress)
    {
        if (Outbreak.Read(call).Sweep.Axes.Count == 0)
            call.Sharing.RequireWhole("Add --sweep");
        ChainView Solve(ChainEpidemic epidemic, double level, IProgress<double>? part, Sharing sharing) =>
            sharing.Once(
                "solution",
                () => call.Get(_sizeOnly) ? SizeOnly(call, epidemic, level, part) : Everything(call, epidemic, level, part),
                (archive, view) => ChainView.Transfer(archive, view, epidemic, level)
            );
        return Describe(call, progress, Solve, call.Get(_matrix));
    }

    private ChainView SizeOnly(Invocation call, ChainEpidemic epidemic, double level, IProgress<double>? progress)
    {
        call.Refuse("needs the whole solution, so it cannot go with --size-only", SingleOptions);
        if (epidemic.IsSis || epidemic.Generations is not null)
            throw new InputException("--size-only is for outbreaks without reinfection that are followed to their end. Leave it out.");
        var (sizes, lost) = FinalSizeSolver.Solve(epidemic, progress, call.CancellationToken);
        return new ChainView(epidemic, sizes, lost, level);
    }

    private ChainView Everything(Invocation call, ChainEpidemic epidemic, double level, IProgress<double>? progress)
    {
        if (epidemic.IsSis)
            call.Refuse("needs the joint distribution of size and duration, which has no end under the sis model", _generatingPoint);
        var chains = call.Get(_chains) ? SmallGroup.Chains(epidemic) : null;
        var matrix = call.Get(_matrix) || epidemic.Susceptible + epidemic.Infectious <= SmallGroupSize ? SmallGroup.Matrix(epidemic) : null;
        return new ChainView(epidemic.Solve(progress, call.CancellationToken), level)
        {
            Chains = chains,
            Matrix = matrix,
            GeneratingPoint = call.Get(_generatingPoint) is [var x, var y] ? (x, y) : null,
        };
    }
}
