using Sirkit.Data.Tables;
using Sirkit.Households.Timing;

namespace Sirkit.Data.Households;

/// <summary>Reads households of two: each one's chain, and either the interval between its cases or their infectious periods.</summary>
internal sealed class PairFile
{
    private readonly Table _table;
    private readonly TimingDesign _design;
    private readonly Func<int, PairChain?> _chain;
    private readonly Func<int, double?>[] _times;
    private readonly Dictionary<Pair, long> _pairs = [];
    private readonly Dictionary<double, long> _periods = [];
    private readonly List<int> _incomplete = [];
    private readonly List<int> _untimed = [];
    private readonly List<int> _assumedAlone = [];
    private readonly List<int> _reversed = [];

    private PairFile(Table table, TimingDesign? design)
    {
        _table = table;
        _design = design
            ?? (
                table["start1"] is not null
                    ? TimingDesign.Observed
                    : throw table.Error(
                        "Intervals alone do not say how infectiousness ends. Give `design: fixed`, or `design: isolation` if cases were isolated at their first symptoms."
                    )
            );
        _chain = table["chain"]?.Parse(ParseChain) ?? (_ => null);
        _times =
            _design == TimingDesign.Observed
                ? DateColumn.Days(table.Require("start1"), table.Require("end1"), table.Require("start2"), table.Require("end2"))
                : [table.Require("interval").Numbers()];
    }

    public static PairStudy Read(InputFile file, TimingDesign? design, TableOptions options, CancellationToken cancellationToken) =>
        new PairFile(TableReader.Read(file, HouseholdColumns.Pairs, options, cancellationToken), design).Read();

    private static PairChain? ParseChain(string cell) =>
        ChainText.Parse(cell) is not { } chain
            ? null
            : chain.Generations switch
            {
                [1] => PairChain.Alone,
                [2] => PairChain.BothPrimary,
                [1, 1] => PairChain.Secondary,
                _ => throw new InputException($"The chain {chain} cannot happen in a household of two. Write 1, 2 or 1-1."),
            };

    private PairStudy Read()
    {
        // Listed one by one, the households with a single case would fill many rows.
        int singles = Enumerable.Range(0, _table.RowCount).Count(row => _chain(row) == PairChain.Alone);
        var households = HouseholdColumns.Counts(_table, rowsAreDistinct: singles == 1);
        var sizes = _table["size"]?.Counts();
        for (int row = 0; row < _table.RowCount; row++)
        {
            if (sizes?.Invoke(row) is not (null or 2))
                throw _table.Error(row, "The periods are fitted to households of two only. Pick them with `where: size=2`.");
            if (
                households(row) is not { } count
                || (_design == TimingDesign.Observed ? WithPeriods(row, count) : Classify(row, _times[0](row), _times[0](row) is not null))
                    is not { } pair
            )
            {
                _incomplete.Add(_table.Line(row));
            }
            else if (count > 0)
            {
                _pairs[pair] = _pairs.GetValueOrDefault(pair) + count;
            }
        }

        Warn(_incomplete, lines => $"Left out {lines}, where a value is missing.");
        Warn(_untimed, lines => $"The interval is missing on {lines}, so only the chain is used there.");
        Warn(_assumedAlone, lines => $"There is neither a chain nor a second case on {lines}, which was taken to mean a single case.");
        Warn(_reversed, lines =>
            $"The secondary case comes before the primary on {lines}. The model allows it, but check that the two were not swapped."
        );
        if (_pairs.Count == 0)
            throw _table.Error(string.Join(' ', ["There are no households below the header.", .. _table.Warnings]));
        return new PairStudy(
            _design,
            [.. _pairs.Select(pair => pair.Key with { Households = pair.Value }).OrderBy(pair => (pair.Chain, pair.Gap, pair.FirstPeriod))],
            [.. _periods.Select(period => (period.Key, period.Value))],
            _table.Warnings
        );

        void Warn(List<int> lines, Func<string, string> message)
        {
            if (lines.Count > 0)
                _table.Warnings.Add(message(Table.Lines(lines)));
        }
    }

    private Pair? WithPeriods(int row, int households)
    {
        double? start1 = _times[0](row);
        double? end1 = _times[1](row);
        double? start2 = _times[2](row);
        double? end2 = _times[3](row);
        if (end1 < start1 || end2 < start2)
            throw _table.Error(row, "An infectious period ends before it starts. Check the order of the columns and the dates.");
        if (_chain(row) is null && start2 < start1)
            (start1, end1, start2, end2) = (start2, end2, start1, end1);

        // Times far from zero leave rounding dust in their differences, which would keep equal rows apart.
        static double? Between(double? from, double? to) => to - from is { } length ? Math.Round(length, 9) : null;
        var pair = Classify(row, Between(start1, start2), (start2 ?? end2) is not null);
        if (pair.Chain != PairChain.BothPrimary && Between(start1, end1) is null)
            return null;
        if (pair.Chain == PairChain.Secondary && end1 == start1)
        {
            throw _table.Error(
                row,
                "The first case was infectious for no time at all, yet infected the second. If the times are whole days, let the end be the day after the last."
            );
        }

        foreach (double length in new[] { Between(start1, end1), Between(start2, end2) }.OfType<double>().Where(_ => households > 0))
            _periods[length] = _periods.GetValueOrDefault(length) + households;
        return pair.Chain == PairChain.BothPrimary ? pair : pair with { FirstPeriod = Between(start1, end1) };
    }

    private Pair Classify(int row, double? gap, bool hasSecondCase)
    {
        var chain = _chain(row) ?? (hasSecondCase ? PairChain.Either : PairChain.Alone);
        if (chain == PairChain.Alone && hasSecondCase)
        {
            throw _table.Error(
                row,
                "The chain is 1, a single case, but the row has a time for a second. Empty that cell, or correct the chain."
            );
        }

        if (chain == PairChain.Secondary && gap < 0)
            _reversed.Add(_table.Line(row));
        if (chain == PairChain.Alone && _chain(row) is null && _design != TimingDesign.Observed)
            _assumedAlone.Add(_table.Line(row));
        if (chain != PairChain.Alone && gap is null)
            _untimed.Add(_table.Line(row));
        return new Pair(chain, gap < 0 && chain != PairChain.Secondary ? -gap : gap, null, 0);
    }
}
