using Sirkit.Compartments.Language;
using Sirkit.Ensembles;
using Sirkit.Numerics;
using Sirkit.Numerics.Markov;

namespace Sirkit.Compartments.Exact;

/// <summary>How a chain ends, once its rates have stopped changing. What does not apply is null, with its reason under its name in JSON.</summary>
internal sealed class LongRun
{
    public const string SizeKey = "final_size";
    public const string TimeKey = "extinction/mean_time";
    public const string SettledKey = "quasi_stationary";

    private LongRun() { }

    public CountDistribution? FinalSize { get; private set; }

    /// <summary>Infinite if it is beyond <see cref="AbsorbingChain.LongestTime"/>.</summary>
    public double? MeanTime { get; private set; }

    public double? TimeSd { get; private set; }

    /// <summary>Of each compartment, and the infected people in all.</summary>
    public Dictionary<string, CountDistribution>? QuasiStationary { get; private set; }

    public CountDistribution? QuasiStationaryInfected { get; private set; }

    /// <summary>The mean time to extinction from the quasi-stationary distribution, from which that time is exponential.</summary>
    public double? SettledMeanTime { get; private set; }

    public Dictionary<string, string> Reasons { get; private init; } = [];

    public static LongRun Transfer(Archive archive, LongRun? run) =>
        new()
        {
            FinalSize = archive.Optional(run?.FinalSize, archive.Distribution),
            MeanTime = archive.Optional(run?.MeanTime),
            TimeSd = archive.Optional(run?.TimeSd),
            QuasiStationary = archive.Optional(run?.QuasiStationary, each => archive.Named(each, archive.Distribution)),
            QuasiStationaryInfected = archive.Optional(run?.QuasiStationaryInfected, archive.Distribution),
            SettledMeanTime = archive.Optional(run?.SettledMeanTime),
            Reasons = archive.Named(run?.Reasons, archive.Text),
        };

    public static LongRun None(string reason)
    {
        var none = new LongRun();
        Array.ForEach([SizeKey, TimeKey, SettledKey], key => none.Reasons[key] = reason);
        return none;
    }

    /// <param name="coding">What a state is.</param>
    /// <param name="space">The last period's states, with their chances at its start.</param>
    /// <param name="timeBefore">The expected time with the infection present until then; null if it could come back in that time.</param>
    /// <param name="step">The discrete chain's, or 0.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static LongRun Of(StateCoding coding, StateSpace space, double? timeBefore, double step, CancellationToken cancellationToken)
    {
        var result = new LongRun();
        bool canReturn = space.CanReturn();
        bool hasSize = coding.Chain.Cases is not null;
        result.RuleOut(hasSize, canReturn, couldReturnBefore: timeBefore is null);
        if (canReturn && !hasSize)
            return result;

        bool[] absorbing = canReturn ? new bool[space.States.Count] : space.IsFree;
        var chain = new AbsorbingChain(space.Matrix, absorbing, cancellationToken);
        if (coding.Chain.Cases is { } cases)
            result.FinalSize = Marginal.Of(space.Sums([cases]), EndingChances(chain, space, absorbing));
        if (chain.HasTrap)
        {
            result.Reasons.TryAdd(TimeKey, "the infection may never die out");
            result.Reasons.TryAdd(SettledKey, "the infection may never die out");
            return result;
        }
        if (!result.Reasons.ContainsKey(TimeKey))
            result.FindTimeToExtinction(chain, space, timeBefore, step);
        if (!hasSize)
            result.FindQuasiStationary(coding.Chain.Model, chain, space, step);
        return result;
    }

    // A state that is never left takes all its time from the leak, which gives back the chance of reaching it.
    private static double[] EndingChances(AbsorbingChain chain, StateSpace space, bool[] absorbing)
    {
        double[] ends = chain.Follow(space.Chances);
        for (int state = 0; state < ends.Length; state++)
        {
            if (!absorbing[state])
                ends[state] *= ends[state] > 1e20 ? AbsorbingChain.Leak : 0;
        }
        return ends;
    }

    private void RuleOut(bool hasSize, bool canReturn, bool couldReturnBefore)
    {
        if (!hasSize)
            Reasons[SizeKey] = "people can be infected again, or newcomers can, so there is no limit to the cases";
        if (canReturn || couldReturnBefore)
            Reasons[TimeKey] = "the infection can come back after it has gone";
        if (canReturn || hasSize)
            Reasons[SettledKey] = canReturn ? Reasons[TimeKey] : "nobody is infected twice, so the infection cannot persist";
    }

    private void FindTimeToExtinction(AbsorbingChain chain, StateSpace space, double? timeBefore, double step)
    {
        var (mean, sd) = chain.Accumulate(_ => 1, space.Chances, step);
        MeanTime = timeBefore + mean;
        TimeSd = timeBefore == 0 ? sd : null;
        if (double.IsInfinity(mean))
            Reasons[TimeKey] = Invariant($"it is more than {AbsorbingChain.LongestTime:0e0}");
    }

    private void FindQuasiStationary(CheckedModel model, AbsorbingChain chain, StateSpace space, double step)
    {
        if (!chain.HasCycles)
        {
            Reasons[SettledKey] = "the infection cannot persist";
            return;
        }
        bool mayBePresent = space.Chances.Where((chance, state) => chance > 0 && !space.IsFree[state]).Any();
        double[]? settled = mayBePresent ? chain.QuasiStationary(space.Chances) : null;
        if (settled is null)
        {
            Reasons[SettledKey] = "the infection settles too slowly for that to be found, or has died out before";
            return;
        }
        CountDistribution MarginalOf(int[] slots) => Marginal.Of(space.Sums(slots), settled);
        QuasiStationary = Outputs.OfCompartments(model).ToDictionary(output => output.Name, output => MarginalOf(output.Slots));
        QuasiStationaryInfected = MarginalOf(Outputs.InfectedPeople(model));
        SettledMeanTime = chain.Accumulate(_ => 1, settled, step).Mean;
    }
}
