using Sirkit.Compartments.Calibration;
using Sirkit.Ensembles;
using Sirkit.Estimation;
using Sirkit.Estimation.Noisy;

namespace Sirkit.Compartments.Filtering;

/// <summary>A fit's likelihood, as a filter of some size estimates it.</summary>
internal sealed record ParticleLikelihood(FitProblem Problem, Journal Journal, long Seed, int Particles) : INoisyLikelihood
{
    private readonly Stations _stations = new(Problem, []);

    public IReadOnlyList<Parameter> Parameters { get; } = [.. Problem.Unknowns.Select(unknown => unknown.Coordinate)];

    public int MostEffort { get; init; } = 1;

    public NoisyValue Estimate(ReadOnlySpan<double> point, int replicate = 0, int effort = 1)
    {
        if (effort > 1)
            return (this with { Particles = effort * Particles }).Estimate(point, replicate);
        double[] own = [.. point];
        return Journal.Recall(Journal.KeyOf(Seed, own, Particles, replicate), () => TryEstimate(own, replicate));
    }

    /// <summary>As the search and the sampler take it.</summary>
    public Likelihood Climbable(double deviation) =>
        new(Parameters, point => Estimate(point).Value, [Problem.Given], LikelihoodShape.Smooth)
        {
            MonteCarloError = deviation,
            Ranking = point => Estimate(point).Rank,
        };

    /// <exception cref="ComputationException">Some particle cannot go on.</exception>
    /// <exception cref="InputException">The values make the model impossible.</exception>
    public FilterPass Pass(double[] point, int replicate, int? threads, bool namesFailure = false)
    {
        var ensemble = new Ensemble(1, threads, null, Problem.CancellationToken);
        var filter = new ParticleFilter(
            Problem,
            _stations,
            Problem.At(point),
            Particles,
            Journal.KeyOf(Seed, point, Particles, replicate),
            ensemble
        )
        {
            NamesFailure = namesFailure,
        };
        return filter.Run();
    }

    private NoisyValue TryEstimate(double[] point, int replicate)
    {
        try
        {
            var pass = Pass(point, replicate, threads: 1);
            return new(pass.LogLikelihood, pass.Roughness, pass.HasFailed ? pass.Rows[^1].Time / (Problem.End + 1) : 1);
        }
        catch (Exception error) when (error is ComputationException or InputException)
        {
            return new(double.NegativeInfinity, 0, Reach: 0);
        }
    }
}
