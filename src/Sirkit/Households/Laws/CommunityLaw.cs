using Sirkit.Chains;
using Sirkit.Numerics;

namespace Sirkit.Households.Laws;

/// <summary>Longini and Koopman's law. Known primaries are cases from the start; everyone else may be infected outside as well as at home.</summary>
internal sealed class CommunityLaw(double risk, double outsideRisk, bool affectedOnly) : HouseholdLaw
{
    private readonly double _logOutsideEscape = LogMath.Log1P(-outsideRisk);
    private readonly ReedFrostSizes _sizes = new(LogMath.Log1P(-risk), LogMath.Log1P(-outsideRisk));

    public override double LogChain(HouseholdOutcome outcome, int followed) =>
        throw new InvalidOperationException("Outside infections belong to no generation, so the community model has no chains.");

    public override HouseholdOutcome Draw(ref RandomStream random, int size, int primaries, int followed, bool asChain)
    {
        int cases = primaries;
        int unexposed = size - primaries;
        if (IsConditional(primaries))
        {
            // The first member to be infected outside has a truncated geometric place in line.
            double place = LogMath.Log1P(random.NextUniform() * LogMath.ExpM1(size * _logOutsideEscape)) / _logOutsideEscape;
            cases = 1;
            unexposed = size - 1 - Math.Min((int)place, size - 1);
        }
        cases += (int)CountSampler.Binomial(ref random, unexposed, outsideRisk);
        if (cases > 0)
            cases = new PlainLaw(ChainLaw.ReedFrost(risk)).Draw(ref random, size, cases, ToTheEnd, asChain: false).Cases;
        return HouseholdOutcome.FromFinalSize(size, primaries, cases);
    }

    protected override void LogFinalSizes(int susceptible, int primaries, int followed, Span<double> logs)
    {
        _sizes.Fill(susceptible, primaries, logs);
        if (!IsConditional(primaries))
            return;
        double logAffected = LogMath.Complement(susceptible * _logOutsideEscape);
        foreach (ref double log in logs)
            log -= logAffected;
        logs[0] = double.NegativeInfinity;
    }

    protected override bool IsConditional(int primaries) => affectedOnly && primaries == 0;
}
