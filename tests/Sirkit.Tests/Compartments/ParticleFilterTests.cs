using MathNet.Numerics.Distributions;
using Sirkit.Compartments;
using Sirkit.Compartments.Filtering;

namespace Sirkit.Tests.Compartments;

public class ParticleFilterTests
{
    private const double Empty = double.NaN;

    private static readonly double[] Days = [1, 2, 3, 4, 5, 6];

    // Each has stays, a campaign, a trigger or a schedule, and all are read with gaps in two columns.
    [Theory]
    [InlineData("I -> R @ 0.3 * I")]
    [InlineData("I -> R after gamma(mean = 3, shape = 2)")]
    [InlineData("I -> R @ schedule(0.1, 2.5: 0.6) * I")]
    [InlineData("I -> R @ 0.3 * I\nat 2.5: S -> R moves min(4, S)")]
    [InlineData("switch alarm on I >= 5 off I <= 1\nI -> R @ (0.2 + 0.5 * alarm) * I")]
    public void Gillespie_AgreesWithTheExactLikelihood(string removal)
    {
        var model = CompartmentModel.Parse(
            $"""
            compartment S = 14, I = 2, R = 0
            infection: S -> I @ 0.05 * S * I
            {removal}
            observe ill ~ poisson(0.8 * I + 0.1)
            observe onsets ~ binomial(new(infection), 0.6)
            """
        );
        var series = Series(Days, ("ill", [2, 3, Empty, 4, 2, 1]), ("onsets", [1, 1, 2, 0, Empty, 0]));
        double exact = model.Fit(series, seed: 1, new() { Engine = Engine.Exact }).LogLikelihood!.Value;
        var fit = model.Fit(series, seed: 1, new() { Engine = Engine.Gillespie, Particles = 10_000 });
        Assert.InRange(fit.LogLikelihoodError!.Value, 1e-3, 0.03);
        Assert.Equal(exact, fit.LogLikelihood!.Value, 0.06);
        Assert.Equal(fit.LogLikelihood.Value, fit.ConditionalLogLikelihoods.Sum(row => row.Value), 1e-9);
    }

    [Fact]
    public void Binomial_GivesTheLikelihoodOfPureDeath_InEachGroup()
    {
        var model = CompartmentModel.Parse(
            """
            index age = young, old
            param rate[age] = [0.1, 0.3]
            compartment X[age] = 20
            X[a] -> @ rate[a] * X[a]
            observe young ~ binomial(X[young], 1)
            observe old ~ binomial(X[old], 1)
            """
        );
        var fit = model.Fit(
            Series([1, 3], ("young", [18, 15]), ("old", [15, 8])),
            seed: 1,
            new() { Engine = Engine.Binomial, Particles = 20_000 }
        );
        static double Left(int from, int to, double hazard) => Binomial.PMFLn(Math.Exp(-hazard), from, to);
        Assert.Equal(Left(20, 18, 0.1) + Left(18, 15, 0.2) + Left(20, 15, 0.3) + Left(15, 8, 0.6), fit.LogLikelihood!.Value, 0.06);
    }

    [Theory]
    [InlineData(Engine.Ode)]
    [InlineData(Engine.Step)]
    [InlineData(Engine.Binomial)]
    public void AWalk_AgreesWithKalmansFilterAndSmoother(Engine engine)
    {
        var kalman = new Kalman(drift: 1.5, Level.Values);
        var fit = Level.Model.With("drift", 1.5).Fit(Level.Series, seed: 1, new() { Engine = engine, Particles = 8000 });
        Assert.Equal(kalman.LogLikelihood, fit.LogLikelihood!.Value, 0.1);

        var forecast = fit.Forecast(until: Level.Values.Length + 5);
        for (int row = 0; row < Level.Values.Length; row++)
        {
            var filtered = forecast.Filtered("walk").Single(point => point.Time == row + 1);
            Assert.Equal(kalman.Means[row], filtered.Mean, 0.15);
            Assert.Equal(2 * 1.96 * Math.Sqrt(kalman.Variances[row]), filtered.Band.Upper - filtered.Band.Lower, 0.6);
            Assert.Equal(kalman.Smoothed[row], forecast.Smoothed("walk").Single(point => point.Time == row + 1).Mean, 0.3);
        }
        double reach = 1.96 * Math.Sqrt(kalman.Variances[^1] + 5 * 1.5 * 1.5 + Level.Scatter * Level.Scatter);
        Assert.Equal(kalman.Means[^1] - reach, forecast.Column("y")[^1].Band.Lower, 0.7);
        Assert.Equal(kalman.Means[^1] + reach, forecast.Column("y")[^1].Band.Upper, 0.7);
    }

    [Fact]
    public void MaximumLikelihood_FindsKalmansPeakAndProfile()
    {
        var curve = Level.Curve();
        var peak = curve.MaxBy(point => point.Log);
        var within = curve.Where(point => point.Log > peak.Log - 1.9207).ToList();
        var fit = Level.Model.Fit(Level.Series, seed: 1);
        var drift = fit.Parameters["drift"];
        Assert.True(fit.Converged);
        Assert.Equal(peak.Log, fit.LogLikelihood!.Value, 0.15);
        Assert.Equal(peak.Drift, drift.Value!.Value, 0.12);
        Assert.Equal(within[0].Drift, drift.Lower, 0.1);
        Assert.Equal(within[^1].Drift, drift.Upper, 0.2);
    }

