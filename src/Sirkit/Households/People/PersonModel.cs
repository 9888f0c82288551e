using Sirkit.Estimation;
using Sirkit.Numerics;
using Sirkit.Numerics.Optimization;

namespace Sirkit.Households.People;

/// <summary>A model in which each person has their own susceptibility and infectivity, joined to one study.</summary>
internal abstract class PersonModel(Effects effects, CancellationToken cancellationToken)
{
    // Logs of this size stand for infinity.
    private const double LargestLogHazard = 30;
    private const double LargestLogRatio = 25;

    private const double FirstRisk = 0.15;
    private const double CostlyWork = 1e6;
    private const double SplitWork = 2e7;
    private const int MostParts = 16;

    public Effects Effects => effects;

    /// <summary>The most that share a very costly likelihood; null for one on each processor.</summary>
    public int? Threads { get; init; }

    public List<string> Warnings { get; } = [];

    public Parameter[] Parameters => field ??= [Risk, .. effects.All.Select(ParameterOf), .. OwnParameters];

    /// <summary>The place in a point of the model's first own coordinate.</summary>
    public int FirstOwn => 1 + effects.All.Count;

    /// <summary>How many of the parameters a table of final sizes tells about, and so cost it a degree of freedom.</summary>
    public abstract int SizeParameters { get; }

    /// <summary>That a member of any household has.</summary>
    protected abstract double MostContacts { get; }

    /// <summary>About how many terms the likelihood adds up.</summary>
    protected abstract double Work { get; }

    protected abstract CodedHousehold[] Households { get; }

    protected abstract IEnumerable<Parameter> OwnParameters { get; }

    /// <summary>The values to start the own coordinates from.</summary>
    protected abstract IEnumerable<double[]> OwnStarts { get; }

    private static Parameter Risk
    {
        get
        {
            var log = Parameter.Real("p", LargestLogHazard);
            return log with { Report = place => -LogMath.ExpM1(-Math.Exp(Math.Min(log.Report(place), 100))) };
        }
    }

    /// <summary>For one thread.</summary>
    public Likelihood NewLikelihood()
    {
        if (Work < SplitWork)
        {
            var sum = NewSum(NewKernel());
            return LikelihoodOf(sum.Log, sum.Score);
        }
        var parts = Households.Index().GroupBy(each => each.Index % MostParts, each => each.Item);
        var split = new SplitLikelihood(
            [.. parts.Select(part => new PersonLikelihood(effects, [.. part], NewKernel(), cancellationToken))],
            new(1, Threads, Progress: null, cancellationToken)
        );
        return LikelihoodOf(split.Log, split.Score);
    }

    /// <summary>
    /// Gives the likelihood to profile about a maximum. A costly one is followed less closely, from that maximum alone; and since a few large
    /// households' scores are a poor guide to its curvature, that is measured once.
    /// </summary>
    public Func<Likelihood> About(Optimum best)
    {
        if (Work < CostlyWork)
            return NewLikelihood;
        double[]? curvature = CurvatureAt(best.Point);
        return () =>
        {
            var likelihood = NewLikelihood();
            bool Score(ReadOnlySpan<double> point, double[] gradient, double[] information)
            {
                bool isScored = likelihood.Scorer!(point, gradient, information);
                curvature?.CopyTo(information, 0);
                return isScored;
            }
            return likelihood with
            {
                Starts = [best.Point],
                Scorer = Score,
                Accuracy = Accuracy.Fine with { CutOffError = 3e-3, ClimbTolerance = 1e-4 },
            };
        };
    }

    public virtual Optimum Maximize() => NewLikelihood().Maximize();

    /// <summary>Draws each household's outbreak again some times, and tallies what the study would then have seen.</summary>
    public abstract SimulatedStudies Simulate(double[] point, int studies, long seed);

    protected abstract IHouseholdKernel NewKernel();

    protected PersonLikelihood NewSum(IHouseholdKernel kernel) => new(effects, Households, kernel, cancellationToken);

    protected double[] StartAt(double[] own)
    {
        // In a large group, the usual risk of a household would infect everyone.
        double risk = FirstRisk / Math.Max(1, MostContacts / 5);
        return [Math.Log(risk), .. new double[effects.All.Count], .. own];
    }

    private Likelihood LikelihoodOf(Objective log, Scorer score) =>
        new(Parameters, log, [.. OwnStarts.Select(StartAt)], LikelihoodShape.Smooth) { Scorer = score, Accuracy = Accuracy.Fine };

    private static Parameter ParameterOf(Effect effect)
    {
        var log = Parameter.Real(effect.Name, LargestLogRatio, 1 / effect.Spread);
        return effect.Role == Role.Size ? log : log with { Report = place => Math.Exp(log.Report(place)) };
    }

    // Null unless it is that of a clear peak.
    private double[]? CurvatureAt(double[] peak)
    {
        const double step = 1e-4;
        const double leastCurvature = 0.5;
        int size = peak.Length;
        var likelihood = NewLikelihood();
        double[] GradientAt(double[] point)
        {
            var gradient = new double[size];
            return likelihood.Score(point, gradient, new double[size * size]) ? gradient : [.. gradient.Select(_ => double.NaN)];
        }
        double[] atPeak = GradientAt(peak);
        double[][] above =
        [
            .. Enumerable.Range(0, size).Select(moved => GradientAt([.. peak.Select((place, own) => own == moved ? place + step : place)])),
        ];
        double Entry(int row, int column) => (atPeak[row] - above[column][row] + atPeak[column] - above[row][column]) / (2 * step);
        double[] curvature = [.. Enumerable.Range(0, size * size).Select(place => Entry(place / size, place % size))];

        double[] lowered = [.. curvature.Select((entry, place) => place % (size + 1) == 0 ? entry - leastCurvature : entry)];
        return double.IsFinite(curvature.Sum()) && Cholesky.TryFactor(lowered, size) ? curvature : null;
    }
}
