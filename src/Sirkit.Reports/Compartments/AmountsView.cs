using Sirkit.Compartments;
using Sirkit.Reports.Description;
using Sirkit.Results;
using static Sirkit.Reports.Compartments.ModelShapes;

namespace Sirkit.Reports.Compartments;

/// <summary>Many runs of equations with walks or noise. People are real numbers, so no infection ever dies out.</summary>
internal sealed class AmountsView : DistributionView
{
    private const string SizeName = "Size so far";

    private readonly Outbreaks? _outbreaks;
    private readonly long _runs;

    public AmountsView(ModelSimulation result, double level, FurtherRuns? further)
        : base(result, Prose.Hyphenated(result.Simulator.Engine), level, further)
    {
        _runs = result.Runs;
        Seed = result.Simulator.Plan.Seed;
        Warnings = result.Warnings;
        if (result is { Amounts: { FinalSize: { } size, Peak: { } peak }, PeakTimes: { } times })
        {
            var peakTime = new TimeDistribution(Kept(times.Ticks)!, times.Tick, level);
            _outbreaks = new(new(size, _runs, level), new(peak, _runs, level), peakTime, times.ByOutput);
        }
    }

    public override string Subject => $"{Prose.Count(_runs, "run")} to {When(Times[^1])} with the {Engine} engine{StepText}";

    public override IReadOnlyList<string> Warnings { get; }

    public override IEnumerable<(string Header, string Cell)> Columns =>
        _outbreaks is null
            ? EndColumns
            :
            [
                ("Mean new cases", People(Cases!.Value)),
                ($"Size, {Prose.Level(Level)} of outbreaks", _outbreaks.Size.RangeText),
                ("Mean peak", People(_outbreaks.Peak.Mean)),
            ];

    protected override double? MeanSize => _outbreaks?.Size.Mean;

    public override IEnumerable<string> Findings()
    {
        if (_outbreaks is not var (size, peak, peakTime, _))
            return [TotalFinding()];
        string level = Prose.Level(Level);
        return
        [
            $"The mean size by {When(Times[^1])} is {AmountShape.Text(size.Mean)}, and {level} of outbreaks have {size.RangeText} cases.",
            $"In {level} of outbreaks the peak has {peak.RangeText} infected, and its median time is {When(peakTime.Quantile(0.5))}.",
            "Only the rates are left to chance. This engine moves fractions of people, so no outbreak dies out by luck.",
        ];
    }

    public override IEnumerable<Block> Brief() => _outbreaks is null ? CourseTables() : [.. CourseTables(), Outcomes(_outbreaks)];

    public override IEnumerable<Block> Body(bool isMain)
    {
        List<Block> blocks = [new Heading(isMain ? "Over time" : "The baseline"), .. CourseTables(), .. CourseCharts(isMain)];
        if (_outbreaks is null)
            return blocks;
        return
        [
            .. blocks,
            new Heading("Size and peak"),
            Outcomes(_outbreaks),
            new ChartBlock("final-size", $"All the cases by {When(Times[^1])}, the first included.", () => _outbreaks.Size.Chart(SizeName)),
            new ChartBlock("peak", "The most people infected at once.", () => _outbreaks.Peak.Chart("Peak")),
            new ChartBlock("peak-time", "When the peak is first reached.", () =>
                _outbreaks.PeakTime.Chart(CourseShapes.TimeAxis(Model.Calendar, Model.Unit))
            ),
        ];
    }

    public override RunSettingsJson Settings() => base.Settings() with { Runs = _runs };

    public override CourseJson Json() =>
        base.Json() with
        {
            Stochastic = new(Extinction: null, PeopleJson.Of(_outbreaks?.Size), Outbreaks: null),
            Peak = new(PeopleJson.Of(_outbreaks?.Peak), _outbreaks is null ? null : new(_outbreaks.PeakTime, _outbreaks.PeaksByOutput)),
        };

    protected override string QuantileText(double people) => double.IsNaN(people) ? EstimateBlocks.None : People(people);

    private TableBlock Outcomes(Outbreaks outbreaks)
    {
        var table = DistributionShapes.SimulatedTable(Level, outbreaks.Size.Row(SizeName), outbreaks.Peak.Row("Peak"));
        return outbreaks.PeakTime.AddedTo(table, PeakTimeName);
    }

    private sealed record Outbreaks(AmountShape Size, AmountShape Peak, TimeDistribution PeakTime, double[] PeaksByOutput);
}
