using Sirkit.Ensembles;
using Sirkit.Estimation.Noisy;

namespace Sirkit.Compartments.Filtering;

/// <summary>A number of particles, and the noise that was measured with it.</summary>
internal readonly record struct Tuning(int Particles, NoiseLevel Noise)
{
    /// <summary>The particles that would bring the log-likelihood's deviation to a target, since its variance falls as they rise.</summary>
    public double ParticlesFor(double deviation) => Particles * Math.Pow(Noise.Deviation / deviation, 2);
}

/// <summary>Chooses the number of particles, from pilot filters at one point.</summary>
internal static class ParticleTuner
{
    private const int Pilots = 16;
    private const int FirstReplicate = 100;

    /// <summary>Raises the particles until the log-likelihood's deviation is near a target, or they are as many as allowed.</summary>
    public static Tuning Tune(ParticleLikelihood likelihood, double[] point, double target, int most, Ensemble threads)
    {
        while (true)
        {
            var tuning = new Tuning(likelihood.Particles, Measure(likelihood, point, threads));
            if (tuning.Noise.Deviation <= 1.2 * target || likelihood.Particles >= most)
                return tuning;
            likelihood = likelihood with
            {
                Particles = Rounded(Math.Min(tuning.ParticlesFor(target), 8.0 * likelihood.Particles), least: 1, most),
            };
        }
    }

    /// <summary>To two digits, within limits.</summary>
    public static int Rounded(double particles, int least, int most)
    {
        double within = Math.Clamp(particles, least, Math.Max(least, most));
        double unit = Math.Pow(10, Math.Max(0, Math.Floor(Math.Log10(within)) - 1));
        return (int)(unit * Math.Ceiling(within / unit));
    }

    private static NoiseLevel Measure(ParticleLikelihood likelihood, double[] point, Ensemble threads)
    {
        var estimates = (threads with { Runs = Pilots, Progress = null }).Map(pilot => likelihood.Estimate(point, FirstReplicate + pilot));
        var finite = Array.FindAll(estimates, each => double.IsFinite(each.Value));
        return new(NoiseMap.DeviationOf(estimates), finite.Length < 2 ? 0 : finite.Average(each => each.Roughness));
    }
}
