using Sirkit.Households.Laws;
using Sirkit.Numerics;

namespace Sirkit.Households.Fitting;

/// <summary>
/// Draws new outcomes for a stratum's households: as one multinomial where the outcomes can be listed, at a cost that does not grow with
/// the number of households, and otherwise household by household. Safe to share between threads.
/// </summary>
internal sealed class StratumSampler
{
    private readonly Stratum _shape;
    private readonly Func<HouseholdLaw> _law;
    private readonly int _followed;
    private readonly HouseholdOutcome[] _outcomes = [];
    private readonly double[] _probabilities = [];

    /// <param name="shape">Gives the size, the primaries, the form and the number of households; its outcomes are ignored.</param>
    /// <param name="law">Makes the law to draw from.</param>
    /// <param name="followed">The generations of spread that are watched.</param>
    /// <param name="list">False never lists the outcomes, which needs no probability and so has no limit on the size.</param>
    public StratumSampler(Stratum shape, Func<HouseholdLaw> law, int followed, bool list = true)
    {
        _shape = shape;
        _law = law;
        _followed = followed;
        if (!list || !shape.IsListable(followed))
            return;
        _outcomes = shape.AllOutcomes(followed);
        var logs = new double[_outcomes.Length];
        law().LogProbabilities(_outcomes, followed, logs);
        _probabilities = [.. logs.Select(Math.Exp)];
    }

    public Stratum Draw(ref RandomStream random) => _outcomes.Length > 0 ? DrawTogether(ref random) : DrawEach(ref random);

    private Stratum DrawTogether(ref RandomStream random)
    {
        Span<long> drawn = stackalloc long[_outcomes.Length];
        CountSampler.Multinomial(ref random, _shape.Households, _probabilities, drawn);
        var counts = new long[drawn.Length - drawn.Count(0)];
        var outcomes = new HouseholdOutcome[counts.Length];
        for (int k = 0, next = 0; k < drawn.Length; k++)
        {
            if (drawn[k] > 0)
            {
                outcomes[next] = _outcomes[k];
                counts[next++] = drawn[k];
            }
        }
        return new Stratum(_shape.Pattern, outcomes, counts);
    }

    private Stratum DrawEach(ref RandomStream random)
    {
        var law = _law();
        var counts = new Dictionary<HouseholdOutcome, long>();
        for (long household = 0; household < _shape.Households; household++)
        {
            var outcome = law.Draw(ref random, _shape.Size, _shape.Primaries, _followed, _shape.HasChains);
            counts[outcome] = counts.GetValueOrDefault(outcome) + 1;
        }
        return Stratum.Of(_shape.Pattern, counts.Select(count => new HouseholdCount(count.Key, count.Value)));
    }
}
