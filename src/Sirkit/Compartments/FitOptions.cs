namespace Sirkit.Compartments;

/// <summary>How estimates and their intervals are found.</summary>
public enum FitMethod
{
    /// <summary>Maximum likelihood, or least squares if the observations are written so, with profile intervals. Priors are not used.</summary>
    Ml,

    /// <summary>The posterior, by several adaptive Markov chains.</summary>
    Mcmc,
}

/// <summary>How to fit a model. The values are checked when the fit starts.</summary>
public sealed record FitOptions
{
    internal const int MostParticles = 10_000_000;

    /// <summary>
    /// <see cref="Engine.Ode"/> or <see cref="Engine.Step"/>; or for a stochastic fit <see cref="Engine.Binomial"/>, <see cref="Engine.Gillespie"/>
    /// or <see cref="Engine.Exact"/>. A model with a walk or noise has a stochastic fit under any.
    /// </summary>
    public Engine Engine { get; init; }

    /// <summary>The step of difference equations. Null means 1.</summary>
    public double? Step { get; init; }

    /// <summary>The method.</summary>
    public FitMethod Method { get; init; }

    /// <summary>The level of intervals and bands.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>The time over which new(flow) counts, in days for dates. Null judges it for each column from the gaps between its values.</summary>
    public double? Period { get; init; }

    /// <summary>Rows after this time, on the model's clock, are held out.</summary>
    public double? FitUntil { get; init; }

    /// <summary>The climbs to make. Null means six for each estimate, from 18 to 60, and three times as many again if few of them agree; or fewer for a stochastic fit.</summary>
    public int? Starts { get; init; }

    /// <summary>The number of Markov chains.</summary>
    public int Chains { get; init; } = 4;

    /// <summary>The steps of each chain, after a warm-up as long. Null means 2,500 for each estimate, from 6,000 to 60,000; or for a stochastic fit, as many as it needs.</summary>
    public long? Draws { get; init; }

    /// <summary>The particles in every filter. Null chooses them for each part of the fit, from pilot runs.</summary>
    public int? Particles { get; init; }

    /// <summary>The independent filters that give the log-likelihood and its standard error.</summary>
    public int Filters { get; init; } = 8;

    /// <summary>The most threads to use; null for one on each processor. It never changes a result.</summary>
    public int? Threads { get; init; }

    internal Ensembles.Sharing Sharing { get; init; } = Ensembles.Sharing.None;

    /// <summary>Keeps the estimates of a stochastic likelihood beyond this fit, if it is given.</summary>
    internal Filtering.IJournalStore? Store { get; init; }

    internal static Engine[] Engines { get; } = [Engine.Ode, Engine.Step, Engine.Binomial, Engine.Gillespie, Engine.Exact];

    internal void Check()
    {
        if (!Engines.Contains(Engine) || !Enum.IsDefined(Method))
        {
            throw new InputException(
                $"A fit takes the engine {Prose.List(Engines.Select(engine => Prose.Hyphenated(engine)), "or")}, and the method ml or mcmc."
            );
        }

        if (Particles is < 16 or > MostParticles || Filters is < 1 or > 10_000)
            throw new InputException($"A fit takes 16 to {Prose.Count(MostParticles)} particles, and 1 to 10,000 filters.");

        static bool IsLength(double? time) => time is null or (> 0 and <= 1e12);
        if (Level is not (>= 0.5 and <= 0.999999) || !IsLength(Step) || !IsLength(Period) || FitUntil is double.NaN)
            throw new InputException("The level must be from 0.5 to 0.999999, and the step and the period above 0 and at most 1e12.");
        if (Starts is < 1 or > 100_000 || Chains is < 2 or > 64 || Draws is < 200 or > 1_000_000_000)
            throw new InputException("A fit takes 1 to 100,000 starts, 2 to 64 chains, and 200 to 1e9 draws.");
    }
}
