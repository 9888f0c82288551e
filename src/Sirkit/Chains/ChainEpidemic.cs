using Sirkit.Chains.Exact;
using Sirkit.Chains.Simulation;
using Sirkit.Ensembles;
using Sirkit.Numerics;

namespace Sirkit.Chains;

/// <summary>An outbreak under a chain-binomial law in a closed group, to be solved exactly or simulated.</summary>
public sealed class ChainEpidemic
{
    internal const long LargestGroup = 1_000_000_000_000;
    internal const int MostGenerations = 1_000_000;

    /// <summary>Sets up an outbreak.</summary>
    /// <param name="law">How it spreads.</param>
    /// <param name="susceptible">The people who can be infected, not counting the first cases.</param>
    /// <param name="infectious">The first cases.</param>
    /// <param name="generations">Stops after this many generations of spread; null follows the outbreak to its end.</param>
    /// <exception cref="InputException">There is no first case, a count is negative, or there are over 1e12 people or 1e6 generations.</exception>
    public ChainEpidemic(ChainLaw law, long susceptible, long infectious = 1, int? generations = null)
    {
        ArgumentNullException.ThrowIfNull(law);
        if (susceptible is < 0 or > LargestGroup || infectious < 1 || infectious > LargestGroup - susceptible)
        {
            throw new InputException(
                $"An outbreak needs at least one first case, no negative count, and at most {Prose.Count(LargestGroup)} people."
            );
        }

        if (generations is < 1 or > MostGenerations)
            throw new InputException($"The number of generations must be from 1 to {Prose.Count(MostGenerations)}.");
        Law = law;
        Susceptible = susceptible;
        Infectious = infectious;
        Generations = generations;
    }

    /// <summary>How it spreads.</summary>
    public ChainLaw Law { get; }

    /// <summary>The people who can be infected, not counting the first cases.</summary>
    public long Susceptible { get; }

    /// <summary>The first cases.</summary>
    public long Infectious { get; }

    /// <summary>The generations of spread that are followed; null for all.</summary>
    public int? Generations { get; }

    /// <summary>λ = S0 p, the number that one case would be expected to infect at the start.</summary>
    internal double Lambda => Susceptible * Law.Risk(1);

    internal bool IsSis => Law.Kind == ChainLawKind.Sis;

    /// <summary>
    /// The exact final size, first cases included, by the fastest route: for up to 1,000,000 susceptibles if the outbreak is followed to its
    /// end without reinfection, and otherwise as by <see cref="Solve"/>. Probabilities above 1e-12 have a relative error below 1e-9.
    /// </summary>
    /// <exception cref="InputException">The group is too large.</exception>
    public CountDistribution FinalSize(IProgress<double>? progress = null, CancellationToken cancellationToken = default) =>
        IsSis || Generations is not null
            ? Solve(progress, cancellationToken).FinalSize
            : FinalSizeSolver.Solve(this, progress, cancellationToken).FinalSize;

    /// <summary>The exact final size and duration, for up to 5,000 susceptibles, or 2,000 people under SIS.</summary>
    /// <exception cref="InputException">The group is too large.</exception>
    public ChainResult Solve(IProgress<double>? progress = null, CancellationToken cancellationToken = default) =>
        IsSis ? new SisSolver(this, progress, cancellationToken).Solve() : new GenerationSolver(this, progress, cancellationToken).Solve();

    /// <summary>
    /// Simulates many outbreaks, in memory that does not grow with their number. Without <see cref="Generations"/>, a run is stopped after
    /// 100,000 generations, or 1,000 under SIS; see <see cref="ChainResult.Unfinished"/>.
    /// </summary>
    /// <param name="runs">How many, from 1 to 1e12.</param>
    /// <param name="seed">With a run's number, fixes its random numbers; so scenarios with one seed share them.</param>
    /// <param name="threads">The most threads to use; null for one on each processor. It never changes a result.</param>
    /// <param name="progress">Told the fraction done.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="InputException">The number of runs or threads is out of range.</exception>
    public ChainResult Simulate(
        long runs,
        long seed,
        int? threads = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => new ChainSimulator(this, seed).Run(new Ensemble(runs, threads, progress, cancellationToken));

    /// <summary>Those who can be infected next, given the cases so far beyond the first and those now infectious.</summary>
    internal long SusceptibleAfter(long newCases, long infectious) =>
        IsSis ? Susceptible + Infectious - infectious : Susceptible - newCases;
}
