using Sirkit.Compartments.Calibration;
using Sirkit.Ensembles;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Filtering;

/// <summary>
/// Samples a model's unseen course with a particle filter. A first pass finds which particles are wanted at each time, and the same pass
/// again reads them, so the past states of all the particles are never kept.
/// </summary>
internal sealed class ParticleCourse(FitProblem problem, CourseRequest request, int particles)
{
    private readonly Stations _stations = new(problem, request.Times);
    private readonly Ensemble _threads = new(1, request.Threads, null, request.CancellationToken);

    /// <exception cref="ComputationException">Every particle fails at some row, or one cannot go on.</exception>
    public SampledCourse Sample()
    {
        var genealogy = Trace();
        HashSet<double> wanted = [.. request.Times];
        List<Samples> predicted = [];
        List<Samples> filtered = [];
        List<Samples> smoothed = [];
        var filter = NewFilter();
        filter.OnStation = index =>
        {
            var station = _stations.All[index];
            if (!wanted.Contains(station.Time))
                return;
            predicted.Add(Read(filter, station, genealogy.Chosen));
            filtered.Add(station.HasData ? Read(filter, station, genealogy.Filtered[index]) : predicted[^1]);
            smoothed.Add(station.Time < problem.End ? Read(filter, station, genealogy.Smoothed[index]) : filtered[^1]);
        };
        var pass = filter.Run();
        double[] cases = CasesBetween(filtered[Array.IndexOf(request.Times, problem.End)], filtered[^1]);
        return new SampledCourse([.. predicted], [.. filtered], [.. smoothed], pass.Rows, cases);
    }

    private ParticleFilter NewFilter() =>
        new(problem, _stations, request.Fitted, particles, request.Seed, _threads) { Future = request.Future, NamesFailure = true };

    private Genealogy Trace()
    {
        var genealogy = new Genealogy(particles, request.Count, new RandomStream(request.Seed, -2));
        var filter = NewFilter();
        filter.OnStation = index => genealogy.Add(_stations.All[index].HasData ? filter.Resampler : null);
        filter.Run();
        genealogy.Finish();
        return genealogy;
    }

    private Samples Read(ParticleFilter filter, Station station, int[] chosen)
    {
        var samples = new Samples(problem.Model, chosen.Length);
        foreach (var (sample, particle) in chosen.Index())
        {
            var (block, lane) = filter.Find(particle);
            block.Process.Read(lane, samples.State(sample));
            foreach (var look in station.Looks)
                block.ReadArguments(look.Reading.Series, lane, samples.Arguments(sample, look.Reading.Series));
        }
        return samples;
    }

    private double[] CasesBetween(Samples first, Samples last)
    {
        int[] totals = Outputs.Cases(problem.Model);
        return
        [
            .. Enumerable.Range(0, first.Count).Select(path => totals.Sum(total => last.State(path)[total] - first.State(path)[total])),
        ];
    }
}