    // A small walk can hardly follow these values, so filters are far noisier at the interval's lower end than at the peak.
    [Fact]
    public void AnEndWhereFiltersAreNoisy_IsNotPulledIn()
    {
        double[] values = [.. Enumerable.Range(1, 40).Select(day => 0.17 * day + 2.4 * Math.Sin(2.1 * day))];
        var curve = Enumerable
            .Range(50, 1500)
            .Select(each => (Drift: each / 1000.0, Log: new Kalman(each / 1000.0, values).LogLikelihood))
            .ToList();
        double cutOff = curve.Max(point => point.Log) - 1.9207;
        double lower = curve.First(point => point.Log > cutOff).Drift;
        var series = Series([.. Enumerable.Range(1, values.Length).Select(day => (double)day)], ("y", values));
        double found = Enumerable.Range(1, 4).Average(seed => Level.Model.Fit(series, seed).Parameters["drift"].Lower);
        Assert.Equal(lower, found, 0.04 * lower);
    }

    [Fact]
    public void Mcmc_FindsKalmansPosterior()
    {
        var curve = Level.Curve();
        double highest = curve.Max(point => point.Log);
        double mean = curve.Sum(point => point.Drift * Math.Exp(point.Log - highest)) / curve.Sum(point => Math.Exp(point.Log - highest));
        var fit = Level.Model.Fit(Level.Series, seed: 1, new() { Method = FitMethod.Mcmc });
        Assert.True(fit.Converged);
        Assert.Equal(mean, fit.Parameters["drift"].Value!.Value, 0.06);
    }

    [Fact]
    public void ManyParticles_GiveOneResult_OnAnyThreads()
    {
        double? On(int threads) =>
            Level
                .Model.With("drift", 1)
                .Fit(
                    Level.Series,
                    seed: 1,
                    new()
                    {
                        Particles = 9001,
                        Filters = 1,
                        Threads = threads,
                    }
                )
                .LogLikelihood;
        Assert.Equal(On(1), On(3));
    }

    [Fact]
    public void Resampling_GivesEachParticleItsShareOfOffspring_ToWithinOne()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 200; trial++)
        {
            double[] weights = [.. Enumerable.Range(0, 1 + random.Next(90)).Select(_ => Math.Pow(random.NextDouble(), 1 + trial % 20))];
            var resampler = new SystematicResampler(weights.Length);
            Array.ConvertAll(weights, Math.Log).CopyTo(resampler.Weights, 0);
            Assert.Equal(Math.Log(weights.Average()), resampler.Resample(random.NextDouble()).LogMean, 1e-9);

            int[] parents = [.. Enumerable.Range(0, weights.Length)];
            for (int move = 0; move < resampler.Places.Length; move++)
                parents[resampler.Places[move]] = resampler.Parents[move];
            foreach (var (particle, weight) in weights.Index())
                Assert.Equal(weight / weights.Average(), parents.Count(parent => parent == particle), 1.0);
        }
    }

    private static TimeSeries Series(double[] times, params (string Name, double[] Values)[] columns) => new(times, columns.ToDictionary());

    private static class Level
    {
        public const double Scatter = 2;

        public static readonly double[] Values =
        [
            1.2,
            -0.8,
            3.1,
            2.4,
            6.0,
            3.9,
            7.7,
            5.1,
            9.8,
            6.6,
            4.2,
            5.9,
            1.3,
            2.8,
            -1.5,
            0.7,
            -3.9,
            -1.2,
            -5.5,
            -2.0,
        ];

        public static CompartmentModel Model =>
            CompartmentModel.Parse(
                """
                estimate drift = 1 in [0.05, 10]
                compartment X = 0
                -> X @ 0
                observe y ~ normal(X + walk(sd = drift), 2)
                """
            );

        public static TimeSeries Series =>
            ParticleFilterTests.Series([.. Enumerable.Range(1, Values.Length).Select(day => (double)day)], ("y", Values));

        public static (double Drift, double Log)[] Curve() =>
            [.. Enumerable.Range(5, 996).Select(each => (each / 100.0, new Kalman(each / 100.0, Values).LogLikelihood))];
    }

    private sealed class Kalman
    {
        public Kalman(double drift, double[] values)
        {
            double mean = 0;
            double variance = 0;
            foreach (double value in values)
            {
                variance += drift * drift;
                double spread = variance + Level.Scatter * Level.Scatter;
                LogLikelihood += Normal.PDFLn(mean, Math.Sqrt(spread), value);
                mean += variance / spread * (value - mean);
                variance -= variance * variance / spread;
                Means.Add(mean);
                Variances.Add(variance);
            }
            Smoothed = [.. Means];
            for (int row = values.Length - 2; row >= 0; row--)
                Smoothed[row] += Variances[row] / (Variances[row] + drift * drift) * (Smoothed[row + 1] - Means[row]);
        }

        public double LogLikelihood { get; }

        public List<double> Means { get; } = [];

        public List<double> Variances { get; } = [];

        public double[] Smoothed { get; }
    }
}
