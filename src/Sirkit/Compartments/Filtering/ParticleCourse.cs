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
    public SampledCourse Sample() => request.IsForPredictions ? SamplePredictions() : SampleStates();

    private SampledCourse SamplePredictions()
    {
        int[] chosen = NewGenealogy().Chosen;
        List<Samples> predicted = [];
        var pass = RunReading((filter, index) => predicted.Add(Read(filter, _stations.All[index], chosen)));
        return new SampledCourse([.. predicted], [], [], pass.Rows, []);
    }

    private SampledCourse SampleStates()
    {
        var genealogy = Trace();
        List<Samples> filtered = [];
        List<Samples> smoothed = [];
        void ReadStates(ParticleFilter filter, int index)
        {
            var station = _stations.All[index];
            filtered.Add(Read(filter, station, genealogy.Filtered[index]));
            smoothed.Add(station.Time < problem.End ? Read(filter, station, genealogy.Smoothed[index]) : filtered[^1]);
        }
        var pass = RunReading(ReadStates);
        double[] cases = CasesBetween(filtered[Array.IndexOf(request.Times, problem.End)], filtered[^1]);
        return new SampledCourse([], [.. filtered], [.. smoothed], pass.Rows, cases);
    }

    // Reads the stations at the times that were asked for, by their numbers.
    private FilterPass RunReading(Action<ParticleFilter, int> read)
    {
        HashSet<double> wanted = [.. request.Times];
        var filter = NewFilter();
        filter.OnStation = index =>
        {
            if (wanted.Contains(_stations.All[index].Time))
                read(filter, index);
        };
        return filter.Run();
    }

    private Genealogy NewGenealogy() => new(particles, request.Count, new RandomStream(request.Seed, -2));

    private ParticleFilter NewFilter() =>
        new(problem, _stations, request.Fitted, particles, request.Seed, _threads) { Future = request.Future, NamesFailure = true };

    private Genealogy Trace()
    {
        var genealogy = NewGenealogy();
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
