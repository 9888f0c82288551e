namespace Sirkit.Laws;

/// <summary>Every law that Sirkit knows. To add one, write its class and list it here.</summary>
internal static class LawRegistry
{
    /// <summary>In the order in which messages list them.</summary>
    public static IReadOnlyList<ILaw> All { get; } =
    [
        new PoissonLaw(),
        new NegativeBinomialLaw(),
        new NormalLaw(),
        new GammaLaw(),
        new LognormalLaw(),
        new BinomialLaw(),
        new BetaBinomialLaw(),
        new BetaLaw(),
        new GeometricLaw(),
        new PowerLaw(),
        new FixedLaw(),
        DailyListLaw.Instance,
        LeastSquares.Instance,
    ];

    public static LawRole<IObservationLaw> Observations { get; } = new(All, law => law.Arguments);

    public static LawRole<IStayLaw> Stays { get; } = new(All, law => law.Arguments);

    public static LawRole<IPriorLaw> Priors { get; } = new(All, law => law.Arguments);

    public static LawRole<IDegreeLaw> Degrees { get; } = new(All, law => law.Arguments);
}
