using Sirkit.Households.Fitting;

namespace Sirkit.Households.People;

/// <summary>What a study saw, beside the mean of some studies drawn from its fit.</summary>
internal sealed class SimulatedStudies(int studies)
{
    private readonly Dictionary<HouseholdOutcome, (long[] Observed, long[] Drawn)> _strata = [];
    private readonly List<long> _observedLags = [];
    private readonly List<long> _drawnLags = [];

    public int Studies => studies;

    /// <summary>The outcomes of households with one size and numbers of primary cases and of unknown people.</summary>
    public IEnumerable<List<ExpectedRow>> Strata =>
        _strata.Select(stratum => Rows(stratum.Key, stratum.Value.Observed, stratum.Value.Drawn));

    /// <summary>The contacts' onsets by the day after their household's first, from day 0.</summary>
    public (long Observed, double Expected)[] Lags =>
        [
            .. Enumerable
                .Range(0, Math.Max(_observedLags.Count, _drawnLags.Count))
                .Select(lag => (_observedLags.ElementAtOrDefault(lag), (double)_drawnLags.ElementAtOrDefault(lag) / studies)),
        ];

    /// <summary>Counts some households.</summary>
    /// <returns>The tally of draws like them, by the number of contacts who are known cases.</returns>
    public long[] Observe(HouseholdOutcome outcome, int households)
    {
        var shape = HouseholdOutcome.FromFinalSize(outcome.Size, outcome.Primaries, outcome.Primaries).WithUnknown(outcome.Unknown);
        if (!_strata.TryGetValue(shape, out var tallies))
            _strata[shape] = tallies = (new long[shape.Tested + 1], new long[shape.Tested + 1]);
        tallies.Observed[outcome.NewCases] += households;
        return tallies.Drawn;
    }

    public void AddLag(int lag, bool isObserved)
    {
        var lags = isObserved ? _observedLags : _drawnLags;
        while (lags.Count <= lag)
            lags.Add(0);
        lags[lag]++;
    }

    private List<ExpectedRow> Rows(HouseholdOutcome shape, long[] observed, long[] drawn)
    {
        HouseholdOutcome With(int cases) =>
            HouseholdOutcome.FromFinalSize(shape.Size, shape.Primaries, shape.Primaries + cases).WithUnknown(shape.Unknown);
        return [.. observed.Select((households, cases) => new ExpectedRow(With(cases), households, (double)drawn[cases] / studies))];
    }
}
