using Sirkit.Ensembles;

namespace Sirkit.Chains.Simulation;

/// <summary>Simulated outbreaks, summarised as they end. A run is counted only in the generations that it reaches; the rest is filled in afterwards.</summary>
internal sealed class ChainSummary : IMergeable<ChainSummary>
{
    private const int LongestCourse = 1000;
    private const int FineBins = 1 << 20;
    private const int CourseBins = 2048;

    private readonly List<Step> _course = [];
    private readonly Histogram _finalSize = new(FineBins);
    private readonly Histogram _duration = new(FineBins);
    private long _unfinished;

    /// <summary>Adds a generation, counted from 1: the new and cumulative cases of runs that go on, and the sizes of those that have ended.</summary>
    public void Add(int generation, ReadOnlySpan<long> newCases, ReadOnlySpan<long> cumulative, ReadOnlySpan<long> ended)
    {
        _finalSize.Add(ended);
        _duration.Add(generation, ended.Length);
        if (generation > LongestCourse)
            return;
        var step = StepAt(generation - 1);
        step.NewCases.Add(newCases);
        step.Going.Add(cumulative);
        step.Ended.Add(ended);
    }

    public void AddUnfinished(int duration, ReadOnlySpan<long> cumulative)
    {
        _finalSize.Add(cumulative);
        _duration.Add(duration, cumulative.Length);
        _unfinished += cumulative.Length;
    }

    public void Merge(ChainSummary other)
    {
        _finalSize.Merge(other._finalSize);
        _duration.Merge(other._duration);
        _unfinished += other._unfinished;
        foreach (var (index, step) in other._course.Index())
        {
            StepAt(index).NewCases.Merge(step.NewCases);
            StepAt(index).Going.Merge(step.Going);
            StepAt(index).Ended.Merge(step.Ended);
        }
    }

    public void Transfer(Archive archive)
    {
        _finalSize.Transfer(archive);
        _duration.Transfer(archive);
        _unfinished = archive.Whole(_unfinished);
        foreach (var step in Enumerable.Range(0, (int)archive.Whole(_course.Count)).Select(StepAt))
        {
            step.NewCases.Transfer(archive);
            step.Going.Transfer(archive);
            step.Ended.Transfer(archive);
        }
    }

    public ChainResult ToResult(ChainEpidemic epidemic)
    {
        long runs = _finalSize.Total;
        long people = epidemic.Susceptible + epidemic.Infectious;
        Generation Describe(Histogram newCases, Histogram cumulative)
        {
            var now = newCases.ToDistribution();
            var soFar = cumulative.ToDistribution();
            return new Generation(now, (epidemic.IsSis ? now : soFar).SubtractedFrom(people), soFar);
        }

        Histogram start = new(CourseBins);
        Histogram ended = new(CourseBins);
        start.Add(epidemic.Infectious, runs);
        List<Generation> course = [Describe(start, start)];
        foreach (var step in _course.TakeWhile(step => step.NewCases.Total > 0))
        {
            ended.Merge(step.Ended);
            step.Going.Merge(ended);
            step.NewCases.Add(0, ended.Total);
            course.Add(Describe(step.NewCases, step.Going));
        }
        return new ChainResult(epidemic, _finalSize.ToDistribution(), _duration.ToDistribution())
        {
            Course = course,
            Unfinished = (double)_unfinished / runs,
        };
    }

    private Step StepAt(int index)
    {
        if (index == _course.Count)
            _course.Add(new Step());
        return _course[index];
    }

    private sealed class Step
    {
        public Histogram NewCases { get; } = new(CourseBins);

        public Histogram Going { get; } = new(CourseBins);

        public Histogram Ended { get; } = new(CourseBins);
    }
}
