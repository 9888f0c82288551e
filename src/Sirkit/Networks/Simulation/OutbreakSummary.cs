using Sirkit.Ensembles;
using Sirkit.Networks.Contacts;
using Sirkit.Numerics;

namespace Sirkit.Networks.Simulation;

/// <summary>All the runs at one output, and the share of them that are over.</summary>
internal sealed record OutbreakOutput(
    CountDistribution Susceptible,
    CountDistribution Infected,
    CountDistribution Recovered,
    CountDistribution NewCases,
    double Ended
);

/// <summary>What is kept of many outbreaks. One that is over is noted once, and counted in every later output at the end.</summary>
/// <param name="people">Those whose risks are tallied; null for none.</param>
internal sealed class OutbreakSummary(int? people = null) : IMergeable<OutbreakSummary>
{
    private const int FineBins = 1 << 20;
    private const int CourseBins = 1024;

    private readonly List<Output> _outputs = [];

    public Histogram FinalSize { get; } = new(FineBins);

    public Histogram Peak { get; } = new(FineBins);

    public Histogram PeakTicks { get; } = new(1 << 14);

    public RiskTally? Risks { get; private set; } = people is { } count ? new(count) : null;

    /// <summary>Up to the first at which every run is over.</summary>
    public int Outputs => _outputs.Count;

    public void Add(int output, long cases, long infected, long newCases, bool isOver)
    {
        var own = At(output);
        own.Cases.Add(cases, 1);
        own.Infected.Add(infected, 1);
        own.Recovered.Add(cases - infected, 1);
        own.NewCases.Add(newCases, 1);
        own.Ended.Add(cases, isOver ? 1 : 0);
    }

    public void Merge(OutbreakSummary other)
    {
        FinalSize.Merge(other.FinalSize);
        Peak.Merge(other.Peak);
        PeakTicks.Merge(other.PeakTicks);
        if (other.Risks is null)
            Risks = null;
        else
            Risks?.Merge(other.Risks);
        foreach (var (output, others) in other._outputs.Index())
        {
            foreach (var (own, histogram) in At(output).All.Zip(others.All))
                own.Merge(histogram);
        }
    }

    public void Transfer(Archive archive)
    {
        var outputs = Enumerable.Range(0, (int)archive.Whole(Outputs)).Select(At);
        foreach (var histogram in outputs.SelectMany(output => output.All).Concat([FinalSize, Peak, PeakTicks]))
            histogram.Transfer(archive);
        if (archive.Format < Archive.FormatWithRisks)
            Risks = null;
        Risks?.Transfer(archive);
    }

    /// <summary>It uses the summary up.</summary>
    /// <param name="outputs">How many.</param>
    /// <param name="susceptible">Those who are not immune.</param>
    public List<OutbreakOutput> Course(int outputs, long susceptible)
    {
        Histogram ended = new(CourseBins);
        long runs = FinalSize.Total;
        List<OutbreakOutput> course = [];
        for (int output = 0; output < outputs; output++)
        {
            if (output > _outputs.Count)
            {
                course.Add(course[^1]);
                continue;
            }
            var own = output < _outputs.Count ? _outputs[output] : new Output();
            own.Cases.Merge(ended);
            own.Recovered.Merge(ended);
            own.Infected.Add(0, ended.Total);
            own.NewCases.Add(0, ended.Total);
            ended.Merge(own.Ended);
            course.Add(
                new(
                    own.Cases.ToDistribution().SubtractedFrom(susceptible),
                    own.Infected.ToDistribution(),
                    own.Recovered.ToDistribution(),
                    own.NewCases.ToDistribution(),
                    (double)ended.Total / runs
                )
            );
        }
        return course;
    }

    private Output At(int output)
    {
        while (_outputs.Count <= output)
            _outputs.Add(new Output());
        return _outputs[output];
    }

    private sealed class Output
    {
        public Histogram Cases { get; } = new(CourseBins);

        public Histogram Infected { get; } = new(CourseBins);

        public Histogram Recovered { get; } = new(CourseBins);

        public Histogram NewCases { get; } = new(CourseBins);

        /// <summary>The sizes of the runs that are first over at this output.</summary>
        public Histogram Ended { get; } = new(CourseBins);

        public Histogram[] All => [Cases, Infected, Recovered, NewCases, Ended];
    }
}
