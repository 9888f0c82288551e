using Sirkit.Estimation;

namespace Sirkit.Households.Timing;

/// <summary>How a law for a period compares with the others.</summary>
internal sealed record PeriodChoice(PeriodShape Shape, double LogLikelihood, double Aic);

/// <summary>The infectious periods of the observed design, summarised and fitted by themselves.</summary>
internal sealed class InfectiousPeriods
{
    public InfectiousPeriods(IReadOnlyList<(double Length, long Cases)> periods, PeriodShape? asked, double level)
    {
        Lengths = [.. periods.OrderBy(period => period.Length)];
        Count = periods.Sum(period => period.Cases);
        Mean = Lengths.Sum(period => period.Cases * period.Length) / Count;
        Sd = Count > 1 ? Math.Sqrt(Lengths.Sum(period => period.Cases * Math.Pow(period.Length - Mean, 2)) / (Count - 1)) : 0;
        Median = (At((Count - 1) / 2) + At(Count / 2)) / 2;
        if (Lengths[0].Length == Lengths[^1].Length)
            return;

        bool positive = Lengths[0].Length > 0;
        PeriodShape[] shapes = positive
            ? [PeriodShape.Gamma, PeriodShape.Normal, PeriodShape.Lognormal, PeriodShape.Exponential]
            : [PeriodShape.Normal, PeriodShape.Exponential];
        Shape = asked ?? shapes[0];
        if (!shapes.Contains(Shape.Value))
        {
            throw new InputException(
                $"An infectious period of 0 is impossible under the {Prose.Hyphenated(Shape)} law. Correct it, or use `infectious: normal`."
            );
        }

        var fits = shapes.ToDictionary(shape => shape, shape => LikelihoodSurface.Fit(LikelihoodOf(shape), level));
        Choices = [.. fits.Select(fit => new PeriodChoice(fit.Key, fit.Value.Best.Value, fit.Value.Aic)).OrderBy(choice => choice.Aic)];
        var chosen = fits[Shape.Value];
        Estimates = [.. chosen.Estimates()];
        Law = LawAt(Shape.Value, chosen.Best.Point);
    }

    /// <summary>In rising order.</summary>
    public IReadOnlyList<(double Length, long Cases)> Lengths { get; }

    public long Count { get; }

    public double Mean { get; }

    public double Sd { get; }

    public double Median { get; }

    /// <summary>The law behind <see cref="Estimates"/>; null if every period has the same length, which leaves nothing to fit.</summary>
    public PeriodShape? Shape { get; }

    public PeriodLaw? Law { get; }

    public IReadOnlyList<ProfiledEstimate> Estimates { get; } = [];

    public IReadOnlyList<PeriodChoice> Choices { get; } = [];

    private static PeriodLaw LawAt(PeriodShape shape, ReadOnlySpan<double> point) =>
        PeriodLaw.Of(shape, Math.Exp(point[0]), Math.Exp(point[^1]));

    private double At(long rank)
    {
        int index = 0;
        while (rank >= Lengths[index].Cases)
        {
            rank -= Lengths[index].Cases;
            index++;
        }
        return Lengths[index].Length;
    }

    private Likelihood LikelihoodOf(PeriodShape shape)
    {
        int count = shape == PeriodShape.Exponential ? 1 : 2;
        Parameter[] parameters =
        [
            Parameter.Positive("infectious_mean", 1e-4 * Mean, 1e4 * Mean),
            Parameter.Positive("infectious_sd", 1e-4 * Sd, 1e4 * Sd),
        ];
        double[] start = [Math.Log(Mean), Math.Log(Sd)];
        return new Likelihood(
            parameters[..count],
            point =>
            {
                var law = LawAt(shape, point);
                return Lengths.Sum(period => period.Cases * law.LogDensity(period.Length));
            },
            [start[..count]],
            LikelihoodShape.Smooth
        );
    }
}
