using Sirkit.Chains;
using Sirkit.Ensembles;
using Sirkit.Reports;
using Sirkit.Reports.Chains;
using Sirkit.Results;

namespace Sirkit.Requests;

/// <summary>The law of a chain-binomial outbreak. q is the probability of escaping one case.</summary>
public enum ChainModel
{
    /// <summary>The probability of escaping i cases is q^i.</summary>
    ReedFrost,

    /// <summary>The probability of escaping any number of cases is q.</summary>
    Greenwood,

    /// <summary>The probability of escaping i cases is given for each i.</summary>
    General,

    /// <summary>Reed-Frost, where cases become susceptible again.</summary>
    Sis,
}

/// <summary>A request about a chain-binomial outbreak in one group, or a sweep of them.</summary>
public abstract record ChainRequest : Request
{
    private protected ChainRequest() { }

    /// <summary>reed-frost (default), greenwood, general or sis.</summary>
    [Setting("reed-frost (default), greenwood, general or sis.")]
    public ChainModel? Model { get; init; }

    /// <summary>The people who can be infected, not counting the first cases.</summary>
    [Setting("The people who can be infected, not counting the first cases.", Least = 0, Most = ChainEpidemic.LargestGroup)]
    public long? Susceptible { get; init; }

    /// <summary>Everyone, the immune and the first cases included; in place of <c>Susceptible</c>.</summary>
    [Setting("Everyone, the immune and the first cases included; in place of `susceptible`.", Least = 1, Most = ChainEpidemic.LargestGroup)]
    public long? Population { get; init; }

    /// <summary>How many of the population are immune, or what percentage.</summary>
    [Setting("How many of the population are immune, or what percentage.")]
    public Portion? Immune { get; init; }

    /// <summary>The first cases. Default 1.</summary>
    [Setting("The first cases. Default 1.", Least = 1, Most = ChainEpidemic.LargestGroup, Alias = "initial")]
    public long? Infectious { get; init; }

    /// <summary>The probability that one case infects a given person.</summary>
    [Setting("The probability that one case infects a given person.", Least = 0, Most = 1, IsList = true)]
    public IReadOnlyList<double> P
    {
        get => field ?? [];
        init => field = SettingValues.Copy(value);
    }

    /// <summary>The probability of escaping one case, 1 - p. For the general model, q1,q2,...; the last repeats.</summary>
    [Setting(
        "The probability of escaping one case, 1 - p. For the general model, q1,q2,...; the last repeats.",
        Least = 0,
        Most = 1,
        IsList = true
    )]
    public IReadOnlyList<double> Q
    {
        get => field ?? [];
        init => field = SettingValues.Copy(value);
    }

    /// <summary>The infection rate over one generation: q = exp(-beta).</summary>
    [Setting("The infection rate over one generation: q = exp(-beta).", Least = 0, IsList = true)]
    public IReadOnlyList<double> Beta
    {
        get => field ?? [];
        init => field = SettingValues.Copy(value);
    }

    /// <summary>Follows each outbreak for only this many generations after its first cases.</summary>
    [GenerationsSetting]
    public int? Generations { get; init; }

    /// <summary>Tries several values of p, q, beta, susceptible, population, immune, infectious or generations, as a,b,c or from:to:count. Repeat it for a grid.</summary>
    [SweepSetting("p, q, beta, susceptible, population, immune, infectious or generations")]
    public IReadOnlyList<SweptValues> Sweep
    {
        get => field ?? [];
        init => field = SettingValues.Copy(value);
    }

    /// <summary>The level of intervals and ranges. Default 0.95.</summary>
    [LevelSetting]
    public double? Level { get; init; }

    private protected delegate ChainOutcome Work(ChainEpidemic epidemic, IProgress<double>? progress, Sharing sharing);

    private protected ChainOutcome Once(Job job, Work work)
    {
        var outbreak = ChainOutbreak.Of(this, []);
        return Outcome(job, outbreak, work(outbreak.Epidemic, job.Progress, job.Sharing));
    }

    /// <summary>Every point is checked before any is run.</summary>
    private protected (Report Report, IReadOnlyList<SweepPoint> Points) OverSweep(Job job, Work work)
    {
        var sweep = SweptValues.Over(Sweep, [.. Risk.Names, "susceptible", "population", "immune", "infectious", "generations"]);
        ChainOutbreak OutbreakAt(double[] point) =>
            ChainOutbreak.Of(this, [.. sweep.Axes.Zip(point, (axis, value) => axis with { Values = [value] })]);
        var outbreaks = sweep.Points.Select(point => sweep.At(point, () => OutbreakAt(point))).ToList();
        ChainPoint Point(int index, Sharing sharing)
        {
            var outcome = work(outbreaks[index].Epidemic, job.Progress.Part(index, outbreaks.Count), sharing);
            return new(Outcome(job, outbreaks[index], outcome));
        }
        var points = job.Sharing.AtEach(outbreaks.Count, Point);
        return (ChainSweep.Describe(sweep, points), SweepPoint.Of(sweep, points));
    }

    private static ChainOutcome Outcome(Job job, ChainOutbreak outbreak, ChainOutcome outcome) =>
        outcome with
        {
            Immune = outbreak.Immune,
            CancellationToken = job.CancellationToken,
        };
}
