using Sirkit.Ensembles;

namespace Sirkit.Chains.Simulation;

/// <summary>Simulated outbreaks, summarised as they end. A run is counted only in the generations that it reaches; the rest is filled in afterwards.</summary>
internal sealed class ChainSummary : IMergeable<ChainSummary>
{
    private const int LongestCourse = 1000, FineBins = 1 << 20, CourseBins = 2048;

    private readonly List<Step> _course = [];

    // Takes the counts of generations beyond the course, which nobody reads.
    private readonly Step _unused = new();

    public Histogram FinalSize { get; } = new(FineBins);

    public Histogram Duration { get; } = new(FineBins);

    public long Unfinished { get; set; }

    /// <summary>The histograms of a generation after the first cases, counted from 1.</summary>
    public Step this[int generation]
    {
        get
        {
            while (_course.Count < Math.Min(generation, LongestCourse))
                _course.Add(new Step());
            return generation <= LongestCourse ? _course[generation - 1] : _unused;
        }
    }

    public void Merge(ChainSummary other)
    {
        FinalSize.Merge(other.FinalSize);
        Duration.Merge(other.Duration);
        Unfinished += other.Unfinished;
        foreach (var (index, step) in other._course.Index())
        {
            this[index + 1].NewCases.Merge(step.NewCases);
            this[index + 1].Going.Merge(step.Going);
            this[index + 1].Ended.Merge(step.Ended);
        }
    }

    public ChainResult ToResult(ChainEpidemic epidemic)
    {
        long runs = FinalSize.Total, people = epidemic.Susceptible + epidemic.Infectious;
        Generation Describe(Histogram newCases, Histogram cumulative)
        {
            var (now, soFar) = (newCases.ToDistribution(), cumulative.ToDistribution());
            return new Generation(now, (epidemic.IsSis ? now : soFar).SubtractedFrom(people), soFar);
        }

        Histogram start = new(CourseBins), ended = new(CourseBins);
        start.Add(epidemic.Infectious, runs);
        List<Generation> course = [Describe(start, start)];
        foreach (var step in _course.TakeWhile(step => step.NewCases.Total > 0))
        {
            ended.Merge(step.Ended);
            step.Going.Merge(ended);
            step.NewCases.Add(0, ended.Total);
            course.Add(Describe(step.NewCases, step.Going));
        }
        return new ChainResult(epidemic, FinalSize.ToDistribution(), Duration.ToDistribution()) { Course = course, Unfinished = (double)Unfinished / runs };
    }

    /// <summary>The new cases of runs that go on, their cases so far, and the final sizes of those that end here.</summary>
    internal sealed class Step
    {
        public Histogram NewCases { get; } = new(CourseBins);

        public Histogram Going { get; } = new(CourseBins);

        public Histogram Ended { get; } = new(CourseBins);
    }
}
