using System.Globalization;
using Sirkit.Compartments;

/// <summary>Times the particle filter of measles.epi on counts.csv, in processor time as the peer does.</summary>
internal static class FilterTiming
{
    /// <summary>A fit with every estimate held is its filters and some fixed work. This gives the seconds with one filter, and with all.</summary>
    public static (double One, double All) Measure(int particles, int filters)
    {
        var model = CompartmentModel.Parse(File.ReadAllText("measles.epi")).With("reported", 0.06);
        var counts = ReadCounts();
        double Seconds(int size, int times)
        {
            var options = new FitOptions
            {
                Engine = Engine.Binomial,
                Particles = size,
                Filters = times,
                Threads = 1,
            };
            var start = Environment.CpuUsage.TotalTime;
            model.Fit(counts, seed: 1, options);
            return (Environment.CpuUsage.TotalTime - start).TotalSeconds;
        }

        // The first is a warm-up.
        Seconds(particles / 10, filters);
        return (Seconds(particles, 1), Seconds(particles, filters));
    }

    private static TimeSeries ReadCounts()
    {
        var rows = File.ReadLines("counts.csv").Skip(1).Select(line => line.Split(',')).ToArray();
        double[] Column(int place) => [.. rows.Select(row => double.Parse(row[place], CultureInfo.InvariantCulture))];
        return new TimeSeries(Column(0), new Dictionary<string, double[]> { ["reports"] = Column(1) });
    }
}
